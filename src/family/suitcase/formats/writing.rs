//! Writes a suitcase instance as JSON or OPL data, or its items alone as a spreadsheet.

use prepack_suitcase::{Definition, Item};

use super::opl;
use super::wire::WireInstance;
use crate::error::{Error, Result};
use crate::io::json;
use crate::report::table::{Table, row};
use crate::report::{safe_csv, workbook};

/// The bytes of a file with this `extension`.
pub(crate) fn write_instance(definition: &Definition, extension: &str) -> Result<Vec<u8>> {
    match extension {
        "json" => Ok(json::to_bytes(&WireInstance::from(definition))),
        "dat" => opl::write(definition).map(String::into_bytes).map_err(Error::input),
        "csv" => Ok(safe_csv::of_tables(&[items_table(definition)])),
        "xlsx" => workbook::xlsx(&definition.name, &[items_table(definition)]),
        _ => {
            Err(Error::input(format!("a suitcase instance is written as .json, .dat, .csv or .xlsx, not .{extension}")))
        }
    }
}

fn items_table(definition: &Definition) -> Table {
    let mut table = Table::new("Items", ["name", "width", "height", "price", "weight", "copies"]);
    for Item { name, width, height, price, weight, copies, .. } in &definition.items {
        table.push(row![name, *width, *height, price.to_f64(), weight.to_f64(), *copies]);
    }
    table
}
