//! A sheet in one sparse form, whatever file it came from.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Kind {
    Text,
    /// A workbook's own number, spelled as Rust spells it, after any leading zeros that its format shows.
    Number,
    /// An error, or a formula that was never calculated. The text says which.
    Unusable,
    /// A workbook's own date or time.
    Date,
}

/// A part of a cell's text may be given a column of its own, some multiple of this to the right of the cell's.
pub(crate) const PART: u32 = 1 << 24;

/// Merged cells. Rows count from 1, and columns from 0.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub rows: RangeInclusive<u32>,
    pub columns: RangeInclusive<u32>,
}

/// A row apart from its sheet: its number, its count of fields and its cells.
pub(crate) type LooseRow<'a> = (u32, Option<u32>, Vec<(u32, Kind, &'a str)>);

/// A cell that is not blank. Its text is trimmed.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    pub row: u32,
    pub column: u32,
    pub kind: Kind,
    pub text: &'a str,
}

impl<'a> Cell<'a> {
    /// Its text without what CSV output adds to keep a name from being taken for a formula.
    pub fn name(self) -> &'a str {
        self.text.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(self.text)
    }

    /// What it holds, if that is neither a name nor a number.
    pub fn fault(self) -> Option<String> {
        match self.kind {
            Kind::Unusable => Some(format!("it holds {}", self.text)),
            Kind::Date => Some(format!("it holds a date or time ({})", self.text)),
            Kind::Text | Kind::Number => None,
        }
    }
}

#[derive(Clone, Copy)]
struct Stored {
    column: u32,
    start: u32,
    length: u32,
    kind: Kind,
}

/// A row that is not blank.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    sheet: &'a Sheet,
    /// From 1, as the user sees it.
    pub number: u32,
    /// The fields of a text file's row, blank ones included.
    pub fields: Option<u32>,
    cells: &'a [Stored],
}

impl<'a> Row<'a> {
    pub fn cells(self) -> impl DoubleEndedIterator<Item = Cell<'a>> + ExactSizeIterator {
        self.cells.iter().map(move |stored| self.spell(stored))
    }

    #[inline]
    pub fn get(self, column: u32) -> Option<Cell<'a>> {
        // Most rows have no blanks.
        if let Some(stored) = self.cells.get(column as usize).filter(|stored| stored.column == column) {
            return Some(self.spell(stored));
        }
        self.cells
            .binary_search_by_key(&column, |stored| stored.column)
            .ok()
            .map(|index| self.spell(&self.cells[index]))
    }

    pub fn loosen(self) -> LooseRow<'a> {
        (self.number, self.fields, self.cells().map(|cell| (cell.column, cell.kind, cell.text)).collect())
    }

    fn spell(self, stored: &Stored) -> Cell<'a> {
        let text = &self.sheet.text[stored.start as usize..][..stored.length as usize];
        Cell { row: self.number, column: stored.column, kind: stored.kind, text }
    }
}

#[derive(Default)]
pub(crate) struct Sheet {
    pub(super) path: PathBuf,
    /// A workbook's sheet has a name, and a text file a delimiter.
    pub(super) name: Option<String>,
    pub(super) delimiter: Option<u8>,
    pub merged: Vec<Region>,

    text: String,
    cells: Vec<Stored>,
    /// Each row's number, its count of fields and its first cell.
    rows: Vec<(u32, Option<u32>, usize)>,
}

impl Sheet {
    /// A sheet without rows.
    pub(super) fn new(path: PathBuf, name: Option<String>) -> Self {
        Self { path, name, ..Self::default() }
    }

    /// Cells must come in order.
    pub(super) fn push(&mut self, row: u32, fields: Option<u32>, column: u32, kind: Kind, text: &str) {
        let is_plain = text.bytes().all(|byte| byte.is_ascii_graphic());
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
        let text = if is_plain { text } else { text.trim_matches(is_blank) };
        if text.is_empty() {
            return;
        }
        if self.rows.last().is_none_or(|last| last.0 != row) {
            self.rows.push((row, fields, self.cells.len()));
        }
        // An accent may be saved as part of its letter or after it, and the name is the same.
        let composed = (!is_plain && !text.is_ascii()).then(|| text.nfc().collect::<String>());
        let text = composed.as_deref().unwrap_or(text);
        self.cells.push(Stored { column, start: self.text.len() as u32, length: text.len() as u32, kind });
        self.text.push_str(text);
    }

    /// A sheet of the same file, without rows.
    pub fn emptied(&self) -> Self {
        Self { delimiter: self.delimiter, ..Self::new(self.path.clone(), self.name.clone()) }
    }

    pub fn append(&mut self, (number, fields, cells): LooseRow<'_>) {
        cells.into_iter().for_each(|(column, kind, text)| self.push(number, fields, column, kind, text));
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + ExactSizeIterator + Clone {
        (0..self.len()).map(|index| self.row(index))
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        let (number, fields, start) = self.rows[index];
        let end = self.rows.get(index + 1).map_or(self.cells.len(), |next| next.2);
        Row { sheet: self, number, fields, cells: &self.cells[start..end] }
    }

    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    pub fn error(&self, message: impl Display) -> Error {
        let sheet = self.name.as_ref().map(|name| format!("sheet {name:?}, ")).unwrap_or_default();
        let mut error = Error::in_file(&self.path, format!("{sheet}{message}"));
        error.note.place.sheet.clone_from(&self.name);
        error
    }

    pub fn error_at(&self, row: u32, column: u32, message: impl Display) -> Error {
        let column = column % PART;
        let mut error = self.error(format!("{}: {message}", place(row, column)));
        error.note.place.cell = Some((row, column + 1));
        error
    }

    /// A cell's text as a name.
    pub fn label<'a>(&self, cell: Cell<'a>) -> Result<&'a str> {
        match cell.fault() {
            Some(fault) => Err(self.error_at(cell.row, cell.column, format!("{fault}, not a name"))),
            None => Ok(cell.name()),
        }
    }
}

/// A column as a spreadsheet heads it, such as "C".
pub(crate) fn letters(column: u32) -> String {
    let column = column % PART;
    let before = if column < 26 { String::new() } else { letters(column / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

/// Such as "cell C7 (row 7, column 3)".
fn place(row: u32, column: u32) -> String {
    format!("cell {}{row} (row {row}, column {})", letters(column), column + 1)
}
