//! Reads a sheet of OpenDocument's `.ods`. Its formatting comes from the XML, since calamine gives only the values.

use std::io::Cursor;
use std::ops::RangeInclusive;

use calamine::{Dimensions, Reader, Sheets};
use quick_xml::events::BytesStart;
use rustc_hash::FxHashMap;

use super::builder::{Builder, BuiltSheet, Failure};
use super::formatting::{FormattedBlock, Formatting, NumberFormat, Position};
use super::xml::{attribute, each_tag, number};

pub(super) fn read(
    workbook: &mut Sheets<Cursor<&[u8]>>,
    bytes: &[u8],
    index: usize,
    mut builder: Builder<'_>,
) -> Result<BuiltSheet, Failure> {
    let name = workbook.sheets_metadata()[index].name.clone();
    builder.formatting = read_formatting(bytes, index)?;
    builder.push_all(&workbook.worksheet_range(&name)?, &workbook.worksheet_formula(&name)?)?;
    Ok(builder.finish())
}

/// The cell styles that show leading zeros, by name, with the digits that each pads a number to.
fn padded_styles(bytes: &[u8]) -> FxHashMap<String, usize> {
    let mut open_number_style = None;
    let mut digits_by_number_style = FxHashMap::default();
    let mut digits_by_cell_style = FxHashMap::default();
    for path in ["styles.xml", "content.xml"] {
        // A workbook need not have styles.xml, and a fault in content.xml is reported when its tables are read.
        let _ = each_tag(bytes, path, |name, tag| match name {
            "number-style" => open_number_style = attribute(tag, "name"),
            "number" => {
                if let Some(number_style) = open_number_style.take()
                    && let Some(digits @ 2..=30) = number(tag, "min-integer-digits")
                {
                    digits_by_number_style.insert(number_style, digits as usize);
                }
            }
            "style" => {
                if let Some(number_style) = attribute(tag, "data-style-name")
                    && let Some(&digits) = digits_by_number_style.get(&number_style)
                    && let Some(cell_style) = attribute(tag, "name")
                {
                    digits_by_cell_style.insert(cell_style, digits);
                }
            }
            _ => {}
        });
    }
    digits_by_cell_style
}

/// The formatting of the sheet at `index`.
fn read_formatting(bytes: &[u8], index: usize) -> Result<Formatting, Failure> {
    let mut scan = TableScan { padded_styles: padded_styles(bytes), ..TableScan::default() };
    let mut tables_begun = 0;
    each_tag(bytes, "content.xml", |name, tag| match name {
        "table" => tables_begun += 1,
        _ if tables_begun != index + 1 => {}
        "table-column" => scan.visit_column(tag),
        "table-row" => scan.visit_row(tag),
        "table-cell" | "covered-table-cell" => scan.visit_cell(tag),
        _ => {}
    })?;
    Ok(scan.formatting)
}

/// A pass over one table's tags. They give no positions, and each may stand for several rows, columns or cells.
#[derive(Default)]
struct TableScan {
    formatting: Formatting,
    /// The digits that a cell style pads to, by its name.
    padded_styles: FxHashMap<String, usize>,
    column_styles: Vec<ColumnStyle>,
    next_declared_column: u32,
    /// The first of the rows that the current row tag stands for.
    row: u32,
    next_row: u32,
    /// The column of the next cell in the current row.
    next_column: u32,
}

/// The style of the cells in some columns that name none themselves.
struct ColumnStyle {
    columns: RangeInclusive<u32>,
    name: String,
}

impl TableScan {
    fn visit_column(&mut self, tag: &BytesStart<'_>) {
        let columns = advance(&mut self.next_declared_column, count(tag, "number-columns-repeated"));
        if is_hidden(tag) {
            self.formatting.hidden_columns.push(columns.clone());
        }
        if let Some(name) = attribute(tag, "default-cell-style-name") {
            self.column_styles.push(ColumnStyle { columns, name });
        }
    }

    fn visit_row(&mut self, tag: &BytesStart<'_>) {
        let rows = advance(&mut self.next_row, count(tag, "number-rows-repeated"));
        self.row = *rows.start();
        self.next_column = 0;
        if is_hidden(tag) {
            self.formatting.hidden_rows.push(rows);
        }
    }

    fn visit_cell(&mut self, tag: &BytesStart<'_>) {
        let columns = advance(&mut self.next_column, count(tag, "number-columns-repeated"));
        let first = Position { row: self.row, column: *columns.start() };
        let last_merged = Position {
            row: first.row.saturating_add(count(tag, "number-rows-spanned") - 1),
            column: first.column.saturating_add(count(tag, "number-columns-spanned") - 1),
        };
        if last_merged != first {
            let area = Dimensions { start: (first.row, first.column), end: (last_merged.row, last_merged.column) };
            self.formatting.merged.push(area);
        }
        if let Some(format) = self.number_format(tag, first.column) {
            let last = Position { row: self.next_row.saturating_sub(1), column: *columns.end() };
            self.formatting.number_formats.push(FormattedBlock { first, last, format });
        }
    }

    fn number_format(&self, cell: &BytesStart<'_>, column: u32) -> Option<NumberFormat> {
        match attribute(cell, "value-type")?.as_str() {
            "percentage" => Some(NumberFormat::Percent),
            "float" => {
                let inherited = || self.column_styles.iter().find(|style| style.columns.contains(&column));
                let style = attribute(cell, "style-name").or_else(|| Some(inherited()?.name.clone()))?;
                self.padded_styles.get(&style).copied().map(NumberFormat::Digits)
            }
            _ => None,
        }
    }
}

/// An attribute that counts repeats or a span, which is at least 1.
fn count(tag: &BytesStart<'_>, name: &str) -> u32 {
    number(tag, name).unwrap_or(1).max(1)
}

fn is_hidden(tag: &BytesStart<'_>) -> bool {
    attribute(tag, "visibility").is_some_and(|value| value != "visible")
}

/// Moves `next` past `count` rows or columns, and returns those that it passed.
fn advance(next: &mut u32, count: u32) -> RangeInclusive<u32> {
    let first = *next;
    *next = first.saturating_add(count);
    first..=*next - 1
}
