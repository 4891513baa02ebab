//! Tells the rows of demand from totals, ratios, notes and repeats of the header.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::io::sheet::{Kind, PART, Quantities, Row, Sheet};
use crate::reader::layout::columns::Layout;
use crate::reader::tables::profile::names_size;
use crate::reader::tables::sums::{are_equal, run_to, value};
use crate::reader::words::labels::Label;
use crate::reader::words::terms::{RowKind, exactly, is_note, row_kind};
use crate::reader::words::vocabulary::List;

/// Labels whose meaning is remembered. Beyond this many, they are likely to be numbers of receipts.
const REMEMBERED_LABELS: usize = 200_000;

/// The rows that were left out: for each reason, their count and the first.
#[derive(Default)]
pub(crate) struct LeftOut(BTreeMap<&'static str, (usize, u32)>);

impl LeftOut {
    pub fn add(&mut self, what: &'static str, row: Row<'_>) {
        self.0.entry(what).or_insert((0, row.number)).0 += 1;
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(what, &(count, first))| match count {
            1 if *what == "unchosen" => format!("left out row {first}, which was not chosen"),
            1 if *what == "empty" => format!("left out row {first}, which has no units"),
            1 => format!("left out the {what} in row {first}"),
            _ => format!("left out {count} {what} rows, from row {first}"),
        })
    }
}

/// What carries over from one part of a file to the next.
#[derive(Default)]
pub(crate) struct Rows {
    kinds: FxHashMap<String, Option<RowKind>>,
    /// Each quantity column's sum over the rows that were kept.
    sums: Vec<f64>,
    pub left_out: LeftOut,
    pub warnings: Vec<String>,
}

