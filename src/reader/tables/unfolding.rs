//! Writes out in full what an export folds together. An order's fields are copied from its first line to the others,
//! and a style, a colour and a size that share a name or stand among options get a column each.

use rustc_hash::FxHashMap;

use super::item_parts::PartsSource;
use super::orders::Orders;
use super::table::Table;
use crate::error::Result;
use crate::io::sheet::{Cell, Kind, LooseCell, LooseRow, PART, Row, Sheet, SheetOptions};
use crate::reader::words::labels::{Label, Wanted};
use crate::reader::words::variants::{ONE_SIZE, Variant};

/// How to unfold one file, with what carries over from one part of it to the next.
#[derive(Clone)]
pub(crate) struct Unfolding {
    /// The header's row number.
    header_row: u32,
    /// Whether the header is a single cell. In a wider table, a cell that stands alone is a heading or a note.
    has_one_column: bool,
    orders: Option<Orders>,
    parts_source: Option<PartsSource>,
    variant_cache: FxHashMap<String, Variant>,
}

impl Unfolding {
    /// None if the table has nothing folded. With `has_item_list`, items are known by their codes and stay whole.
    pub fn of(table: &Table<'_>, options: &SheetOptions, wanted: Wanted, has_item_list: bool) -> Option<Self> {
        let orders = Orders::of(table);
        let items_stay_whole = has_item_list || wanted == Wanted::StockByCode;
        let parts_source = if items_stay_whole { None } else { PartsSource::of(table, options, wanted) };
        if orders.is_none() && parts_source.is_none() {
            return None;
        }
        Some(Self {
            header_row: table.header().number,
            has_one_column: table.header().cells().len() == 1,
            orders,
            parts_source,
            variant_cache: FxHashMap::default(),
        })
    }

    /// Refuses names such as "2× Tee - S, 1× Tee - M", which hold several items.
    pub fn refuse_whole_orders(&self, table: &Table<'_>) -> Result<()> {
        let Some(PartsSource::Name { column: index, .. }) = self.parts_source else { return Ok(()) };
        match table.columns.iter().find(|column| column.index == index) {
            Some(names) if names.share(begins_with_count) > 0.9 => {
                let cause =
                    format!("{} holds whole orders; export a row for each line of an order", names.with_examples());
                Err(table.error_at(names, cause))
            }
            _ => Ok(()),
        }
    }

    /// The column that numbers the orders, if their fields are copied.
    pub fn order_column(&self) -> Option<u32> {
        self.orders.as_ref().map(|orders| orders.key_column)
    }

    /// Profiles the `table` again, in the `unfolded` sheet that [`Self::apply`] made of it.
    pub fn unfolded_table<'a>(&self, table: &Table<'_>, unfolded: &'a Sheet) -> Table<'a> {
        let split_columns = self.parts_source.as_ref().map(PartsSource::columns).unwrap_or_default();
        Table::with_header_at(unfolded, table.header_index, split_columns)
    }

    /// Unfolds a sheet, or the next part of a long file. The result has the same rows.
    pub fn apply(&mut self, sheet: &Sheet) -> Sheet {
        let mut unfolded = sheet.emptied();
        unfolded.merged.clone_from(&sheet.merged);
        for row in sheet.rows() {
            let is_heading_or_note = row.cells().len() == 1 && !self.has_one_column;
            if row.number <= self.header_row || is_heading_or_note {
                unfolded.append(row.loosen());
            } else {
                unfolded.append(self.unfold_row(row));
            }
        }
        unfolded
    }

    fn unfold_row<'a>(&'a mut self, row: Row<'a>) -> LooseRow<'a> {
        let LooseRow { number, fields, mut cells } = row.loosen();
        if let Some(orders) = &mut self.orders {
            for field in orders.fields_missing_from(row) {
                cells.push(LooseCell { column: field.column, kind: field.kind, text: &field.text });
            }
            cells.sort_by_key(|cell| cell.column);
        }
        let text_at = |wanted: u32| cells.iter().find(|cell| cell.column == wanted).map(|cell| cell.text);
        if let Some(source) = &self.parts_source
            && let Some(Variant { style, colour, size }) = source.variant(text_at, &mut self.variant_cache)
        {
            let size = size.as_deref().unwrap_or(ONE_SIZE);
            for (label, text) in [(Label::Style, style.as_str()), (Label::Colour, colour), (Label::Size, size)] {
                cells.push(LooseCell { column: source.main_column() + PART * label as u32, kind: Kind::Text, text });
            }
        }
        LooseRow { number, fields, cells }
    }
}

/// Whether the cell begins like "2× Tee".
fn begins_with_count(cell: Cell<'_>) -> bool {
    let parts = cell.text.split_once(['×', 'x', 'X']);
    parts.is_some_and(|(count, rest)| rest.starts_with(' ') && count.trim().parse::<u32>().is_ok())
}
