//! Delimited text read a part at a time, so that a file of any length takes little memory.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{Decoder, DecoderResult, UTF_8, WINDOWS_1252};

use super::cells::Sheet;
use super::delimited::Dialect;
use super::encoding;
use super::format::Format;
use super::options::SheetOptions;
use crate::error::{Error, Notes, Result};
use crate::io::source::{LARGEST_FILE, Source, unreadable};

const CHUNK_BYTES: u64 = 2 << 20;

/// A text file's rows, in parts.
pub(crate) struct Chunks<'a> {
    path: &'a Path,
    bytes: Box<dyn BufRead + 'a>,
    /// None once the whole file has been decoded.
    decoder: Option<Decoder>,
    /// Text that has been decoded and not yet parsed. It begins at the start of a row.
    pending: String,
    /// The dialect is judged on the first part.
    dialect: Option<Dialect>,
    next_line: u32,
}

impl<'a> Chunks<'a> {
    /// Streams a file from disk. None unless it is delimited text, and longer than one part.
    pub fn open(path: &'a Path, options: &SheetOptions, notes: &mut Notes) -> Result<Option<Self>> {
        let open = || File::open(path).map(BufReader::new).map_err(|error| unreadable(path, error));
        if std::fs::metadata(path).map_err(|error| unreadable(path, error))?.len() <= CHUNK_BYTES {
            return Ok(None);
        }
        let start = Source::read(path, open()?.take(512))?;
        if !Format::may_be_spreadsheet(&start) || Format::of(&start)? != Format::Text {
            return Ok(None);
        }
        Self::new(path, &start, open()?, open()?, options, notes).map(Some)
    }

    /// Reads a text file that is already in memory.
    pub(super) fn of(source: &'a Source, options: &SheetOptions, notes: &mut Notes) -> Result<Self> {
        Self::new(&source.path, source, source.bytes.as_slice(), source.bytes.as_slice(), options, notes)
    }

    /// `first_pass` and `bytes` both read the whole file. The first is for detecting its encoding, unless the file's
    /// `start` or the options give that.
    fn new(
        path: &'a Path,
        start: &Source,
        first_pass: impl BufRead,
        bytes: impl BufRead + 'a,
        options: &SheetOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let chosen = options.encoding.as_deref().map(encoding::named).transpose()?;
        let encoding = match start.declared_encoding().or(chosen) {
            Some(encoding) => encoding,
            None => encoding::detect(path, first_pass, notes)?,
        };
        let decoder = Some(encoding.new_decoder_with_bom_removal());
        Ok(Self { path, bytes: Box::new(bytes), decoder, pending: String::new(), dialect: None, next_line: 1 })
    }

    pub fn is_done(&self) -> bool {
        self.decoder.is_none()
    }

    /// The next rows, which are none at the end of the file.
    pub fn next(&mut self) -> Result<Sheet> {
        let mut sheet = Sheet::new(self.path.to_owned(), None);
        self.append_to(&mut sheet)?;
        Ok(sheet)
    }

    /// Adds the next rows to a sheet.
    pub(super) fn append_to(&mut self, sheet: &mut Sheet) -> Result<()> {
        let text = self.next_whole_rows()?;
        let dialect = self.dialect.get_or_insert_with(|| Dialect::of(&text));
        self.next_line = dialect.parse(&text, self.next_line, sheet)?;
        Ok(())
    }

    /// The text of the next part, cut at the end of a row. What follows the cut stays pending.
    fn next_whole_rows(&mut self) -> Result<String> {
        while let Some(decoder) = &mut self.decoder {
            let mut bytes = Vec::new();
            (&mut self.bytes)
                .take(CHUNK_BYTES)
                .read_to_end(&mut bytes)
                .map_err(|error| unreadable(self.path, error))?;
            let is_last = self.bytes.fill_buf().map_err(|error| unreadable(self.path, error))?.is_empty();
            let is_well_formed = decode(decoder, &bytes, is_last, &mut self.pending);
            let encoding_name = decoder.encoding().name();
            self.check_pending(is_well_formed, encoding_name)?;
            if is_last {
                self.decoder = None;
            } else if let Some(end) = end_of_last_row(self.pending.as_bytes()) {
                let rest = self.pending.split_off(end + 1);
                return Ok(std::mem::replace(&mut self.pending, rest));
            }
        }
        Ok(std::mem::take(&mut self.pending))
    }

    /// Refuses pending text that has a zero byte, that ends at a malformed byte, or whose row never ends.
    fn check_pending(&self, is_well_formed: bool, encoding_name: &str) -> Result<()> {
        let not_text = |offset: usize| {
            let line = self.next_line as usize + self.pending[..offset].matches('\n').count();
            Error::in_file(self.path, format!("line {line}: this is not {encoding_name} text"))
        };
        if let Some(offset) = self.pending.find('\0') {
            // No other encoding would make text of a zero byte, so there is no advice.
            Err(not_text(offset))
        } else if !is_well_formed {
            Err(not_text(self.pending.len()).advise("see {encoding}"))
        } else if self.pending.len() as u64 > LARGEST_FILE {
            Err(not_text(0).advise("see {encoding}"))
        } else {
            Ok(())
        }
    }
}

/// Decodes `bytes` onto the end of `text`. Returns false if it had to stop at a malformed byte.
///
/// A stray byte in UTF-8 was likely pasted from Windows-1252, and is read as that.
fn decode(decoder: &mut Decoder, mut bytes: &[u8], is_last: bool, text: &mut String) -> bool {
    loop {
        text.reserve(3 * bytes.len() + 16);
        let (result, bytes_read) = decoder.decode_to_string_without_replacement(bytes, text, is_last);
        match result {
            DecoderResult::Malformed(stray_length, read_after_stray) if decoder.encoding() == UTF_8 => {
                let stray_end = bytes_read.saturating_sub(read_after_stray.into());
                let stray_bytes = &bytes[stray_end.saturating_sub(stray_length.into())..stray_end];
                let (stray_text, _) = WINDOWS_1252.decode_without_bom_handling(stray_bytes);
                text.push_str(&stray_text);
                bytes = &bytes[bytes_read..];
            }
            _ => return result == DecoderResult::InputEmpty,
        }
    }
}

/// The offset of the last line end that is not within a quoted field.
///
/// A quotation mark in the middle of a field, as for inches, does not open a quoted field.
fn end_of_last_row(text: &[u8]) -> Option<usize> {
    let ends_line = |byte: u8, next: u8| byte == b'\n' || (byte == b'\r' && next != b'\n');
    if !text.contains(&b'"') {
        return text.windows(2).rposition(|pair| ends_line(pair[0], pair[1]));
    }
    let mut is_quoted = false;
    let mut may_open_quote = true;
    let mut last_end = None;
    for (offset, pair) in text.windows(2).enumerate() {
        let byte = pair[0];
        if byte == b'"' && (is_quoted || may_open_quote) {
            is_quoted = !is_quoted;
        }
        may_open_quote = b",;|\t\r\n\"".contains(&byte) || (may_open_quote && byte == b' ');
        if !is_quoted && ends_line(byte, pair[1]) {
            last_end = Some(offset);
        }
    }
    last_end
}
