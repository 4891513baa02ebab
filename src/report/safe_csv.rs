//! Tables as CSV that a spreadsheet opens safely: no name is taken for a formula.

use super::table::{Cell, Table};

/// One table alone, or several, each under its title.
pub(crate) fn of_tables(tables: &[Table]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for table in tables {
        if !bytes.is_empty() {
            bytes.extend(b"\r\n");
        }
        write_table(table, tables.len() > 1, &mut bytes).expect("memory takes any write");
    }
    // Without a byte-order mark, Excel would read letters beyond ASCII as Windows-1252.
    if bytes.is_ascii() { bytes } else { ["\u{feff}".as_bytes(), &bytes].concat() }
}

fn write_table(table: &Table, with_title: bool, bytes: &mut Vec<u8>) -> csv::Result<()> {
    let mut writer = csv::WriterBuilder::new().flexible(true).terminator(csv::Terminator::CRLF).from_writer(bytes);
    if with_title {
        writer.write_record([escape_formula(&table.title)])?;
    }
    writer.write_record(table.headers.iter().map(|header| escape_formula(header)))?;
    for row in &table.rows {
        writer.write_record(row.iter().map(|cell| match cell {
            Cell::Text(text) => escape_formula(text),
            _ => cell.to_string(),
        }))?;
    }
    Ok(writer.flush()?)
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
fn escape_formula(text: &str) -> String {
    let looks_like_formula = text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n']);
    if looks_like_formula { format!("'{text}") } else { text.to_owned() }
}

impl Table {
    /// The table as CSV.
    pub fn to_csv(&self) -> Vec<u8> {
        of_tables(std::slice::from_ref(self))
    }
}
