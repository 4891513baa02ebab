//! Reads a sheet of Excel's old `.xls`.
//!
//! calamine gives only the values, so the formatting is read here from the records that Microsoft's MS-XLS specifies.

use std::io::{Cursor, Read};

use calamine::{Reader, Xls};
use rustc_hash::FxHashMap;

use super::builder::{Builder, BuiltSheet, Failure};
use super::formatting::{Formatting, NumberFormat, Position};

// The types of record, by their names in MS-XLS.
const FORMULA: u16 = 0x06;
const EOF: u16 = 0x0a;
/// The width and visibility of some columns.
const COL_INFO: u16 = 0x7d;
/// A sheet's name, and the offset of its records.
const BOUND_SHEET: u16 = 0x85;
/// Short numbers in adjacent cells of a row.
const MUL_RK: u16 = 0xbd;
/// A cell style.
const XF: u16 = 0xe0;
const NUMBER: u16 = 0x203;
const ROW: u16 = 0x208;
/// A number in its short form.
const RK: u16 = 0x27e;
/// The code of a number format.
const FORMAT: u16 = 0x41e;

const BUILT_IN_PERCENT_FORMATS: [u32; 2] = [9, 10];
const EXCEL_95_VERSION: u32 = 0x500;
const HIDDEN_ROW_FLAG: u32 = 0x20;
const HIDDEN_COLUMN_FLAG: u32 = 1;

pub(super) fn read(
    workbook: &mut Xls<Cursor<&[u8]>>,
    bytes: &[u8],
    index: usize,
    mut builder: Builder<'_>,
) -> Result<BuiltSheet, Failure> {
    let name = workbook.sheets_metadata()[index].name.clone();
    // calamine opens some files that cfb refuses. Their values are then read without their formats.
    let stream = workbook_stream(bytes).unwrap_or_default();
    builder.formatting =
        Formatting { merged: workbook.merge_cells_by_sheet_name(&name)?, ..read_formatting(&stream, index) };
    builder.push_all(&workbook.worksheet_range(&name)?, &workbook.worksheet_formula(&name)?)?;
    Ok(builder.finish())
}

/// The stream of records within the compound file.
fn workbook_stream(bytes: &[u8]) -> std::io::Result<Vec<u8>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes))?;
    let path = if file.exists("Workbook") { "Workbook" } else { "Book" };
    let mut stream = Vec::new();
    file.open_stream(path)?.read_to_end(&mut stream)?;
    Ok(stream)
}

/// The little-endian 16-bit number at an offset, or 0 past the end.
fn word(bytes: &[u8], offset: usize) -> u32 {
    bytes.get(offset..offset + 2).map_or(0, |pair| u16::from_le_bytes([pair[0], pair[1]]).into())
}

struct Record<'a> {
    kind: u16,
    data: &'a [u8],
}

/// The records up to the next `EOF`, which ends the workbook's globals and each sheet.
fn records(mut bytes: &[u8]) -> impl Iterator<Item = Record<'_>> {
    std::iter::from_fn(move || {
        let kind = word(bytes, 0) as u16;
        let length = word(bytes, 2) as usize;
        let (data, rest) = bytes.get(4..)?.split_at_checked(length)?;
        bytes = rest;
        (kind != EOF).then_some(Record { kind, data })
    })
}

/// What the records before the first sheet say of the whole workbook.
#[derive(Default)]
struct Globals {
    format_by_style: Vec<Option<NumberFormat>>,
    /// Where in the stream each sheet's records begin.
    sheet_offsets: Vec<usize>,
}

fn read_globals(stream: &[u8]) -> Globals {
    let code_offset = if word(stream, 4) == EXCEL_95_VERSION { 3 } else { 5 };
    let mut format_by_id = FxHashMap::from_iter(BUILT_IN_PERCENT_FORMATS.map(|id| (id, Some(NumberFormat::Percent))));
    let mut globals = Globals::default();
    for Record { kind, data } in records(stream) {
        match kind {
            FORMAT => {
                // The codes that matter are ASCII, whether a character takes one byte or two.
                let code: String =
                    data.iter().skip(code_offset).filter(|&&byte| byte != 0).map(|&byte| char::from(byte)).collect();
                format_by_id.insert(word(data, 0), NumberFormat::of(&code));
            }
            XF => globals.format_by_style.push(format_by_id.get(&word(data, 2)).copied().flatten()),
            BOUND_SHEET => globals.sheet_offsets.push((word(data, 0) | word(data, 2) << 16) as usize),
            _ => {}
        }
    }
    globals
}

/// The hidden rows and columns and the number formats of the sheet at `index`.
fn read_formatting(stream: &[u8], index: usize) -> Formatting {
    let globals = read_globals(stream);
    let sheet = globals.sheet_offsets.get(index).and_then(|&offset| stream.get(offset..)).unwrap_or_default();
    let mut formatting = Formatting::default();
    for Record { kind, data } in records(sheet) {
        match kind {
            NUMBER | RK | FORMULA | MUL_RK => {
                // After the row and the first column, each cell of a MUL_RK takes six bytes, and begins with its style.
                let cells = if kind == MUL_RK { data.len().saturating_sub(6) / 6 } else { 1 };
                for cell in 0..cells {
                    let style = word(data, 4 + 6 * cell) as usize;
                    if let Some(&Some(format)) = globals.format_by_style.get(style) {
                        let position = Position { row: word(data, 0), column: word(data, 2) + cell as u32 };
                        formatting.add_number_format(position, format);
                    }
                }
            }
            ROW if word(data, 12) & HIDDEN_ROW_FLAG != 0 => {
                let row = word(data, 0);
                formatting.hidden_rows.push(row..=row);
            }
            COL_INFO if word(data, 8) & HIDDEN_COLUMN_FLAG != 0 => {
                formatting.hidden_columns.push(word(data, 0)..=word(data, 2));
            }
            _ => {}
        }
    }
    formatting.number_formats.sort_by_key(|block| block.first);
    formatting
}
