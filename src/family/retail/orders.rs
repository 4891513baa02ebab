//! The two sheets that a planner sends on: what is to be made or picked, and what the warehouse is to ship.

use prepack_retail::{Definition, Instance, Plan};

use super::totals::{Totals, cartons_left, is_picked, pack_names, packs_ordered};
use super::understood::Grid;
use crate::reader::sizes::{size_of, wearing_order};
use crate::report::table::{Cell, Table};

/// The packs that are ordered at all, by their places in the plan.
fn in_use(plan: &Plan) -> Vec<usize> {
    packs_ordered(plan).into_iter().enumerate().filter(|own| own.1 > 0).map(|own| own.0).collect()
}

fn unless_zero(count: u64) -> Cell {
    Some(count).filter(|&count| count > 0).into()
}

/// A row for each item and a column for each pack, so that it fits a page's width however many colours there are.
pub(super) fn supplier(instance: &Instance, plan: &Plan) -> Table {
    let definition = instance.definition();
    let (items, names, totals) = (&definition.items, pack_names(definition, plan), Totals::of(instance, plan));
    let left = cartons_left(definition, plan);
    let is_carton = |pack: usize| left.as_ref().is_some_and(|left| left[pack].is_some());
    let packs: Vec<usize> = (0..plan.packs.len()).filter(|&pack| totals.packs[pack] > 0 || is_carton(pack)).collect();
    // Beside packs that are to be made, those that exist are not for the supplier.
    let ordered = |pack: usize| if is_carton(pack) && !is_picked(definition) { 0 } else { totals.packs[pack] };
    let of_item = |item: usize| {
        packs.iter().map(|&pack| ordered(pack) * u64::from(plan.packs[pack][item])).sum::<u64>()
            + totals.items[item].loose
    };
    let groups = wearing_order(items);
    let has_colours = items.iter().any(|item| item.group.is_some());
    let has_codes = items.iter().any(|item| item.code.is_some());
    let labels = |[colour, size, code]: [Option<&str>; 3]| {
        let shown = [(has_colours, colour), (true, size), (has_codes, code)];
        shown.into_iter().filter(|own| own.0).map(|own| Cell::from(own.1)).collect::<Vec<_>>()
    };
    let headers = labels([Some("colour"), Some("size"), Some("code")]).into_iter().map(|cell| cell.to_string());
    let ends = plan.loose.iter().map(|_| "loose units").chain(["total"]).map(str::to_owned);
    let [title, packs_label, units_label] = match is_picked(definition) {
        true => ["Pick list", "Cartons to pick", "Units to pick"],
        false => ["Supplier", "Packs to order", "Units to order"],
    };
    let mut table = Table::new(title, headers.chain(packs.iter().map(|&pack| names[pack].clone())).chain(ends));
    let mut add = |labels: Vec<Cell>, of_pack: &dyn Fn(usize) -> u64, loose: u64, total: Option<u64>| {
        let cells =
            packs.iter().map(|&pack| unless_zero(of_pack(pack))).chain(plan.loose.iter().map(|_| unless_zero(loose)));
        table.push(labels.into_iter().chain(cells).chain([total.into()]).collect());
    };
    for &place in groups.iter().flatten() {
        let (item, sum) = (&items[place], totals.items[place]);
        let own = labels([item.group.as_deref(), Some(size_of(item)), item.code.as_deref()]);
        add(own, &|pack| plan.packs[pack][place].into(), sum.loose, Some(of_item(place)));
    }
    let (all, size) =
        (totals.overall(), |pack: usize| plan.packs[pack].iter().map(|&units| u64::from(units)).sum::<u64>());
    let titled = |title| labels(if has_colours { [Some(title), None, None] } else { [None, Some(title), None] });
    add(titled("Units per pack"), &size, 0, None);
    add(titled(packs_label), &ordered, 0, Some(packs.iter().map(|&pack| ordered(pack)).sum()));
    let units = packs.iter().map(|&pack| size(pack) * ordered(pack)).sum::<u64>() + all.loose;
    add(titled(units_label), &|pack| size(pack) * ordered(pack), all.loose, Some(units));
    if let Some(left) = &left {
        let picked = |pack: usize| totals.packs[pack] - ordered(pack);
        if !is_picked(definition) {
            add(titled("Cartons to pick"), &picked, 0, Some(packs.iter().map(|&pack| picked(pack)).sum()));
        }
        let all = left.iter().flatten().map(|&cartons| u64::from(cartons)).sum();
        add(titled("Cartons left"), &|pack| left[pack].unwrap_or(0).into(), 0, Some(all));
    }
    for name in Grid::new(definition).sizes.into_iter().filter(|_| groups.len() > 1) {
        let sum = |units: &dyn Fn(usize) -> u64| {
            (0..items.len()).filter(|&item| size_of(&items[item]) == name).map(units).sum::<u64>()
        };
        let of_pack = |pack: usize| ordered(pack) * sum(&|item| plan.packs[pack][item].into());
        let (loose, shipped) = (sum(&|item| totals.items[item].loose), sum(&of_item));
        add(labels([Some("of which size"), Some(name), None]), &of_pack, loose, Some(shipped));
    }
    table.totals = table.rows.len() - items.len();
    table
}

pub(super) fn warehouse(definition: &Definition, plan: &Plan) -> Table {
    let (names, packs) = (pack_names(definition, plan), in_use(plan));
    let ends = std::iter::once(if is_picked(definition) { "cartons" } else { "packs" })
        .chain(plan.loose.iter().map(|_| "loose units"))
        .chain(["units"]);
    let mut table = Table::new(
        "Warehouse",
        std::iter::once("store").chain(packs.iter().map(|&pack| names[pack].as_str())).chain(ends),
    );
    let mut sums = vec![0; table.headers.len() - 1];
    let row = |name: &str, counts: &[u64]| {
        let cell =
            |(column, &count): (usize, &u64)| if column < packs.len() { unless_zero(count) } else { count.into() };
        std::iter::once(name.into()).chain(counts.iter().enumerate().map(cell)).collect()
    };
    for (place, store) in definition.stores.iter().enumerate() {
        let mut counts: Vec<u64> = packs.iter().map(|&pack| plan.allocation[place][pack].into()).collect();
        counts.push(counts.iter().sum());
        counts.extend(plan.loose.iter().map(|loose| loose[place].iter().map(|&units| u64::from(units)).sum::<u64>()));
        counts.push(plan.shipped(place, definition.items.len()).iter().sum());
        sums.iter_mut().zip(&counts).for_each(|(sum, count)| *sum += count);
        table.push(row(&store.name, &counts));
    }
    table.push(row("Total", &sums));
    table.totals = 1;
    table
}
