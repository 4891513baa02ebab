//! Tables as a workbook that prints one page wide. A name stays text.

use std::ops::Range;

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

/// A longer table is written a row at a time through a temporary file, with a grid in place of each cell's borders.
const MOST_STYLED_ROWS: usize = 20_000;

/// Excel allows no more rows, and no more breaks between pages, on a sheet.
const MOST_ROWS: usize = 1_000_000;
const MOST_BREAKS: usize = 1_023;

/// A sheet for each table, or several for a very long one, with the `title` at the top of each printed page.
pub(crate) fn xlsx<'a>(title: &str, tables: &'a [Table]) -> Result<Vec<u8>> {
    let mut workbook = Workbook::new();
    let parts = |table: &'a Table| (0..table.rows.len().max(1)).step_by(MOST_ROWS).map(move |first| (table, first));
    let written = tables.iter().flat_map(parts).try_for_each(|(table, first)| {
        let is_long = table.rows.len() > MOST_STYLED_ROWS;
        let sheet = if is_long { workbook.add_worksheet_with_low_memory()? } else { workbook.add_worksheet() };
        write(sheet, title, table, first..table.rows.len().min(first + MOST_ROWS))
    });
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

fn write(sheet: &mut Worksheet, title: &str, table: &Table, rows: Range<usize>) -> std::result::Result<(), XlsxError> {
    let plain = Format::new().set_align(FormatAlign::Top).set_border(FormatBorder::Thin).set_border_color(0xd8dde5);
    let (heading, total) = (
        plain.clone().set_bold().set_background_color(0xdfe5ee),
        plain.clone().set_bold().set_background_color(0xf1f4f8),
    );
    let (mut widths, mut formats, is_long) = (Vec::new(), Vec::new(), table.rows.len() > MOST_STYLED_ROWS);
    for (column, header) in (0..).zip(&table.headers) {
        let cells = || table.rows.iter().map(|row| &row[usize::from(column)]);
        let sampled = cells().take(2_000).chain(cells().rev().take(table.totals));
        widths.push(
            2 + sampled
                .map(|cell| width(&if table.groups_digits { cell.grouped() } else { cell.to_string() }))
                .fold(width(header).max(3), usize::max)
                .min(WIDEST_COLUMN),
        );
        let is_text = cells().any(|cell| matches!(cell, Cell::Text(_)));
        let align = if is_text { FormatAlign::Left } else { FormatAlign::Right };
        sheet.set_column_width(column, widths[usize::from(column)] as f64)?;
        sheet.write_string_with_format(0, column, header, &heading.clone().set_align(align))?;
        let own = [&plain, &total].map(|format| format.clone().set_align(align));
        formats.push(
            own.map(|format| if widths[usize::from(column)] > WIDEST_COLUMN { format.set_text_wrap() } else { format }),
        );
    }
    let thousands = if table.groups_digits { "#,##" } else { "" };
    let with_places =
        |format: &Format, places: usize| format.clone().set_num_format(format!("{thousands}{:.places$}", 0.0));
    for (place, row) in rows.clone().zip(1..) {
        for ((cell, formats), column) in table.rows[place].iter().zip(&formats).zip(0..) {
            let format = &formats[usize::from(table.is_total(place))];
            match cell {
                Cell::Empty if is_long => continue,
                Cell::Text(text) if is_long => sheet.write_string(row, column, text)?,
                Cell::Number(number) if is_long => sheet.write_number(row, column, *number)?,
                Cell::Empty => sheet.write_blank(row, column, format)?,
                Cell::Text(text) => sheet.write_string_with_format(row, column, text, format)?,
                &Cell::Number(number) if table.groups_digits && number.fract() == 0.0 => {
                    sheet.write_number_with_format(row, column, number, &with_places(format, 0))?
                }
                Cell::Number(number) => sheet.write_number_with_format(row, column, *number, format)?,
                &Cell::Rounded(number, places) => {
                    sheet.write_number_with_format(row, column, number, &with_places(format, places))?
                }
            };
        }
    }
    if !is_long {
        fit_rows(sheet, table, &widths)?;
    }
    let breaks: Vec<u32> = table
        .breaks
        .iter()
        .filter(|&&own| own > rows.start && own < rows.end)
        .map(|own| (own - rows.start + 1) as u32)
        .collect();
    sheet.set_print_gridlines(is_long).set_page_breaks(if breaks.len() <= MOST_BREAKS { &breaks } else { &[] })?;
    let name =
        if rows.start == 0 { table.title.clone() } else { format!("{} {}", table.title, rows.start / MOST_ROWS + 1) };
    let (width, title) =
        (widths.iter().sum::<usize>(), title.chars().filter(|c| !c.is_control()).take(80).collect::<String>());
    if width > PORTRAIT_WIDTH {
        sheet.set_landscape();
    }
    sheet.set_name(name)?.set_freeze_panes(1, 1)?.set_repeat_rows(0, 0)?.set_repeat_columns(0, 0)?;
    sheet
        .set_paper_size(9)
        .set_margins(0.5, 0.5, 0.8, 0.7, 0.35, 0.35)
        .set_print_fit_to_pages(width.div_ceil(WIDEST_PAGE) as u16, 0);
    sheet.set_header(format!("&L{}&R&A", title.replace('&', "&&"))).set_footer("&RPage &P of &N");
    Ok(())
}
