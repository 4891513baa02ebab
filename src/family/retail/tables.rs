//! The buy plan as tables.

use prepack_retail::{Definition, Instance, Plan};

use super::sizes::wearing_order;
use super::totals::{Balance, Totals, balances, pack_names, short_and_over_labels};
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
    let demand =
        if definition.stores.iter().any(|store| store.on_hand.is_some()) { "demand less stock" } else { "demand" };
    let mut table = Table::new("Order by item", ["item", "group", demand, "order", "of which loose", short, over]);
    for place in wearing_order(&definition.items).concat() {
        let (item, sum) = (&definition.items[place], &totals.items[place]);
        table.push(row![
            &item.name,
            item.group.as_ref(),
            sum.demand(),
            sum.shipped,
            sum.loose,
            sum.short(),
            sum.over()
        ]);
    }
    table
}

pub(super) fn buy_plan(instance: &Instance, plan: &Plan) -> Vec<Table> {
    let definition = instance.definition();
    let (names, totals) = (pack_names(definition, plan), Totals::of(instance, plan));
    let places = wearing_order(&definition.items).concat();
    let items = || places.iter().map(|&item| &definition.items[item].name);
    let sorted = |row: &[u32]| places.iter().map(|&item| row[item]).collect::<Vec<u32>>();
    let mut contents = headed("Pack contents", &["pack"], items());
    let mut order = Table::new("Order by pack", ["pack", "units per pack", "packs", "units"]);
    for ((name, pack), &count) in names.iter().zip(&plan.packs).zip(&totals.packs) {
        let size = u64::from(pack.iter().sum::<u32>());
        contents.push(labelled(row![name], &sorted(pack)));
        order.push(row![name, size, count, size * count]);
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
