//! Tells the rows of demand from totals, ratios, notes and repeats of the header.

use rustc_hash::FxHashMap;

use super::left_out::{LeftOut, Reason};
use super::second_table::{check_title, looks_like_header, repeats_header, second_table_error};
use crate::error::Result;
use crate::io::sheet::{Kind, Quantities, Row, Sheet};
use crate::reader::layout::columns::Layout;
use crate::reader::tables::sums::{are_equal, number_at, rows_adding_up_to};
use crate::reader::words::labels::Label;
use crate::reader::words::row_kinds::{RowKind, is_note, row_kind};
use crate::reader::words::terms::names_size;

/// The kinds of at most this many labels are cached. Any more are likely to be numbers of receipts.
const MOST_CACHED_LABELS: usize = 200_000;

/// Sorts the rows of a file, and holds what carries over from one part of it to the next.
pub(super) struct RowSorter<'l> {
    layout: &'l Layout,
    quantity_columns: Vec<u32>,
    kinds_by_label: FxHashMap<String, Option<RowKind>>,
    /// Each quantity column's sum over the rows that were kept.
    sums: Vec<f64>,
    pub left_out: LeftOut,
    pub warnings: Vec<String>,
}

/// The part of the file that is being sorted.
struct Part<'a> {
    sheet: &'a Sheet,
    kept: Vec<Row<'a>>,
    /// The places in `kept` that come just after a total, a ratio or a note.
    after_left_out: Vec<usize>,
    /// The place in `kept` just after the last total, if that is the total of all rows.
    after_grand_total: Option<usize>,
}

/// A label that shows its row not to be plain demand.
#[derive(Clone, Copy)]
struct TellingLabel<'a> {
    kind: RowKind,
    text: &'a str,
}

impl<'l> RowSorter<'l> {
    pub fn new(layout: &'l Layout) -> Self {
        Self {
            layout,
            quantity_columns: layout.quantity_columns(),
            kinds_by_label: FxHashMap::default(),
            sums: vec![0.0; layout.quantities.len()],
            left_out: LeftOut::default(),
            warnings: Vec::new(),
        }
    }

