//! CSV and its kin.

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
    pub fn of(text: &str) -> Self {
        let hint = text
            .trim_start_matches('"')
            .as_bytes()
            .split_at_checked(4)
            .filter(|(key, _)| key.eq_ignore_ascii_case(b"sep="));
        let hint = hint.and_then(|(_, rest)| rest.first().copied().filter(u8::is_ascii));
        Self { delimiter: hint.unwrap_or_else(|| detect_delimiter(text)), is_hinted: hint.is_some() }
    }

    /// Adds the rows of `text`, which starts on the given `line`, and returns the line after it.
    pub fn parse(self, text: &str, mut line: u32, sheet: &mut Sheet) -> Result<u32> {
        // The parser takes a quote for one only at the very start of a field.
        let delimiter = char::from(self.delimiter);
        let unpadded = text.contains(&format!("{delimiter} \"")).then(|| unpad_quotes(text, delimiter));
        let text = unpadded.as_deref().unwrap_or(text);

        sheet.delimiter = Some(self.delimiter);
        let (mut reader, mut record, bytes, mut counted) =
            (reader(text, self.delimiter), StringRecord::new(), text.as_bytes(), 0);
        let has_quotes = text.contains('"');
        while reader.read_record(&mut record).map_err(|error| sheet.error(error))? {
            let mut start = record.position().map_or(counted, |position| position.byte() as usize);
            start += bytes[start..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
            line += line_ends(&bytes[std::mem::replace(&mut counted, start)..start]);
            let spans_lines = has_quotes && record.as_slice().contains(['\n', '\r']);
            if spans_lines
                && bytes[start..reader.position().byte() as usize].iter().filter(|&&byte| byte == b'"').count() % 2 == 1
            {
                return Err(sheet.error(format!("row {line}: a quotation mark is never closed")));
            }
            if line > 1 || !self.is_hinted {
                (0..)
                    .zip(&record)
                    .for_each(|(column, field)| sheet.push(line, Some(record.len() as u32), column, Kind::Text, field));
            }
        }
        Ok(line + line_ends(&bytes[counted..]))
    }
}

/// The bytes must not end between a carriage return and its line feed.
fn line_ends(bytes: &[u8]) -> u32 {
    let count = |end: u8| bytes.iter().filter(|&&byte| byte == end).count();
    let alone = match count(b'\r') {
        0 => 0,
        1 if bytes.ends_with(b"\r\n") => 0,
        returns => returns - bytes.windows(2).filter(|pair| pair == b"\r\n").count(),
    };
    (count(b'\n') + alone) as u32
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// The one that splits most rows into the same number of fields. The comma loses ties, as it may be a decimal mark.
fn detect_delimiter(text: &str) -> u8 {
    let agreement = |&delimiter: &u8| {
        let records = reader(text, delimiter).into_byte_records().take(SAMPLED_ROWS).flatten();
        let widths: Vec<usize> = records.map(|record| record.len()).filter(|&width| width > 1).collect();
        let modal = widths.iter().map(|width| widths.iter().filter(|&other| other == width).count()).max();
        widths.len() + modal.unwrap_or(0)
    };
    b",|;\t".iter().copied().max_by_key(agreement).filter(|best| agreement(best) > 0).unwrap_or(b',')
}

fn unpad_quotes(text: &str, delimiter: char) -> String {
    let (mut tidy, mut quoted) = (String::with_capacity(text.len()), false);
    for character in text.chars() {
        if character == '"' && !quoted && tidy.trim_end_matches(' ').ends_with(delimiter) {
            tidy.truncate(tidy.trim_end_matches(' ').len());
        }
        quoted ^= character == '"';
        tidy.push(character);
    }
    tidy
}
