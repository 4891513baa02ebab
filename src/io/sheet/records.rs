//! Reads a sheet of records, such as boxes or items: a row for each record, and a column for each of its fields.

use prepack_race::Decimal;

use super::cells::{Row, Sheet};
use super::header::{Header, Role};
use super::labels::{is_total, reduce, unit_of};
use super::options::SheetOptions;
use super::quantity::Quantities;
use crate::error::{Error, Notes, Result};
use crate::io::numbers::Count;

pub(crate) struct Records<'a> {
    pub header: Header<'a>,
    /// If false, the sheet has no header row, and `header` is only its first record.
    is_headed: bool,
    pub rows: Vec<Row<'a>>,
    quantities: Quantities<'a>,
    /// The columns that have been asked for.
    used: Vec<u32>,
}

impl<'a> Records<'a> {
    /// The records below the first row that has a header for the `key` role, without totals or footnotes.
    pub fn new(sheet: &'a Sheet, key: Role<'_>, options: &SheetOptions, notes: &mut Notes) -> Result<Self> {
        let header = Header::find(sheet, |row| key.find(row).is_some()).ok_or_else(|| no_header(sheet, key))?;
        let rows = header.body(notes)?;
        Self::without_totals(header, rows, is_total, options, notes)
    }

    /// Like [`Records::new`], for a list in which a row may have only its `key`, and so is never taken for a footnote.
    pub fn list(sheet: &'a Sheet, key: Role<'_>, options: &SheetOptions, notes: &mut Notes) -> Result<Self> {
        let header = Header::find(sheet, |row| key.find(row).is_some()).or_else(|| {
            let index = sheet.rows().position(|row| key.find(row).is_some())?;
            Some(Header { sheet, index, row: sheet.row(index) })
        });
        let header = header.ok_or_else(|| no_header(sheet, key))?;
        // A name of several words may end in "total" and still be a name.
        let marks_total = |label: &str| (is_total(label) && !label.contains(' ')) || reduce(label) == "grandtotal";
        Self::without_totals(header, sheet.rows().skip(header.index + 1).collect(), marks_total, options, notes)
    }

    /// Leaves out, with a note, each row whose first cell `marks_total`. Every other cell must have a header.
    fn without_totals(
        header: Header<'a>,
        rows: Vec<Row<'a>>,
        marks_total: impl Fn(&str) -> bool,
        options: &SheetOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let (totals, rows): (Vec<Row<'_>>, Vec<Row<'_>>) =
            rows.into_iter().partition(|row| row.cells().next().is_some_and(|cell| marks_total(cell.text)));
        notes.extend(totals.iter().map(|row| format!("left out the total in row {}", row.number)));
        for &row in &rows {
            header.check_headed(row, None)?;
        }
        Ok(Self::of(header, true, rows, options, notes))
    }

    /// Rows without a header, whose columns are known by position. None if there are no rows.
    pub fn bare(sheet: &'a Sheet, rows: Vec<Row<'a>>, options: &SheetOptions, notes: &mut Notes) -> Option<Self> {
        Some(Self::of(Header { sheet, index: 0, row: *rows.first()? }, false, rows, options, notes))
    }

    fn of(header: Header<'a>, is_headed: bool, rows: Vec<Row<'a>>, options: &SheetOptions, notes: &mut Notes) -> Self {
        let mut quantities =
            Quantities::new(header.sheet, rows.iter().flat_map(|row| row.cells().skip(1)), options.decimal, notes);
        quantities.places = options.round;
        Self { header, is_headed, rows, quantities, used: Vec::new() }
    }

    /// The column that one of these `words` heads, if there is one.
    pub fn optional(&mut self, words: &'static [&'static str]) -> Result<Option<u32>> {
        let column = self.header.column(Role::of(words))?;
        self.used.extend(column);
        Ok(column)
    }

    /// The column that one of these `words` heads. It is an error if there is none.
    pub fn required(&mut self, words: &'static [&'static str]) -> Result<u32> {
        self.optional(words)?.ok_or_else(|| self.header.lacks(words[0]))
    }

    /// Notes the columns that were never asked for.
    pub fn note_unused(&self, notes: &mut Notes) {
        let unused = self.header.row.cells().filter(|cell| !self.used.contains(&cell.column));
        notes.extend(unused.map(|cell| format!("left out the column {:?}", cell.text)));
    }

    /// A cell's text as a name. None for a blank cell or an absent column.
    pub fn name(&self, row: Row<'a>, column: Option<u32>) -> Result<Option<String>> {
        let Some(cell) = column.and_then(|column| row.get(column)) else { return Ok(None) };
        Ok(Some(self.header.sheet.label(cell)?.to_owned()))
    }

    /// A cell's number, zero or more. None for a blank cell or an absent column.
    pub fn optional_number(&self, row: Row<'_>, column: Option<u32>) -> Result<Option<Decimal>> {
        let Some(cell) = column.and_then(|column| row.get(column)) else { return Ok(None) };
        self.quantities.read(cell).map(Some)
    }

    /// A cell's number, zero or more. A blank is an error.
    pub fn number(&self, row: Row<'_>, column: u32) -> Result<Decimal> {
        let field = self.heading(column).unwrap_or("value");
        self.optional_number(row, Some(column))?
            .ok_or_else(|| self.header.sheet.error_at(row.number, column, format!("the {field} is missing")))
    }

    /// A cell's number, of either sign and any size. A blank is 0.
    pub fn real(&self, row: Row<'_>, column: u32) -> Result<f64> {
        row.get(column).map_or(Ok(0.0), |cell| self.quantities.real(cell))
    }

    fn heading(&self, column: u32) -> Option<&'a str> {
        if self.is_headed { self.header.row.get(column).map(|cell| cell.text) } else { None }
    }

    /// The unit that the column's header gives.
    pub fn unit(&self, column: u32) -> Option<String> {
        unit_of(self.heading(column)?)
    }

    /// Refuses the first of the `columns` whose unit does not `agree` with that of an earlier one.
    pub fn check_units(&self, columns: &[u32], agree: impl Fn(Option<&str>, Option<&str>) -> bool) -> Result<()> {
        for (index, &column) in columns.iter().enumerate() {
            let unit = self.unit(column);
            if columns[..index].iter().any(|&earlier| !agree(self.unit(earlier).as_deref(), unit.as_deref())) {
                let cause = "the sides' units are in doubt; give the same one in each of their headers";
                return Err(self.header.sheet.error_at(self.header.row.number, column, cause));
            }
        }
        Ok(())
    }

    /// The cell's number times `factor`, which must come out whole and at least `least`.
    pub fn whole(&self, row: Row<'_>, column: u32, factor: f64, least: u32) -> Result<u32> {
        let error = |cause: String| self.header.sheet.error_at(row.number, column, cause);
        // Rounding to millionths removes the noise of binary fractions.
        let value = (self.number(row, column)?.to_f64() * factor * 1e6).round() / 1e6;
        let Count(count) = Count::of(value).map_err(error)?;
        if count < least {
            return Err(error(format!("it must be at least {least}")));
        }
        Ok(count)
    }

    /// A cell's whole number, zero or more. None for a blank cell or an absent column.
    pub fn count(&self, row: Row<'_>, column: Option<u32>) -> Result<Option<u32>> {
        let Some(cell) = column.and_then(|column| row.get(column)) else { return Ok(None) };
        self.whole(row, cell.column, 1.0, 0).map(Some)
    }
}

fn no_header(sheet: &Sheet, key: Role<'_>) -> Error {
    sheet.error(format!("found no header row with a {:?} column", key.words[0]))
}