    /// The rows of demand in the next part of the file, from the index `start` on, with any headings among them.
    pub fn keep<'a>(&mut self, sheet: &'a Sheet, start: usize, is_last_part: bool) -> Result<Vec<Row<'a>>> {
        let layout = self.layout;
        let mut part = Part { sheet, kept: Vec::new(), after_left_out: Vec::new(), after_grand_total: None };
        let mut figures = Vec::new();
        for (index, row) in sheet.rows().enumerate().skip(start) {
            if repeats_header(sheet, row, layout)? {
                continue;
            }
            if row.cells().len() == 1 && !part.kept.is_empty() {
                self.warnings.extend(check_title(sheet, index, part.kept[0], layout)?);
            }
            if let Some(filter) = layout.filters.iter().find(|filter| !filter.allows(row)) {
                self.left_out.add(if filter.is_chosen { Reason::Unchosen } else { Reason::OrderTotal }, row);
                continue;
            }
            figures.clear();
            figures.extend(self.quantity_columns.iter().map(|&column| number_at(row, column)));
            if figures.iter().all(|&figure| figure == 0.0) && looks_like_header(row, layout) {
                return Err(second_table_error(sheet, row));
            }
            if let Some(reason) = self.reason_to_leave_out(&part, index, &figures) {
                self.left_out.add(reason, row);
                part.after_left_out.push(part.kept.len());
                if reason == Reason::Total {
                    let is_grand_total = !part.kept.is_empty() && self.is_total_of_all(row, &figures);
                    part.after_grand_total = is_grand_total.then_some(part.kept.len());
                }
            } else {
                for (sum, figure) in self.sums.iter_mut().zip(&figures) {
                    *sum += figure;
                }
                part.kept.push(row);
            }
        }
        if is_last_part {
            self.finish_last_part(&mut part);
        }
        Ok(part.kept)
    }

    /// Leaves out the footnotes, and warns of demand below the grand total.
    fn finish_last_part(&mut self, part: &mut Part<'_>) {
        if let Some(first) = first_footnote(part, self.layout) {
            for row in part.kept.drain(first..) {
                self.left_out.add(Reason::Note, row);
            }
        }
        if let Some(row) = part.after_grand_total.and_then(|place| part.kept.get(place)) {
            self.warnings.push(format!("kept row {}, which is below the total and not in it", row.number));
        }
    }

    /// None if the row at this `index` is demand or a heading. `figures` are its numbers in the quantity columns.
    fn reason_to_leave_out(&mut self, part: &Part<'_>, index: usize, figures: &[f64]) -> Option<Reason> {
        let row = part.sheet.row(index);
        let label = self.telling_label(row);
        if label.is_some_and(|label| label.kind == RowKind::Ratio) {
            return (!self.layout.lists_packs).then_some(Reason::Ratio);
        }
        if !part.kept.is_empty() && self.holds_percentages(row) {
            return Some(Reason::Ratio);
        }
        let Some(TellingLabel { kind, text }) = label else { return self.reason_by_numbers(part, index, figures) };
        match kind {
            // Only where sizes run across can a row give each size's price or code.
            RowKind::Figure => self.layout.labels[Label::Size].is_none().then_some(Reason::OtherFigure),
            RowKind::PossibleTotal if !self.adds_up(part, index, figures) => {
                let warning =
                    format!("kept {text:?} in row {}, which is not the sum of the rows beside it", row.number);
                self.warnings.push(warning);
                self.kinds_by_label.insert(text.to_owned(), None);
                None
            }
            RowKind::Total | RowKind::PossibleTotal => Some(Reason::Total),
            RowKind::Ratio => Some(Reason::Ratio),
        }
    }

    /// Why to leave out a row whose labels, if it has any, look like plain names.
    fn reason_by_numbers(&self, part: &Part<'_>, index: usize, figures: &[f64]) -> Option<Reason> {
        let layout = self.layout;
        let row = part.sheet.row(index);
        if part.after_grand_total.is_some() && self.is_too_large_for_store(figures, &part.kept) {
            return Some(Reason::OtherFigure);
        }
        let lacks_labels =
            layout.label_columns().next().is_some() && !row.cells().any(|cell| layout.is_label(cell.column));
        if self.has_figures(row) {
            let is_total = lacks_labels && !part.kept.is_empty() && self.adds_up(part, index, figures);
            return is_total.then_some(Reason::Total);
        }
        if !self.quantity_columns.is_empty() && layout.unfolding.is_some() {
            return Some(Reason::Empty);
        }
        let is_remark = row.cells().len() == 1 && row.cells().all(|cell| is_note(cell.text));
        (lacks_labels || is_remark).then_some(Reason::Note)
    }

    fn has_figures(&self, row: Row<'_>) -> bool {
        self.quantity_columns.iter().any(|&column| row.get(column).is_some())
    }

    /// Whether the table has several columns of units, and the row has only percentages in them.
    fn holds_percentages(&self, row: Row<'_>) -> bool {
        let is_blank_or_percentage = |&column: &u32| row.get(column).is_none_or(|cell| cell.text.ends_with('%'));
        self.quantity_columns.len() > 1
            && self.has_figures(row)
            && self.quantity_columns.iter().all(is_blank_or_percentage)
    }

    /// Whether the row at this `index` is the sum of all rows so far, or of a run just above or below it. A row of
    /// formulas that were never calculated is taken to be one.
    fn adds_up(&self, part: &Part<'_>, index: usize, figures: &[f64]) -> bool {
        let columns = &self.quantity_columns;
        let row = part.sheet.row(index);
        // A total for one size sums only the rows of that size.
        let size = size_in(row, self.layout);
        let is_summed = |other: &Row<'_>| size.is_none() || size_in(*other, self.layout) == size;
        are_equal(figures, &self.sums)
            || columns.iter().all(|&column| row.get(column).is_some_and(|cell| cell.kind == Kind::Unusable))
            || rows_adding_up_to(row, part.kept.iter().rev().copied().filter(is_summed), columns).is_some()
            || rows_adding_up_to(row, part.sheet.rows().skip(index + 1).filter(is_summed), columns).is_some()
    }

    /// Whether a row of totals is the sum of all rows so far, and is not named for a part, as "Total North" is.
    fn is_total_of_all(&self, row: Row<'_>, figures: &[f64]) -> bool {
        let names_part = row.cells().any(|cell| {
            self.layout.is_label(cell.column)
                && cell.text.contains(' ')
                && !cell.text.to_lowercase().starts_with("grand")
        });
        !names_part && are_equal(figures, &self.sums)
    }

    /// Below the grand total, a row about as large as it is last year's or a budget. A smaller one may be a late store.
    fn is_too_large_for_store(&self, figures: &[f64], stores: &[Row<'_>]) -> bool {
        let units: f64 = figures.iter().sum();
        let units_of =
            |store: Row<'_>| self.quantity_columns.iter().map(|&column| number_at(store, column)).sum::<f64>();
        stores.len() > 1
            && units >= 0.7 * self.sums.iter().sum::<f64>()
            && stores.iter().all(|&store| units > 1.2 * units_of(store))
    }

    /// The row's first label that marks it as a total, a ratio or another figure.
    fn telling_label<'a>(&mut self, row: Row<'a>) -> Option<TellingLabel<'a>> {
        let layout = self.layout;
        let has_all_labels = layout.label_columns().all(|column| row.get(column).is_some());
        let last_label_column = layout.label_columns().max().unwrap_or(0);
        for cell in row.cells().filter(|cell| cell.kind == Kind::Text && cell.column <= last_label_column) {
            let is_label = layout.is_label(cell.column);
            if !is_label && !may_name_row(cell.column, has_all_labels, layout) {
                continue;
            }
            match self.cached_kind(cell.text) {
                None => {}
                // Beside a full set of labels, a remark that only has the word "total" says nothing.
                Some(RowKind::PossibleTotal) if has_all_labels && !is_label => {}
                Some(kind) => return Some(TellingLabel { kind, text: cell.text }),
            }
        }
        None
    }

    fn cached_kind(&mut self, label: &str) -> Option<RowKind> {
        if let Some(&kind) = self.kinds_by_label.get(label) {
            return kind;
        }
        let kind = row_kind(label);
        if self.kinds_by_label.len() <= MOST_CACHED_LABELS {
            self.kinds_by_label.insert(label.to_owned(), kind);
        }
        kind
    }
}

