//! A style's demand as a spreadsheet, which the reader takes back.

use prepack_retail::Definition;

use crate::error::Result;
use crate::report::table::{Cell, Table, row};
use crate::report::{safe_csv, workbook};

/// The demand as `csv` or `xlsx`, with a row for each store. A workbook has this `title`, and any `further_sheet`.
pub(crate) fn write_demand(
    style: &Definition,
    title: &str,
    extension: &str,
    further_sheet: Option<Table>,
) -> Result<Vec<u8>> {
    let item_names = style.items.iter().map(|item| item.name.as_str());
    let mut demand = Table::new("Demand", ["store"].into_iter().chain(item_names));
    for store in &style.stores {
        let mut cells = row![&store.name];
        cells.extend(store.demand.iter().map(|units| Cell::from(units.to_f64())));
        demand.push(cells);
    }
    if extension == "csv" {
        return Ok(safe_csv::of_tables(&[demand]));
    }
    let mut sheets = vec![demand];
    sheets.extend(further_sheet);
    workbook::xlsx(title, &sheets)
}
