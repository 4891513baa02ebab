//! OpenDocument's `.ods`.

use std::io::Cursor;

use calamine::{Dimensions, Reader, Sheets};
use rustc_hash::FxHashMap;

use super::builder::{Builder, Built, Failure};
use super::formatting::{Formatting, NumberFormat};
use super::xml::{attribute, each_tag, number};

pub(super) fn read(
    workbook: &mut Sheets<Cursor<&[u8]>>,
    bytes: &[u8],
    index: usize,
    mut builder: Builder<'_>,
) -> Built {
    let name = workbook.sheets_metadata()[index].name.clone();
    builder.formatting = formatting(bytes, index)?;
    builder.push_all(&workbook.worksheet_range(&name)?, &workbook.worksheet_formula(&name)?)?;
    Ok(builder.finish())
}

/// The cell styles that show leading zeros, with their digits.
fn padded_styles(bytes: &[u8]) -> FxHashMap<String, usize> {
    let (mut current, mut digits, mut styles) = (None, FxHashMap::default(), FxHashMap::default());
    for path in ["styles.xml", "content.xml"] {
        // A workbook need not have the first, and a fault in the second is reported elsewhere.
        let _ = each_tag(bytes, path, |name, tag| match name {
            "number-style" => current = attribute(tag, "name"),
            "number" => {
                digits.extend(current.take().zip(number(tag, "min-integer-digits").filter(|n| (2..=30).contains(n))))
            }
            "style" => {
                let own = attribute(tag, "data-style-name").and_then(|name| digits.get(&name));
                styles.extend(attribute(tag, "name").zip(own.map(|&digits| digits as usize)));
            }
            _ => {}
        });
    }
    styles
}

fn formatting(bytes: &[u8], index: usize) -> Result<Formatting, Failure> {
    let (padded, mut formatting) = (padded_styles(bytes), Formatting::default());
    let (mut tables, mut row, mut next_row, mut column, mut declared) = (0, 0, 0_u32, 0_u32, 0_u32);
    let mut column_styles = Vec::new();
    each_tag(bytes, "content.xml", |name, tag| {
        tables += usize::from(name == "table");
        let count = |name| number(tag, name).unwrap_or(1).max(1);
        let advance = |next: &mut u32, name| {
            let first = std::mem::replace(next, next.saturating_add(count(name)));
            first..=*next - 1
        };
        let is_hidden = || attribute(tag, "visibility").is_some_and(|value| value != "visible");
        match name {
            _ if tables != index + 1 => {}
            "table-column" => {
                let columns = advance(&mut declared, "number-columns-repeated");
                formatting.hidden_columns.extend(is_hidden().then(|| columns.clone()));
                column_styles.extend(attribute(tag, "default-cell-style-name").map(|style| (columns, style)));
            }
            "table-row" => {
                let rows = advance(&mut next_row, "number-rows-repeated");
                (row, column) = (*rows.start(), 0);
                formatting.hidden_rows.extend(is_hidden().then_some(rows));
            }
            "table-cell" | "covered-table-cell" => {
                let (columns, kind) = (advance(&mut column, "number-columns-repeated"), attribute(tag, "value-type"));
                let (start, spans) =
                    ((row, *columns.start()), (count("number-rows-spanned"), count("number-columns-spanned")));
                let end = (start.0.saturating_add(spans.0 - 1), start.1.saturating_add(spans.1 - 1));
                formatting.merged.extend((start != end).then_some(Dimensions { start, end }));
                let inherited = || column_styles.iter().find(|own| own.0.contains(&start.1)).map(|own| own.1.clone());
                let digits = || padded.get(&attribute(tag, "style-name").or_else(inherited)?).copied();
                let format = match kind.as_deref() {
                    Some("percentage") => Some(NumberFormat::Percent),
                    Some("float") => digits().map(NumberFormat::Digits),
                    _ => None,
                };
                formatting.numbers.extend(
                    format.map(|format| {
                        (Dimensions { start, end: (next_row.saturating_sub(1), *columns.end()) }, format)
                    }),
                );
            }
            _ => {}
        }
    })?;
    Ok(formatting)
}
