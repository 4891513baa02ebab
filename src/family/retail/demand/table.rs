//! Finds the header below any titles, and sums up what each column holds.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::terms::{Meaning, Term, exactly, is_period, meaning, sign};
use crate::error::{Error, Form, Notes, Result};
use crate::family::retail::colours::is_colour;
use crate::family::retail::sizes::Size;
use crate::io::sheet::{Cell, Kind, Quantities, Row, Sheet, SheetOptions};

/// The header must be among this many first rows.
const SEARCHED_ROWS: usize = 50;

/// What a column's texts are is judged on this many of them.
const SAMPLED_TEXTS: usize = 200;

pub(super) struct Table<'a> {
    pub sheet: &'a Sheet,
    /// The header's place among the sheet's rows.
    pub index: usize,
    pub columns: Vec<Column<'a>>,
}

#[derive(Default)]
pub(super) struct Column<'a> {
    pub index: u32,
    pub heading: Option<Cell<'a>>,
    /// The cell of the row above that it lies under, as if that were merged up to the next.
    pub above: Option<Cell<'a>>,
    pub meaning: Option<Meaning>,
    pub filled: usize,
    /// The cells that are numbers, or errors in place of them.
    pub numbers: usize,
    pub has_fractions: bool,
    pub repeats: bool,
    /// The first of its distinct texts.
    pub texts: Vec<Cell<'a>>,
}

impl<'a> Column<'a> {
    pub fn name(&self) -> &'a str {
        self.heading.map_or("", Cell::name)
    }

    pub fn term(&self) -> Option<Term> {
        self.meaning.map(|meaning| meaning.term)
    }

    pub fn exact_term(&self) -> Option<Term> {
        self.meaning.filter(|meaning| meaning.is_exact).map(|meaning| meaning.term)
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.heading.is_some_and(|cell| is_named(cell, name))
    }

    pub fn is_text(&self) -> bool {
        2 * self.numbers < self.filled
    }

    /// Whether at least half of its distinct texts pass.
    pub fn mostly(&self, test: impl Fn(Cell<'a>) -> bool) -> bool {
        !self.texts.is_empty() && 2 * self.texts.iter().filter(|&&cell| test(cell)).count() >= self.texts.len()
    }

    pub fn holds_sizes(&self) -> bool {
        self.mostly(|cell| Size::parse(cell.text).is_some())
    }

    pub fn holds_dates(&self) -> bool {
        self.mostly(is_dated)
    }

    /// Whether it marks some rows as returned or cancelled.
    pub fn holds_signs(&self) -> bool {
        self.texts.len() < 10 && self.texts.iter().any(|cell| sign(cell.text).is_some())
    }
}

fn is_named(cell: Cell<'_>, name: &str) -> bool {
    cell.text.to_lowercase() == name.trim().to_lowercase()
}

pub(super) fn is_dated(cell: Cell<'_>) -> bool {
    cell.kind == Kind::Date || (is_period(cell.text) && Size::parse(cell.text).is_none())
}

/// Whether a header is a size, or an item such as "navy-M".
pub(super) fn names_size(text: &str) -> bool {
    let with_group = |(group, size): (&str, &str)| {
        Size::parse(size).is_some() && (is_colour(group) || !size.bytes().all(|byte| byte.is_ascii_digit()))
    };
    Size::parse(text).is_some() || text.rsplit_once(['-', '_', '/', ' ']).is_some_and(with_group)
}

/// What speaks for a row's being the header.
struct Evidence {
    names_stores: bool,
    /// Its distinct terms, and the headers that flags name.
    terms: usize,
    /// Sizes that are not plain numbers.
    lettered: usize,
    /// The longest run of numbers that rise like sizes.
    run: usize,
    numbers: usize,
    cells: usize,
}

impl Evidence {
    fn of(row: Row<'_>, options: &SheetOptions) -> Self {
        let texts = || row.cells().filter(|&cell| !Quantities::is_number(cell) && cell.kind == Kind::Text);
        let terms: BTreeSet<Term> = texts().filter_map(|cell| Some(meaning(cell.text)?.term)).collect();
        let flagged = options.size_column.iter().chain(&options.quantity_column).chain(&options.item_columns);
        let names_stores = texts().any(|cell| match &options.store_column {
            Some(name) => is_named(cell, name),
            None => exactly(cell.text) == Some(Term::Store),
        });
        let numbers: Vec<f64> = row.cells().filter_map(Quantities::roughly).collect();
        let rises = |a: &f64, b: &f64| (0.5..=if *a < 44.0 { 2.0 } else { 12.0 }).contains(&(b - a));
        Self {
            names_stores,
            terms: terms.iter().filter(|&&term| term >= Term::Pack || term == Term::Stock).count()
                + 2 * flagged.filter(|name| row.cells().any(|cell| is_named(cell, name))).count()
                + usize::from(terms.contains(&Term::Size) || terms.contains(&Term::FirstSize)),
            lettered: texts().filter(|cell| names_size(cell.text)).count(),
            run: numbers.chunk_by(rises).map(<[f64]>::len).max().unwrap_or(0),
            numbers: numbers.len(),
            cells: row.cells().len(),
        }
    }

