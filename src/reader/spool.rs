//! A demand file of many styles. Its rows are sorted by style into a temporary file, and read back a style at a time.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::adding::collect::Collector;
use super::adding::read::{self, Reading};
use super::layout::columns::Layout;
use super::rows::lines::{Line, Lines};
use super::side_files::companions::Companions;
use super::tables::header::names_stores;
use super::words::labels::{Label, Labels, Wanted};
use super::words::names::{Key, Names};
use crate::error::{Error, Notes, Result};
use crate::io::sheet::{Chunks, LooseRow, Sheet, SheetOptions};
use crate::io::source::Source;
use crate::request::{DEMAND, Request};

/// The offset and length of some lines in the spool. Each piece names the one before it, so a style needs only its last.
type Piece = (u64, usize);

type SpooledLine<'a> = (Labels<&'a str>, LooseRow<'a>);

pub(crate) struct SplitDemand {
    /// The file's sheet, without rows.
    empty: Sheet,
    layout: Layout,
    pub companions: Companions,
    /// With the decimal mark that the whole file shows.
    options: SheetOptions,
    spool: Spool,
    /// What was left out or assumed in the file as a whole.
    pub notes: Notes,
}

struct Spool {
    file: Mutex<File>,
    length: u64,
    styles: Names,
    last: Vec<Option<Piece>>,
}

impl SplitDemand {
    /// None if the file is not demand with styles. The spool is made in `folder`.
    pub fn read(path: &Path, request: &Request, folder: &Path) -> Result<Option<Self>> {
        let (mut notes, mut options) = (Notes::default(), request.sheet_options(DEMAND));
        let chunks = if options.sheet.is_none() { Chunks::open(path, &options, &mut notes)? } else { None };
        let source = if chunks.is_none() { Some(Source::open(path)?).filter(Sheet::is_spreadsheet) } else { None };
        let (mut sheet, mut rest) = match (chunks, &source) {
            (Some(mut chunks), _) => (chunks.next()?, Some(chunks)),
            (None, Some(source)) => read::open(source, &options, Wanted::Demand, &mut notes)?,
            (None, None) => return Ok(None),
        };
        let mut companions = Companions::without_stock(request, &mut notes)?;
        let list = companions.list.as_ref();
        let lists_styles =
            list.is_some_and(|list| list.entries.iter().any(|entry| entry.labels[Label::Style].is_some()));
        let layout = match Layout::of(&sheet, &options, Wanted::Demand, list, &mut notes) {
            Ok(layout)
                if layout.labels[Label::Style].or(layout.labels[Label::Code].filter(|_| lists_styles)).is_some() =>
            {
                layout
            }
            Err(error) if names_stores(&sheet, &options) => return Err(error),
            _ => return Ok(None),
        };
        let file = tempfile::tempfile_in(folder).map(Mutex::new).map_err(spool_failure)?;
        let mut spool = Spool { file, length: 0, styles: Names::new(Key::of_name), last: Vec::new() };
        let mut lines = Lines::new(&layout, list);
        loop {
            let is_last = rest.as_ref().is_none_or(Chunks::is_done);
            sheet = lines.unfold(&sheet).unwrap_or(sheet);
            let (rows, mut by_style) = (lines.rows(&sheet, is_last)?, Vec::<Vec<u8>>::new());
            // A guess at the decimal mark waits for the whole file, and is then noted with each style that needs it.
            options.decimal = read::numbers(&sheet, &rows, &layout, &options, &mut Notes::default()).certain_mark;
            lines.each(&sheet, &rows, is_last, |Line { row, labels }| {
                let style = spool.styles.number(labels[Label::Style].unwrap_or(""));
                by_style.resize(by_style.len().max(style + 1), Vec::new());
                postcard::to_io(&(labels, row.loosen()), &mut by_style[style]).map(drop).map_err(spool_failure)
            })?;
            spool.write(by_style)?;
            match rest.as_mut().filter(|_| !is_last) {
                Some(chunks) => sheet = chunks.next()?,
                None => break,
            }
        }
        lines.finish(&mut notes);
        notes.outlines.insert(DEMAND, notes.outline.clone());
        let is_own_stock = request.path("stock").is_some_and(|stock| stock == path);
        let demand = if is_own_stock { request.open("stock")? } else { source.clone() };
        companions.read_stock(request, demand.as_ref(), None, &mut notes)?;
        Ok(Some(Self { empty: sheet.emptied(), layout, companions, options, spool, notes }))
    }

    pub fn styles(&self) -> impl Iterator<Item = &str> {
        self.spool.styles.names.iter().map(String::as_str)
    }

    pub fn reading(&self, style: usize, notes: &mut Notes) -> Result<Reading> {
        let (name, pieces) = (&self.spool.styles.names[style], self.spool.read(style)?);
        let (mut sheet, mut labels) = (self.empty.emptied(), Vec::new());
        for piece in pieces.iter().rev() {
            let (_, mut bytes): (Option<Piece>, _) = postcard::take_from_bytes(piece).map_err(spool_failure)?;
            while !bytes.is_empty() {
                let ((own, row), rest): (SpooledLine<'_>, _) =
                    postcard::take_from_bytes(bytes).map_err(spool_failure)?;
                labels.push(own);
                sheet.append(row);
                bytes = rest;
            }
        }
        let rows: Vec<_> = sheet.rows().collect();
        let numbers = read::numbers(&sheet, &rows, &self.layout, &self.options, notes);
        let mut collector = Collector::new(&self.layout, &self.options, Wanted::Demand);
        rows.iter().zip(labels).try_for_each(|(&row, labels)| collector.add(&sheet, &numbers, Line { row, labels }))?;
        if name.is_empty() {
            return Err(sheet.error(format!("row {}: the style is missing", rows[0].number)));
        }
        let mut wire = collector.finish(&sheet, notes)?.to_wire();
        wire.name = Some(name.clone());
        Ok(Reading::new(wire, Some(name.clone())))
    }
}

impl Spool {
    fn write(&mut self, by_style: Vec<Vec<u8>>) -> Result<()> {
        let mut bytes = Vec::new();
        self.last.resize(self.styles.names.len(), None);
        for (lines, last) in by_style.into_iter().zip(&mut self.last).filter(|(lines, _)| !lines.is_empty()) {
            let start = bytes.len();
            bytes = postcard::to_extend(last, bytes).map_err(spool_failure)?;
            bytes.extend(lines);
            *last = Some((self.length + start as u64, bytes.len() - start));
        }
        self.length += bytes.len() as u64;
        self.file.get_mut().unwrap_or_else(PoisonError::into_inner).write_all(&bytes).map_err(spool_failure)
    }

    /// A style's pieces, the last first.
    fn read(&self, style: usize) -> Result<Vec<Vec<u8>>> {
        let (mut pieces, mut next) = (Vec::new(), self.last[style]);
        while let Some((offset, length)) = next {
            let mut bytes = vec![0; length];
            let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
            file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(&mut bytes)).map_err(spool_failure)?;
            next = postcard::from_bytes(&bytes).map_err(spool_failure)?;
            pieces.push(bytes);
        }
        Ok(pieces)
    }
}

fn spool_failure(error: impl std::fmt::Display) -> Error {
    Error::failed(format!("the styles could not be sorted into a temporary file: {error}"))
}
