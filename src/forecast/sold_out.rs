//! Adds the sales that were lost where a size was sold out, by expectation-maximisation.
//!
//! A missing size is taken to have been wanted in the same proportion to the store's other sizes as over the chain.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::history::{Entry, History};

/// The lost sales of a shelf are at most this many times the sales that were seen on it.
const MOST_LOST_PER_UNIT_SOLD: f64 = 3.0;
const EM_ITERATIONS: usize = 20;

/// A shelf is one colour of one style in one store, around the day of one count of its stock.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ShelfKey {
    store: u32,
    count_day: i32,
    style: usize,
    colour: usize,
}

struct ShelfSales {
    /// The lost sales are given the day and the store of this sale.
    first_sale: Entry,
    units: f64,
}

/// A shelf on which some sizes were sold out.
struct Shelf {
    sales: ShelfSales,
    /// The items that the store neither had in stock nor sold.
    sold_out: Vec<usize>,
    available: Vec<usize>,
}

/// An item that a store had in stock at a count, or sold around it.
#[derive(PartialEq, Eq, Hash)]
struct Availability {
    store: u32,
    count_day: i32,
    item: u32,
}

/// Adds the lost sales to the history, and returns their units.
///
/// Each sale goes with its store's nearest count of `stock`, if there is one within `reach` days.
pub(crate) fn restore_lost_sales(history: &mut History, stock: &[Entry], reach: i32) -> f64 {
    let shelves = shelves_with_gaps(history, stock, reach);
    let sold = history.units_by_item();
    // The curve that says what was lost is itself lowered by the losses, so the two are estimated in turn.
    let mut demand = sold.clone();
    for _ in 0..EM_ITERATIONS {
        let mut next_demand = sold.clone();
        for lost in shelves.iter().flat_map(|shelf| shelf.lost_sales(&demand)) {
            next_demand[lost.item as usize] += lost.units;
        }
        demand = next_demand;
    }
    let first_added = history.entries.len();
    history.entries.extend(shelves.iter().flat_map(|shelf| shelf.lost_sales(&demand)));
    history.entries[first_added..].iter().map(|lost| lost.units).sum()
}

/// The shelves that had sales while some of their sizes were sold out.
fn shelves_with_gaps(history: &History, stock: &[Entry], reach: i32) -> Vec<Shelf> {
    let mut count_days_by_store = vec![BTreeSet::new(); history.stores];
    let mut availability = FxHashSet::default();
    for count in stock {
        count_days_by_store[count.store as usize].insert(count.day);
        if count.units > 0.0 {
            availability.insert(Availability { store: count.store, count_day: count.day, item: count.item });
        }
    }

    let mut items_by_style_and_colour = FxHashMap::<_, BTreeSet<usize>>::default();
    let mut sales_by_shelf = BTreeMap::new();
    for sale in &history.entries {
        let item = history.item(sale);
        items_by_style_and_colour.entry((item.style, item.colour)).or_default().insert(sale.item as usize);
        let days_in_reach = count_days_by_store[sale.store as usize].range(sale.day - reach..=sale.day + reach);
        if let Some(&count_day) = days_in_reach.min_by_key(|&&day| (day - sale.day).abs()) {
            availability.insert(Availability { store: sale.store, count_day, item: sale.item });
            let key = ShelfKey { store: sale.store, count_day, style: item.style, colour: item.colour };
            sales_by_shelf.entry(key).or_insert(ShelfSales { first_sale: *sale, units: 0.0 }).units += sale.units;
        }
    }

    let mut shelves = Vec::new();
    for (ShelfKey { store, count_day, style, colour }, sales) in sales_by_shelf {
        let items = items_by_style_and_colour[&(style, colour)].iter();
        let (available, sold_out): (Vec<usize>, Vec<usize>) =
            items.partition(|&&item| availability.contains(&Availability { store, count_day, item: item as u32 }));
        if !sold_out.is_empty() {
            shelves.push(Shelf { sales, sold_out, available });
        }
    }
    shelves
}

impl Shelf {
    /// What each sold-out item would have sold here, given the chain's `demand` for each item.
    fn lost_sales(&self, demand: &[f64]) -> impl Iterator<Item = Entry> {
        let demand_for = |items: &[usize]| items.iter().map(|&item| demand[item]).sum::<f64>();
        let least_base = demand_for(&self.sold_out) / MOST_LOST_PER_UNIT_SOLD;
        let share_of_chain = self.sales.units / demand_for(&self.available).max(least_base);
        self.sold_out.iter().map(move |&item| Entry {
            item: item as u32,
            units: share_of_chain * demand[item],
            ..self.sales.first_sale
        })
    }
}
