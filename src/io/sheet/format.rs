//! The kinds of spreadsheet file, told by their first bytes: an export's name often misleads.

use crate::error::Result;
use crate::io::paths::extension;
use crate::io::source::Source;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Text,
    /// `.xlsx` or `.ods`.
    Zipped,
    Xls,
}

impl Format {
    pub fn may_be(source: &Source) -> bool {
        match extension(&source.path).as_str() {
            "csv" | "tsv" | "tab" | "xlsx" | "xlsm" | "xls" | "ods" => true,
            "json" | "dat" | "mps" | "gz" => false,
            _ => source.bytes.iter().find(|byte| byte.is_ascii_graphic()).is_some_and(|byte| !b"{[".contains(byte)),
        }
    }

    pub fn of(source: &Source) -> Result<Self> {
        let letters = source.bytes.iter().filter(|byte| byte.is_ascii_graphic()).take(16);
        let start: String = letters.map(|byte| char::from(byte.to_ascii_lowercase())).collect();
        let tags =
            ["<!doctype", "<html", "<table", "<?xml", "<meta", "<style", "<head", "<body", "<div", "mime-version"];
        match source.bytes.as_slice() {
            [b'P', b'K', 3, 4, ..] => Ok(Format::Zipped),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Ok(Format::Xls),
            _ if tags.iter().any(|tag| start.starts_with(tag)) => Err(source.error(
                "it is a web page (HTML or XML) and no workbook; open it in a spreadsheet, and save it as .xlsx",
            )),
            _ => Ok(Format::Text),
        }
    }
}