/// Whether a word such as "Total" counts in a column that holds no label. Exports have free text in such columns, so
/// there it counts only in the first column of a row that lacks a label.
fn may_name_row(column: u32, has_all_labels: bool, layout: &Layout) -> bool {
    if layout.is_quantity(column) {
        return false;
    }
    let is_export = layout.lists_transactions || layout.unfolding.is_some();
    if !has_all_labels {
        return !is_export || column == 0;
    }
    !is_export && layout.periods.is_empty() && layout.labels[Label::Store].is_some_and(|store| column < store)
}

/// The row's text in the column of sizes, if it is a size.
fn size_in<'a>(row: Row<'a>, layout: &Layout) -> Option<&'a str> {
    let cell = row.get(layout.labels[Label::Size]?)?;
    names_size(cell.text).then_some(cell.text)
}

/// Where the footnotes begin among the kept rows. They are the last rows, have little in them, and stand apart or
/// below a total.
fn first_footnote(part: &Part<'_>, layout: &Layout) -> Option<usize> {
    let rows = &part.kept;
    let full_width = layout.label_columns().count() + layout.quantities.len();
    let has_units =
        |row: &Row<'_>| row.cells().any(|cell| layout.is_quantity(cell.column) && Quantities::is_number(cell));
    let is_sparse = |row: &Row<'_>| {
        let cells = row.cells().len();
        let is_short = 2 * cells <= full_width || (cells < full_width && !has_units(row));
        (cells == 1 && layout.header.len() > 1) || (is_short && size_in(*row, layout).is_none())
    };
    let sparse_from = rows.len() - rows.iter().rev().take_while(|row| is_sparse(row)).count();
    let demand_is_dense = !rows[..sparse_from].iter().any(|row| is_sparse(row) && has_units(row));
    (sparse_from.max(1)..rows.len()).find(|&place| {
        let stands_apart = rows[place].fields == Some(1) || rows[place].number > rows[place - 1].number + 1;
        part.after_left_out.contains(&place)
            || (stands_apart && (demand_is_dense || !rows[place..].iter().any(has_units)))
    })
}
