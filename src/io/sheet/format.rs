//! The kinds of spreadsheet file, told by their first bytes: an export's name often misleads.

use crate::error::Result;
use crate::io::paths::extension;
use crate::io::source::Source;

/// How a web page may begin. Some programs export one under the name of a workbook.
const WEB_PAGE_STARTS: [&str; 10] =
    ["<!doctype", "<html", "<table", "<?xml", "<meta", "<style", "<head", "<body", "<div", "mime-version"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    /// CSV, or text with another delimiter.
    Text,
    /// `.xlsx`, `.xlsb` or `.ods`.
    Zipped,
    Xls,
}

impl Format {
    /// Whether the file has a spreadsheet's extension, or has an unknown one and does not begin like JSON.
    pub fn may_be_spreadsheet(source: &Source) -> bool {
        match extension(&source.path).as_str() {
            "csv" | "tsv" | "tab" | "xlsx" | "xlsm" | "xlsb" | "xls" | "ods" => true,
            "json" | "dat" | "mps" | "gz" | "dzn" | "param" | "sol" => false,
            "in" if source.opens_with_a_lone_number() => false,
            _ => source.bytes.iter().find(|byte| byte.is_ascii_graphic()).is_some_and(|byte| !b"{[".contains(byte)),
        }
    }

    /// The file's format. A file that is known to be something else is refused, with what it is.
    pub fn of(source: &Source) -> Result<Self> {
        let refuse_as = |what: &str| {
            Err(source.error(format!("it is {what}, and not a spreadsheet; export the table as CSV or .xlsx")))
        };
        match source.bytes.as_slice() {
            [b'%', b'P', b'D', b'F', ..] => refuse_as("a PDF"),
            // PNG, JPEG, GIF, TIFF in either byte order, WebP and HEIF.
            [0x89, b'P', b'N', b'G', ..]
            | [0xff, 0xd8, 0xff, ..]
            | [b'G', b'I', b'F', b'8', ..]
            | [b'I', b'I', b'*', 0, ..]
            | [b'M', b'M', 0, b'*', ..]
            | [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..]
            | [0, 0, _, _, b'f', b't', b'y', b'p', ..] => refuse_as("an image"),
            [b'P', b'A', b'R', b'1', 0x15, ..] => refuse_as("a Parquet file"),
            [0x1f, 0x8b, ..] => Err(source.error("it is compressed with gzip; unpack it first")),
            [9, 0 | 2 | 4, 4 | 6, 0, ..] => {
                Err(source.error("it is a sheet of Excel 4 or older; open it in a spreadsheet, and save it as .xlsx"))
            }
            [b'P', b'K', 3, 4, ..] => Ok(Format::Zipped),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Ok(Format::Xls),
            _ if is_web_page(&source.bytes) => Err(source.error(
                "it is a web page (HTML or XML) and no workbook; open it in a spreadsheet, and save it as .xlsx",
            )),
            _ => Ok(Format::Text),
        }
    }
}

fn is_web_page(bytes: &[u8]) -> bool {
    let visible = bytes.iter().filter(|byte| byte.is_ascii_graphic()).take(16);
    let start: String = visible.map(|byte| char::from(byte.to_ascii_lowercase())).collect();
    WEB_PAGE_STARTS.iter().any(|tag| start.starts_with(tag))
}
