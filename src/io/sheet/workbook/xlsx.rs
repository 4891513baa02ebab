//! Reads a sheet of Excel's `.xlsx`. Its hidden rows and columns come from the XML, since calamine omits them.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};

use super::builder::{Builder, BuiltSheet, Failure, Formulas};
use super::formatting::{Formatting, NumberFormat, Position};
use super::xml::{attribute, each_tag, is_set, number};
use crate::error::Note;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Streams the cells, so that one stray cell in a far corner costs nothing.
pub(super) fn read(
    workbook: &mut Workbook<'_>,
    bytes: &[u8],
    index: usize,
    mut builder: Builder<'_>,
) -> Result<BuiltSheet, Failure> {
    let name = workbook.sheets_metadata()[index].name.clone();
    let scanned = scan(bytes, index, &mut builder.formatting);
    let contents = scanned.as_ref().unwrap_or(&Contents::ASSUMED);
    builder.formatting.tells_blank_results = true;
    if contents.has_merged_cells {
        builder.formatting.merged = workbook.merge_cells_by_sheet_name(&name)?;
    }
    read_number_formats(workbook, &name, &mut builder.formatting)?;
    if contents.has_formulas {
        builder.set_formulas(tally_formulas(workbook, &name)?, contents.awaits_calculation);
    }

    let mut cells = workbook.worksheet_cells_reader(&name)?;
    while let Some(cell) = cells.next_cell_with_formula()? {
        let (row, column) = cell.pos;
        builder.push(Position { row, column }, &Data::from(cell.value), cell.formula.is_some())?;
    }
    let mut built = builder.finish();
    if let Err(cause) = scanned {
        built.notes.push(Note::warning(format!("could not tell which rows are hidden: {cause}")));
    }
    Ok(built)
}

/// What a scan of a sheet's XML found. Each pass over the cells is slow, so those that would find nothing are skipped.
#[derive(Default)]
struct Contents {
    has_formulas: bool,
    has_merged_cells: bool,
    /// Whether the workbook asks to be calculated when it is opened.
    awaits_calculation: bool,
}

impl Contents {
    /// What is assumed if the scan fails, so that no pass is skipped.
    const ASSUMED: Self = Self { has_formulas: true, has_merged_cells: true, awaits_calculation: false };
}

fn tally_formulas(workbook: &mut Workbook<'_>, name: &str) -> Result<Formulas, Failure> {
    let mut cells = workbook.worksheet_cells_reader(name)?;
    let mut formulas = Formulas::default();
    while let Some(cell) = cells.next_cell_with_formula()? {
        if cell.formula.is_some() {
            formulas.add(&cell.value.into());
        }
    }
    Ok(formulas)
}

/// The path of a part that the part at `path` links to, by the last relationship whose attribute `field` `is_meant`.
fn related_part(bytes: &[u8], path: &str, field: &str, is_meant: impl Fn(&str) -> bool) -> Result<String, Failure> {
    let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
    let mut target = None;
    each_tag(bytes, &format!("{folder}_rels/{name}.rels"), |_, tag| {
        if attribute(tag, field).is_some_and(|value| is_meant(&value)) {
            target = attribute(tag, "Target");
        }
    })?;
    let target = target.ok_or("a part of it is not linked")?.replace('\\', "/");
    if let Some(from_root) = target.strip_prefix('/') {
        Ok(from_root.to_owned())
    } else if target.starts_with(folder) {
        Ok(target)
    } else {
        Ok(format!("{folder}{target}"))
    }
}

/// Adds the hidden rows and columns of the sheet at `index` to `formatting`, and says what else the sheet holds.
fn scan(bytes: &[u8], index: usize, formatting: &mut Formatting) -> Result<Contents, Failure> {
    let workbook_path = related_part(bytes, "", "Type", |kind| kind.ends_with("/officeDocument"))
        .unwrap_or("xl/workbook.xml".to_owned());
    let mut contents = Contents::default();
    let mut sheet_ids = Vec::new();
    each_tag(bytes, &workbook_path, |name, tag| match name {
        "sheet" => sheet_ids.push(attribute(tag, "id").unwrap_or_default()),
        "calcPr" => contents.awaits_calculation = is_set(tag, "fullCalcOnLoad"),
        _ => {}
    })?;
    let sheet_path =
        related_part(bytes, &workbook_path, "Id", |id| sheet_ids.get(index).is_some_and(|wanted| wanted == id))?;
    // The XML counts rows and columns from 1, and may leave out the number of a row that follows the last.
    let mut row = 0_u32;
    each_tag(bytes, &sheet_path, |name, tag| match name {
        "row" => {
            row = number(tag, "r").unwrap_or(row.saturating_add(1)).max(1);
            if is_set(tag, "hidden") {
                formatting.hidden_rows.push(row - 1..=row - 1);
            }
        }
        "col" if is_set(tag, "hidden") => {
            let [first, last] = ["min", "max"].map(|name| number(tag, name).unwrap_or(0).saturating_sub(1));
            formatting.hidden_columns.push(first..=last);
        }
        "f" => contents.has_formulas = true,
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
            if let Some(&Some(format)) = formats.get(style) {
                formatting.add_number_format(Position { row, column }, format);
            }
        }
    }
    Ok(())
}
