//! A sheet with one thing to a row and one of its properties to a column.

use prepack_race::Decimal;

use super::cells::{Row, Sheet};
use super::header::{Header, Role, is_total, reduce};
use super::options::SheetOptions;
use super::quantity::Quantities;
use crate::error::{Notes, Result};
use crate::io::numbers::Count;

pub(crate) struct Records<'a> {
    pub header: Header<'a>,
    is_headed: bool,
    pub rows: Vec<Row<'a>>,
    quantities: Quantities<'a>,
    /// The columns that have been asked for.
    used: Vec<u32>,
}

impl<'a> Records<'a> {
    /// The header is the first row with a column for the `key` role.
    pub fn new(sheet: &'a Sheet, key: Role<'_>, options: &SheetOptions, notes: &mut Notes) -> Result<Self> {
        let header = Header::find(sheet, |row| key.find(row).is_some());
        let header =
            header.ok_or_else(|| sheet.error(format!("found no header row with a {:?} column", key.words[0])))?;
        let (totals, rows): (Vec<Row<'_>>, _) =
            header.body(notes)?.into_iter().partition(|row| row.cells().next().is_some_and(|cell| is_total(cell.text)));
        notes.extend(totals.iter().map(|row| format!("left out the total in row {}", row.number)));
        rows.iter().try_for_each(|&row| header.check_headed(row, None))?;
        Ok(Self::of(header, true, rows, options, notes))
    }

    /// The same for a list in which a row may have only its `key`, and so is never taken for a note.
    pub fn list(sheet: &'a Sheet, key: Role<'_>, options: &SheetOptions, notes: &mut Notes) -> Result<Self> {
        let header = Header::find(sheet, |row| key.find(row).is_some()).or_else(|| {
            let index = sheet.rows().position(|row| key.find(row).is_some())?;
            Some(Header { sheet, index, row: sheet.row(index) })
        });
        let header =
            header.ok_or_else(|| sheet.error(format!("found no header row with a {:?} column", key.words[0])))?;
        let is_sum = |row: &Row<'_>| {
            row.cells().next().is_some_and(|cell| {
                is_total(cell.text) && !cell.text.contains(' ') || reduce(cell.text) == "grandtotal"
            })
        };
        let (totals, rows): (Vec<Row<'_>>, Vec<_>) = sheet.rows().skip(header.index + 1).partition(is_sum);
        notes.extend(totals.iter().map(|row| format!("left out the total in row {}", row.number)));
        rows.iter().try_for_each(|&row| header.check_headed(row, None))?;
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

    pub fn optional(&mut self, words: &'static [&'static str]) -> Result<Option<u32>> {
        self.header.column(Role::of(words)).inspect(|column| self.used.extend(column))
    }

    pub fn required(&mut self, words: &'static [&'static str]) -> Result<u32> {
        self.optional(words)?.ok_or_else(|| self.header.lacks(words[0]))
    }

    /// Notes the columns that were never asked for.
    pub fn note_unused(&self, notes: &mut Notes) {
        let unused = self.header.row.cells().filter(|cell| !self.used.contains(&cell.column));
        notes.extend(unused.map(|cell| format!("left out the column {:?}", cell.text)));
    }

    pub fn name(&self, row: Row<'a>, column: Option<u32>) -> Result<Option<String>> {
        column
            .and_then(|column| row.get(column))
            .map(|cell| self.header.sheet.label(cell).map(str::to_owned))
            .transpose()
    }

    /// None for a blank cell or an absent column.
    pub fn maybe(&self, row: Row<'_>, column: Option<u32>) -> Result<Option<Decimal>> {
        column.and_then(|column| row.get(column)).map(|cell| self.quantities.read(cell)).transpose()
    }

    pub fn number(&self, row: Row<'_>, column: u32) -> Result<Decimal> {
        let what = self.header.row.get(column).filter(|_| self.is_headed).map_or("value", |cell| cell.text);
        self.maybe(row, Some(column))?
            .ok_or_else(|| self.header.sheet.error_at(row.number, column, format!("the {what} is missing")))
    }

    /// A number of either sign and any size; 0 for a blank.
    pub fn real(&self, row: Row<'_>, column: u32) -> Result<f64> {
        row.get(column).map_or(Ok(0.0), |cell| self.quantities.real(cell))
    }

    /// The unit that the column's header gives.
    pub fn unit(&self, column: u32) -> Option<String> {
        super::header::split_unit(self.header.row.get(column).filter(|_| self.is_headed)?.text).1
    }

    /// Refuses the first of the `columns` whose unit does not `agree` with that of an earlier one.
    pub fn check_units(&self, columns: &[u32], agree: impl Fn(Option<&str>, Option<&str>) -> bool) -> Result<()> {
        for (at, &column) in columns.iter().enumerate() {
            let own = self.unit(column);
            if columns[..at].iter().any(|&earlier| !agree(self.unit(earlier).as_deref(), own.as_deref())) {
                let cause = "the sides' units are in doubt; give the same one in each of their headers";
                return Err(self.header.sheet.error_at(self.header.row.number, column, cause));
            }
        }
        Ok(())
    }

    /// The cell's number times `factor`, which must come out whole and at least `least`.
    pub fn whole(&self, row: Row<'_>, column: u32, factor: f64, least: u32) -> Result<u32> {
        let count = Count::of((self.number(row, column)?.to_f64() * factor * 1e6).round() / 1e6);
        let enough =
            |count: Count| if count.0 >= least { Ok(count.0) } else { Err(format!("it must be at least {least}")) };
        count.and_then(enough).map_err(|cause| self.header.sheet.error_at(row.number, column, cause))
    }

    /// A count that may be blank or have no column.
    pub fn count(&self, row: Row<'_>, column: Option<u32>) -> Result<Option<u32>> {
        column.filter(|&column| row.get(column).is_some()).map(|column| self.whole(row, column, 1.0, 0)).transpose()
    }
}
