//! Writes out in full what an export folds together: an order's fields that stand on its first line only, and a style,
//! a colour and a size that share a name or stand among options. Each of those gets a column of its own.

use rustc_hash::{FxHashMap, FxHashSet};

use super::profile::{Column, names_size};
use super::table::Table;
use crate::error::Result;
use crate::io::sheet::{Cell, Kind, PART, Quantities, Row, Sheet, SheetOptions, is_total};
use crate::io::text::{spaced, words};
use crate::reader::words::labels::{Label, Wanted};
use crate::reader::words::terms::Phrase;
use crate::reader::words::variants::{ONE_SIZE, Variant};
use crate::reader::words::vocabulary::{List, Term};

/// Names whose parts are remembered.
const REMEMBERED_NAMES: usize = 200_000;

#[derive(Clone)]
pub(crate) struct Unfolding {
    header_row: u32,
    /// Otherwise a cell that stands alone is a heading or a note.
    has_one_column: bool,
    orders: Option<Orders>,
    origin: Option<Origin>,
    /// The order so far, and the cells of its first line.
    first_line: (String, Vec<(u32, Kind, String)>),
    variants: FxHashMap<String, Variant>,
}

#[derive(Clone)]
struct Orders {
    /// The column that tells one order from the next. A later line repeats it, or leaves it blank.
    key: u32,
    /// The columns that only the first line fills.
    fields: Vec<u32>,
}

/// Where the parts of an item stand.
#[derive(Clone)]
enum Origin {
    /// The columns of each option's name and value.
    Options(Vec<[u32; 2]>),
    Name {
        column: u32,
        header: String,
        has_style: bool,
    },
}

impl Unfolding {
    /// None if the table has nothing folded. With `has_list`, its items are known by their codes.
    pub fn of(table: &Table<'_>, options: &SheetOptions, wanted: Wanted, has_list: bool) -> Option<Self> {
        let is_whole = has_list || wanted == Wanted::StockByCode;
        let (orders, origin) = (Orders::of(table), if is_whole { None } else { Origin::of(table, options, wanted) });
        let (first_line, variants) = Default::default();
        (orders.is_some() || origin.is_some()).then(|| Self {
            header_row: table.header().number,
            has_one_column: table.header().cells().len() == 1,
            orders,
            origin,
            first_line,
            variants,
        })
    }

    /// Refuses names such as "2× Tee - S, 1× Tee - M", which are whole orders.
    pub fn check(&self, table: &Table<'_>) -> Result<()> {
        let Some(Origin::Name { column, .. }) = self.origin else { return Ok(()) };
        let is_counted = |cell: Cell<'_>| {
            let count = cell.text.split_once(['×', 'x', 'X']).filter(|parts| parts.1.starts_with(' '));
            count.is_some_and(|parts| parts.0.trim().parse::<u32>().is_ok())
        };
        match table.columns.iter().find(|own| own.index == column && own.share(is_counted) > 0.9) {
            Some(own) => Err(table.error_at(
                own,
                format!("{} holds whole orders; export a row for each line of an order", own.with_examples()),
            )),
            None => Ok(()),
        }
    }

    /// The column that numbers the orders, if their fields are filled in.
    pub fn order_column(&self) -> Option<u32> {
        self.orders.as_ref().map(|orders| orders.key)
    }

    /// The `table` as it is in the `unfolded` sheet.
    pub fn table<'a>(&self, table: &Table<'_>, unfolded: &'a Sheet) -> Table<'a> {
        let sources = match &self.origin {
            Some(Origin::Options(pairs)) => pairs.concat(),
            Some(Origin::Name { column, .. }) => vec![*column],
            None => Vec::new(),
        };
        Table::at(unfolded, table.index, sources)
    }

    /// The sheet, or the next part of a long file, with the same rows.
    pub fn apply(&mut self, sheet: &Sheet) -> Sheet {
        let mut unfolded = sheet.emptied();
        unfolded.merged.clone_from(&sheet.merged);
        for row in sheet.rows() {
            let (number, fields, mut cells) = row.loosen();
            if number <= self.header_row || (cells.len() == 1 && !self.has_one_column) {
                unfolded.append((number, fields, cells));
                continue;
            }
            if let Some(orders) = &self.orders {
                let (key, first_line) = (row.get(orders.key).map(|cell| cell.text), &mut self.first_line);
                if key.is_some_and(|key| key != first_line.0) {
                    let own = orders.fields.iter().filter_map(|&column| row.get(column));
                    *first_line = (
                        key.unwrap_or_default().to_owned(),
                        own.map(|cell| (cell.column, cell.kind, cell.text.to_owned())).collect(),
                    );
                }
                let lacking = first_line.1.iter().filter(|own| row.get(own.0).is_none() && has_text(row));
                cells.extend(lacking.map(|(column, kind, text)| (*column, *kind, text.as_str())));
                cells.sort_by_key(|cell| cell.0);
            }
            let text = |column: u32| cells.iter().find(|cell| cell.0 == column).map(|cell| cell.2);
            let found = self.origin.as_ref().and_then(|origin| origin.variant(text, &mut self.variants));
            if let Some((column, Variant { style, colour, size })) = found {
                let parts = [
                    (Label::Style, style.as_str()),
                    (Label::Colour, colour),
                    (Label::Size, size.as_deref().unwrap_or(ONE_SIZE)),
                ];
                cells.extend(parts.map(|(label, text)| (column + PART * label as u32, Kind::Text, text)));
            }
            unfolded.append((number, fields, cells));
        }
        unfolded
    }
}

