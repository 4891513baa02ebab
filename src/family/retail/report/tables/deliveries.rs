//! What each store gets, as lists for the warehouse, an ERP and the buyer.

use crate::family::retail::codes::skus;
use crate::family::retail::report::buy::Buy;
use crate::family::retail::report::parcels::Consignment;
use crate::family::retail::report::stores::{Carried, SideBySide, branches, has_known_stock};
use crate::report::table::{Table, row};

/// The title of the sheet from which a season's edited plan is read back.
pub(crate) const PICK_LIST: &str = "Pick list";
/// The title of that sheet in the delivery of a style alone, whose sheet by size is called the pick list.
pub(crate) const PICK_LIST_BY_STORE: &str = "Pick list by store";
pub(crate) const DELIVERIES: &str = "Deliveries";
pub(crate) const BY_STORE: &str = "By store";

/// Each store's cartons and loose units. With several styles, each store begins a printed page.
pub(super) fn pick_list(buy: &Buy<'_>, consignments: &[Consignment<'_>]) -> Table {
    let mut table = Table::new(PICK_LIST, ["store", "style", "pack", "quantity", "units"]);
    for branch in branches(buy) {
        let first_row = table.rows.len();
        for &Carried { style, store } in &branch.carried {
            for parcel in consignments[style].parcels.iter().filter(|parcel| parcel.by_store[store] > 0) {
                let quantity = parcel.by_store[store];
                let units = u64::from(quantity) * parcel.units();
                table.push(row![branch.name, buy.styles[style].name(), &parcel.code, quantity, units]);
            }
        }
        if buy.styles.len() > 1 && table.rows.len() > first_row {
            table.breaks.push(first_row);
        }
    }
    table
}

/// Each store's units of each SKU.
pub(super) fn deliveries(buy: &Buy<'_>) -> Table {
    let skus = skus(&buy.styles.iter().map(|style| style.definition).collect::<Vec<_>>());
    let mut table = Table::new(DELIVERIES, ["store", "SKU", "quantity"]);
    for branch in branches(buy) {
        for &Carried { style, store } in &branch.carried {
            let shipped = buy.styles[style].shipped_to(store);
            for item in buy.styles[style].items_in_order().filter(|&item| shipped[item] > 0) {
                table.push(row![branch.name, &skus[style][item], shipped[item]]);
            }
        }
    }
    table
}

/// Each store's delivery of each style, beside what it sold, is expected to sell and holds.
pub(super) fn by_store(buy: &Buy<'_>) -> Table {
    let mut table = Table::new(BY_STORE, ["store", "style", "past sales", "forecast", "stock", "delivery"]);
    for branch in branches(buy) {
        for carried in &branch.carried {
            let style = &buy.styles[carried.style];
            let store = &style.definition.stores[carried.store];
            let units = SideBySide::total(&SideBySide::of_items(style, carried.store));
            let past_sales = store.past_sales.is_some().then_some(units.past_sales);
            let stock = has_known_stock(store).then_some(units.stock);
            table.push(row![branch.name, style.name(), past_sales, units.forecast, stock, units.delivery]);
        }
    }
    table
}