    fn has_sizes(&self) -> bool {
        self.lettered >= 2 || self.run >= if self.terms > 0 { 2 } else { 3 }
    }

    fn is_plausible(&self) -> bool {
        self.cells > 1 && (self.names_stores || self.terms >= 2 || self.has_sizes())
    }
}

/// Whether the sheet has a header that names the stores.
pub(crate) fn names_stores(sheet: &Sheet, options: &SheetOptions) -> bool {
    sheet.rows().take(SEARCHED_ROWS).any(|row| row.cells().len() > 1 && Evidence::of(row, options).names_stores)
}

/// The first plausible row that is about as wide as the table, unless a better one comes before any data.
fn find_header(sheet: &Sheet, options: &SheetOptions) -> Option<(usize, bool)> {
    let rows: Vec<Evidence> = sheet.rows().take(SEARCHED_ROWS + 10).map(|row| Evidence::of(row, options)).collect();
    let mut widths: Vec<usize> = rows.iter().map(|row| row.cells).collect();
    widths.sort_unstable();
    let width = *widths.get(widths.len().checked_sub(2)?)?;
    let is_wide = |index: usize| {
        let above = index.checked_sub(1).filter(|_| rows[index].has_sizes() || rows[index].terms > 1);
        2 * (rows[index].cells + above.map_or(0, |above| rows[above].cells)) > width
    };
    let first_column = |index: usize| sheet.row(index).cells().next().map(|cell| cell.column);
    let is_better = |own: usize, other: usize| {
        // Under a row of colours or stores, the header leaves the labels' columns blank, or fills that row's gaps.
        let completes = first_column(other) > first_column(own) || rows[other].cells > rows[own].cells;
        let is_wordy = rows[other].terms >= 2 && rows[other].numbers == 0 && rows[other].terms >= rows[own].terms;
        let is_repeat = sheet.row(own).cells().map(|cell| cell.text).eq(sheet.row(other).cells().map(|cell| cell.text));
        let is_sized = rows[other].run >= 2 && rows[other].numbers + 1 >= rows[other].cells || rows[other].has_sizes();
        let is_bare = sheet.row(other).cells().all(|cell| meaning(cell.text).is_some() || names_size(cell.text));
        !rows[own].has_sizes()
            && !is_repeat
            && is_bare
            && (is_wordy || rows[other].lettered >= 2 || (completes && is_sized))
    };
    let is_superseded = |own: usize| {
        let is_data = |row: &Evidence| row.numbers > 0 && 3 * row.cells >= 2 * width;
        let data = (own + 1..rows.len()).find(|&other| is_data(&rows[other])).unwrap_or(own + 1);
        (own + 1..=data.min(own + 6).min(rows.len() - 1)).any(|other| is_better(own, other))
    };
    let plausible = || (0..rows.len().min(SEARCHED_ROWS)).filter(|&index| rows[index].is_plausible());
    let has_store_above = |index: usize| index > 0 && rows[index - 1].names_stores && is_better(index - 1, index);
    let candidates =
        (0..rows.len().min(SEARCHED_ROWS)).filter(|&index| rows[index].is_plausible() || has_store_above(index));
    let found = candidates.clone().find(|&index| is_wide(index) && !is_superseded(index));
    let found = found.or_else(|| plausible().find(|&index| rows[index].names_stores));
    // Numbers that rise may be a store's demand, so a row of words above them comes first.
    let is_doubtful = |index: usize| {
        !rows[index].names_stores && rows[index].terms == 0 && rows[index].lettered < 2 && !has_store_above(index)
    };
    match (found, guess_header(sheet)) {
        (Some(found), Some(guess))
            if guess < found && rows[guess].cells + 1 >= rows[found].cells && !rows[found].names_stores =>
        {
            Some((guess, false))
        }
        (Some(found), _) => Some((found, is_doubtful(found))),
        (None, guess) => Some((guess?, false)),
    }
}

/// Without a known word or size, a first row of words is the header if numbers follow.
fn guess_header(sheet: &Sheet) -> Option<usize> {
    let width = |index: usize| sheet.row(index).cells().next_back().map_or(0, |cell| cell.column);
    let widest = (0..sheet.len().min(SEARCHED_ROWS)).map(width).max()?;
    let index = (0..sheet.len() - 1).find(|&index| width(index) == widest && sheet.row(index).cells().len() > 1)?;
    let (row, next) = (sheet.row(index), sheet.row(index + 1));
    let has_corner = row.get(next.cells().next()?.column).is_some();
    let plausible =
        (!has_corner || !row.cells().any(Quantities::is_number)) && next.cells().skip(1).any(Quantities::is_number);
    plausible.then_some(index)
}

