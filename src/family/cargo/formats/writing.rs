//! Writes a cargo instance as JSON, or its boxes alone as a spreadsheet.

use prepack_cargo::{BoxType, Definition};

use super::wire::WireInstance;
use crate::error::{Error, Result};
use crate::io::json;
use crate::report::table::{Cell, Table, row};
use crate::report::{safe_csv, workbook};

/// The bytes of a file with this `extension`.
pub(crate) fn write_instance(definition: &Definition, extension: &str) -> Result<Vec<u8>> {
    match extension {
        "json" => Ok(json::to_bytes(&WireInstance::from(definition))),
        "csv" => Ok(safe_csv::of_tables(&[boxes_table(definition)])),
        "xlsx" => workbook::xlsx(&definition.name, &[boxes_table(definition)]),
        _ => Err(Error::input(format!("a cargo instance is written as .json, .csv or .xlsx, not .{extension}"))),
    }
}

/// The columns `l+`, `w+` and `h+` say with 1 or 0 whether the length, the width and the height may point up.
fn boxes_table(definition: &Definition) -> Table {
    let headers =
        ["name", "length (mm)", "width (mm)", "height (mm)", "weight (kg)", "quantity", "fragile", "l+", "w+", "h+"];
    let mut table = Table::new("Boxes", headers);
    for BoxType { name, size, weight, quantity, fragile, upright, .. } in &definition.boxes {
        let mut cells = row![name, size[0], size[1], size[2], weight.to_f64(), *quantity];
        for flag in [*fragile, upright[0], upright[1], upright[2]] {
            cells.push(Cell::from(u32::from(flag)));
        }
        table.push(cells);
    }
    table
}
