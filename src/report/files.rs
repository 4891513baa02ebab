//! Tables as CSV. A name stays text.

use super::table::{Cell, Table};

/// One table alone, or several, each under its title.
pub(crate) fn csv(tables: &[Table]) -> Vec<u8> {
    // A spreadsheet would run these as formulas.
    let defuse = |text: &str| match text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n']) {
        true => format!("'{text}"),
        false => text.to_owned(),
    };
    let mut bytes = Vec::new();
    for table in tables {
        if !bytes.is_empty() {
            bytes.extend(b"\r\n");
        }
        let mut writer =
            csv::WriterBuilder::new().flexible(true).terminator(csv::Terminator::CRLF).from_writer(&mut bytes);
        let title = (tables.len() > 1).then(|| vec![defuse(&table.title)]);
        let headers = table.headers.iter().map(|header| defuse(header)).collect();
        let field = |cell: &Cell| if let Cell::Text(text) = cell { defuse(text) } else { cell.to_string() };
        for record in
            title.into_iter().chain([headers]).chain(table.rows.iter().map(|row| row.iter().map(field).collect()))
        {
            writer.write_record(record).expect("memory takes any write");
        }
    }
    // Without the mark Excel would take other letters for Windows-1252.
    if bytes.is_ascii() { bytes } else { ["\u{feff}".as_bytes(), &bytes].concat() }
}

impl Table {
    /// The table as CSV.
    pub fn to_csv(&self) -> Vec<u8> {
        csv(std::slice::from_ref(self))
    }
}
