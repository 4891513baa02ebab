//! Columns of units whose headers name what they count: a size, a colour or a store.

use rustc_hash::FxHashSet;

use super::assignment::Roles;
use crate::error::{Error, Notes, Result};
use crate::io::sheet::{Cell, is_total};
use crate::io::text::spaced;
use crate::reader::tables::header::CONTACTS;
use crate::reader::tables::profile::{Column, is_dated, names_size};
use crate::reader::tables::sums::is_sum_of;
use crate::reader::words::colours::is_colour;
use crate::reader::words::labels::{Label, Labels, Wanted};
use crate::reader::words::sizes::Size;
use crate::reader::words::terms::{exactly, grid_cell, is_period, meaning};
use crate::reader::words::vocabulary::{List, Term};

#[derive(Clone)]
pub(crate) struct Quantity {
    pub column: u32,
    /// What its header gives in place of the row's labels.
    pub labels: Labels<String>,
    /// Its week or date, if it is one of several that are added up.
    pub period: Option<String>,
    /// Why it was taken for units.
    pub reasons: Vec<&'static str>,
}

impl Quantity {
    pub fn of(column: &Column<'_>) -> Self {
        Self { column: column.index, labels: Labels::default(), period: None, reasons: Vec::new() }
    }

    pub fn with(mut self, label: Label, name: &str) -> Self {
        self.labels[label] = Some(name.to_owned());
        self
    }
}

/// A header such as "Leeds stock" as its measure and the rest. Either may stand in the row above.
fn measure_and_name<'a>(column: &Column<'a>) -> (Option<Term>, &'a str) {
    let measure = |text: &str| exactly(text).filter(|&term| term.is_other_figure() || term.is_units());
    let (name, above) = (column.name(), column.above.map(Cell::name));
    if grid_cell(name).is_some() {
        return (None, name);
    } else if let Some(term) = measure(name) {
        return (Some(term), above.unwrap_or(""));
    }
    let tidy = |text: &'a str| text.trim_matches([' ', '_', '-', ':', '/', '(', ')']);
    let splits = name.match_indices([' ', '_', '-']).map(|(at, _)| (tidy(&name[..at]), tidy(&name[at..])));
    let split = splits.flat_map(|(a, b)| [(a, b), (b, a)]).find_map(|(word, rest)| Some((Some(measure(word)?), rest)));
    let over_sizes =
        above.and_then(meaning).map(|own| own.term).filter(|&term| term.is_other_figure() || term == Term::Sales);
    split.unwrap_or((over_sizes, name))
}

fn is_counted(measure: Option<Term>) -> bool {
    matches!(measure, None | Some(Term::Quantity | Term::Sales))
}

