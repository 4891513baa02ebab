//! Lines of a sheet, sorted by style into a temporary file so that they can be read back a style at a time.

use std::io::{Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};
use tempfile::SpooledTempFile;

use super::words::labels::Labels;
use crate::error::{Error, Result};
use crate::io::sheet::LooseRow;

/// A row with the labels that the whole sheet gave it, such as a store from a heading above.
#[derive(Serialize, Deserialize)]
pub(super) struct SpooledLine<'a> {
    #[serde(borrow)]
    pub labels: Labels<&'a str>,
    #[serde(borrow)]
    pub row: LooseRow<'a>,
}

/// Where some lines of one style are in the file. Each piece begins with the place of the style's piece before it, so
/// memory holds only the place of the last.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Piece {
    offset: u64,
    length: usize,
}

pub(super) struct Spool {
    file: Mutex<SpooledTempFile>,
    length: u64,
    /// For each style, its last piece in the file.
    last_pieces: Vec<Option<Piece>>,
    /// For each style, the lines that were added since the last flush.
    pending: Vec<Vec<u8>>,
}

impl Spool {
    /// A spool that stays in memory, for a file that is there already.
    pub fn in_memory() -> Self {
        Self::new(tempfile::spooled_tempfile(usize::MAX))
    }

    pub fn in_folder(folder: &Path) -> Self {
        Self::new(tempfile::spooled_tempfile_in(0, folder))
    }

    fn new(file: SpooledTempFile) -> Self {
        Self { file: Mutex::new(file), length: 0, last_pieces: Vec::new(), pending: Vec::new() }
    }

    /// Adds a line to the style of this number. It is written at the next [`flush`](Self::flush).
    pub fn add(&mut self, style: usize, line: &SpooledLine<'_>) -> Result<()> {
        if style >= self.pending.len() {
            self.pending.resize(style + 1, Vec::new());
            self.last_pieces.resize(style + 1, None);
        }
        postcard::to_io(line, &mut self.pending[style]).map(drop).map_err(failure)
    }

    /// Writes each style's pending lines as one piece.
    pub fn flush(&mut self) -> Result<()> {
        let mut bytes = Vec::new();
        for (pending, last_piece) in self.pending.iter_mut().zip(&mut self.last_pieces) {
            if pending.is_empty() {
                continue;
            }
            let start = bytes.len();
            bytes = postcard::to_extend(last_piece, bytes).map_err(failure)?;
            bytes.extend(std::mem::take(pending));
            *last_piece = Some(Piece { offset: self.length + start as u64, length: bytes.len() - start });
        }
        self.length += bytes.len() as u64;
        self.file.get_mut().unwrap_or_else(PoisonError::into_inner).write_all(&bytes).map_err(failure)
    }

    /// The style's lines in their order, as bytes for [`decode`].
    pub fn read(&self, style: usize) -> Result<Vec<u8>> {
        let mut latest_first = Vec::new();
        let mut next = self.last_pieces[style];
        while let Some(piece) = next {
            let bytes = self.read_piece(piece).map_err(failure)?;
            let (earlier, lines) = postcard::take_from_bytes(&bytes).map_err(failure)?;
            next = earlier;
            latest_first.push(lines.to_vec());
        }
        latest_first.reverse();
        Ok(latest_first.concat())
    }

    fn read_piece(&self, piece: Piece) -> std::io::Result<Vec<u8>> {
        let mut bytes = vec![0; piece.length];
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(piece.offset))?;
        file.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

/// The lines in the bytes that [`Spool::read`] gave.
pub(super) fn decode(mut bytes: &[u8]) -> Result<Vec<SpooledLine<'_>>> {
    let mut lines = Vec::new();
    while !bytes.is_empty() {
        let (line, rest) = postcard::take_from_bytes(bytes).map_err(failure)?;
        lines.push(line);
        bytes = rest;
    }
    Ok(lines)
}

fn failure(error: impl std::fmt::Display) -> Error {
    Error::failed(format!("the styles could not be sorted into a temporary file: {error}"))
}
