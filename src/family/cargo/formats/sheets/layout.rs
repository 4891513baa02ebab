//! What sheets of boxes and of containers have in common: a header row that names three sides, or no header at all.

use crate::error::{Notes, Result};
use crate::io::sheet::{Header, Records, Role, Row, Sheet, SheetOptions};

const LENGTH_HEADINGS: &[&str] = &["length", "l"];
const WIDTH_HEADINGS: &[&str] = &["width", "w", "breadth"];
const HEIGHT_HEADINGS: &[&str] = &["height", "h"];
pub(super) const NAME_HEADINGS: &[&str] = &["name", "box", "container", "uld", "id", "item", "sku", "description"];

/// Units that a column of units may not hold, since the numbers would be misread as millimetres and kilograms.
const OTHER_UNITS: [&str; 8] = ["cm", "m", "in", "inch", "inches", "ft", "lb", "lbs"];

/// Whether some row of the sheet is a header that names the sides.
pub(super) fn has_header(sheet: &Sheet) -> bool {
    let has = |row: Row<'_>, headings| Role::of(headings).find(row).is_some();
    // With two sides spelled out, the third is more likely mistyped than the sheet is of another kind.
    let has_two_sides = |row: Row<'_>| has(row, &["length"]) && has(row, &["width", "height"]);
    let has_all_sides =
        |row: Row<'_>| has(row, LENGTH_HEADINGS) && has(row, WIDTH_HEADINGS) && has(row, HEIGHT_HEADINGS);
    Header::find(sheet, |row| has_two_sides(row) || has_all_sides(row)).is_some()
}

/// The rows below the header row that names the length.
pub(super) fn records_below_header<'a>(
    sheet: &'a Sheet,
    options: &SheetOptions,
    notes: &mut Notes,
) -> Result<Records<'a>> {
    Records::new(sheet, Role::of(LENGTH_HEADINGS), options, notes)
}

/// The columns of the length, the width and the height. Fails if their units are in doubt.
pub(super) fn side_columns(records: &mut Records<'_>) -> Result<[u32; 3]> {
    let sides =
        [records.required(LENGTH_HEADINGS)?, records.required(WIDTH_HEADINGS)?, records.required(HEIGHT_HEADINGS)?];
    // A side without a unit is in millimetres, but beside one in centimetres it could be in either.
    records.check_units(&sides, |first, second| match (first, second) {
        (Some(unit), None) | (None, Some(unit)) => unit == "mm",
        _ => true,
    })?;
    if let Some(unit_column) = records.optional(&["unit", "uom", "dimensionunit"])? {
        let mut units = records.rows.iter().filter_map(|row| row.get(unit_column));
        if let Some(cell) = units.find(|cell| OTHER_UNITS.contains(&cell.text.to_lowercase().as_str())) {
            let cause = "a column of units is not read; remove it, and put units in the headers, as in \"Length (cm)\"";
            return Err(records.header.sheet.error_at(cell.row, cell.column, cause));
        }
    }
    Ok(sides)
}

/// The rows of a sheet without a header, from the first that has at least three cells.
pub(super) fn headerless_rows(sheet: &Sheet) -> impl Iterator<Item = Row<'_>> {
    (0..sheet.len()).map(|index| sheet.row(index)).skip_while(|row| row.cells().len() < 3)
}

/// The records of a sheet without a header. Each row's number of cells must be one of the increasing `row_lengths`.
pub(super) fn headerless_records<'a>(
    sheet: &'a Sheet,
    row_lengths: &[usize],
    options: &SheetOptions,
    notes: &mut Notes,
) -> Result<Records<'a>> {
    let rows: Vec<Row<'a>> = headerless_rows(sheet).collect();
    let full_length = row_lengths[row_lengths.len() - 1];
    let expected = format!("expected {full_length} numbers to a row, or a header row with length, width and height");
    if let Some(row) = rows.iter().find(|row| !row_lengths.contains(&row.cells().len())) {
        return Err(sheet.error(format!("row {}: there are {} values; {expected}", row.number, row.cells().len())));
    }
    Records::bare(sheet, rows, options, notes).ok_or_else(|| sheet.error(expected))
}