/// A row of sums has none but its label, and is no line of an order.
fn has_text(row: Row<'_>) -> bool {
    row.cells().enumerate().any(|(place, cell)| !(Quantities::is_number(cell) || (place == 0 && is_total(cell.text))))
}

impl Orders {
    /// The key under which most columns are filled on first lines alone.
    fn of(table: &Table<'_>) -> Option<Self> {
        let is_key =
            |(place, own): &(usize, &Column<'_>)| (*place < 2 || own.term() == Some(Term::Period)) && own.distinct > 0;
        let is_line: Vec<bool> = table
            .body()
            .take(table.columns[0].values.len())
            .map(|row| row.cells().len() > 1 && has_text(row))
            .collect();
        let under = |key: &Column<'_>| {
            let mut last = 0;
            let is_later: Vec<bool> =
                key.values.iter().map(|&own| own == 0 || std::mem::replace(&mut last, own) == own).collect();
            let filled = |own: &Column<'_>, later: bool| {
                (0..is_line.len()).filter(|&row| is_line[row] && is_later[row] == later && own.values[row] > 0).count()
            };
            let [firsts, laters] = [false, true]
                .map(|later| (0..is_line.len()).filter(|&row| is_line[row] && is_later[row] == later).count());
            let is_field = |own: &&Column<'_>| {
                (own.is_text() || own.filled == 0 || matches!(own.term(), Some(Term::Store | Term::Period)))
                    && filled(own, true) == 0
            };
            let fields: Vec<&Column<'_>> = table.columns.iter().filter(is_field).collect();
            // A pivot table leaves labels blank too, but has no date or status among them.
            let repeats_key = filled(key, true) > 0;
            let is_telling = |own: &&&Column<'_>| {
                let is_of_order =
                    own.is_period() || own.term() == Some(Term::Status) || List::Variants.is_in(&spaced(own.name()));
                own.index != key.index
                    && 10 * filled(own, false) >= 9 * firsts
                    && (is_of_order || (repeats_key && key.distinct > 1 && own.meaning.is_some()))
            };
            let count = fields.iter().filter(is_telling).count();
            (laters > 0 && count > 0)
                .then(|| (count, Self { key: key.index, fields: fields.iter().map(|own| own.index).collect() }))
        };
        table
            .columns
            .iter()
            .enumerate()
            .filter(is_key)
            .filter_map(|own| under(own.1))
            .rev()
            .max_by_key(|own| own.0)
            .map(|own| own.1)
    }
}

