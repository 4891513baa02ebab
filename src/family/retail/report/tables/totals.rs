//! A buy's totals for each pack, each item and each store. With several styles, a column says which a row is of.

use crate::family::retail::packs::{has_cartons, is_picked};
use crate::family::retail::report::balance::Balance;
use crate::family::retail::report::buy::{Buy, StyleBuy};
use crate::family::retail::report::figures::short_money;
use crate::family::retail::report::headlines::Labels;
use crate::family::retail::report::stores::branches;
use crate::report::table::{Cell, Table, row};

pub(crate) const ORDER_BY_PACK: &str = "Order by pack";
pub(crate) const PICK_BY_PACK: &str = "Pick by pack";
pub(super) const SHORT_AND_OVER: &str = "Short and over";

/// What is done to the packs of these styles: they are picked in the warehouse, ordered, or some of each.
pub(super) fn verb(styles: &[StyleBuy<'_>]) -> &'static str {
    if styles.iter().all(|style| is_picked(style.definition)) {
        "pick"
    } else if styles.iter().any(|style| has_cartons(style.definition)) {
        "ship"
    } else {
        "order"
    }
}

/// A table whose first column names the style, if the buy has several.
pub(super) fn table_of_styles(buy: &Buy<'_>, title: &str, mut headers: Vec<&str>) -> Table {
    if buy.styles.len() > 1 {
        headers.insert(0, "style");
    }
    Table::new(title, headers)
}

/// The start of a row of a [`table_of_styles`].
pub(super) fn row_of_style(buy: &Buy<'_>, style: &StyleBuy<'_>) -> Vec<Cell> {
    if buy.styles.len() > 1 { row![style.name()] } else { Vec::new() }
}

pub(super) fn order_by_pack(buy: &Buy<'_>) -> Table {
    let (title, count_header) =
        if buy.is_delivery() { (PICK_BY_PACK, "cartons to pick") } else { (ORDER_BY_PACK, "packs") };
    let has_cartons = buy.any(|style| has_cartons(style.definition));
    let mut headers = vec!["pack", "units per pack", count_header, "units"];
    if has_cartons {
        headers.push("cartons left");
    }
    let mut table = table_of_styles(buy, title, headers);
    for style in &buy.styles {
        for (pack, name) in style.pack_names.iter().enumerate() {
            let size = style.pack_size(pack);
            let mut cells = row_of_style(buy, style);
            cells.extend(row![name, size, style.ordered[pack], size * style.ordered[pack]]);
            if has_cartons {
                cells.push(style.cartons_left[pack].into());
            }
            table.push(cells);
        }
    }
    table
}

pub(crate) fn order_by_item(buy: &Buy<'_>) -> Table {
    let has_stock = buy.any(|style| style.definition.stores.iter().any(|store| store.on_hand.is_some()));
    let has_costs = buy.figures_by_style().iter().any(|figures| figures.spending().is_some());
    let mut headers = vec!["item", "group", "demand"];
    if has_stock {
        headers.push("on hand");
    }
    headers.extend([verb(&buy.styles), "of which loose"]);
    headers.extend([if buy.is_uncertain() { "expected short" } else { "short" }, Labels::of(buy).item_over]);
    if has_costs {
        headers.push("spending");
    }
    let mut table = table_of_styles(buy, if buy.is_delivery() { "Pick by item" } else { "Order by item" }, headers);
    for style in &buy.styles {
        for index in style.items_in_order() {
            let item = &style.definition.items[index];
            let units = &style.item_balances()[index];
            let mut cells = row_of_style(buy, style);
            cells.extend(row![&item.name, item.group.as_ref(), units.demand()]);
            if has_stock {
                cells.push(units.on_hand.into());
            }
            cells.extend(row![units.shipped, units.loose, units.short(), units.over()]);
            if has_costs {
                let unit_cost = style.definition.unit_cost_of(index);
                cells.push(unit_cost.map(|cost| short_money(units.shipped as f64 * cost.to_f64())).into());
            }
            table.push(cells);
        }
    }
    table
}

/// Each store's shortage and excess of each style.
pub(super) fn short_and_over_by_style(buy: &Buy<'_>) -> Table {
    let labels = Labels::of(buy);
    let mut table = Table::new(SHORT_AND_OVER, ["store", "style", labels.short, labels.over]);
    for branch in branches(buy) {
        for carried in &branch.carried {
            let style = &buy.styles[carried.style];
            let units: Balance = style.store_balances(carried.store).into_iter().sum();
            table.push(row![branch.name, style.name(), units.short(), units.over()]);
        }
    }
    table
}
