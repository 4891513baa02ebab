//! Finds the header below any titles, by weighing what speaks for each of the first rows.

use rustc_hash::FxHashSet;

use super::profile::{is_named, names_size};
use crate::error::Error;
use crate::io::sheet::{Cell, Kind, Quantities, Row, Sheet, SheetOptions};
use crate::reader::words::terms::{Phrase, exactly, meaning};
use crate::reader::words::vocabulary::Term;

/// The header must be among this many first rows.
const SEARCHED_ROWS: usize = 50;

pub(crate) const CONTACTS: &str = "it looks like a list of contacts, with no sizes and no quantities";

/// What a row holds.
struct Traits {
    names_stores: bool,
    /// Its distinct terms, and twice each header that a flag names or that stands above sizes.
    terms: usize,
    /// Sizes that are not plain numbers.
    lettered: usize,
    /// The longest run of numbers that rise like sizes.
    run: usize,
    numbers: usize,
    cells: usize,
    /// Whether it is words, and the next row has numbers under them.
    is_above_numbers: bool,
}

impl Traits {
    fn of(sheet: &Sheet, index: usize, options: &SheetOptions) -> Self {
        let (row, next) = (sheet.row(index), (index + 1 < sheet.len()).then(|| sheet.row(index + 1)));
        let texts = || row.cells().filter(|&cell| !Quantities::is_number(cell) && cell.kind == Kind::Text);
        let is_telling =
            |term: &Term| term.is_label() || term.is_units() || matches!(term, Term::Pack | Term::Period | Term::Stock);
        let terms: FxHashSet<Term> =
            texts().filter_map(|cell| Some(meaning(cell.text)?.term)).filter(is_telling).collect();
        let flagged = options.size_column.iter().chain(&options.quantity_column).chain(&options.item_columns);
        let heads_sizes = |cell: Cell<'_>| {
            let is_alone = row.cells().len() == 1 && index == 0 && !names_size(cell.text);
            (is_alone || Phrase::of(cell.text).word(Term::Size).is_some())
                && next.and_then(|next| next.get(cell.column)).is_some_and(|below| names_size(below.text))
        };
        let is_above_size = |cell: Cell<'_>| {
            let below = next.and_then(|next| next.get(cell.column));
            below.is_some_and(|below| !Quantities::is_number(below) && names_size(below.text))
        };
        let numbers: Vec<f64> = row.cells().filter_map(Quantities::roughly).collect();
        let rises = |a: &f64, b: &f64| (0.5..=if *a < 44.0 { 2.0 } else { 12.0 }).contains(&(b - a));
        let last = |row: Row<'_>| row.cells().next_back().map(|cell| cell.column);
        Self {
            names_stores: texts().any(|cell| match &options.store_column {
                Some(name) => is_named(cell, name),
                None => exactly(cell.text) == Some(Term::Store),
            }),
            terms: terms.len()
                + 2 * flagged.filter(|name| row.cells().any(|cell| is_named(cell, name))).count()
                + 2 * usize::from(texts().any(heads_sizes)),
            lettered: texts().filter(|&cell| names_size(cell.text) && !is_above_size(cell)).count(),
            run: numbers.chunk_by(rises).map(<[f64]>::len).max().unwrap_or(0),
            is_above_numbers: next.is_some_and(|next| {
                let has_corner = next.cells().next().is_some_and(|first| row.get(first.column).is_some());
                (numbers.is_empty() || !has_corner)
                    && last(row) >= last(next)
                    && next.cells().skip(1).any(Quantities::is_number)
            }),
            numbers: numbers.len(),
            cells: row.cells().len(),
        }
    }

    fn has_sizes(&self) -> bool {
        self.lettered >= 2 || self.run >= if self.terms > 0 { 2 } else { 3 }
    }

    /// What speaks for its being a header. Numbers that rise may be a store's demand, so alone they say little.
    fn evidence(&self) -> f64 {
        let is_worded = self.names_stores || self.terms >= 2;
        let run = if self.has_sizes() && self.run > 1 {
            0.7 * self.run.min(if self.terms > 0 { 4 } else { 2 }) as f64
        } else {
            0.0
        };
        let lettered = if self.lettered >= 2 { self.lettered.min(5) } else { 0 };
        let words = if is_worded || self.has_sizes() { self.terms.min(6) } else { 0 };
        (2 * usize::from(self.names_stores) + words + lettered + usize::from(self.is_above_numbers)) as f64 + run
    }
}

struct Rows<'a> {
    sheet: &'a Sheet,
    traits: Vec<Traits>,
    /// The cells of a full row.
    width: usize,
}

