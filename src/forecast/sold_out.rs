//! Sales are not demand where a size was sold out. This adds what such sizes would have sold.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::history::{Entry, History};

/// The sales that are added are at most this many times those that were seen beside them.
const MOST_ADDED: f64 = 3.0;
const ITERATIONS: usize = 20;

/// One store's sales of one colour of a style, around one count of its stock.
struct Shelf {
    /// The first of them.
    sale: Entry,
    units: f64,
    /// The items that it neither had nor sold, and the others.
    out: Vec<usize>,
    available: Vec<usize>,
}

/// A count of `stock` speaks for its store's sales within `reach` days, unless another is nearer. Gives the units added.
pub(crate) fn restore_lost_sales(history: &mut History, stock: &[Entry], reach: i32) -> f64 {
    let shelves = shelves(history, stock, reach);
    let mut seen = vec![0.0; history.items.len()];
    history.entries.iter().for_each(|entry| seen[entry.item as usize] += entry.units);
    // The curve that says what was lost is itself lowered by the losses, so the two are estimated in turn.
    let mut demand = seen.clone();
    for _ in 0..ITERATIONS {
        let mut next = seen.clone();
        shelves.iter().flat_map(|shelf| shelf.lost(&demand)).for_each(|lost| next[lost.item as usize] += lost.units);
        demand = next;
    }
    let first = history.entries.len();
    history.entries.extend(shelves.iter().flat_map(|shelf| shelf.lost(&demand)));
    history.entries[first..].iter().map(|entry| entry.units).sum()
}

fn shelves(history: &History, stock: &[Entry], reach: i32) -> Vec<Shelf> {
    let mut counts = vec![BTreeSet::new(); history.stores];
    stock.iter().for_each(|entry| _ = counts[entry.store as usize].insert(entry.day));
    let mut available: FxHashSet<_> =
        stock.iter().filter(|entry| entry.units > 0.0).map(|own| (own.store, own.day, own.item)).collect();
    let (mut sizes, mut sold) = (FxHashMap::<_, BTreeSet<usize>>::default(), BTreeMap::new());
    for entry in &history.entries {
        let (item, near) =
            (history.item(entry), counts[entry.store as usize].range(entry.day - reach..=entry.day + reach));
        sizes.entry((item.style, item.colour)).or_default().insert(entry.item as usize);
        if let Some(&day) = near.min_by_key(|&&day| (day - entry.day).abs()) {
            available.insert((entry.store, day, entry.item));
            sold.entry((entry.store, day, item.style, item.colour)).or_insert((*entry, 0.0)).1 += entry.units;
        }
    }
    let shelf = |((store, day, style, colour), (sale, units))| {
        let (available, out) =
            sizes[&(style, colour)].iter().partition(|&&item| available.contains(&(store, day, item as u32)));
        Shelf { sale, units, out, available }
    };
    sold.into_iter().map(shelf).filter(|shelf| !shelf.out.is_empty()).collect()
}

impl Shelf {
    fn lost(&self, demand: &[f64]) -> impl Iterator<Item = Entry> {
        let [out, available] =
            [&self.out, &self.available].map(|items| items.iter().map(|&item| demand[item]).sum::<f64>());
        let rate = self.units / available.max(out / MOST_ADDED);
        self.out.iter().map(move |&item| Entry { item: item as u32, units: rate * demand[item], ..self.sale })
    }
}
