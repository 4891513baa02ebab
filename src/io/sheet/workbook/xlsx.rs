//! Excel's `.xlsx`.

use std::io::Cursor;

use calamine::{Data, DataRef, Reader, Xlsx};

use super::builder::{Builder, Built, Failure};
use super::formatting::{Formatting, NumberFormat};
use super::xml::{attribute, each_tag, is_set, number};
use crate::error::Note;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Streams the cells, so that one stray cell in a far corner costs nothing.
pub(super) fn read(workbook: &mut Workbook<'_>, bytes: &[u8], index: usize, mut builder: Builder<'_>) -> Built {
    let name = workbook.sheets_metadata()[index].name.clone();
    let (mut ids, mut awaits_calculation, mut target) = (Vec::new(), false, String::new());
    each_tag(bytes, "xl/workbook.xml", |tag_name, tag| match tag_name {
        "sheet" => ids.push(attribute(tag, "id")),
        "calcPr" => awaits_calculation = is_set(tag, "fullCalcOnLoad"),
        _ => {}
    })?;
    each_tag(bytes, "xl/_rels/workbook.xml.rels", |_, tag| {
        if ids.get(index) == Some(&attribute(tag, "Id")) {
            target = attribute(tag, "Target").unwrap_or_default();
        }
    })?;
    let path = format!("xl/{}", target.trim_start_matches('/').trim_start_matches("xl/"));
    let contents = scan(bytes, &path, &mut builder.formatting)?;
    if contents.has_merged_cells {
        builder.formatting.merged = workbook.merge_cells_by_sheet_name(&name)?;
    }
    read_number_formats(workbook, &name, &mut builder.formatting)?;
    let all_zero = contents.formulas > 0 && are_all_formulas_zero(workbook, &name)?;
    builder.is_uncalculated = all_zero && awaits_calculation;
    let doubt = all_zero && !awaits_calculation && contents.formulas > 1;

    let mut cells = workbook.worksheet_cells_reader(&name)?;
    while let Some(cell) = cells.next_cell_with_formula()? {
        builder.push(cell.pos, &Data::from(cell.value), cell.formula.is_some())?;
    }
    let (sheet, mut notes) = builder.finish();
    notes.extend(doubt.then(|| Note::warning("every formula gives 0 or nothing, so check that they were calculated")));
    Ok((sheet, notes))
}

#[derive(Default)]
struct Contents {
    formulas: usize,
    has_merged_cells: bool,
}

/// Finds the hidden rows and columns, which calamine does not report.
fn scan(bytes: &[u8], path: &str, formatting: &mut Formatting) -> Result<Contents, Failure> {
    let (mut contents, mut row) = (Contents::default(), 0_u32);
    each_tag(bytes, path, |name, tag| match name {
        "row" => {
            row = number(tag, "r").unwrap_or(row.saturating_add(1)).max(1);
            formatting.hidden_rows.extend(is_set(tag, "hidden").then_some(row - 1..=row - 1));
        }
        "col" if is_set(tag, "hidden") => {
            let [first, last] = ["min", "max"].map(|name| number(tag, name).unwrap_or(0).saturating_sub(1));
            formatting.hidden_columns.push(first..=last);
        }
        "f" => contents.formulas += 1,
        "mergeCell" => contents.has_merged_cells = true,
        _ => {}
    })?;
    Ok(contents)
}

fn read_number_formats(workbook: &mut Workbook<'_>, name: &str, formatting: &mut Formatting) -> Result<(), Failure> {
    let mut cells = workbook.worksheet_cells_reader(name)?;
    let formats: Vec<Option<NumberFormat>> =
        cells.styles().iter().map(|style| NumberFormat::of(&style.number_format.as_ref()?.format_code)).collect();
    if formats.iter().any(Option::is_some) {
        while let Some((row, column, style)) = cells.next_style_id()? {
            formatting.numbers.extend(formats[style].map(|format| ((row, column), format)));
        }
    }
    Ok(())
}

/// Programs that write workbooks cannot calculate, and save 0 or nothing for every formula.
fn are_all_formulas_zero(workbook: &mut Workbook<'_>, name: &str) -> Result<bool, Failure> {
    let mut cells = workbook.worksheet_cells_reader(name)?;
    while let Some(cell) = cells.next_cell_with_formula()? {
        let is_zero = match &cell.value {
            DataRef::String(text) => text.is_empty(),
            value => matches!(value, DataRef::Empty | DataRef::Int(0) | DataRef::Float(0.0)),
        };
        if cell.formula.is_some() && !is_zero {
            return Ok(false);
        }
    }
    Ok(true)
}
