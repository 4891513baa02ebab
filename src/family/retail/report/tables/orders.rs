//! What the vendor is to supply: the purchase order, the same by SKU, and the contents of each pack.

use crate::family::retail::report::buy::Buy;
use crate::family::retail::report::figures::ledger_money;
use crate::family::retail::report::parcels::Consignment;
use crate::reader::sizes::size_of;
use crate::report::table::{Cell, Table, row};
use crate::schema::PACK_CONTENTS;

pub(crate) const PURCHASE_ORDER: &str = "Purchase order";

/// A row for each pack or loose item that is ordered, and the totals.
pub(crate) fn purchase_order(buy: &Buy<'_>) -> Table {
    let headers =
        ["style", "colour", "pack", "contents", "units per pack", "cartons", "units", "cost per pack", "cost"];
    let mut table = Table::new(PURCHASE_ORDER, headers);
    table.groups_digits = true;
    for consignment in Consignment::all(buy) {
        for parcel in consignment.ordered() {
            let cartons = if parcel.is_loose { None } else { Some(parcel.count()) };
            let cost = consignment.cost_of(parcel);
            table.push(row![
                consignment.style.name(),
                consignment.colours_of(parcel),
                &parcel.code,
                consignment.describe(parcel),
                parcel.units(),
                cartons,
                parcel.count() * parcel.units(),
                cost.map(ledger_money),
                cost.map(|cost| ledger_money(cost * parcel.count() as f64))
            ]);
        }
    }
    with_totals(table, &["cartons", "units"])
}

/// The purchase order in units of each SKU.
pub(super) fn order_by_sku(consignments: &[Consignment<'_>]) -> Table {
    let mut table = Table::new("Order by SKU", ["SKU", "style", "colour", "size", "quantity", "unit cost", "cost"]);
    for consignment in consignments {
        let style = consignment.style;
        let mut ordered = vec![0; style.definition.items.len()];
        for parcel in consignment.ordered() {
            let count = parcel.count();
            for content in &parcel.contents {
                ordered[content.item] += count * u64::from(content.units);
            }
        }
        for index in style.items_in_order().filter(|&item| ordered[item] > 0) {
            let item = &style.definition.items[index];
            let unit_cost = style.definition.unit_cost_of(index).map(|cost| cost.to_f64());
            let cost = unit_cost.map(|cost| ledger_money(cost * ordered[index] as f64));
            let sku = &consignment.skus[index];
            table.push(row![sku, style.name(), item.group.as_ref(), size_of(item), ordered[index], unit_cost, cost]);
        }
    }
    with_totals(table, &["quantity"])
}

/// Whether a purchase order has any row above its totals. That of a delivery has none.
pub(crate) fn orders_anything(order: &Table) -> bool {
    order.rows.len() > order.totals
}

/// A row for each pack and SKU. With its cartons, this sheet can be given as the packs of a later allocation.
pub(super) fn pack_contents(consignments: &[Consignment<'_>]) -> Table {
    let mut parcels = consignments.iter().flat_map(|consignment| &consignment.parcels);
    let has_cartons = parcels.any(|parcel| parcel.cartons_left.is_some());
    let carton_headers: &[&str] = if has_cartons { &["cartons picked", "cartons left"] } else { &["cartons"] };
    let headers = [&["pack", "style", "colour", "size", "SKU", "units"], carton_headers].concat();
    let mut table = Table::new(PACK_CONTENTS, headers);
    for Consignment { style, skus, parcels } in consignments {
        for pack in parcels.iter().filter(|parcel| !parcel.is_loose) {
            let cartons = pack.count();
            for content in &pack.contents {
                let item = &style.definition.items[content.item];
                let sku = &skus[content.item];
                let mut cells =
                    row![&pack.code, style.name(), item.group.as_ref(), size_of(item), sku, content.units, cartons];
                if has_cartons {
                    cells.push(pack.cartons_left.unwrap_or(0).into());
                }
                table.push(cells);
            }
        }
    }
    table
}

/// Adds a row with the sums of the `counted` columns, and of the column "cost" if every row has one.
fn with_totals(mut table: Table, counted: &[&str]) -> Table {
    let mut totals = row!["Total"];
    for (column, header) in table.headers.iter().enumerate().skip(1) {
        let numbers = table.rows.iter().map(|row| match row[column] {
            Cell::Number(number) | Cell::Rounded(number, _) => Some(number),
            _ => None,
        });
        totals.push(match header.as_str() {
            "cost" => numbers.sum::<Option<f64>>().map(ledger_money).into(),
            header if counted.contains(&header) => numbers.flatten().reduce(|a, b| a + b).into(),
            _ => Cell::Empty,
        });
    }
    table.push(totals);
    table.totals = 1;
    table
}