impl Rows {
    /// The rows of demand among those from `first` on, with any headings among them.
    pub fn keep<'a>(&mut self, sheet: &'a Sheet, first: usize, is_last: bool, layout: &Layout) -> Result<Vec<Row<'a>>> {
        let (columns, mut kept) = (layout.columns(), Vec::<Row<'a>>::new());
        // The places among the kept rows that follow a total, and the rows that would be the first to follow the last.
        let (mut after_total, mut after_all) = (Vec::new(), None);
        let mut figures = Vec::new();
        self.sums.resize(columns.len(), 0.0);
        for (index, row) in sheet.rows().enumerate().skip(first) {
            if is_header(sheet, row, layout)? {
                continue;
            }
            if row.cells().len() == 1 && !kept.is_empty() {
                self.check_title(sheet, index, kept[0], layout)?;
            }
            if let Some(filter) = layout.filters.iter().find(|filter| !filter.allows(row)) {
                self.left_out.add(filter.others, row);
                continue;
            }
            figures.clear();
            figures.extend(columns.iter().map(|&column| value(row, column)));
            if figures.iter().all(|&own| own == 0.0) && begins_another_table(row, layout) {
                return Err(another_table(sheet, row));
            }
            let adds_up = |rows: &Self| {
                let size = |row: Row<'a>| {
                    row.get(layout.labels[Label::Size]?).map(|cell| cell.text).filter(|text| names_size(text))
                };
                let own = size(row);
                let is_like = |other: &Row<'a>| own.is_none() || size(*other) == own;
                let is_unknown = |&column: &u32| row.get(column).is_some_and(|cell| cell.kind == Kind::Unusable);
                are_equal(&figures, &rows.sums)
                    || columns.iter().all(is_unknown)
                    || run_to(row, kept.iter().rev().copied().filter(is_like), &columns).is_some()
                    || run_to(row, sheet.rows().skip(index + 1).filter(is_like), &columns).is_some()
            };
            let has_figures = columns.iter().any(|&column| row.get(column).is_some());
            let is_unlabelled =
                layout.labels.0.iter().any(Option::is_some) && !row.cells().any(|cell| layout.is_label(cell.column));
            let is_percent = |&column: &u32| row.get(column).is_none_or(|cell| cell.text.ends_with('%'));
            let what = match self.kind(row, layout) {
                Some((RowKind::Ratio, _)) => (!layout.lists_packs).then_some("ratio"),
                _ if has_figures && !kept.is_empty() && columns.len() > 1 && columns.iter().all(is_percent) => {
                    Some("ratio")
                }
                Some((RowKind::Figure, _)) if layout.labels[Label::Size].is_none() => Some("other figure"),
                Some((RowKind::Figure, _)) => None,
                None if after_all.is_some() && is_unlike_a_store(&figures, &self.sums, &kept, &columns) => {
                    Some("other figure")
                }
                Some((RowKind::Total, _)) => Some("total"),
                Some((RowKind::PossibleTotal, _)) if adds_up(self) => Some("total"),
                Some((RowKind::PossibleTotal, label)) => {
                    self.warnings.push(format!(
                        "kept {label:?} in row {}, which is not the sum of the rows beside it",
                        row.number
                    ));
                    self.kinds.insert(label.to_owned(), None);
                    None
                }
                None if !has_figures && !columns.is_empty() && layout.unfolding.is_some() => Some("empty"),
                None if is_unlabelled && has_figures && !kept.is_empty() && adds_up(self) => Some("total"),
                None if !has_figures
                    && (is_unlabelled || row.cells().len() == 1 && row.cells().all(|cell| is_note(cell.text))) =>
                {
                    Some("note")
                }
                None => None,
            };
            match what {
                Some(what) => {
                    self.left_out.add(what, row);
                    after_total.push(kept.len());
                    if what == "total" {
                        let is_named = row.cells().any(|cell| {
                            layout.is_label(cell.column)
                                && cell.text.contains(' ')
                                && !cell.text.to_lowercase().starts_with("grand")
                        });
                        after_all =
                            (!kept.is_empty() && !is_named && are_equal(&figures, &self.sums)).then_some(kept.len());
                    }
                }
                None => {
                    self.sums.iter_mut().zip(&figures).for_each(|(sum, more)| *sum += more);
                    kept.push(row);
                }
            }
        }
        if is_last {
            let end = first_note(&kept, &after_total, layout).unwrap_or(kept.len());
            kept.drain(end..).for_each(|row| self.left_out.add("note", row));
            if let Some(row) = after_all.and_then(|place| kept.get(place)) {
                self.warnings.push(format!("kept row {}, which is below the total and not in it", row.number));
            }
        }
        Ok(kept)
    }

    /// A line of text alone, between rows of figures, may head a second table. `first` is the first row of this one.
    fn check_title(&mut self, sheet: &Sheet, index: usize, first: Row<'_>, layout: &Layout) -> Result<()> {
        let (row, mut later) = (sheet.row(index), sheet.rows().skip(index + 1).take(2));
        let Some(title) = row.cells().next().filter(|cell| cell.kind == Kind::Text && !is_note(cell.text)) else {
            return Ok(());
        };
        let has_figures = |row: Row<'_>| row.cells().len() > 1 && row.cells().any(Quantities::is_number);
        let is_apart = index > 0 && row.number > sheet.row(index - 1).number + 1;
        let repeats_header = later.clone().next().is_some_and(|next| is_header(sheet, next, layout).unwrap_or(true));
        if !(is_apart || repeats_header) || !later.any(has_figures) {
            return Ok(());
        }
        // Blocks that all have titles are colours, styles or regions.
        let is_in_blocks = first.cells().len() == 1 || (layout.index > 0 && repeats_header);
        if List::OtherFigures.is_in(title.text) || (repeats_header && !is_in_blocks) {
            return Err(another_table(sheet, row));
        } else if !is_in_blocks {
            let doubt =
                format!("read on below {:?} in row {}, though a second table may begin there", title.text, row.number);
            self.warnings.push(doubt);
        }
        Ok(())
    }

    /// What a label says of its row, if it stands in a column of labels or before the store.
    fn kind<'a>(&mut self, row: Row<'a>, layout: &Layout) -> Option<(RowKind, &'a str)> {
        let has_all = layout.labels.0.iter().flatten().all(|&column| row.get(column).is_some());
        let may_label = |column: u32| {
            let is_before = match layout.lists_transactions
                || layout.unfolding.is_some()
                || (has_all && !layout.periods.is_empty())
            {
                true => !has_all && column == 0,
                false => !has_all || layout.labels[Label::Store].is_some_and(|store| column < store),
            };
            layout.is_label(column)
                || (is_before
                    && !layout.is_quantity(column)
                    && !(has_all && layout.periods.iter().any(|own| own.0 == column)))
        };
        let last = layout.labels.0.iter().flatten().max().copied().unwrap_or(0);
        for cell in row.cells().filter(|cell| cell.kind == Kind::Text && cell.column <= last && may_label(cell.column))
        {
            let kind = match self.kinds.get(cell.text) {
                Some(&kind) => kind,
                None if self.kinds.len() > REMEMBERED_LABELS => row_kind(cell.text),
                None => *self.kinds.entry(cell.text.to_owned()).or_insert_with(|| row_kind(cell.text)),
            };
            // Beside a full set of labels, a remark that only has the word "total" says nothing.
            if let Some(kind) =
                kind.filter(|&own| own != RowKind::PossibleTotal || !has_all || layout.is_label(cell.column))
            {
                return Some((kind, cell.text));
            }
        }
        None
    }
}

