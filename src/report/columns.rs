//! What each column of a spreadsheet was read as.

use super::table::{Table, row};
use crate::error::FileOutline;

/// None if no column was given a role.
pub(crate) fn columns_table(file: &FileOutline) -> Option<Table> {
    if file.columns.is_empty() {
        return None;
    }
    let title = format!("Columns, by the header in row {}", file.header_row);
    let mut table = Table::new(title, ["column", "header", "read as", "why"]);
    for column in &file.columns {
        table.push(row![&column.letter, &column.header, &column.role, &column.reasons]);
    }
    Some(table)
}
