//! The one set of tables that a buy has, whether it is of one style or of a season.

mod deliveries;
mod finance;
mod grids;
mod limit_costs;
mod orders;
mod supplier;
mod totals;

pub(crate) use deliveries::{BY_STORE, DELIVERIES, PICK_LIST, PICK_LIST_BY_STORE};
pub(crate) use finance::{by_style, finance, largest_buys};
pub(crate) use grids::{ALLOCATION, LOOSE_UNITS, WAREHOUSE, packs_in_brief, warehouse};
pub(crate) use limit_costs::limit_costs;
pub(crate) use orders::{PURCHASE_ORDER, orders_anything, purchase_order};
pub(crate) use totals::{ORDER_BY_PACK, PICK_BY_PACK, order_by_item};

use super::buy::Buy;
use super::parcels::Consignment;
use crate::family::retail::dimensions::cell_count;
use crate::io::threads::with_threads;
use crate::report::table::Table;

/// A style alone with more stores times items than this gets no list with a row for each store and pack or item. Its
/// grids have the same figures, and the lists could make its workbook too large to be read back.
const MOST_LISTED_CELLS: usize = 200_000;

/// Every table but the one that closes the report: a style's limit costs, or a season's table for finance.
pub(crate) fn all(buy: &Buy<'_>) -> Vec<Table> {
    let mut tables = lists_and_grids(buy);
    if buy.season.is_some() {
        tables.extend(limit_costs(buy));
    } else {
        tables.push(finance(buy));
    }
    tables
}

/// The tables that say what is ordered and sent.
///
/// A style alone leads with its grids, and a season with its lists. Two titles occur in both groups, and the group that
/// leads keeps them.
pub(crate) fn lists_and_grids(buy: &Buy<'_>) -> Vec<Table> {
    let groups = if buy.season.is_some() { [lists(buy), grids(buy)] } else { [grids(buy), lists(buy)] };
    groups.into_iter().flatten().collect()
}

/// The tables by pack, item and store. Those with a column for each pack or item need the buy to have just one style.
fn grids(buy: &Buy<'_>) -> Vec<Table> {
    let Some(style) = buy.only_style() else {
        return vec![totals::order_by_pack(buy), order_by_item(buy), totals::short_and_over_by_style(buy)];
    };
    let mut supplier = supplier::supplier(style);
    if buy.season.is_some() && buy.is_delivery() {
        supplier.title += " by size";
    }
    let mut tables = vec![supplier, warehouse(style)];
    if buy.season.is_none() {
        tables.push(grids::pack_contents(style));
    }
    tables.extend([totals::order_by_pack(buy), order_by_item(buy), grids::allocation(style)]);
    tables.extend(grids::loose_units(style));
    tables.push(grids::short_and_over(buy, style));
    tables
}

/// The tables with a row for each style, pack or SKU, which suit any number of styles.
fn lists(buy: &Buy<'_>) -> Vec<Table> {
    let consignments = Consignment::all(buy);
    let mut tables = vec![by_style(buy)];
    tables.extend([purchase_order(buy), orders::order_by_sku(&consignments)].into_iter().filter(orders_anything));
    if buy.season.is_some() {
        tables.push(orders::pack_contents(&consignments));
    }
    if buy.season.is_some() || cell_count(buy.styles[0].definition) <= MOST_LISTED_CELLS {
        let (mut pick_list, deliveries) =
            with_threads(|| rayon::join(|| deliveries::pick_list(buy, &consignments), || deliveries::deliveries(buy)));
        if buy.season.is_none() && buy.is_delivery() {
            PICK_LIST_BY_STORE.clone_into(&mut pick_list.title);
        }
        tables.extend([pick_list, deliveries]);
    }
    tables.push(deliveries::by_store(buy));
    tables
}