/// Below the total, a row that is about as large as the total is last year's or a budget. A smaller one may be a late store.
fn is_unlike_a_store(figures: &[f64], sums: &[f64], stores: &[Row<'_>], columns: &[u32]) -> bool {
    let own: f64 = figures.iter().sum();
    let is_larger = |&store: &Row<'_>| own > 1.2 * columns.iter().map(|&column| value(store, column)).sum::<f64>();
    stores.len() > 1 && own >= 0.7 * sums.iter().sum::<f64>() && stores.iter().all(is_larger)
}

/// Whether the row repeats the header. It is an error if it is the header of a different table.
pub(crate) fn is_header(sheet: &Sheet, row: Row<'_>, layout: &Layout) -> Result<bool> {
    let is_own = |column: u32, text: &str| row.get(column).is_some_and(|cell| cell.text == text);
    let mut headings = layout.header.iter().filter(|(column, text)| layout.is_label(*column) && is_own(*column, text));
    if row
        .cells()
        .take_while(|cell| cell.column < PART)
        .map(|cell| (cell.column, cell.text))
        .eq(layout.header.iter().map(|own| (own.0, own.1.as_str())))
    {
        // Without a word in it, it may be an order that happens to equal its sizes.
        return Ok(!row.cells().all(Quantities::is_number));
    } else if headings.any(|(_, text)| exactly(text).is_some())
        && layout.labels[Label::Size].is_none()
        && row.cells().filter(|cell| names_size(cell.text)).count() > 1
        && layout.is_recognised
    {
        return Err(another_table(sheet, row));
    }
    Ok(false)
}

/// Whether most of the row is headers of this table in other places, or other words for the same things.
fn begins_another_table(row: Row<'_>, layout: &Layout) -> bool {
    let is_own = |text: &str| layout.header.iter().any(|own| own.1 == text);
    let texts = || row.cells().filter(|cell| cell.column < PART).map(|cell| cell.text);
    let has_words = layout.quantities.is_empty()
        || layout.quantities.iter().any(|own| row.get(own.column).is_some_and(|cell| !Quantities::is_number(cell)));
    let is_heading = |text: &&str| {
        (is_own(text) && !names_size(text))
            || (!layout.quantities.is_empty() && exactly(text).is_some_and(|term| term.is_label() || term.is_units()))
    };
    has_words && {
        let count = texts().filter(is_heading).count();
        count > 1 && 3 * count >= 2 * texts().count()
    }
}

fn another_table(sheet: &Sheet, row: Row<'_>) -> Error {
    sheet.error(format!("row {}: another table begins here; give each a sheet of its own", row.number))
}

/// Where the notes at the end begin: rows with little in them, which stand apart or below a total.
fn first_note(rows: &[Row<'_>], after_total: &[usize], layout: &Layout) -> Option<usize> {
    let width = layout.labels.0.iter().flatten().count() + layout.quantities.len();
    let has_numbers =
        |row: &Row<'_>| row.cells().any(|cell| layout.is_quantity(cell.column) && Quantities::is_number(cell));
    let has_size = |row: &Row<'_>| {
        layout.labels[Label::Size].and_then(|column| row.get(column)).is_some_and(|cell| names_size(cell.text))
    };
    let is_slight = |row: &Row<'_>| {
        let cells = row.cells().len();
        (cells == 1 && layout.header.len() > 1)
            || (!has_size(row) && (2 * cells <= width || (cells < width && !has_numbers(row))))
    };
    let first = rows.len() - rows.iter().rev().take_while(|row| is_slight(row)).count();
    let is_dense = !rows[..first].iter().any(|row| is_slight(row) && has_numbers(row));
    (first.max(1)..rows.len()).find(|&index| {
        let is_apart = rows[index].fields == Some(1) || rows[index].number > rows[index - 1].number + 1;
        after_total.contains(&index) || (is_apart && (is_dense || !rows[index..].iter().any(has_numbers)))
    })
}
