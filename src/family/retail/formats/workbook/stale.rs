//! Finds the sheets that are not read, and no longer agree with the plan. An edit there would be lost without a word.

use super::sheets::open;
use super::tally::{Columns, Tally};
use crate::error::Note;
use crate::family::retail::report::Buy;
use crate::family::retail::report::tables::{
    self, ALLOCATION, BY_STORE, DELIVERIES, LOOSE_UNITS, ORDER_BY_PACK, PICK_BY_PACK, PICK_LIST, PURCHASE_ORDER,
    WAREHOUSE,
};
use crate::io::source::Source;
use crate::report::table::Table;
use crate::report::words::first_few;
use crate::schema::PACK_CONTENTS;

/// The titles of the sheets that say again what is ordered or sent, with the columns that say it.
const RESTATEMENTS: [(&[&str], Columns); 8] = [
    (&[PURCHASE_ORDER], Columns::of_list(&["pack"], &["cartons"])),
    (&[DELIVERIES], Columns::of_list(&["store", "SKU"], &["quantity"])),
    (&[WAREHOUSE, ALLOCATION, LOOSE_UNITS], Columns::of_grid(&["store"])),
    (&[BY_STORE], Columns::of_list(&["store", "style"], &["delivery"])),
    (&["Order by SKU"], Columns::of_list(&["SKU"], &["quantity"])),
    (&[ORDER_BY_PACK, PICK_BY_PACK], Columns::of_list(&["pack"], &["packs", "cartons to pick"])),
    (&["Order by item", "Pick by item"], Columns::of_list(&["style", "item"], &["order", "pick", "ship"])),
    (&["Supplier", "Pick list by size"], Columns::of_grid(&["colour", "size", "code"])),
];

/// A warning about the first of the workbook's sheets that differs from that of the `buy`.
pub(super) fn warn_of_stale_sheet(buy: &Buy<'_>, source: &Source) -> Option<Note> {
    let tables = tables::lists_and_grids(buy);
    RESTATEMENTS.iter().find_map(|(titles, columns)| {
        let mut restating = tables.iter().filter(|table| titles.contains(&table.title.as_str()));
        restating.find_map(|table| warn_if_different(table, columns, source))
    })
}

/// Compares the `table` with the sheet of the same title, if the workbook has one.
fn warn_if_different(table: &Table, columns: &Columns, source: &Source) -> Option<Note> {
    let sheet = open(source, &table.title).ok()?.sheet;
    let rows = Tally::of_table(table, columns).rows_unlike(Tally::of_sheet(&sheet, columns));
    if rows.is_empty() {
        return None;
    }
    Some(Note::warning(format!(
        "the sheet {:?} differs from the plan in {}; only the sheets {PICK_LIST:?} and {PACK_CONTENTS:?} are read, \
         and a workbook that is written from this one follows them",
        table.title,
        first_few(&rows)
    )))
}
