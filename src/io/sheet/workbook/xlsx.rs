//! Excel's `.xlsx`.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};

use super::builder::{Builder, Built, Failure, Formulas};
use super::formatting::{Formatting, NumberFormat};
use super::xml::{attribute, each_tag, is_set, number};
use crate::error::Note;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Streams the cells, so that one stray cell in a far corner costs nothing.
pub(super) fn read(workbook: &mut Workbook<'_>, bytes: &[u8], index: usize, mut builder: Builder<'_>) -> Built {
    let name = workbook.sheets_metadata()[index].name.clone();
    let scanned = scan(bytes, index, &mut builder.formatting);
    let contents = scanned
        .as_ref()
        .map_or(Contents { has_formulas: true, has_merged_cells: true, awaits_calculation: false }, |own| *own);
    builder.formatting.tells_blank_results = true;
    if contents.has_merged_cells {
        builder.formatting.merged = workbook.merge_cells_by_sheet_name(&name)?;
    }
    read_number_formats(workbook, &name, &mut builder.formatting)?;
    if contents.has_formulas {
        let (mut cells, mut formulas) = (workbook.worksheet_cells_reader(&name)?, Formulas::default());
        while let Some(cell) = cells.next_cell_with_formula()? {
            cell.formula.is_some().then(|| formulas.add(&cell.value.into()));
        }
        builder.set_formulas(formulas, contents.awaits_calculation);
    }

    let mut cells = workbook.worksheet_cells_reader(&name)?;
    while let Some(cell) = cells.next_cell_with_formula()? {
        builder.push(cell.pos, &Data::from(cell.value), cell.formula.is_some())?;
    }
    let (sheet, mut notes) = builder.finish();
    notes.extend(scanned.err().map(|cause| Note::warning(format!("could not tell which rows are hidden: {cause}"))));
    Ok((sheet, notes))
}

#[derive(Clone, Copy, Default)]
struct Contents {
    has_formulas: bool,
    has_merged_cells: bool,
    awaits_calculation: bool,
}

/// The part that a relationship of the part at `path` leads to.
fn related(bytes: &[u8], path: &str, field: &str, is_meant: impl Fn(&str) -> bool) -> Result<String, Failure> {
    let ((folder, name), mut target) = (path.split_at(path.rfind('/').map_or(0, |at| at + 1)), None);
    each_tag(bytes, &format!("{folder}_rels/{name}.rels"), |_, tag| {
        if attribute(tag, field).is_some_and(|own| is_meant(&own)) {
            target = attribute(tag, "Target");
        }
    })?;
    let target = target.ok_or("a part of it is not linked")?.replace('\\', "/");
    Ok(match target.strip_prefix('/') {
        None if !target.starts_with(folder) => format!("{folder}{target}"),
        absolute => absolute.unwrap_or(&target).to_owned(),
    })
}

/// Finds the hidden rows and columns, which calamine does not report.
fn scan(bytes: &[u8], index: usize, formatting: &mut Formatting) -> Result<Contents, Failure> {
    let book =
        related(bytes, "", "Type", |kind| kind.ends_with("/officeDocument")).unwrap_or("xl/workbook.xml".to_owned());
    let (mut contents, mut ids, mut row) = (Contents::default(), Vec::new(), 0_u32);
    each_tag(bytes, &book, |name, tag| match name {
        "sheet" => ids.push(attribute(tag, "id").unwrap_or_default()),
        "calcPr" => contents.awaits_calculation = is_set(tag, "fullCalcOnLoad"),
        _ => {}
    })?;
    let path = related(bytes, &book, "Id", |id| ids.get(index).is_some_and(|own| own == id))?;
    each_tag(bytes, &path, |name, tag| match name {
        "row" => {
            row = number(tag, "r").unwrap_or(row.saturating_add(1)).max(1);
            formatting.hidden_rows.extend(is_set(tag, "hidden").then_some(row - 1..=row - 1));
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
            formatting.add_number((row, column), formats.get(style).copied().flatten());
        }
    }
    Ok(())
}
