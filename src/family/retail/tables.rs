//! The buy plan as tables.

use prepack_retail::{Definition, Instance, Plan};

use super::totals::{
    Balance, Totals, balances, cartons_left, is_picked, money, pack_names, short_and_over_labels, verb,
};
use crate::reader::sizes::wearing_order;
use crate::schema::PACK_CONTENTS;

use crate::report::table::{Cell, Table, row};

fn headed<'a>(title: &str, first: &[&'a str], rest: impl IntoIterator<Item = &'a String>) -> Table {
    Table::new(title, first.iter().copied().chain(rest.into_iter().map(String::as_str)))
}

fn labelled<T: Copy + Into<Cell>>(mut labels: Vec<Cell>, values: &[T]) -> Vec<Cell> {
    labels.extend(values.iter().map(|&value| value.into()));
    labels
}

/// The demand, a store to a row.
pub(super) fn demand(definition: &Definition) -> Table {
    let mut table = headed("Demand", &["store"], definition.items.iter().map(|item| &item.name));
    for store in &definition.stores {
        table.push(labelled(row![&store.name], &store.demand.iter().map(|units| units.to_f64()).collect::<Vec<f64>>()));
    }
    table
}

pub(super) fn order_by_item(definition: &Definition, totals: &Totals) -> Table {
    let [short, over] =
        if definition.is_uncertain() { ["expected short", "expected leftover"] } else { ["short", "over"] };
    let has_stock = definition.stores.iter().any(|store| store.on_hand.is_some());
    let has_money = totals.spending(definition).is_some();
    let headers = ["item", "group", "demand"].into_iter().chain(has_stock.then_some("on hand"));
    let headers =
        headers.chain([verb(definition), "of which loose", short, over]).chain(has_money.then_some("spending"));
    let mut table = Table::new(if is_picked(definition) { "Pick by item" } else { "Order by item" }, headers);
    for place in wearing_order(&definition.items).concat() {
        let (item, sum) = (&definition.items[place], &totals.items[place]);
        let mut row = row![&item.name, item.group.as_ref(), sum.demand()];
        row.extend(has_stock.then_some(sum.on_hand.into()));
        row.extend(row![sum.shipped, sum.loose, sum.short(), sum.over()]);
        row.extend(has_money.then(|| {
            definition.unit_cost_of(place).map_or(Cell::Empty, |own| money(sum.shipped as f64 * own.to_f64()))
        }));
        table.push(row);
    }
    table
}

pub(super) fn buy_plan(instance: &Instance, plan: &Plan) -> Vec<Table> {
    let definition = instance.definition();
    let (names, totals) = (pack_names(definition, plan), Totals::of(instance, plan));
    let places = wearing_order(&definition.items).concat();
    let items = || places.iter().map(|&item| &definition.items[item].name);
    let sorted = |row: &[u32]| places.iter().map(|&item| row[item]).collect::<Vec<u32>>();
    let left = cartons_left(definition, plan);
    // With the cartons that are left, this sheet can be given as the next packs.
    let mut contents = headed(PACK_CONTENTS, &["pack"], items());
    let (title, count) =
        if is_picked(definition) { ("Pick by pack", "cartons to pick") } else { ("Order by pack", "packs") };
    let mut order = Table::new(title, ["pack", "units per pack", count, "units"]);
    [&mut contents, &mut order]
        .iter_mut()
        .filter(|_| left.is_some())
        .for_each(|table| table.headers.push("cartons left".to_owned()));
    for (place, ((name, pack), &count)) in names.iter().zip(&plan.packs).zip(&totals.packs).enumerate() {
        let (size, left) = (u64::from(pack.iter().sum::<u32>()), Vec::from_iter(left.as_ref().map(|all| all[place])));
        contents.push(labelled(labelled(row![name], &sorted(pack)), &left));
        order.push(labelled(row![name, size, count, size * count], &left));
    }

    let mut allocation = headed("Allocation", &["store"], &names);
    let mut loose = headed("Loose units", &["store"], items());
    let [short, over] = short_and_over_labels(definition);
    let mut deviation = headed("Short and over", &["store", short, over], items());
    for (index, store) in definition.stores.iter().enumerate() {
        allocation.push(labelled(row![&store.name], &plan.allocation[index]));
        plan.loose.iter().for_each(|rows| loose.push(labelled(row![&store.name], &sorted(&rows[index]))));
        let cells = balances(instance, plan, index);
        let sum = cells.iter().copied().fold(Balance::default(), Balance::plus);
        let surplus: Vec<f64> = places.iter().map(|&item| cells[item].surplus()).collect();
        deviation.push(labelled(row![&store.name, sum.short(), sum.over()], &surplus));
    }
    let loose = plan.loose.as_ref().map(|_| loose);
    [contents, order, order_by_item(definition, &totals), allocation]
        .into_iter()
        .chain(loose)
        .chain([deviation])
        .collect()
}
