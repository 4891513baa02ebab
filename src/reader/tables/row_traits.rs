//! What one row holds that speaks for or against its being the header.

use rustc_hash::FxHashSet;

use super::column::is_named;
use crate::io::sheet::{Cell, Kind, Quantities, Row, Sheet, SheetOptions};
use crate::reader::words::terms::{Phrase, exact_term, meaning, names_size};
use crate::reader::words::vocabulary::Term;

pub(super) struct RowTraits {
    /// Whether it has the header of the stores' column.
    pub names_stores: bool,
    /// The number of distinct terms that it has. A header that an option names, or one above sizes, adds two.
    pub terms: usize,
    /// The number of its sizes that are not plain numbers.
    pub lettered_sizes: usize,
    /// The length of its longest run of numbers that rise like sizes.
    pub rising_run: usize,
    pub numbers: usize,
    pub cells: usize,
    /// Whether it is words, and the next row has numbers under them.
    pub is_above_numbers: bool,
}

impl RowTraits {
    pub fn of(sheet: &Sheet, index: usize, options: &SheetOptions) -> Self {
        let row = sheet.row(index);
        let next = (index + 1 < sheet.len()).then(|| sheet.row(index + 1));
        let below = |cell: Cell<'_>| next?.get(cell.column);
        let texts = || row.cells().filter(|&cell| !Quantities::is_number(cell) && cell.kind == Kind::Text);
        let numbers: Vec<f64> = row.cells().filter_map(Quantities::roughly).collect();

        let names_stores = texts().any(|cell| match &options.store_column {
            Some(name) => is_named(cell, name),
            None => exact_term(cell.text) == Some(Term::Store),
        });
        let terms: FxHashSet<Term> =
            texts().filter_map(|cell| Some(meaning(cell.text)?.term)).filter(|&term| suggests_header(term)).collect();
        let named_by_options = options.size_column.iter().chain(&options.quantity_column).chain(&options.item_columns);
        let named_headers = named_by_options.filter(|name| row.cells().any(|cell| is_named(cell, name))).count();
        let heads_sizes = texts().any(|cell| {
            let is_sole_heading = row.cells().len() == 1 && index == 0 && !names_size(cell.text);
            (is_sole_heading || Phrase::of(cell.text).mentions(Term::Size))
                && below(cell).is_some_and(|below| names_size(below.text))
        });
        // A size above another size is a value in a column of sizes, and no header.
        let is_above_size =
            |cell: Cell<'_>| below(cell).is_some_and(|below| !Quantities::is_number(below) && names_size(below.text));
        Self {
            names_stores,
            terms: terms.len() + 2 * named_headers + 2 * usize::from(heads_sizes),
            lettered_sizes: texts().filter(|&cell| names_size(cell.text) && !is_above_size(cell)).count(),
            rising_run: numbers.chunk_by(|&a, &b| is_next_size(a, b)).map(<[f64]>::len).max().unwrap_or(0),
            numbers: numbers.len(),
            cells: row.cells().len(),
            is_above_numbers: next.is_some_and(|next| is_above_numbers(row, !numbers.is_empty(), next)),
        }
    }

    pub fn has_sizes(&self) -> bool {
        let shortest_run = if self.terms > 0 { 2 } else { 3 };
        self.lettered_sizes >= 2 || self.rising_run >= shortest_run
    }

    /// The points that speak for the row's being a header.
    pub fn evidence(&self) -> f64 {
        let mut points = 2 * usize::from(self.names_stores) + usize::from(self.is_above_numbers);
        if self.names_stores || self.terms >= 2 || self.has_sizes() {
            points += self.terms.min(6);
        }
        if self.lettered_sizes >= 2 {
            points += self.lettered_sizes.min(5);
        }
        // Numbers that rise may be a store's demand, so without a known word they say little.
        let longest_counted = if self.terms > 0 { 4 } else { 2 };
        let run = if self.has_sizes() && self.rising_run > 1 { self.rising_run.min(longest_counted) } else { 0 };
        points as f64 + 0.7 * run as f64
    }
}

fn suggests_header(term: Term) -> bool {
    term.is_label() || term.is_units() || matches!(term, Term::Pack | Term::Period | Term::Stock)
}

/// Shoes and dresses go up by at most 2, and large numbers such as children's heights by up to 12.
fn is_next_size(size: f64, next: f64) -> bool {
    let longest_step = if size < 44.0 { 2.0 } else { 12.0 };
    (0.5..=longest_step).contains(&(next - size))
}

/// Whether the row spans the `next`, which has numbers after its first cell. A row that `has_numbers` itself counts
/// only if it is blank above that first cell, as the corner of a grid is.
fn is_above_numbers(row: Row<'_>, has_numbers: bool, next: Row<'_>) -> bool {
    let last_column = |row: Row<'_>| row.cells().next_back().map(|cell| cell.column);
    let fills_corner = next.cells().next().is_some_and(|first| row.get(first.column).is_some());
    !(has_numbers && fills_corner)
        && last_column(row) >= last_column(next)
        && next.cells().skip(1).any(Quantities::is_number)
}
