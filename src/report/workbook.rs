//! Tables as an `.xlsx` workbook that is set up for printing. No name is taken for a number or a formula.

use std::ops::Range;

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use super::table::{Cell, Table};
use crate::error::{Error, Result};

/// The widest column, in characters. Longer text wraps.
const WIDEST_COLUMN: usize = 60;

/// A column's width is judged on this many first rows, and on the totals.
const MEASURED_ROWS: usize = 2_000;

/// The height of one line of text, in points.
const LINE_HEIGHT: f64 = 15.0;
/// The tallest row that Excel allows, in points.
const TALLEST_ROW: f64 = 409.0;

/// A table of more characters across than this prints in landscape.
const PORTRAIT_WIDTH: usize = 100;

/// The most characters across one printed page. A table that shrank further could not be read.
const WIDEST_PAGE: usize = 400;

/// Excel's number for A4 paper.
const A4: u8 = 9;

/// A table of more rows is written through a temporary file, with a printed grid in place of each cell's borders.
const MOST_STYLED_ROWS: usize = 20_000;

/// The most rows on one sheet, a little under Excel's limit.
const MOST_ROWS: usize = 1_000_000;
/// The most page breaks that Excel allows on one sheet.
const MOST_BREAKS: usize = 1_023;

type XlsxResult<T> = std::result::Result<T, XlsxError>;

/// A sheet for each table, or several for a very long one, with the `title` at the top of each printed page.
pub(crate) fn xlsx(title: &str, tables: &[Table]) -> Result<Vec<u8>> {
    write_workbook(title, tables).map_err(|error| Error::failed(format!("the workbook could not be made: {error}")))
}

fn write_workbook(title: &str, tables: &[Table]) -> XlsxResult<Vec<u8>> {
    let mut workbook = Workbook::new();
    for table in tables {
        for first_row in (0..table.rows.len().max(1)).step_by(MOST_ROWS) {
            let sheet =
                if is_long(table) { workbook.add_worksheet_with_low_memory()? } else { workbook.add_worksheet() };
            write_sheet(sheet, title, table, first_row..table.rows.len().min(first_row + MOST_ROWS))?;
        }
    }
    workbook.save_to_buffer()
}

fn is_long(table: &Table) -> bool {
    table.rows.len() > MOST_STYLED_ROWS
}

/// Writes the table's header and some of its `rows`.
fn write_sheet(sheet: &mut Worksheet, title: &str, table: &Table, rows: Range<usize>) -> XlsxResult<()> {
    let styles: Vec<ColumnStyle> = (0..table.headers.len()).map(|column| ColumnStyle::of(table, column)).collect();
    for (column, (header, style)) in (0..).zip(table.headers.iter().zip(&styles)) {
        sheet.set_column_width(column, style.width as f64)?;
        sheet.write_string_with_format(0, column, header, &style.header)?;
    }
    for (table_row, sheet_row) in rows.clone().zip(1..) {
        for (column, (cell, style)) in (0_u16..).zip(table.rows[table_row].iter().zip(&styles)) {
            let is_bold = table.is_total(table_row) || table.is_bold(table_row, column.into());
            let format = if is_bold { &style.total } else { &style.body };
            write_cell(sheet, sheet_row, column, cell, format, table)?;
        }
    }
    if !is_long(table) {
        heighten_wrapped_rows(sheet, table, &styles)?;
    }
    set_page_breaks(sheet, table, &rows)?;
    let part = rows.start / MOST_ROWS + 1;
    let name = if part == 1 { table.title.clone() } else { format!("{} {part}", table.title) };
    sheet.set_name(name)?.set_freeze_panes(1, 1)?;
    set_up_page(sheet, title, styles.iter().map(|style| style.width).sum())
}

/// A column's width in characters, and the formats of its cells.
struct ColumnStyle {
    width: usize,
    header: Format,
    body: Format,
    total: Format,
}

