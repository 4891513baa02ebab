//! Finds the sheets that are not read, and no longer agree with the plan. An edit there would be lost without a word.

use rustc_hash::FxHashMap;

use super::sheets::open;
use crate::error::Note;
use crate::family::retail::report::Buy;
use crate::family::retail::report::tables::{self, PICK_LIST};
use crate::io::sheet::Quantities;
use crate::io::source::Source;
use crate::report::table::{Cell, Table};
use crate::report::words::first_few;
use crate::schema::PACK_CONTENTS;

/// The columns by which a sheet is compared with the plan's table, counted from 0.
struct Comparison {
    /// The columns that together name a row.
    keys: &'static [usize],
    figure: usize,
}

const CARTONS_BY_PACK: Comparison = Comparison { keys: &[2], figure: 5 };
const QUANTITY_BY_STORE_AND_SKU: Comparison = Comparison { keys: &[0, 1], figure: 2 };

/// A warning if the workbook's purchase order, or else its sheet of deliveries, differs from that of the `buy`.
pub(super) fn warn_of_stale_sheet(buy: &Buy<'_>, source: &Source) -> Option<Note> {
    warn_if_different(&tables::purchase_order(buy), &CARTONS_BY_PACK, source)
        .or_else(|| warn_if_different(&tables::deliveries(buy), &QUANTITY_BY_STORE_AND_SKU, source))
}

/// Compares the `table` with the sheet of the same title, if the workbook has one.
fn warn_if_different(table: &Table, columns: &Comparison, source: &Source) -> Option<Note> {
    let sheet = open(source, &table.title).ok()?.sheet;
    // For each row's name, the table's figure less the sheet's.
    let mut differences = FxHashMap::<String, f64>::default();
    for row in &table.rows[..table.rows.len() - table.totals] {
        let key: Vec<String> = columns.keys.iter().map(|&column| row[column].to_string()).collect();
        let figure = if let Cell::Number(number) = row[columns.figure] { number } else { 0.0 };
        *differences.entry(key.join(" ")).or_default() += figure;
    }
    for row in sheet.rows().skip(1) {
        let key: Option<Vec<&str>> = columns.keys.iter().map(|&column| Some(row.get(column as u32)?.name())).collect();
        let Some(key) = key else { continue };
        let figure = row.get(columns.figure as u32).and_then(Quantities::roughly).unwrap_or(0.0);
        *differences.entry(key.join(" ")).or_default() -= figure;
    }
    differences.retain(|_, difference| *difference != 0.0);
    if differences.is_empty() {
        return None;
    }
    let mut names: Vec<String> = differences.keys().map(|name| format!("{name:?}")).collect();
    names.sort_unstable();
    Some(Note::warning(format!(
        "the sheet {:?} differs from the plan in {}; only the sheets {PICK_LIST:?} and {PACK_CONTENTS:?} are read, \
         and a workbook that is written from this one follows them",
        table.title,
        first_few(&names)
    )))
}
