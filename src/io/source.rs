//! An input file.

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

/// The same for delimited text, which is parsed a part at a time.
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
        let file = File::open(path).map_err(|error| Error::in_file(path, format!("cannot be read: {error}")))?;
        if file.metadata().is_ok_and(|metadata| metadata.len() > limit(path)) {
            return Err(too_large(path, limit(path)));
        }
        Self::read(path, file)
    }

    /// Reads a stream or bytes in memory, such as an upload, as a file of this name.
    pub fn read(path: impl AsRef<Path>, reader: impl Read) -> Result<Self> {
        let (path, mut bytes) = (path.as_ref(), Vec::new());
        let read = reader.take(limit(path) + 1).read_to_end(&mut bytes);
        match read.map_err(|error| Error::in_file(path, format!("cannot be read: {error}")))? as u64 {
            0 => Err(Error::in_file(path, "the file is empty")),
            length if length > limit(path) => Err(too_large(path, limit(path))),
            _ => Ok(Self { path: path.to_owned(), bytes: bytes.into() }),
        }
    }

    /// The name that it was opened or read under.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn error(&self, message: impl Display) -> Error {
        Error::in_file(&self.path, message)
    }

    pub(crate) fn stem(&self) -> String {
        super::paths::stem(&self.path)
    }

    pub(crate) fn check_size(&self, limit: u64) -> Result<()> {
        if self.bytes.len() as u64 > limit { Err(too_large(&self.path, limit)) } else { Ok(()) }
    }

    /// The encoding that a byte-order mark declares, or else UTF-16 by its zero bytes.
    pub(crate) fn declared_encoding(&self) -> Option<&'static Encoding> {
        let zeros_at = |offset: usize| self.bytes.iter().skip(offset).step_by(2).take(32).filter(|&&b| b == 0).count();
        let half = self.bytes.len().min(64) / 4;
        match Encoding::for_bom(&self.bytes) {
            Some((encoding, _)) => Some(encoding),
            None if zeros_at(1) > half && zeros_at(0) == 0 => Some(UTF_16LE),
            None if zeros_at(0) > half && zeros_at(1) == 0 => Some(UTF_16BE),
            None => None,
        }
    }

    /// In the declared encoding; else in UTF-8 if that is valid, or Windows-1252.
    pub(crate) fn text(&self) -> Result<Cow<'_, str>> {
        self.check_size(LARGEST_FILE)?;
        let undeclared = || if std::str::from_utf8(&self.bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
        let encoding = self.declared_encoding().unwrap_or_else(undeclared);
        let (text, malformed) = encoding.decode_with_bom_removal(&self.bytes);
        let damage = if malformed { text.find('\u{fffd}') } else { text.find('\0') };
        match damage.map(|offset| 1 + text[..offset].matches('\n').count()) {
            Some(line) => Err(self.error(format!("line {line}: this is not {} text", encoding.name()))),
            None => Ok(text),
        }
    }
}

fn limit(path: &Path) -> u64 {
    if ["csv", "tsv"].contains(&super::paths::extension(path).as_str()) { LARGEST_DELIMITED } else { LARGEST_FILE }
}

fn too_large(path: &Path, limit: u64) -> Error {
    Error::in_file(path, format!("it is past the limit of {} MiB", limit >> 20))
}
