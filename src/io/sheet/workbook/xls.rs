//! Excel's old `.xls`. The records are those of Microsoft's [MS-XLS].

use std::io::{Cursor, Read};

use calamine::{Reader, Xls};
use rustc_hash::FxHashMap;

use super::builder::{Builder, Built};
use super::formatting::{Formatting, NumberFormat};

const FORMULA: u16 = 0x06;
const EOF: u16 = 0x0a;
const COLUMNS: u16 = 0x7d;
const SHEET: u16 = 0x85;
const MANY_NUMBERS: u16 = 0xbd;
const CELL_STYLE: u16 = 0xe0;
const NUMBER: u16 = 0x203;
const ROW: u16 = 0x208;
const SHORT_NUMBER: u16 = 0x27e;
const FORMAT: u16 = 0x41e;

pub(super) fn read(workbook: &mut Xls<Cursor<&[u8]>>, bytes: &[u8], index: usize, mut builder: Builder<'_>) -> Built {
    let name = workbook.sheets_metadata()[index].name.clone();
    // calamine is the more lenient, and then the values are read without their formats.
    let stream = stream(bytes).unwrap_or_default();
    builder.formatting =
        Formatting { merged: workbook.merge_cells_by_sheet_name(&name)?, ..formatting(&stream, index) };
    builder.push_all(&workbook.worksheet_range(&name)?, &workbook.worksheet_formula(&name)?)?;
    Ok(builder.finish())
}

fn stream(bytes: &[u8]) -> std::io::Result<Vec<u8>> {
    let (mut file, mut stream) = (cfb::CompoundFile::open(Cursor::new(bytes))?, Vec::new());
    let path = if file.exists("Workbook") { "Workbook" } else { "Book" };
    file.open_stream(path)?.read_to_end(&mut stream).map(|_| stream)
}

fn word(bytes: &[u8], offset: usize) -> u32 {
    bytes.get(offset..offset + 2).map_or(0, |pair| u16::from_le_bytes([pair[0], pair[1]]).into())
}

/// Each record's type and contents, up to the end of the workbook's head or of a sheet.
fn records(mut bytes: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, (contents, rest)) =
            (word(bytes, 0) as u16, bytes.get(4..)?.split_at_checked(word(bytes, 2) as usize)?);
        bytes = rest;
        (kind != EOF).then_some((kind, contents))
    })
}

fn formatting(stream: &[u8], index: usize) -> Formatting {
    let mut codes = FxHashMap::from_iter([9, 10].map(|built_in| (built_in, Some(NumberFormat::Percent))));
    let (mut styles, mut starts, is_excel_95) = (Vec::new(), Vec::new(), word(stream, 4) == 0x500);
    for (kind, own) in records(stream) {
        match kind {
            FORMAT => {
                // The codes that matter are ASCII, whether a character takes one byte or two.
                let code: String = own
                    .iter()
                    .skip(if is_excel_95 { 3 } else { 5 })
                    .filter(|&&byte| byte != 0)
                    .map(|&byte| char::from(byte))
                    .collect();
                codes.insert(word(own, 0), NumberFormat::of(&code));
            }
            CELL_STYLE => styles.push(codes.get(&word(own, 2)).copied().flatten()),
            SHEET => starts.push((word(own, 0) | word(own, 2) << 16) as usize),
            _ => {}
        }
    }
    let mut formatting = Formatting::default();
    for (kind, own) in records(starts.get(index).and_then(|&start| stream.get(start..)).unwrap_or_default()) {
        let (first, second) = (word(own, 0), word(own, 2));
        let cells = match kind {
            NUMBER | SHORT_NUMBER | FORMULA => 1,
            MANY_NUMBERS => own.len().saturating_sub(6) / 6,
            _ => 0,
        };
        for cell in 0..cells {
            let format = styles.get(word(own, 4 + 6 * cell) as usize).copied().flatten();
            formatting.add_number((first, second + cell as u32), format);
        }
        formatting.hidden_rows.extend((kind == ROW && word(own, 12) & 0x20 != 0).then_some(first..=first));
        formatting.hidden_columns.extend((kind == COLUMNS && word(own, 8) & 1 != 0).then_some(first..=second));
    }
    formatting.numbers.sort_by_key(|own| own.0.start);
    formatting
}
