//! Parses delimited text, such as CSV, and detects its delimiter.

use csv::{ReaderBuilder, StringRecord};

use super::cells::{Kind, Sheet};
use crate::error::Result;

/// The delimiter is judged on this many rows.
const SAMPLED_ROWS: usize = 60;

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    delimiter: u8,
    /// Whether the first line is Excel's hint, such as `sep=;`.
    is_hinted: bool,
}

impl Dialect {
    /// The dialect of a file that begins with `text`.
    pub fn of(text: &str) -> Self {
        match hinted_delimiter(text) {
            Some(delimiter) => Self { delimiter, is_hinted: true },
            None => Self { delimiter: detect_delimiter(text), is_hinted: false },
        }
    }

    /// Adds the rows of `text`, which starts on the given `line`, and returns the line after it.
    pub fn parse(self, text: &str, mut line: u32, sheet: &mut Sheet) -> Result<u32> {
        // The parser takes a quote for one only at the very start of a field.
        let delimiter = char::from(self.delimiter);
        let unpadded = text.contains(&format!("{delimiter} \"")).then(|| unpad_quotes(text, delimiter));
        let text = unpadded.as_deref().unwrap_or(text);

        sheet.delimiter = Some(self.delimiter);
        let bytes = text.as_bytes();
        let has_quotes = text.contains('"');
        let mut reader = reader(text, self.delimiter);
        let mut record = StringRecord::new();
        // The offset up to which line ends have been added to `line`.
        let mut counted_to = 0;
        while reader.read_record(&mut record).map_err(|error| sheet.error(error))? {
            let mut start = record.position().map_or(counted_to, |position| position.byte() as usize);
            start += bytes[start..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
            line += count_line_ends(&bytes[counted_to..start]);
            counted_to = start;

            let spans_lines = has_quotes && record.as_slice().contains(['\n', '\r']);
            if spans_lines && count_byte(&bytes[start..reader.position().byte() as usize], b'"') % 2 == 1 {
                return Err(sheet.error(format!("row {line}: a quotation mark is never closed")));
            }
            if line > 1 || !self.is_hinted {
                for (column, field) in (0..).zip(&record) {
                    sheet.push(line, Some(record.len() as u32), column, Kind::Text, field);
                }
            }
        }
        Ok(line + count_line_ends(&bytes[counted_to..]))
    }
}

/// The delimiter that a first line such as `sep=;` gives.
fn hinted_delimiter(text: &str) -> Option<u8> {
    let (key, rest) = text.trim_start_matches('"').as_bytes().split_at_checked(4)?;
    let delimiter = *rest.first()?;
    (key.eq_ignore_ascii_case(b"sep=") && delimiter.is_ascii()).then_some(delimiter)
}

fn count_byte(bytes: &[u8], wanted: u8) -> usize {
    bytes.iter().filter(|&&byte| byte == wanted).count()
}

/// Counts line ends of every convention. The bytes must not end between a carriage return and its line feed.
fn count_line_ends(bytes: &[u8]) -> u32 {
    let lone_returns = match count_byte(bytes, b'\r') {
        0 => 0,
        1 if bytes.ends_with(b"\r\n") => 0,
        returns => returns - bytes.windows(2).filter(|pair| pair == b"\r\n").count(),
    };
    (count_byte(bytes, b'\n') + lone_returns) as u32
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// The delimiter that splits most rows into equally many fields. The comma loses ties, as it may be a decimal mark.
fn detect_delimiter(text: &str) -> u8 {
    let agreement = |&delimiter: &u8| {
        let records = reader(text, delimiter).into_byte_records().take(SAMPLED_ROWS).flatten();
        let widths: Vec<usize> = records.map(|record| record.len()).filter(|&width| width > 1).collect();
        let rows_of_commonest_width =
            widths.iter().map(|width| widths.iter().filter(|&other| other == width).count()).max();
        widths.len() + rows_of_commonest_width.unwrap_or(0)
    };
    b",|;\t".iter().copied().max_by_key(agreement).filter(|best| agreement(best) > 0).unwrap_or(b',')
}

/// Removes the spaces between a delimiter and the quotation mark that opens the next field.
fn unpad_quotes(text: &str, delimiter: char) -> String {
    let mut unpadded = String::with_capacity(text.len());
    let mut is_quoted = false;
    for character in text.chars() {
        if character == '"' {
            if !is_quoted && unpadded.trim_end_matches(' ').ends_with(delimiter) {
                unpadded.truncate(unpadded.trim_end_matches(' ').len());
            }
            is_quoted = !is_quoted;
        }
        unpadded.push(character);
    }
    unpadded
}