impl ColumnStyle {
    fn of(table: &Table, column: usize) -> Self {
        let cells = || table.rows.iter().map(|row| &row[column]);
        let measured = cells().take(MEASURED_ROWS).chain(cells().rev().take(table.totals));
        let widest_cell = measured.map(|cell| text_width(&table.shown(cell))).max().unwrap_or(0);
        let width = 2 + widest_cell.max(text_width(&table.headers[column])).clamp(3, WIDEST_COLUMN);

        let has_text = cells().any(|cell| matches!(cell, Cell::Text(_)));
        let plain = Format::new()
            .set_align(FormatAlign::Top)
            .set_align(if has_text { FormatAlign::Left } else { FormatAlign::Right })
            .set_border(FormatBorder::Thin)
            .set_border_color(0xd8dde5);
        let header = plain.clone().set_bold().set_background_color(0xdfe5ee);
        let body = if width > WIDEST_COLUMN { plain.set_text_wrap() } else { plain };
        let total = body.clone().set_bold().set_background_color(0xf1f4f8);
        Self { width, header, body, total }
    }
}

/// The width of a text in characters. Chinese and Japanese ones count twice.
fn text_width(text: &str) -> usize {
    text.chars().map(|c| if c >= '\u{2e80}' { 2 } else { 1 }).sum()
}

/// Writes one cell of `table`. In a long table, only a rounded number gets the `format`.
fn write_cell(
    sheet: &mut Worksheet,
    row: u32,
    column: u16,
    cell: &Cell,
    format: &Format,
    table: &Table,
) -> XlsxResult<()> {
    let thousands = if table.groups_digits { "#,##" } else { "" };
    let with_places = |places: usize| format.clone().set_num_format(format!("{thousands}{:.places$}", 0.0));
    match cell {
        Cell::Empty if is_long(table) => return Ok(()),
        Cell::Text(text) if is_long(table) => sheet.write_string(row, column, text)?,
        &Cell::Number(number) if is_long(table) => sheet.write_number(row, column, number)?,
        Cell::Empty => sheet.write_blank(row, column, format)?,
        Cell::Text(text) => sheet.write_string_with_format(row, column, text, format)?,
        &Cell::Number(number) if table.groups_digits && number.fract() == 0.0 => {
            sheet.write_number_with_format(row, column, number, &with_places(0))?
        }
        &Cell::Number(number) => sheet.write_number_with_format(row, column, number, format)?,
        &Cell::Rounded(number, places) => sheet.write_number_with_format(row, column, number, &with_places(places))?,
    };
    Ok(())
}

/// Makes room for text that wraps. LibreOffice does not, and would print it over the next row.
fn heighten_wrapped_rows(sheet: &mut Worksheet, table: &Table, styles: &[ColumnStyle]) -> XlsxResult<()> {
    let wrapped: Vec<usize> = (0..styles.len()).filter(|&column| styles[column].width > WIDEST_COLUMN).collect();
    for (row, cells) in (1..).zip(&table.rows) {
        let lines_in = |&column: &usize| text_width(&cells[column].to_string()).div_ceil(WIDEST_COLUMN);
        let lines = wrapped.iter().map(lines_in).max().unwrap_or(1);
        if lines > 1 {
            sheet.set_row_height(row, (LINE_HEIGHT * lines as f64).min(TALLEST_ROW))?;
        }
    }
    Ok(())
}

/// Sets the table's page breaks that fall within `rows`, or none if they are too many. A long table also gets its grid.
fn set_page_breaks(sheet: &mut Worksheet, table: &Table, rows: &Range<usize>) -> XlsxResult<()> {
    let within_sheet = table.breaks.iter().filter(|&&row| row > rows.start && row < rows.end);
    let mut breaks: Vec<u32> = within_sheet.map(|row| (row - rows.start + 1) as u32).collect();
    if breaks.len() > MOST_BREAKS {
        breaks.clear();
    }
    sheet.set_print_gridlines(is_long(table)).set_page_breaks(&breaks)?;
    Ok(())
}

/// Sets the paper, and what every printed page repeats, for a table that is `width` characters across.
fn set_up_page(sheet: &mut Worksheet, title: &str, width: usize) -> XlsxResult<()> {
    if width > PORTRAIT_WIDTH {
        sheet.set_landscape();
    }
    let pages_across = width.div_ceil(WIDEST_PAGE) as u16;
    sheet.set_paper_size(A4).set_margins(0.5, 0.5, 0.8, 0.7, 0.35, 0.35).set_print_fit_to_pages(pages_across, 0);
    sheet.set_repeat_rows(0, 0)?.set_repeat_columns(0, 0)?;
    // In a header, &L and &R begin the left and right parts, and &A is the sheet's name.
    let title: String = title.chars().filter(|c| !c.is_control()).take(80).collect();
    sheet.set_header(format!("&L{}&R&A", title.replace('&', "&&"))).set_footer("&RPage &P of &N");
    Ok(())
}