impl Origin {
    fn of(table: &Table<'_>, options: &SheetOptions, wanted: Wanted) -> Option<Self> {
        let flagged = options.size_column.as_ref();
        let is_open = |own: &&Column<'_>| !options.ignore_columns.iter().any(|name| own.is_named(name));
        let open = || table.columns.iter().filter(is_open);
        let has_sizes = |own: &Column<'_>| {
            own.filled > 0
                && (own.exact_term() == Some(Term::Size)
                    || (own.phrase.word(Term::Size).is_some() && own.holds_sizes()))
        };
        let says = |own: &Column<'_>, word: &str| {
            List::Variants.is_in(&spaced(own.name())) && words(own.name()).iter().any(|own| own == word)
        };
        let pairs = table
            .columns
            .windows(2)
            .filter(|pair| says(&pair[0], "name") && says(&pair[1], "value") && pair[1].filled > 0);
        let pairs: Vec<[u32; 2]> = pairs.map(|pair| [pair[0].index, pair[1].index]).collect();
        let names_a_size = |own: &Column<'_>| {
            pairs.iter().any(|pair| pair[0] == own.index)
                && own.share(|cell| Phrase::of(cell.text).word(Term::Size).is_some()) > 0.0
        };
        if flagged.is_none() && !pairs.is_empty() && (open().any(names_a_size) || !open().any(has_sizes)) {
            return Some(Self::Options(pairs));
        }
        if flagged.is_none() && (open().any(has_sizes) || open().filter(|own| names_size(own.name())).count() > 1) {
            return None;
        }
        let is_variant = |own: &Column<'_>| List::Variants.is_in(own.name());
        let names_styles = |own: &Column<'_>| {
            own.filled > 0
                && !is_variant(own)
                && (own.term() == Some(Term::Style)
                    || (own.term() == Some(Term::Code) && words(own.name()).contains(&"item".to_owned())))
        };
        let is_of_orders = table.lists_transactions();
        let weigh = |column: &Column<'_>| {
            let has_other = open().any(|own| own.index != column.index && names_styles(own));
            let has_style = !(is_variant(column) && has_other);
            let variants: Vec<Variant> =
                column.texts.iter().map(|cell| Variant::of_name(cell.text, has_style)).collect();
            let sized = || variants.iter().filter(|own| own.size.is_some());
            let share = sized().count() as f64 / variants.len().max(1) as f64;
            let is_named =
                flagged.is_some() || matches!(column.term(), Some(Term::Style | Term::Code)) || is_variant(column);
            let are_plain =
                variants.iter().zip(&column.texts).all(|(own, cell)| own.size.as_deref() == Some(cell.text));
            // In a plain sheet of demand, a column of items is read as it stands.
            let is_export = wanted != Wanted::Demand || options.style.is_some() || table.is_log();
            let is_kept_whole = (flagged.is_some() || column.exact_term() == Some(Term::Code))
                && has_style
                && !(is_export && sized().any(|own| !own.style.is_empty()));
            let sizes = sized().map(|own| &own.size).collect::<FxHashSet<_>>().len();
            let is_enough = share > [0.4, 0.1, 0.0][usize::from(is_named) + usize::from(is_named && is_of_orders)]
                && (sizes > 1 || is_named);
            let origin = Self::Name { column: column.index, header: column.name().to_owned(), has_style };
            // Sizes that people typed, with a remark here and there.
            let are_typed = !is_named && column.share_of_sizes() > 0.25;
            (is_enough && !are_typed && !are_plain && !is_kept_whole).then_some((share + f64::from(is_named), origin))
        };
        let may_name = |own: &&Column<'_>| match flagged {
            Some(name) => own.is_named(name) && own.exact_term() != Some(Term::Size),
            None => {
                own.is_text()
                    && !own.holds_dates()
                    && (is_variant(own) || matches!(own.term(), None | Some(Term::Style | Term::Code | Term::Remark)))
            }
        };
        open().filter(may_name).filter_map(weigh).rev().max_by(|a, b| a.0.total_cmp(&b.0)).map(|own| own.1)
    }

    /// The parts of the row whose cells `text` gives, with the column that they stand for.
    fn variant<'t, 'k>(
        &self,
        text: impl Fn(u32) -> Option<&'t str>,
        known: &'k mut FxHashMap<String, Variant>,
    ) -> Option<(u32, &'k Variant)> {
        if known.len() > REMEMBERED_NAMES {
            known.clear();
        }
        Some(match self {
            Self::Options(pairs) => {
                let options: Vec<_> =
                    pairs.iter().filter_map(|&[name, value]| Some((text(name), text(value)?))).collect();
                (pairs[0][1], known.entry(format!("{options:?}")).or_insert_with(|| Variant::of_options("", &options)))
            }
            Self::Name { column, header, has_style } => {
                let name = text(*column).or((!has_style).then_some("")).filter(|name| name != header)?;
                (*column, known.entry(name.to_owned()).or_insert_with(|| Variant::of_name(name, *has_style)))
            }
        })
    }
}
