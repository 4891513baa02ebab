//! An input file: its bytes, read within a limit on their size, and its text.

use std::borrow::Cow;
use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};

/// The largest file that is read, and the most that a compressed one may unpack to.
pub(crate) const LARGEST_FILE: u64 = 512 << 20;

/// The largest CSV or TSV file that is read. It may be larger than others, since it is parsed a part at a time.
const LARGEST_DELIMITED: u64 = 2 << 30;

/// The contents of an input file, with the name by which its format is told and its faults are reported.
/// Clones share the contents.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub(crate) path: PathBuf,
    pub(crate) bytes: Arc<Vec<u8>>,
}

impl Source {
    /// Reads a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|error| unreadable(path, error))?;
        if file.metadata().is_ok_and(|metadata| metadata.len() > size_limit(path)) {
            return Err(too_large(path, size_limit(path)));
        }
        Self::read(path, file)
    }

    /// Reads a stream or bytes in memory, such as an upload, as a file of this name.
    pub fn read(path: impl AsRef<Path>, reader: impl Read) -> Result<Self> {
        let path = path.as_ref();
        let limit = size_limit(path);
        let mut bytes = Vec::new();
        let length = reader.take(limit + 1).read_to_end(&mut bytes).map_err(|error| unreadable(path, error))?;
        match length as u64 {
            0 => Err(Error::in_file(path, "the file is empty")),
            length if length > limit => Err(too_large(path, limit)),
            _ => Ok(Self { path: path.to_owned(), bytes: bytes.into() }),
        }
    }

    /// The name that the file was opened or read under.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Bad input in this file.
    pub(crate) fn error(&self, message: impl Display) -> Error {
        Error::in_file(&self.path, message)
    }

    /// The file's name without its extension.
    pub(crate) fn stem(&self) -> String {
        super::paths::stem(&self.path)
    }

    /// Whether the first line that is not blank holds a whole number and nothing else, as no table's heading does.
    pub(crate) fn opens_with_a_lone_number(&self) -> bool {
        let Ok(text) = self.text() else { return false };
        let first_line = text.trim_start().split(['\n', '\r']).next().unwrap_or_default();
        first_line.trim().parse::<i64>().is_ok()
    }

    /// Refuses a file of more than `limit` bytes.
    pub(crate) fn check_size(&self, limit: u64) -> Result<()> {
        if self.bytes.len() as u64 > limit { Err(too_large(&self.path, limit)) } else { Ok(()) }
    }

    /// The encoding that a byte-order mark declares, or else UTF-16 by its zero bytes.
    pub(crate) fn declared_encoding(&self) -> Option<&'static Encoding> {
        if let Some((encoding, _)) = Encoding::for_bom(&self.bytes) {
            return Some(encoding);
        }
        // In UTF-16, every other byte of Latin text is zero.
        let sample = &self.bytes[..self.bytes.len().min(64)];
        let zeros_from = |offset: usize| sample.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
        let half_of_characters = sample.len() / 4;
        match (zeros_from(0), zeros_from(1)) {
            (0, at_odd_offsets) if at_odd_offsets > half_of_characters => Some(UTF_16LE),
            (at_even_offsets, 0) if at_even_offsets > half_of_characters => Some(UTF_16BE),
            _ => None,
        }
    }

    /// The file as text, in the encoding that it declares. Without one it is UTF-8 if that is valid, or Windows-1252.
    pub(crate) fn text(&self) -> Result<Cow<'_, str>> {
        self.check_size(LARGEST_FILE)?;
        let undeclared = || if std::str::from_utf8(&self.bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
        let encoding = self.declared_encoding().unwrap_or_else(undeclared);
        let (text, is_malformed) = encoding.decode_with_bom_removal(&self.bytes);
        let sign_of_damage = if is_malformed { char::REPLACEMENT_CHARACTER } else { '\0' };
        if let Some(offset) = text.find(sign_of_damage) {
            let line = 1 + text[..offset].matches('\n').count();
            return Err(self.error(format!("line {line}: this is not {} text", encoding.name())));
        }
        Ok(text)
    }
}

fn size_limit(path: &Path) -> u64 {
    if ["csv", "tsv"].contains(&super::paths::extension(path).as_str()) { LARGEST_DELIMITED } else { LARGEST_FILE }
}

/// The error for a file that the system could not read.
pub(super) fn unreadable(path: &Path, error: std::io::Error) -> Error {
    Error::in_file(path, format!("cannot be read: {error}"))
}

fn too_large(path: &Path, limit: u64) -> Error {
    Error::in_file(path, format!("it is past the limit of {} MiB", limit >> 20))
}
