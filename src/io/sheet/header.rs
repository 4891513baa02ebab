//! Finds the header row below any titles, and the columns that play known roles.

use super::cells::{Cell, Row, Sheet};
use crate::error::{Error, Notes, Result};

/// The header must be among this many first rows.
const SEARCHED_ROWS: usize = 50;

/// A message lists at most this many headers.
const MOST_NAMED: usize = 12;

/// What a column can stand for, and how to tell.
#[derive(Clone, Copy)]
pub(crate) struct Role<'a> {
    /// Its usual headers, reduced to lower-case letters and digits, the likeliest first.
    pub words: &'a [&'a str],
    /// The header that the user gave for it.
    pub named: Option<&'a str>,
}

/// Units that a header may end in, as in "length_cm".
const UNITS: [&str; 10] = ["mm", "cm", "m", "in", "ft", "kg", "g", "t", "lb", "lbs"];

/// A header's name, and its unit if it gives one.
pub(super) fn split_unit(header: &str) -> (&str, Option<String>) {
    let suffix = header.rsplit_once([' ', '_', '/']).filter(|(_, last)| UNITS.contains(&last.to_lowercase().as_str()));
    let (name, unit) = header.split_once(['(', '[']).or(suffix).unwrap_or((header, ""));
    (name, Some(unit.trim_matches([')', ']', ' ']).to_lowercase()).filter(|unit| !unit.is_empty()))
}

/// The name's letters and digits, in lower case.
pub(crate) fn reduce(header: &str) -> String {
    split_unit(header)
        .0
        .replace('+', "plus")
        .chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

impl Role<'_> {
    pub const fn of(words: &'static [&'static str]) -> Role<'static> {
        Role { words, named: None }
    }

    /// How well a header fits; lower is better.
    pub fn rank(&self, header: &str) -> Option<usize> {
        if let Some(name) = self.named {
            return (name.trim().to_lowercase() == header.to_lowercase()).then_some(0);
        }
        let header = reduce(header);
        let qualified = |word: &&str| {
            header
                .strip_prefix(word)
                .is_some_and(|rest| ["", "id", "code", "no", "nr", "number", "name"].contains(&rest))
        };
        self.words.iter().position(qualified)
    }

    pub fn find<'a>(&self, row: Row<'a>) -> Option<Cell<'a>> {
        row.cells()
            .filter_map(|cell| Some((self.rank(cell.text)?, cell)))
            .min_by_key(|&(rank, _)| rank)
            .map(|(_, cell)| cell)
    }
}

/// Whether a label marks a row or column of sums or averages.
pub(crate) fn is_total(label: &str) -> bool {
    const WORDS: [&str; 17] = [
        "total",
        "totals",
        "subtotal",
        "sum",
        "grandtotal",
        "totalunits",
        "totalqty",
        "totalquantity",
        "totaldemand",
        "summe",
        "gesamt",
        "gesamtergebnis",
        "ttl",
        "tot",
        "allstores",
        "average",
        "avg",
    ];
    let ends_in_total = label
        .trim_end_matches(':')
        .rsplit_once(' ')
        .is_some_and(|(_, last)| WORDS[..3].iter().any(|w| last.eq_ignore_ascii_case(w)));
    ends_in_total
        || (label.starts_with(['t', 'T', 's', 'S', 'g', 'G', 'a', 'A']) && WORDS.contains(&reduce(label).as_str()))
}

#[derive(Clone, Copy)]
pub(crate) struct Header<'a> {
    pub sheet: &'a Sheet,
    /// Its place among the sheet's rows.
    pub index: usize,
    pub row: Row<'a>,
}

impl<'a> Header<'a> {
    /// The first row that `fits`, preferring one that spans the row below it, as a title would not.
    pub fn find(sheet: &'a Sheet, fits: impl Fn(Row<'a>) -> bool) -> Option<Self> {
        let fitting = || {
            (0..sheet.len().min(SEARCHED_ROWS))
                .filter(|&index| sheet.row(index).cells().len() > 1 && fits(sheet.row(index)))
        };
        let last_column = |index: usize| sheet.row(index).cells().next_back().map(|cell| cell.column);
        let spans = |&index: &usize| index + 1 == sheet.len() || last_column(index) >= last_column(index + 1);
        fitting().find(spans).or_else(|| fitting().next()).map(|index| Self { sheet, index, row: sheet.row(index) })
    }

    /// The column of a role. It is an error if the user named one that is not there, or if two have its header.
    pub fn column(&self, role: Role<'_>) -> Result<Option<u32>> {
        let Some(cell) = role.find(self.row) else {
            return role.named.map_or(Ok(None), |name| Err(self.lacks(name)));
        };
        match self
            .row
            .cells()
            .find(|other| other.column > cell.column && other.text.to_lowercase() == cell.text.to_lowercase())
        {
            Some(twin) => {
                Err(self.sheet.error_at(twin.row, twin.column, format!("the header {:?} is repeated", twin.text)))
            }
            None => Ok(Some(cell.column)),
        }
    }

    pub fn lacks(&self, name: &str) -> Error {
        let headers: Vec<&str> = self.row.cells().map(|cell| cell.text).take(MOST_NAMED).collect();
        self.sheet.error(format!("row {}: there is no column {name:?}; the headers begin {headers:?}", self.row.number))
    }

    /// The rows below, without repeats of the header or the notes at the end.
    pub fn body(&self, notes: &mut Notes) -> Result<Vec<Row<'a>>> {
        let same = |row: Row<'_>| row.cells().map(|cell| cell.text).eq(self.row.cells().map(|cell| cell.text));
        let mut rows: Vec<Row<'a>> =
            (self.index + 1..self.sheet.len()).map(|index| self.sheet.row(index)).filter(|&row| !same(row)).collect();
        // A line of text alone is a note if it has no delimiters, or stands apart from the table.
        let lone = rows.iter().rev().take_while(|row| row.cells().len() == 1).count();
        let is_note = |index: usize| {
            rows[index].fields == Some(1) || (index > 0 && rows[index].number > rows[index - 1].number + 1)
        };
        if let Some(first) = (rows.len() - lone..rows.len()).find(|&index| is_note(index)) {
            notes.push(format!("left out the notes from row {} on", rows[first].number));
            rows.truncate(first);
        }
        let width = self.row.cells().next_back().map_or(0, |cell| cell.column + 1);
        let cut_short = |row: &&Row<'_>| {
            row.fields.is_some_and(|fields| fields < width) && !row.cells().any(|cell| is_total(cell.text))
        };
        if let Some(row) = rows.iter().find(cut_short) {
            let fields = row.fields.unwrap_or(0);
            return Err(self.sheet.error_at(
                row.number,
                fields,
                format!("the row ends after {fields} of the header's {width} columns"),
            ));
        }
        if rows.is_empty() {
            return Err(self.sheet.error(format!("row {}: there are no rows below the header", self.row.number)));
        }
        Ok(rows)
    }

    /// Refuses a cell of `row` that has no header, unless it is in the `exempt` column.
    pub fn check_headed(&self, row: Row<'_>, exempt: Option<u32>) -> Result<()> {
        match row.cells().find(|cell| Some(cell.column) != exempt && self.row.get(cell.column).is_none()) {
            Some(cell) => Err(self.sheet.error_at(
                cell.row,
                cell.column,
                format!("{:?} is in a column with no header", cell.text),
            )),
            None => Ok(()),
        }
    }
}