impl Rows<'_> {
    fn is_data(&self, index: usize) -> bool {
        self.traits[index].numbers > 0 && 3 * self.traits[index].cells >= 2 * self.width
    }

    /// Whether the `lower` row is headers, to which the `upper` is a title or a row of colours or stores.
    fn leads_to(&self, upper: usize, lower: usize) -> bool {
        let ([own, other], texts) = ([upper, lower].map(|index| &self.traits[index]), |index| {
            self.sheet.row(index).cells().map(|cell| cell.text)
        });
        let first_column = |index: usize| self.sheet.row(index).cells().next().map(|cell| cell.column);
        // Under a row of colours or stores, the header leaves the labels' columns blank, or fills that row's gaps.
        let completes = first_column(lower) > first_column(upper) || other.cells > own.cells;
        let is_wordy = other.terms >= 2 && other.numbers == 0 && other.terms >= own.terms;
        // A row of words that has one for each number below it is the header, however those rise.
        let heads_all = own.is_above_numbers && !own.names_stores && own.cells + 1 >= other.cells && other.terms == 0;
        let is_sized = !heads_all && (other.run >= 2 && other.numbers + 1 >= other.cells || other.has_sizes());
        let is_whole_header = own.has_sizes() || (own.terms >= 2 && own.is_above_numbers && own.cells >= other.cells);
        !is_whole_header
            && lower <= upper + 6
            && !(upper + 1..lower).any(|between| self.is_data(between))
            && (is_wordy || other.lettered >= 2 || (completes && is_sized))
            && !texts(upper).eq(texts(lower))
            && texts(lower).all(|text| meaning(text).is_some() || names_size(text))
    }

    /// With that of a store's header in the row above.
    fn evidence(&self, index: usize) -> f64 {
        let inherits = index > 0 && self.traits[index - 1].names_stores && self.leads_to(index - 1, index);
        let is_row = self.traits[index].cells > 1 || self.width == 1;
        if is_row { self.traits[index].evidence() + if inherits { 3.0 } else { 0.0 } } else { 0.0 }
    }

    /// The part of the table's width that it heads.
    fn span(&self, index: usize) -> f64 {
        let own = &self.traits[index];
        let above = index.checked_sub(1).filter(|_| own.has_sizes() || own.terms > 1 || own.run > 1);
        let above = above.map(|above| self.traits[above].cells).filter(|&cells| cells > 1);
        ((own.cells + above.unwrap_or(own.is_above_numbers.into())) as f64 / self.width as f64).min(1.0)
    }

    /// A header spans the table, leads to no other, and has neither data nor another header above it.
    fn score(&self, index: usize) -> f64 {
        let against = |above: usize| match self.evidence(above) {
            _ if self.span(above) <= 0.5 || self.leads_to(above, index) => 0.0,
            0.0 => 4.0 * f64::from(self.is_data(above)),
            evidence => (1.0 + evidence).min(5.0),
        };
        let is_title = (index + 1..self.traits.len().min(index + 7)).any(|lower| self.leads_to(index, lower));
        self.evidence(index) + 6.0 * self.span(index) - 6.0 * f64::from(is_title) - (0..index).map(against).sum::<f64>()
    }
}

/// The header's place among the sheet's rows, and whether only its rising numbers show it to be one.
pub(crate) fn find(sheet: &Sheet, options: &SheetOptions) -> Option<(usize, bool)> {
    let traits: Vec<Traits> =
        (0..sheet.len().min(SEARCHED_ROWS + 10)).map(|index| Traits::of(sheet, index, options)).collect();
    let mut widths: Vec<usize> = traits.iter().map(|row| row.cells).collect();
    widths.sort_unstable();
    let rows = Rows { sheet, width: *widths.get(widths.len().saturating_sub(2))?, traits };
    let may_head = |&index: &usize| {
        let own = &rows.traits[index];
        rows.evidence(index) > 0.0
            && (index + 1 < sheet.len() || own.names_stores || own.lettered >= 2 || own.numbers == 0)
    };
    let scored = (0..sheet.len().min(SEARCHED_ROWS)).rev().filter(may_head).map(|index| (index, rows.score(index)));
    let index = scored.max_by(|a, b| a.1.total_cmp(&b.1))?.0;
    let own = &rows.traits[index];
    Some((index, own.run > 2 && own.terms == 0 && rows.evidence(index) < 2.0))
}

/// Whether the sheet has a header that names the stores.
pub(crate) fn names_stores(sheet: &Sheet, options: &SheetOptions) -> bool {
    (0..sheet.len().min(SEARCHED_ROWS))
        .any(|index| sheet.row(index).cells().len() > 1 && Traits::of(sheet, index, options).names_stores)
}

/// Offers the first words of a row as the stores' header, if rows of numbers follow it.
pub(crate) fn not_found(sheet: &Sheet) -> Error {
    let first = || sheet.rows().take(5).flat_map(Row::cells);
    if sheet.len() == 0 {
        return sheet.error("it is empty");
    } else if first().filter(|cell| exactly(cell.text) == Some(Term::Person)).count() > 1 {
        return sheet.error(CONTACTS);
    }
    let error = sheet.error("found no header row with sizes or a \"store\" column");
    let has_figures = |index: &usize| sheet.row(*index).cells().skip(1).any(Quantities::is_number);
    let rows = (0..sheet.len().min(5)).filter(|&index| {
        sheet.row(index).cells().len() > 1 && (index + 1..sheet.len().min(index + 4)).any(|below| has_figures(&below))
    });
    let words = |index: usize| sheet.row(index).cells().filter(|&cell| !Quantities::is_number(cell)).take(4);
    match rows.take(2).flat_map(words).map(|cell| cell.text).collect::<Vec<_>>() {
        headers if headers.is_empty() => error,
        headers => error.advise("name the stores' column with {store_column}").or_choose_among(
            "store_column",
            headers,
            |name| format!("The stores are under {name:?}"),
        ),
    }
}
