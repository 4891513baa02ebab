//! The sheet of styles as a table that a user edits.

use super::sales::Sales;
use super::side_files::style_sheet::{HEADERS, STYLE, columns, holds_numbers, open};
use crate::error::{Error, Notes, Result};
use crate::io::sheet::{Records, Role, Row};
use crate::report::table::{Cell, Table};
use crate::report::workbook::xlsx;
use crate::request::Request;

/// The request's sheet, or else a row for each style that was sold. None if the sheet cannot be read, or if the sales
/// name no styles.
pub(crate) fn style_table(sales: &Sales, request: &Request) -> Option<Table> {
    let (mut table, notes) = (Table::new("Styles", HEADERS), &mut Notes::default());
    let Some(source) = request.open("styles").ok()? else {
        let units = sales.ledger.history.units_by_style();
        for (name, _) in sales.ledger.styles.iter().zip(units).filter(|own| !own.0.is_empty() && own.1 > 0.0) {
            table.push((0..HEADERS.len()).map(|column| (column == 0).then_some(name).into()).collect());
        }
        return (!table.rows.is_empty()).then_some(table);
    };
    let sheet = open(&source, request, "styles", notes).ok()?;
    let records = Records::list(&sheet, Role::of(STYLE), &request.sheet_options("styles"), notes).ok()?;
    let columns = columns(&records, request, notes).ok()?;
    let cell = |row: Row<'_>, place: usize| -> Option<Cell> {
        let number = records.maybe(row, columns[place]).ok().flatten().filter(|_| holds_numbers(place));
        number.map(|own| own.to_f64().into()).or_else(|| Some(row.get(columns[place]?)?.name().into()))
    };
    for &row in &records.rows {
        table.push((0..HEADERS.len()).map(|place| cell(row, place).into()).collect());
    }
    Some(table)
}

/// Text that is not a plain number stays text, for the sheet's reader to take or to refuse.
pub(crate) fn style_workbook(mut table: Table, changes: &[(usize, usize, String)]) -> Result<Vec<u8>> {
    for (row, column, text) in changes.iter().map(|own| (own.0, own.1, own.2.trim())) {
        if row > table.rows.len() || column >= HEADERS.len() {
            return Err(Error::input(format!("the table of styles has no row {} and column {}", row + 1, column + 1)));
        }
        table.rows.extend((row == table.rows.len()).then(|| vec![Cell::Empty; HEADERS.len()]));
        let number = text.parse::<f64>().ok().filter(|own| own.is_finite() && holds_numbers(column));
        table.rows[row][column] = number.map_or((!text.is_empty()).then_some(text).into(), Cell::from);
    }
    table.rows.retain(|row| row.iter().any(|cell| *cell != Cell::Empty));
    xlsx("Styles", &[table])
}