fn quoted(columns: &[&Column<'_>]) -> String {
    columns.iter().take(8).map(|column| format!("{:?}", column.name())).collect::<Vec<_>>().join(", ")
}

impl<'t, 'a> Roles<'t, 'a> {
    /// Of columns that each have a measure, those of the one that is wanted.
    fn of_measure(columns: Vec<&'t Column<'a>>, wanted: Wanted) -> Vec<&'t Column<'a>> {
        let is_stock = |column: &Column<'_>| measure_and_name(column).0 == Some(Term::Stock);
        match wanted != Wanted::Demand && columns.iter().any(|column| is_stock(column)) {
            true => columns.into_iter().filter(|column| is_stock(column)).collect(),
            false => columns.into_iter().filter(|column| is_counted(measure_and_name(column).0)).collect(),
        }
    }

    /// The items of a table whose headers are sizes. Any other column of numbers must be known to be something else.
    pub fn sized(&self, wanted: Wanted, notes: &mut Notes) -> Result<Vec<&'t Column<'a>>> {
        // "Sq m" ends in a size too, but "navy-M" has a "navy-S" or a "red-M" beside it.
        let parts = |column: &Column<'a>| {
            column.name().rsplit_once(['-', '_', '/', ' ']).filter(|own| Size::parse(own.1).is_some())
        };
        let has_kin = |column: &Column<'a>, own: (&str, &str)| {
            let others = self.open.iter().filter(|other| other.index != column.index && other.meaning.is_none());
            is_colour(own.0)
                || others.filter_map(|other| parts(other)).any(|other| other.0 == own.0 || other.1 == own.1)
        };
        let is_item = |column: &&Column<'a>| {
            let is_grouped = column.meaning.is_none()
                && parts(column).is_some_and(|own| has_kin(column, own) && !is_period(column.name()));
            is_grouped
                || grid_cell(column.name()).is_some()
                || [column.name(), measure_and_name(column).1].iter().any(|name| Size::parse(name).is_some())
        };
        let (items, others): (Vec<&Column<'_>>, Vec<_>) = self.open.iter().copied().partition(is_item);
        let (mut items, mut doubtful) = (Self::of_measure(items, wanted), Vec::new());
        let span = items.first().zip(items.last()).map_or(0..0, |(first, last)| first.index..last.index);
        for column in others.into_iter().filter(|column| column.numbers > 0 && column.heading.is_some()) {
            column.heading.map(|cell| self.table.sheet.label(cell)).transpose()?;
            match column.term() {
                None if is_sum_of(self.table, column, &items) => {
                    notes.push(format!("{:?} is the sum of the other items", column.name()));
                }
                None if span.contains(&column.index) && !column.is_text() && Self::are_distinct(&items) => {
                    notes.push(format!("read {:?} as an item, since it stands among the sizes", column.name()));
                    items.insert(items.partition_point(|item| item.index < column.index), column);
                }
                None | Some(Term::Descriptive) if !column.is_text() || column.name().len() <= 3 => {
                    doubtful.push(column)
                }
                _ => {}
            }
        }
        match doubtful[..] {
            [] => Ok(items),
            _ => Err(self.might_be_items(&doubtful, &items)),
        }
    }

    /// Whether the items are one run of sizes. Between the runs of two colours, anything may stand.
    fn are_distinct(items: &[&Column<'_>]) -> bool {
        let sizes: FxHashSet<_> = items.iter().map(|item| item.name().rsplit(['-', '_', ' ']).next()).collect();
        sizes.len() == items.len()
    }

    fn might_be_items(&self, columns: &[&Column<'_>], items: &[&Column<'_>]) -> Error {
        let (holds, it) = if columns.len() == 1 { ("holds", "it") } else { ("hold", "each") };
        let cause = format!("{} {holds} numbers, so {it} might be an item", quoted(columns));
        let names = |columns: &[&Column<'_>]| columns.iter().map(|own| own.name().to_owned()).collect::<Vec<_>>();
        let [ignored, listed] = [self.options.ignore_columns.clone(), names(items)]
            .map(|before| serde_json::Value::from([before, names(columns)].concat()));
        let error = self
            .table
            .error_at(columns[0], cause)
            .advise("leave it out with {ignore_columns}")
            .advise("list the items with {item_columns}")
            .or_choose(format!("Leave out {}", quoted(columns)), "ignore_columns", ignored);
        error.or_choose(format!("Plan {} like a size", quoted(columns)), "item_columns", listed)
    }

    /// The items of a table whose headers are any names: all columns that are not known to be something else.
    pub fn freely_named(&self) -> Result<Vec<&'t Column<'a>>> {
        let (mut items, headed) = (Vec::new(), || self.open.iter().copied().filter(|column| column.heading.is_some()));
        // "Stock pot" and "Value pack" are items, but "Units in stock" is a figure.
        let plain_term = |own: &Column<'_>| {
            own.term().filter(|_| {
                own.exact_term().is_some()
                    || (own.phrase.unknown == 0 && own.phrase.word(Term::Pack).is_none())
                    || own.name().contains('(')
            })
        };
        let is_flagged = |own: &Column<'_>| self.options.quantity_column.iter().any(|name| own.is_named(name));
        let counts = headed().find(|own| plain_term(own) == Some(Term::Quantity) || is_flagged(own));
        let texts = headed().filter(|own| own.is_text()).count();
        if counts.is_some()
            || self.setting.lists_transactions && texts > 0
            || (texts > 3 && 2 * texts > headed().count())
        {
            return Err(self.no_sizes(counts));
        }
        for column in headed() {
            let (name, term) = (column.name(), plain_term(column));
            let describes = term.is_some_and(|term| term != Term::Pack && !term.is_label());
            let is_short = name.len() <= 3 || name.contains(|c: char| c.is_ascii_digit());
            let is_text = column.numbers == 0 && (describes || !(column.filled == 0 || is_short));
            if is_total(name) || is_text || matches!(column.exact_term(), Some(Term::Total | Term::Store)) {
                continue;
            } else if describes {
                return {
                    let is_item = |own: &&Column<'_>| own.heading.is_some() && own.numbers > 0 && own.meaning.is_none();
                    Err(self.might_be_items(&[column], &self.open.iter().copied().filter(is_item).collect::<Vec<_>>()))
                };
            }
            items.push(column);
        }
        if items.is_empty() && (texts > 0 || self.store_is_guessed()) { Err(self.no_sizes(None)) } else { Ok(items) }
    }

    /// Asks which column names the items, where the rows are plainly no stores with a column for each.
    fn no_sizes(&self, counts: Option<&Column<'_>>) -> Error {
        let is_personal = |own: &Column<'_>| own.term() == Some(Term::Person) || own.holds_addresses();
        let may_be = |own: &&Column<'_>| {
            let is_other =
                own.term().is_some_and(|term| !term.is_label() && !matches!(term, Term::Remark | Term::Descriptive));
            own.filled > 0 && !own.name().is_empty() && !is_other && !is_personal(own) && !own.holds_dates()
        };
        let alone = self.labels[Label::Store].filter(|_| self.table.header().cells().len() == 1);
        let mut columns: Vec<&Column<'_>> = self.labels[Label::Style]
            .into_iter()
            .chain(alone)
            .chain(self.open.iter().copied())
            .filter(may_be)
            .collect();
        columns.sort_by_key(|own| (!own.holds_sizes(), !own.term().is_some_and(Term::is_label)));
        columns.truncate(4);
        let error = match counts {
            None if self.table.columns.iter().any(is_personal)
                && !columns.iter().any(|own| own.holds_sizes() || own.term().is_some_and(Term::is_label)) =>
            {
                return self.table.error(CONTACTS);
            }
            Some(own) => self
                .table
                .error_at(own, format!("{:?} suggests a row per size, but there is no size column", own.name())),
            None => self.table.error("no column is known to hold sizes"),
        };
        let shown: Vec<String> = columns.iter().map(|own| own.with_examples()).collect();
        let error =
            if shown.is_empty() { error } else { error.map(|note| note.text(format!(" among {}", shown.join(", ")))) };
        let error = error.advise("name it with {size_column}");
        let has_codes = columns.iter().any(|own| matches!(own.term(), Some(Term::Code | Term::Style)));
        let error = if has_codes && self.setting.wanted == Wanted::Demand {
            error.advise("explain its codes with {item_list}")
        } else {
            error
        };
        error.or_choose_among("size_column", columns.iter().map(|own| own.name()), |name| {
            format!("The sizes are in {name:?}")
        })
    }

    /// A row above the sizes may name their colours, or else their stores or weeks.
    pub fn sizes_across(&self, columns: Vec<&Column<'_>>) -> Result<Vec<Quantity>> {
        let Some(first) = columns.first() else { return Err(self.table.error("no column holds an item's demand")) };
        let repeats =
            columns.iter().map(|own| own.name().to_lowercase()).collect::<FxHashSet<_>>().len() < columns.len();
        let mut above: Vec<Cell<'_>> = columns.iter().filter_map(|column| column.above).collect();
        above.dedup_by_key(|cell| cell.column);
        let is_band = |cell: &Cell<'_>| {
            cell.row + 1 == self.table.header().number && meaning(cell.text).is_none() && !names_size(cell.text)
        };
        let has_bands = above.len() >= 2
            && above[0].column == first.index
            && above.iter().all(is_band)
            && (above.iter().any(|cell| is_colour(cell.text)) || 2 * above.len() <= columns.len());
        let are_stores =
            self.options.stores_across || (self.labels[Label::Store].is_none() && self.labels[Label::Colour].is_some());
        let (mut quantities, mut seen) = (Vec::new(), FxHashSet::default());
        for column in columns {
            let size = column.heading.map_or(Ok(""), |cell| self.table.sheet.label(cell))?;
            let (quantity, band) =
                (Quantity::of(column).with(Label::Size, size), column.above.filter(|_| repeats || has_bands));
            if !seen.insert((size.to_lowercase(), band.map(|cell| cell.text.to_lowercase()))) {
                return Err(self.table.error_at(column, format!("the item {size:?} is repeated")));
            }
            if let Some((question, size)) = grid_cell(size) {
                quantities.push(quantity.with(Label::Style, question).with(Label::Size, size));
                continue;
            }
            quantities.push(match band {
                None => quantity,
                Some(cell) if is_dated(cell) => Quantity { period: Some(cell.text.to_owned()), ..quantity },
                Some(cell) if !are_stores && self.labels[Label::Colour].is_some() => {
                    quantity.with(Label::Style, self.table.sheet.label(cell)?)
                }
                Some(cell) => {
                    quantity.with(if are_stores { Label::Store } else { Label::Colour }, self.table.sheet.label(cell)?)
                }
            });
        }
        Ok(quantities)
    }

    pub fn counting(&self) -> Vec<&'t Column<'a>> {
        self.open
            .iter()
            .copied()
            .filter(|column| column.heading.is_some() && !column.is_text() && column.part().is_none())
            .collect()
    }

    pub fn stores_across(&self, wanted: Wanted) -> Result<Vec<Quantity>> {
        let is_store = |column: &&Column<'_>| {
            let name = measure_and_name(column).1;
            let is_other = |term| !matches!(term, Term::Descriptive | Term::Pack | Term::Store);
            !name.is_empty() && !exactly(name).is_some_and(is_other) && !List::Variants.is_in(&spaced(name))
        };
        let columns = Self::of_measure(self.counting().into_iter().filter(is_store).collect(), wanted);
        if columns.is_empty() {
            return Err(self.table.error("no column holds a store's demand"));
        }
        Ok(columns.into_iter().map(|own| Quantity::of(own).with(Label::Store, measure_and_name(own).1)).collect())
    }

    /// Whether the headers say that they are stores: by that word, or by a column of sales and one of stock for each.
    pub fn are_plainly_stores(&self) -> bool {
        let columns = self.counting();
        let has_word = |column: &&&Column<'_>| {
            let first_word = column.name().split([' ', '_', '-', '#']).next();
            column.meaning.is_none()
                && first_word
                    .into_iter()
                    .chain(column.above.map(Cell::name))
                    .any(|text| exactly(text) == Some(Term::Store))
        };
        let parts: Vec<(Option<Term>, &str)> = columns.iter().map(|column| measure_and_name(column)).collect();
        let is_paired = |own: &&(Option<Term>, &str)| {
            own.0.is_some() && is_counted(own.0) && parts.contains(&(Some(Term::Stock), own.1))
        };
        let named_stock =
            parts.iter().filter(|own| own.0 == Some(Term::Stock) && !own.1.is_empty() && !own.1.contains('('));
        columns.iter().filter(has_word).count() >= 2
            || (self.setting.wanted != Wanted::Demand && named_stock.count() >= 2)
            || parts.iter().filter(is_paired).count() >= 2
    }
}
