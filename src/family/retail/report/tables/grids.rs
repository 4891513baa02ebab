//! One style's plan as grids, with a column for each pack or each item.

use super::totals::{SHORT_AND_OVER, verb};
use crate::family::retail::packs::{has_cartons, is_picked};
use crate::family::retail::report::balance::Balance;
use crate::family::retail::report::buy::{Buy, StyleBuy};
use crate::family::retail::report::headlines::Labels;
use crate::report::table::{Cell, Table, row};
use crate::schema::PACK_CONTENTS;

pub(crate) const ALLOCATION: &str = "Allocation";
pub(crate) const LOOSE_UNITS: &str = "Loose units";
pub(crate) const WAREHOUSE: &str = "Warehouse";

/// A blank in place of 0, so that the counts that matter stand out.
pub(super) fn blank_if_zero(count: u64) -> Cell {
    if count == 0 { Cell::Empty } else { count.into() }
}

/// A table with these first columns, and then one for each item.
fn table_of_items(style: &StyleBuy<'_>, title: &str, first_headers: &[&str]) -> Table {
    let item_names = style.items_in_order().map(|item| style.definition.items[item].name.as_str());
    Table::new(title, first_headers.iter().copied().chain(item_names))
}

/// A row of a [`table_of_items`] that has one first column.
fn row_of_items(style: &StyleBuy<'_>, label: &str, units: &[u32]) -> Vec<Cell> {
    let mut cells = row![label];
    cells.extend(style.items_in_order().map(|item| Cell::from(units[item])));
    cells
}

/// Each pack's units of each item. With the cartons that are left, this sheet can be given as the next packs.
pub(super) fn pack_contents(style: &StyleBuy<'_>) -> Table {
    let has_cartons = has_cartons(style.definition);
    let mut table = table_of_items(style, PACK_CONTENTS, &["pack"]);
    if has_cartons {
        table.headers.push("cartons left".to_owned());
    }
    for (pack, units) in style.plan.packs.iter().enumerate() {
        let mut cells = row_of_items(style, &style.pack_names[pack], units);
        if has_cartons {
            cells.push(style.cartons_left[pack].into());
        }
        table.push(cells);
    }
    table
}

/// Each store's number of each pack, without totals, for other programs.
pub(super) fn allocation(style: &StyleBuy<'_>) -> Table {
    let mut table = Table::new(ALLOCATION, ["store"].into_iter().chain(style.pack_names.iter().map(String::as_str)));
    for (store, copies) in style.definition.stores.iter().zip(&style.plan.allocation) {
        let mut cells = row![&store.name];
        cells.extend(copies.iter().map(|&count| Cell::from(count)));
        table.push(cells);
    }
    table
}

/// Each store's loose units of each item. None if the plan can have none.
pub(super) fn loose_units(style: &StyleBuy<'_>) -> Option<Table> {
    let mut table = table_of_items(style, LOOSE_UNITS, &["store"]);
    for (store, units) in style.definition.stores.iter().zip(style.plan.loose.as_ref()?) {
        table.push(row_of_items(style, &store.name, units));
    }
    Some(table)
}

/// Each store's shortage and excess, and its surplus of each item, which is negative for a shortage.
pub(super) fn short_and_over(buy: &Buy<'_>, style: &StyleBuy<'_>) -> Table {
    let labels = Labels::of(buy);
    let mut table = table_of_items(style, SHORT_AND_OVER, &["store", labels.short, labels.over]);
    for (index, store) in style.definition.stores.iter().enumerate() {
        let balances = style.store_balances(index);
        let total: Balance = balances.iter().copied().sum();
        let mut cells = row![&store.name, total.short(), total.over()];
        cells.extend(style.items_in_order().map(|item| Cell::from(balances[item].surplus())));
        table.push(cells);
    }
    table
}

/// What the warehouse is to ship: each store's number of each pack in use, its sums, and a row of totals.
pub(crate) fn warehouse(style: &StyleBuy<'_>) -> Table {
    let plan = style.plan;
    let packs_in_use: Vec<usize> = (0..plan.packs.len()).filter(|&pack| style.ordered[pack] > 0).collect();
    let mut headers = vec!["store"];
    headers.extend(packs_in_use.iter().map(|&pack| style.pack_names[pack].as_str()));
    headers.push(if is_picked(style.definition) { "cartons" } else { "packs" });
    if plan.loose.is_some() {
        headers.push("loose units");
    }
    headers.push("units");

    let row_of = |label: &str, counts: &[u64]| {
        let (copies, sums) = counts.split_at(packs_in_use.len());
        let mut cells = row![label];
        cells.extend(copies.iter().map(|&count| blank_if_zero(count)));
        cells.extend(sums.iter().map(|&count| Cell::from(count)));
        cells
    };
    let mut totals = vec![0; headers.len() - 1];
    let mut table = Table::new(WAREHOUSE, headers);
    for (index, store) in style.definition.stores.iter().enumerate() {
        let mut counts: Vec<u64> = packs_in_use.iter().map(|&pack| plan.allocation[index][pack].into()).collect();
        counts.push(counts.iter().sum());
        if let Some(loose) = &plan.loose {
            counts.push(loose[index].iter().map(|&units| u64::from(units)).sum());
        }
        counts.push(style.shipped_to(index).iter().sum());
        for (total, count) in totals.iter_mut().zip(&counts) {
            *total += count;
        }
        table.push(row_of(&store.name, &counts));
    }
    table.push(row_of("Total", &totals));
    table.totals = 1;
    table
}

/// A row for each pack with its contents in words, for the terminal.
pub(crate) fn packs_in_brief(style: &StyleBuy<'_>) -> Table {
    let has_cartons = has_cartons(style.definition);
    let mut headers = vec!["pack", "units", verb(std::slice::from_ref(style))];
    if has_cartons {
        headers.push("left");
    }
    headers.push("contents");
    let mut table = Table::new("Packs", headers);
    for (pack, units) in style.plan.packs.iter().enumerate() {
        let held = style.items_in_order().filter(|&item| units[item] > 0);
        let contents: Vec<String> =
            held.map(|item| format!("{} x {}", units[item], style.definition.items[item].name)).collect();
        let mut cells = row![&style.pack_names[pack], style.pack_size(pack), style.ordered[pack]];
        if has_cartons {
            cells.push(style.cartons_left[pack].into());
        }
        cells.push(contents.join(", ").into());
        table.push(cells);
    }
    table
}
