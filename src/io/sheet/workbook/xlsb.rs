//! Reads a sheet of Excel's binary `.xlsb`, of which calamine gives neither hidden rows nor number formats.

use std::io::Cursor;

use calamine::{Reader, Xlsb};

use super::builder::{Builder, BuiltSheet, Failure};

pub(super) fn read(
    workbook: &mut Xlsb<Cursor<&[u8]>>,
    name: &str,
    mut builder: Builder<'_>,
) -> Result<BuiltSheet, Failure> {
    builder.formatting.merged = workbook.merge_cells_by_sheet_name(name)?;
    builder.push_all(&workbook.worksheet_range(name)?, &workbook.worksheet_formula(name).unwrap_or_default())?;
    let mut built = builder.finish();
    built.notes.push("an .xlsb is read with its hidden rows, and without its number formats".into());
    Ok(built)
}
