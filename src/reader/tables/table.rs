//! A sheet with its header found and its columns profiled.

use super::header::{self, names_stores};
use super::profile::{Column, names_size, profile};
use crate::error::{Error, Form, Notes, Result};
use crate::io::sheet::{Row, Sheet, SheetOptions};
use crate::reader::words::vocabulary::Term;

pub(crate) struct Table<'a> {
    pub sheet: &'a Sheet,
    /// The header's place among the sheet's rows.
    pub index: usize,
    pub columns: Vec<Column<'a>>,
    /// The columns whose texts have been split into parts with columns of their own.
    pub unfolded: Vec<u32>,
}

impl<'a> Table<'a> {
    pub fn find(sheet: &'a Sheet, options: &SheetOptions, notes: &mut Notes) -> Result<Self> {
        if let Some(wanted) = options.store_column.as_ref().filter(|_| !names_stores(sheet, options)) {
            return Err(sheet
                .error(format!("found no header row with a {wanted:?} column"))
                .map(|note| note.text(" (").option("store_column", Form::Flag).text(")")));
        }
        let (index, is_doubtful) = header::find(sheet, options).ok_or_else(|| header::not_found(sheet))?;
        let header = sheet.row(index);
        notes.outline.header_row = header.number;
        notes.outline.headers = header.cells().map(|cell| cell.text.to_owned()).collect();
        if index + 1 == sheet.len() {
            return Err(sheet
                .error(format!("row {}: there are no rows below the header, as in an empty template", header.number)));
        }
        notes.extend(is_doubtful.then(|| format!("took the numbers in row {} for sizes", header.number)));
        Ok(Self::at(sheet, index, Vec::new()))
    }

    pub fn at(sheet: &'a Sheet, index: usize, unfolded: Vec<u32>) -> Self {
        Self { sheet, index, columns: profile(sheet, index), unfolded }
    }

    /// Whether its rows are single sales or people: it has numbers of orders, times of day, or names and addresses.
    pub fn lists_transactions(&self) -> bool {
        self.columns.iter().filter(|own| own.distinct > 1).any(|own| match own.meaning {
            Some(meaning) if meaning.term == Term::Period && meaning.tier > 0 && !own.holds_dates() => true,
            Some(meaning) if meaning.term == Term::Person => own.is_mostly_unique(),
            _ => {
                own.holds_addresses()
                    || (own.holds_dates() && own.mostly(|cell| cell.text.contains(':') && !cell.text.contains("00:00")))
            }
        })
    }

    /// The last columns, if they only tally a list of sizes beside its first rows.
    pub fn tally(&self) -> &[Column<'a>] {
        let rows = self.columns[0].values.len();
        let is_short = |own: &&Column<'_>| {
            own.values[rows.div_ceil(3).min(15)..].iter().filter(|&&value| value > 0).count() <= rows / 100
        };
        let whole = self.columns.iter().take_while(|own| own.part().is_none()).count();
        let (list, tally) =
            self.columns[..whole].split_at(whole - self.columns[..whole].iter().rev().take_while(is_short).count());
        let has_sizes = |columns: &[Column<'_>]| columns.iter().any(|own| own.is_text() && own.holds_sizes());
        let headed_by_sizes = |columns: &[Column<'_>]| columns.iter().filter(|own| names_size(own.name())).count();
        let is_tally = has_sizes(list)
            && headed_by_sizes(list) == 0
            && tally.iter().any(|own| own.numbers > 0)
            && (headed_by_sizes(tally) > 1 || has_sizes(tally));
        if is_tally { tally } else { &[] }
    }

    /// Whether a store and size may well have many rows.
    pub fn is_log(&self) -> bool {
        self.lists_transactions() || self.columns.iter().any(Column::is_period)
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
