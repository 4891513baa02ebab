//! Delimited text read a part at a time, so that a file of any length takes little memory.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, WINDOWS_1252};

use super::cells::Sheet;
use super::delimited::Dialect;
use super::encoding;
use super::format::Format;
use super::options::SheetOptions;
use crate::error::{Error, Note, Notes, Result};
use crate::io::source::{LARGEST_FILE, Source};

const CHUNK_BYTES: u64 = 2 << 20;

/// A text file's rows, in parts.
pub(crate) struct Chunks<'a> {
    path: &'a Path,
    bytes: Box<dyn BufRead + 'a>,
    decoder: Option<Decoder>,
    pending: String,
    dialect: Option<Dialect>,
    next_line: u32,
}

impl<'a> Chunks<'a> {
    /// None unless the file is long enough to need it, and is delimited text.
    pub fn open(path: &'a Path, options: &SheetOptions, notes: &mut Notes) -> Result<Option<Self>> {
        let open = || File::open(path).map(BufReader::new).map_err(|error| unreadable(path, error));
        if std::fs::metadata(path).map_err(|error| unreadable(path, error))?.len() <= CHUNK_BYTES {
            return Ok(None);
        }
        let start = Source::read(path, open()?.take(512))?;
        if !Format::may_be(&start) || Format::of(&start)? != Format::Text {
            return Ok(None);
        }
        Self::new(path, &start, [open()?, open()?], options, notes).map(Some)
    }

    pub(super) fn of(source: &'a Source, options: &SheetOptions, notes: &mut Notes) -> Result<Self> {
        Self::new(&source.path, source, [source.bytes.as_slice(); 2], options, notes)
    }

    /// The encoding takes a pass of its own over the bytes, unless their `start` declares it.
    fn new(
        path: &'a Path,
        start: &Source,
        [first_pass, bytes]: [impl BufRead + 'a; 2],
        options: &SheetOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let named = |name: &String| {
            let label = name.trim().to_lowercase();
            // Windows and Python have names of their own.
            let label = match label.replace('_', "-").as_str() {
                "cp932" => "shift_jis".to_owned(),
                "cp936" => "gbk".to_owned(),
                "cp950" => "big5".to_owned(),
                "utf-8-sig" => "utf-8".to_owned(),
                _ => label,
            };
            let known =
                [label.clone(), label.replace('_', "-"), label.replace("cp", "windows-").replace("latin-", "latin")];
            known.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes())).ok_or_else(|| {
                Error::from(Note::in_option(
                    "encoding",
                    format!("{name:?} is unknown; give one such as utf-8, windows-1251 or gbk"),
                ))
            })
        };
        let encoding = match start.declared_encoding().or(options.encoding.as_ref().map(named).transpose()?) {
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
        self.append_to(&mut sheet).map(|()| sheet)
    }

    pub(super) fn append_to(&mut self, sheet: &mut Sheet) -> Result<()> {
        let text = self.whole_rows()?;
        self.next_line = self.dialect.get_or_insert_with(|| Dialect::of(&text)).parse(&text, self.next_line, sheet)?;
        Ok(())
    }

    fn whole_rows(&mut self) -> Result<String> {
        while let Some(decoder) = &mut self.decoder {
            let mut bytes = Vec::new();
            (&mut self.bytes)
                .take(CHUNK_BYTES)
                .read_to_end(&mut bytes)
                .map_err(|error| unreadable(self.path, error))?;
            let is_last = self.bytes.fill_buf().map_err(|error| unreadable(self.path, error))?.is_empty();
            let is_whole = decode(decoder, &bytes, is_last, &mut self.pending);
            let damage = self.pending.find('\0').or((!is_whole).then_some(self.pending.len()));
            if let Some(offset) = damage.or((self.pending.len() as u64 > LARGEST_FILE).then_some(0)) {
                let (line, name) =
                    (self.next_line as usize + self.pending[..offset].matches('\n').count(), decoder.encoding().name());
                let error = Error::in_file(self.path, format!("line {line}: this is not {name} text"));
                // No encoding makes text of a zero byte.
                return Err(if self.pending.contains('\0') { error } else { error.advise("see {encoding}") });
            }
            if is_last {
                self.decoder = None;
            } else if let Some(end) = end_of_last_row(self.pending.as_bytes()) {
                let rest = self.pending.split_off(end + 1);
                return Ok(std::mem::replace(&mut self.pending, rest));
            }
        }
        Ok(std::mem::take(&mut self.pending))
    }
}

fn unreadable(path: &Path, error: io::Error) -> Error {
    Error::in_file(path, format!("cannot be read: {error}"))
}

/// Stops at a malformed byte, and says so. A stray byte in UTF-8 was likely pasted from Windows-1252, and is read as that.
fn decode(decoder: &mut Decoder, mut bytes: &[u8], is_last: bool, text: &mut String) -> bool {
    loop {
        text.reserve(3 * bytes.len() + 16);
        match decoder.decode_to_string_without_replacement(bytes, text, is_last) {
            (DecoderResult::Malformed(length, after), read) if decoder.encoding() == UTF_8 => {
                let end = read.saturating_sub(after.into());
                text.push_str(
                    &WINDOWS_1252.decode_without_bom_handling(&bytes[end.saturating_sub(length.into())..end]).0,
                );
                bytes = &bytes[read..];
            }
            (result, _) => return result == DecoderResult::InputEmpty,
        }
    }
}

/// The last line end that is not within a quoted field. A quotation mark within a field, as for inches, opens none.
fn end_of_last_row(text: &[u8]) -> Option<usize> {
    if !text.contains(&b'"') {
        return text.windows(2).rposition(|pair| pair[0] == b'\n' || (pair[0] == b'\r' && pair[1] != b'\n'));
    }
    let (mut quoted, mut end, mut may_open) = (false, None, true);
    for (at, pair) in text.windows(2).enumerate() {
        quoted ^= pair[0] == b'"' && (quoted || may_open);
        may_open = b",;|\t\r\n\"".contains(&pair[0]) || (may_open && pair[0] == b' ');
        if !quoted && (pair[0] == b'\n' || (pair[0] == b'\r' && pair[1] != b'\n')) {
            end = Some(at);
        }
    }
    end
}
