//! The sheet that says what is to be made of one style, or picked if its cartons exist.
//!
//! It has a row for each item and a column for each pack, so that it fits a page's width however many colours there are.

use super::grids::blank_if_zero;
use crate::family::retail::packs::{has_cartons, is_picked};
use crate::family::retail::report::buy::StyleBuy;
use crate::family::retail::report::understood::size_columns;
use crate::reader::sizes::size_of;
use crate::report::table::{Cell, Table};

pub(super) fn supplier(style: &StyleBuy<'_>) -> Table {
    let mut sheet = SupplierSheet::new(style);
    sheet.add_items();
    sheet.add_totals();
    if has_cartons(style.definition) {
        sheet.add_cartons();
    }
    if style.colours.len() > 1 {
        sheet.add_totals_by_size();
    }
    let totals = sheet.table.rows.len() - style.definition.items.len();
    Table { totals, ..sheet.table }
}

/// The first cells of a row. The colour and the code have columns only if some item has one.
#[derive(Default)]
struct RowLabels<'a> {
    colour: Option<&'a str>,
    size: Option<&'a str>,
    code: Option<&'a str>,
}

struct SupplierSheet<'a> {
    style: &'a StyleBuy<'a>,
    /// The packs that have a column: those that are shipped, and all cartons that exist.
    packs: Vec<usize>,
    has_colours: bool,
    has_codes: bool,
    table: Table,
}

impl<'a> SupplierSheet<'a> {
    fn new(style: &'a StyleBuy<'a>) -> Self {
        let has_column = |&pack: &usize| style.ordered[pack] > 0 || style.cartons_left[pack].is_some();
        let title = if is_picked(style.definition) { "Pick list" } else { "Supplier" };
        let mut sheet = Self {
            style,
            packs: (0..style.plan.packs.len()).filter(has_column).collect(),
            has_colours: style.definition.items.iter().any(|item| item.group.is_some()),
            has_codes: style.definition.items.iter().any(|item| item.code.is_some()),
            table: Table::new(title, Vec::<String>::new()),
        };
        let label_headers =
            sheet.label_cells(RowLabels { colour: Some("colour"), size: Some("size"), code: Some("code") });
        let headers = &mut sheet.table.headers;
        headers.extend(label_headers.iter().map(Cell::to_string));
        headers.extend(sheet.packs.iter().map(|&pack| style.pack_names[pack].clone()));
        if style.plan.loose.is_some() {
            headers.push("loose units".to_owned());
        }
        headers.push("total".to_owned());
        sheet
    }

    /// Each item's units in each pack, and its units in the whole order.
    fn add_items(&mut self) {
        let style = self.style;
        for index in style.items_in_order() {
            let item = &style.definition.items[index];
            let labels =
                RowLabels { colour: item.group.as_deref(), size: Some(size_of(item)), code: item.code.as_deref() };
            let in_one_pack = self.for_each_pack(|pack| style.plan.packs[pack][index].into());
            let loose = style.item_balances()[index].loose;
            let total = self.units_supplied(&[index]).iter().sum::<u64>() + loose;
            self.add_row(labels, &in_one_pack, loose, Some(total));
        }
    }

    fn add_totals(&mut self) {
        let style = self.style;
        let (packs_label, units_label) = if is_picked(style.definition) {
            ("Cartons to pick", "Units to pick")
        } else {
            ("Packs to order", "Units to order")
        };
        self.add_row(self.title("Units per pack"), &self.for_each_pack(|pack| style.pack_size(pack)), 0, None);
        self.add_summed_row(self.title(packs_label), &self.for_each_pack(|pack| self.supplied(pack)), 0);
        let all_items: Vec<usize> = style.items_in_order().collect();
        self.add_summed_row(self.title(units_label), &self.units_supplied(&all_items), self.loose_units(&all_items));
    }

    /// The cartons that are taken from the warehouse beside the order, and those that stay there.
    fn add_cartons(&mut self) {
        let style = self.style;
        if !is_picked(style.definition) {
            let picked = self.for_each_pack(|pack| style.ordered[pack] - self.supplied(pack));
            self.add_summed_row(self.title("Cartons to pick"), &picked, 0);
        }
        let left = self.for_each_pack(|pack| style.cartons_left[pack].unwrap_or(0).into());
        self.add_summed_row(self.title("Cartons left"), &left, 0);
    }

    /// The units of each size over all colours.
    fn add_totals_by_size(&mut self) {
        let style = self.style;
        for size in size_columns(style.definition) {
            let items: Vec<usize> =
                style.items_in_order().filter(|&item| size_of(&style.definition.items[item]) == size).collect();
            let labels = RowLabels { colour: Some("of which size"), size: Some(size), code: None };
            self.add_summed_row(labels, &self.units_supplied(&items), self.loose_units(&items));
        }
    }

    /// How many of a pack the sheet asks for. Beside packs that are to be made, cartons that exist count for none.
    fn supplied(&self, pack: usize) -> u64 {
        let exists = self.style.cartons_left[pack].is_some();
        if exists && !is_picked(self.style.definition) { 0 } else { self.style.ordered[pack] }
    }

    /// For each pack's column, the units of these items in all packs of that type that the sheet asks for.
    fn units_supplied(&self, items: &[usize]) -> Vec<u64> {
        self.for_each_pack(|pack| {
            let in_one_pack: u64 = items.iter().map(|&item| u64::from(self.style.plan.packs[pack][item])).sum();
            self.supplied(pack) * in_one_pack
        })
    }

    fn loose_units(&self, items: &[usize]) -> u64 {
        items.iter().map(|&item| self.style.item_balances()[item].loose).sum()
    }

    fn for_each_pack(&self, count: impl Fn(usize) -> u64) -> Vec<u64> {
        self.packs.iter().map(|&pack| count(pack)).collect()
    }

    /// Labels that put a row's title in the first column.
    fn title(&self, title: &'a str) -> RowLabels<'a> {
        if self.has_colours {
            RowLabels { colour: Some(title), ..RowLabels::default() }
        } else {
            RowLabels { size: Some(title), ..RowLabels::default() }
        }
    }

    fn label_cells(&self, labels: RowLabels<'_>) -> Vec<Cell> {
        let mut cells = Vec::new();
        if self.has_colours {
            cells.push(labels.colour.into());
        }
        cells.push(labels.size.into());
        if self.has_codes {
            cells.push(labels.code.into());
        }
        cells
    }

    /// Adds a row whose total is the sum of its other cells.
    fn add_summed_row(&mut self, labels: RowLabels<'_>, by_pack: &[u64], loose: u64) {
        self.add_row(labels, by_pack, loose, Some(by_pack.iter().sum::<u64>() + loose));
    }

    fn add_row(&mut self, labels: RowLabels<'_>, by_pack: &[u64], loose: u64, total: Option<u64>) {
        let mut cells = self.label_cells(labels);
        cells.extend(by_pack.iter().map(|&count| blank_if_zero(count)));
        if self.style.plan.loose.is_some() {
            cells.push(blank_if_zero(loose));
        }
        cells.push(total.into());
        self.table.push(cells);
    }
}