/// Offers the first words of a row as the stores' header, if rows of numbers follow it.
fn no_header(sheet: &Sheet) -> Error {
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

impl<'a> Table<'a> {
    pub fn find(sheet: &'a Sheet, options: &SheetOptions, notes: &mut Notes) -> Result<Self> {
        if let Some(wanted) = options.store_column.as_ref().filter(|_| !names_stores(sheet, options)) {
            return Err(sheet
                .error(format!("found no header row with a {wanted:?} column"))
                .map(|note| note.text(" (").option("store_column", Form::Flag).text(")")));
        }
        let alone = (sheet.len() == 1 && names_stores(sheet, options)).then_some((0, false));
        let (index, is_doubtful) = find_header(sheet, options).or(alone).ok_or_else(|| no_header(sheet))?;
        let header = sheet.row(index);
        notes.outline.header_row = header.number;
        notes.outline.headers = header.cells().map(|cell| cell.text.to_owned()).collect();
        if index + 1 == sheet.len() {
            return Err(sheet.error(format!("row {}: there are no rows below the header", header.number)));
        }
        notes.extend(is_doubtful.then(|| format!("took the numbers in row {} for sizes", header.number)));
        Ok(Self { sheet, index, columns: columns(sheet, index) })
    }

    pub fn header(&self) -> Row<'a> {
        self.sheet.row(self.index)
    }

    pub fn body(&self) -> impl Iterator<Item = Row<'a>> + Clone + use<'a> {
        self.sheet.rows().skip(self.index + 1)
    }

    /// The column that an `option` names.
    pub fn named(&self, option: &'static str, name: &str) -> Result<&Column<'a>> {
        self.columns.iter().find(|column| column.is_named(name)).ok_or_else(|| {
            let headers: Vec<&str> = self.header().cells().map(|cell| cell.text).take(12).collect();
            let error = self.error(format!("there is no column {name:?} for "));
            error.map(|note| note.option(option, Form::Flag).text(format!("; the headers begin {headers:?}")))
        })
    }

    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        self.sheet.error(format!("row {}: {message}", self.header().number))
    }

    pub fn error_at(&self, column: &Column<'_>, message: impl std::fmt::Display) -> Error {
        self.sheet.error_at(column.heading.map_or(self.header().number, |cell| cell.row), column.index, message)
    }
}

fn columns(sheet: &Sheet, index: usize) -> Vec<Column<'_>> {
    let (header, above) = (sheet.row(index), index.checked_sub(1).map(|above| sheet.row(above)));
    let mut columns: BTreeMap<u32, (Column<'_>, FxHashSet<&str>)> =
        header.cells().map(|cell| (cell.column, Default::default())).collect();
    for cell in sheet.rows().skip(index + 1).flat_map(Row::cells) {
        let (column, seen) = columns.entry(cell.column).or_default();
        let number = Quantities::roughly(cell);
        let is_error =
            cell.kind == Kind::Unusable || (cell.text.starts_with('#') && cell.text.ends_with(['!', '?', 'A']));
        column.filled += 1;
        column.numbers += usize::from(number.is_some() || is_error || cell.text == "-");
        column.has_fractions |=
            number.is_some() && cell.text.rsplit_once(['.', ',']).is_some_and(|parts| parts.1.len() != 3);
        if column.texts.len() < SAMPLED_TEXTS && seen.insert(cell.text) {
            column.texts.push(cell);
        } else if !column.repeats {
            column.repeats = seen.contains(cell.text);
        }
    }
    let finish = |(index, (column, _))| {
        let is_adjacent = |above: &Row<'_>| above.number + 1 == header.number && above.cells().len() > 1;
        let own = header.get(index);
        let heading = own.or_else(|| above.filter(is_adjacent)?.get(index));
        let above = own.and(above).and_then(|above| above.cells().rfind(|cell| cell.column <= index));
        let meaning = heading.and_then(|cell| meaning(cell.text));
        Column { index, heading, above: above.filter(|cell| header.get(cell.column).is_some()), meaning, ..column }
    };
    columns.into_iter().map(finish).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::source::Source;

    #[test]
    fn the_header_is_found_below_whatever_stands_above_it() {
        for (text, row) in [
            ("Store,S,M\nA,1,2", 1),
            ("Location,Central\nOrder no,7\n\nColour,XS,S,M,L\nRed,1,2,3,4", 4),
            ("Store,Black,,White,\n,36,38,36,38\nA,1,2,3,4", 2),
            ("Sum of Qty,,Size\nStore,Colour,S,M\nA,Red,1,2", 2),
            ("Store,apple,pear,plum\nA,2,4,6\nB,1,2,3", 1),
            ("Who,apple,pear,plum\nA,2,4,6\nB,1,2,3", 1),
            (",Leeds,,York,\nSize,Sales,Stock,Sales,Stock\nS,1,2,3,4", 2),
            ("Spring\nKauppa,36,38,40\nA,1,2,3", 2),
        ] {
            let (source, options) = (Source::read("a.csv", text.as_bytes()).unwrap(), SheetOptions::default());
            let sheet = Sheet::read(&source, &options, |_| true, &mut Notes::default()).unwrap();
            assert_eq!(Table::find(&sheet, &options, &mut Notes::default()).unwrap().header().number, row, "{text}");
        }
    }
}
