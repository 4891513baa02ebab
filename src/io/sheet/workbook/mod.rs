//! Workbooks. calamine gives the values, and each format's module adds how they are shown.

mod builder;
mod formatting;
mod ods;
mod xls;
mod xlsx;
mod xml;

use std::io::{self, Cursor, Read};

use calamine::{Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx};
use zip::ZipArchive;

use super::cells::Sheet;
use super::format::Format;
use super::options::SheetOptions;
use crate::error::{Notes, Result};
use crate::io::source::Source;
use builder::{Builder, Built, Failure, LARGEST_UNPACKED, too_large};

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

pub(super) fn read<Fit: Ord>(
    source: &Source,
    format: Format,
    options: &SheetOptions,
    holds_data: impl Fn(&Sheet) -> Fit,
    notes: &mut Notes,
) -> Result<Sheet> {
    let damaged = |error: Failure| source.error(format!("it is not a readable workbook: {error}"));
    if format == Format::Zipped && unpacked_size(&source.bytes).map_err(damaged)? > LARGEST_UNPACKED {
        return Err(source.error(too_large()));
    }
    let mut workbook = guarded(|| open(&source.bytes, format)).map_err(damaged)?;
    let all = workbook.sheets_metadata().to_vec();
    notes.outline.sheets = all.iter().map(|sheet| sheet.name.clone()).collect();
    let list =
        |names: &mut dyn Iterator<Item = &String>| names.map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ");
    let chosen = all.iter().enumerate().filter(|(_, sheet)| match &options.sheet {
        Some(name) => sheet.name.trim().to_lowercase() == name.trim().to_lowercase(),
        None => sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet,
    });
    let (mut candidates, mut room) = (Vec::new(), LARGEST_UNPACKED as usize);
    for (index, sheet) in chosen {
        let builder =
            Builder::new(Sheet::new(source.path.clone(), Some(sheet.name.clone())), options.hidden, &mut room);
        let read = guarded(|| match &mut workbook {
            Sheets::Xlsx(own) => xlsx::read(own, &source.bytes, index, builder),
            Sheets::Xls(own) => xls::read(own, &source.bytes, index, builder),
            Sheets::Xlsb(own) => read_binary(own, &sheet.name, builder),
            other => ods::read(other, &source.bytes, index, builder),
        });
        let (sheet, notes) = read.map_err(damaged)?;
        if sheet.len() > 0 {
            candidates.push((holds_data(&sheet), sheet, notes));
        }
    }
    candidates.sort_by(|a, b| b.0.cmp(&a.0));
    if candidates.is_empty() || candidates.get(1).is_some_and(|second| second.0 == candidates[0].0) {
        let (problem, names) = match &options.sheet {
            _ if !candidates.is_empty() => {
                ("several sheets could be meant".to_owned(), candidates.iter().filter_map(|own| own.1.name()).collect())
            }
            Some(name) => {
                (format!("no sheet {name:?} has anything in it"), all.iter().map(|sheet| sheet.name.as_str()).collect())
            }
            None => {
                ("found no sheet to read".to_owned(), all.iter().map(|sheet| sheet.name.as_str()).collect::<Vec<_>>())
            }
        };
        let error = source.error(format!("{problem}: it has {}", list(&mut all.iter().map(|sheet| &sheet.name))));
        return Err(error
            .advise("choose with {sheet}")
            .or_choose_among("sheet", names, |name| format!("Read the sheet {name:?}")));
    }
    let (_, sheet, own_notes) = candidates.remove(0);
    notes.outline.sheet.clone_from(&sheet.name);
    if all.len() > 1 {
        let mut others = all.iter().map(|other| &other.name).filter(|&name| Some(name) != sheet.name.as_ref());
        notes.push(format!("left out the other sheets: {}", list(&mut others)));
    }
    notes.extend(own_notes);
    Ok(sheet)
}

fn open(bytes: &[u8], format: Format) -> std::result::Result<Workbook<'_>, Failure> {
    let has = |part: &str| ZipArchive::new(Cursor::new(bytes)).is_ok_and(|mut archive| archive.by_name(part).is_ok());
    Ok(match format {
        Format::Xls => Sheets::Xls(Xls::new(Cursor::new(bytes)).map_err(|error| format!("{error}; is it encrypted?"))?),
        _ if has("word/document.xml") => return Err("it is a Word document".into()),
        _ if has("content.xml") => Sheets::Ods(Ods::new(Cursor::new(bytes))?),
        _ if has("xl/workbook.bin") => Sheets::Xlsb(Xlsb::new(Cursor::new(bytes))?),
        _ => Sheets::Xlsx(
            Xlsx::new(Cursor::new(bytes)).map_err(|error| format!("{error}; if it is an archive, unpack it first"))?,
        ),
    })
}

/// Excel's `.xlsb`, of which calamine gives no formats.
fn read_binary(workbook: &mut Xlsb<Cursor<&[u8]>>, name: &str, mut builder: Builder<'_>) -> Built {
    builder.formatting.merged = workbook.merge_cells_by_sheet_name(name)?;
    builder.push_all(&workbook.worksheet_range(name)?, &workbook.worksheet_formula(name).unwrap_or_default())?;
    let (sheet, mut notes) = builder.finish();
    notes.push("an .xlsb is read with its hidden rows, and without its number formats".into());
    Ok((sheet, notes))
}

/// calamine can panic on a damaged file.
fn guarded<T>(read: impl FnOnce() -> std::result::Result<T, Failure>) -> std::result::Result<T, Failure> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(read)).unwrap_or_else(|_| Err("it is damaged".into()))
}

/// The declared size if that is already too large; else the true one, as far as needed, since the declaration may lie.
fn unpacked_size(bytes: &[u8]) -> std::result::Result<u64, Failure> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    let mut declared: u64 = 0;
    for index in 0..archive.len() {
        declared = declared.saturating_add(archive.by_index_raw(index)?.size());
    }
    let mut total = if declared > LARGEST_UNPACKED { declared } else { 0 };
    for index in 0..archive.len() {
        let left = (LARGEST_UNPACKED + 1).saturating_sub(total);
        total += io::copy(&mut archive.by_index(index)?.take(left), &mut io::sink())?;
    }
    Ok(total)
}
