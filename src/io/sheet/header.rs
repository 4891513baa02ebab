//! Finds the header row below any titles, and the columns that play known roles.

use super::cells::{Cell, Row, Sheet};
use super::labels::{is_total, reduce};
use crate::error::{Error, Notes, Result};

/// The header must be among this many first rows.
const SEARCHED_ROWS: usize = 50;

/// A message lists at most this many headers.
const MOST_NAMED: usize = 12;

/// What a column can stand for, and how to tell.
#[derive(Clone, Copy)]
pub(crate) struct Role<'a> {
    /// The usual headers, reduced to lower-case letters and digits, the likeliest first.
    pub words: &'a [&'a str],
    /// The header that the user gave for the role. If there is one, no other fits.
    pub named: Option<&'a str>,
}

/// What may follow a role's word in a header, as in "Store No".
const QUALIFIERS: [&str; 7] = ["", "id", "code", "no", "nr", "number", "name"];

impl Role<'_> {
    pub const fn of(words: &'static [&'static str]) -> Role<'static> {
        Role { words, named: None }
    }

    /// How well a header fits the role; lower is better. None if it does not fit.
    pub fn rank(&self, header: &str) -> Option<usize> {
        if let Some(name) = self.named {
            return (name.trim().to_lowercase() == header.to_lowercase()).then_some(0);
        }
        let header = reduce(header);
        self.words.iter().position(|word| header.strip_prefix(word).is_some_and(|rest| QUALIFIERS.contains(&rest)))
    }

    /// The cell of a row that fits the role best as a header, the leftmost among equals.
    pub fn find<'a>(&self, row: Row<'a>) -> Option<Cell<'a>> {
        let ranked = row.cells().filter_map(|cell| Some((self.rank(cell.text)?, cell)));
        ranked.min_by_key(|&(rank, _)| rank).map(|(_, cell)| cell)
    }
}

/// A sheet's header row.
#[derive(Clone, Copy)]
pub(crate) struct Header<'a> {
    pub sheet: &'a Sheet,
    /// The header's index among the sheet's rows.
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
        let spans_next_row = |&index: &usize| index + 1 == sheet.len() || last_column(index) >= last_column(index + 1);
        let index = fitting().find(spans_next_row).or_else(|| fitting().next())?;
        Some(Self { sheet, index, row: sheet.row(index) })
    }

    /// The column of a role. It is an error if the user named one that is not there, or if two have its header.
    pub fn column(&self, role: Role<'_>) -> Result<Option<u32>> {
        let Some(cell) = role.find(self.row) else {
            return match role.named {
                Some(name) => Err(self.lacks(name)),
                None => Ok(None),
            };
        };
        let repeats_it =
            |other: &Cell<'_>| other.column > cell.column && other.text.to_lowercase() == cell.text.to_lowercase();
        if let Some(twin) = self.row.cells().find(repeats_it) {
            return Err(self.sheet.error_at(twin.row, twin.column, format!("the header {:?} is repeated", twin.text)));
        }
        Ok(Some(cell.column))
    }

    /// The error for a column that the header does not have.
    pub fn lacks(&self, name: &str) -> Error {
        let headers: Vec<&str> = self.row.cells().map(|cell| cell.text).take(MOST_NAMED).collect();
        self.sheet.error(format!("row {}: there is no column {name:?}; the headers begin {headers:?}", self.row.number))
    }

    /// The rows below the header, without repeats of the header or the footnotes at the end.
    pub fn body(&self, notes: &mut Notes) -> Result<Vec<Row<'a>>> {
        let repeats_header =
            |row: Row<'_>| row.cells().map(|cell| cell.text).eq(self.row.cells().map(|cell| cell.text));
        let rows_below = (self.index + 1..self.sheet.len()).map(|index| self.sheet.row(index));
        let mut rows: Vec<Row<'a>> = rows_below.filter(|&row| !repeats_header(row)).collect();
        if let Some(first) = first_footnote(&rows) {
            notes.push(format!("left out the notes from row {} on", rows[first].number));
            rows.truncate(first);
        }
        for &row in &rows {
            self.check_not_cut_short(row)?;
        }
        if rows.is_empty() {
            return Err(self.sheet.error(format!("row {}: there are no rows below the header", self.row.number)));
        }
        Ok(rows)
    }

    /// Refuses a row of a text file that has fewer fields than the header, unless it is a total.
    fn check_not_cut_short(&self, row: Row<'_>) -> Result<()> {
        let width = self.row.cells().next_back().map_or(0, |cell| cell.column + 1);
        if let Some(fields) = row.fields
            && fields < width
            && !row.cells().any(|cell| is_total(cell.text))
        {
            let cause = format!("the row ends after {fields} of the header's {width} columns");
            return Err(self.sheet.error_at(row.number, fields, cause));
        }
        Ok(())
    }

    /// Refuses a cell of `row` that has no header, unless it is in the `exempt` column.
    pub fn check_headed(&self, row: Row<'_>, exempt: Option<u32>) -> Result<()> {
        if let Some(cell) = row.cells().find(|cell| Some(cell.column) != exempt && self.row.get(cell.column).is_none())
        {
            let cause = format!("{:?} is in a column with no header", cell.text);
            return Err(self.sheet.error_at(cell.row, cell.column, cause));
        }
        Ok(())
    }
}

/// The index at which footnotes begin. Among the last rows of one cell each, that is the first that has no delimiter
/// or that follows a blank row.
fn first_footnote(rows: &[Row<'_>]) -> Option<usize> {
    let rows_of_one_cell = rows.iter().rev().take_while(|row| row.cells().len() == 1).count();
    (rows.len() - rows_of_one_cell..rows.len()).find(|&index| {
        let follows_blank_row = index > 0 && rows[index].number > rows[index - 1].number + 1;
        rows[index].fields == Some(1) || follows_blank_row
    })
}
