//! Tables as a workbook that prints one page wide. A name stays text.

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use super::table::{Cell, Table};
use crate::error::{Error, Result};

/// Widths are in characters. Longer text wraps.
const WIDEST_COLUMN: usize = 60;

/// In points. Excel allows no taller row.
const LINE_HEIGHT: f64 = 15.0;
const TALLEST_ROW: f64 = 409.0;

/// A wider table prints in landscape.
const PORTRAIT_WIDTH: usize = 100;

/// A table prints on one page for each such width, since it could not be read if it shrank further.
const WIDEST_PAGE: usize = 400;

/// A sheet for each table, with the `title` at the top of each printed page.
pub(crate) fn xlsx(title: &str, tables: &[Table]) -> Result<Vec<u8>> {
    let mut workbook = Workbook::new();
    let written = tables.iter().try_for_each(|table| write(workbook.add_worksheet(), title, table));
    written
        .and_then(|()| workbook.save_to_buffer())
        .map_err(|error| Error::failed(format!("the workbook could not be made: {error}")))
}

/// Chinese and Japanese characters are twice as wide.
fn width(text: &str) -> usize {
    text.chars().map(|c| 1 + usize::from(c >= '\u{2e80}')).sum()
}

/// LibreOffice does not heighten a row for text that wraps, and prints it over the next.
fn fit_rows(sheet: &mut Worksheet, table: &Table, widths: &[usize]) -> std::result::Result<(), XlsxError> {
    let wrapped: Vec<usize> = (0..widths.len()).filter(|&column| widths[column] > WIDEST_COLUMN).collect();
    for (row, cells) in (1..).zip(&table.rows) {
        let lines = wrapped.iter().map(|&column| width(&cells[column].to_string()).div_ceil(WIDEST_COLUMN)).max();
        if let Some(lines) = lines.filter(|&lines| lines > 1) {
            sheet.set_row_height(row, (LINE_HEIGHT * lines as f64).min(TALLEST_ROW))?;
        }
    }
    Ok(())
}

fn write(sheet: &mut Worksheet, title: &str, table: &Table) -> std::result::Result<(), XlsxError> {
    let plain = Format::new().set_align(FormatAlign::Top).set_border(FormatBorder::Thin).set_border_color(0xd8dde5);
    let (heading, total) = (
        plain.clone().set_bold().set_background_color(0xdfe5ee),
        plain.clone().set_bold().set_background_color(0xf1f4f8),
    );
    let mut widths = Vec::new();
    for (column, header) in (0..).zip(&table.headers) {
        let cells = || table.rows.iter().map(|row| &row[usize::from(column)]);
        let sampled = cells().take(2_000).chain(cells().rev().take(table.totals));
        widths.push(
            2 + sampled.map(|cell| width(&cell.to_string())).fold(width(header).max(3), usize::max).min(WIDEST_COLUMN),
        );
        let is_text = cells().any(|cell| matches!(cell, Cell::Text(_)));
        let align = if is_text { FormatAlign::Left } else { FormatAlign::Right };
        sheet.set_column_width(column, widths[usize::from(column)] as f64)?;
        sheet.write_string_with_format(0, column, header, &heading.clone().set_align(align))?;
        let formats = [&plain, &total].map(|format| format.clone().set_align(align));
        let formats = formats
            .map(|format| if widths[usize::from(column)] > WIDEST_COLUMN { format.set_text_wrap() } else { format });
        for (row, cell) in cells().enumerate() {
            let (format, row) = (&formats[usize::from(table.is_total(row))], row as u32 + 1);
            match cell {
                Cell::Empty => sheet.write_blank(row, column, format)?,
                Cell::Text(text) => sheet.write_string_with_format(row, column, text, format)?,
                Cell::Number(number) => sheet.write_number_with_format(row, column, *number, format)?,
                &Cell::Rounded(number, places) => sheet.write_number_with_format(
                    row,
                    column,
                    number,
                    &format.clone().set_num_format(format!("{:.places$}", 0.0)),
                )?,
            };
        }
    }
    fit_rows(sheet, table, &widths)?;
    let (width, title) =
        (widths.iter().sum::<usize>(), title.chars().filter(|c| !c.is_control()).take(80).collect::<String>());
    if width > PORTRAIT_WIDTH {
        sheet.set_landscape();
    }
    sheet.set_name(&table.title)?.set_freeze_panes(1, 1)?.set_repeat_rows(0, 0)?.set_repeat_columns(0, 0)?;
    sheet
        .set_paper_size(9)
        .set_margins(0.5, 0.5, 0.8, 0.7, 0.35, 0.35)
        .set_print_fit_to_pages(width.div_ceil(WIDEST_PAGE) as u16, 0);
    sheet.set_header(format!("&L{}&R&A", title.replace('&', "&&"))).set_footer("&RPage &P of &N");
    Ok(())
}
