//! A sheet with its header found and its columns profiled.

use super::column::{BLANK, Column};
use super::header::{self, names_stores};
use super::profile::profile;
use crate::error::{Error, Form, Notes, Result};
use crate::io::sheet::{Cell, Row, Sheet, SheetOptions};
use crate::reader::words::terms::names_size;
use crate::reader::words::vocabulary::Term;

/// The most rows of a small table that counts the sizes in a list beside it.
const MOST_TALLY_ROWS: usize = 15;

pub(crate) struct Table<'a> {
    pub sheet: &'a Sheet,
    /// The header's place among the sheet's rows.
    pub header_index: usize,
    /// In the sheet's order, with any unfolded columns last. There is at least one.
    pub columns: Vec<Column<'a>>,
    /// The columns whose texts have been split into a style, a colour and a size, each with a column of its own.
    pub split_columns: Vec<u32>,
}

impl<'a> Table<'a> {
    /// Finds the sheet's header and profiles the columns below it.
    pub fn find(sheet: &'a Sheet, options: &SheetOptions, notes: &mut Notes) -> Result<Self> {
        if let Some(name) = &options.store_column
            && !names_stores(sheet, options)
        {
            let error = sheet.error(format!("found no header row with a {name:?} column"));
            return Err(error.map(|note| note.text(" (").option("store_column", Form::Flag).text(")")));
        }
        let found = header::find(sheet, options).ok_or_else(|| header::not_found(sheet))?;
        let header = sheet.row(found.index);
        notes.outline.header_row = header.number;
        notes.outline.headers = header.cells().map(|cell| cell.text.to_owned()).collect();
        if found.index + 1 == sheet.len() {
            let cause = format!("row {}: there are no rows below the header, as in an empty template", header.number);
            return Err(sheet.error(cause));
        }
        if found.is_doubtful {
            notes.push(format!("took the numbers in row {} for sizes", header.number));
        }
        Ok(Self::with_header_at(sheet, found.index, Vec::new()))
    }

    pub(super) fn with_header_at(sheet: &'a Sheet, header_index: usize, split_columns: Vec<u32>) -> Self {
        Self { sheet, header_index, columns: profile(sheet, header_index), split_columns }
    }

    pub fn header(&self) -> Row<'a> {
        self.sheet.row(self.header_index)
    }

    /// The rows below the header.
    pub fn body(&self) -> impl Iterator<Item = Row<'a>> + Clone + use<'a> {
        self.sheet.rows().skip(self.header_index + 1)
    }

    /// The first column whose header is about the term.
    pub fn column_about(&self, term: Term) -> Option<&Column<'a>> {
        self.columns.iter().find(|column| column.term() == Some(term))
    }

    /// The column with the `name` that an `option` gives. The error names that option.
    pub fn column_named(&self, option: &'static str, name: &str) -> Result<&Column<'a>> {
        self.columns.iter().find(|column| column.is_named(name)).ok_or_else(|| {
            let headers: Vec<&str> = self.header().cells().map(|cell| cell.text).take(12).collect();
            let error = self.error(format!("there is no column {name:?} for "));
            error.map(|note| note.option(option, Form::Flag).text(format!("; the headers begin {headers:?}")))
        })
    }

    /// Whether its rows are single sales or people: it has numbers of orders, times of day, or names and addresses.
    pub fn lists_transactions(&self) -> bool {
        let has_time = |cell: Cell<'_>| cell.text.contains(':') && !cell.text.contains("00:00");
        self.columns.iter().filter(|column| column.distinct > 1).any(|column| match column.meaning {
            // Above tier 0 are the less plain words for a period, such as "order" and "receipt".
            Some(meaning) if meaning.term == Term::Period && meaning.tier > 0 && !column.holds_dates() => true,
            Some(meaning) if meaning.term == Term::Person => column.is_mostly_unique(),
            _ => column.holds_addresses() || (column.holds_dates() && column.mostly(has_time)),
        })
    }

    /// Whether it lists transactions or dates, so that a store and size may well have many rows.
    pub fn is_log(&self) -> bool {
        self.lists_transactions() || self.columns.iter().any(Column::is_period)
    }

    /// The last columns, if they are a small table beside a list of sizes that only counts how often each occurs.
    pub fn tally_columns(&self) -> &[Column<'a>] {
        let rows = self.columns[0].sampled_rows();
        // A tally lies within the first third of the rows. Below that, one cell in a hundred may be filled by mistake.
        let tally_rows = rows.div_ceil(3).min(MOST_TALLY_ROWS);
        let ends_early = |column: &&Column<'_>| {
            let filled_below = column.value_ids[tally_rows..].iter().filter(|&&id| id != BLANK).count();
            filled_below <= rows / 100
        };
        let count_in_file = self.columns.iter().take_while(|column| !column.is_unfolded()).count();
        let in_file = &self.columns[..count_in_file];
        let tally_width = in_file.iter().rev().take_while(ends_early).count();
        let (list, tally) = in_file.split_at(count_in_file - tally_width);

        let has_sizes = |columns: &[Column<'_>]| columns.iter().any(|column| column.is_text() && column.holds_sizes());
        let size_headers = |columns: &[Column<'_>]| columns.iter().filter(|column| names_size(column.name())).count();
        let is_tally = has_sizes(list)
            && size_headers(list) == 0
            && tally.iter().any(|column| column.numbers > 0)
            && (size_headers(tally) > 1 || has_sizes(tally));
        if is_tally { tally } else { &[] }
    }

    /// An error in the header row.
    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        self.sheet.error(format!("row {}: {message}", self.header().number))
    }

    /// An error in the column's heading.
    pub fn error_at(&self, column: &Column<'_>, message: impl std::fmt::Display) -> Error {
        self.sheet.error_at(column.heading.map_or(self.header().number, |cell| cell.row), column.index, message)
    }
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
