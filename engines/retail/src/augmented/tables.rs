//! Each store's cost for each item, as a table over the units that packs bring. Cells that are alike share one.

use rustc_hash::FxHashMap;

use crate::chain::{Cell, Chain, ItemTerms};
use crate::grid::Grid;

/// The most units of one item that a store may want. Deeper demand would take too many single steps.
const MOST_WANTED: i64 = 1_000;

/// The largest pack. Every table has a margin of two such packs on either side.
const LARGEST_PACK: i64 = 200;

/// The most entries in the tables of one store, which limits the memory.
const MOST_ENTRIES: i64 = 40_000;

/// All tables in one list. An index into it is called a *position*: it names a table and a number of units.
pub(super) struct Tables {
    /// A table's costs are counted from its least, and multiplied by the store's weight.
    costs: Vec<f32>,
    /// Item by store: the position of 0 units.
    pub empty: Grid<i32>,
    /// Item by store: the position of the most units that the store may get.
    pub full: Grid<i32>,
    /// What a step that is not allowed adds to the cost. It is far above what any step can gain.
    pub wall: f32,
    /// The most that one unit can change a store's cost by.
    pub unit_worth: f32,
    /// More steps than any descent needs.
    pub most_steps: u64,
    /// The sum of the least costs, which the tables leave out.
    pub least_cost: f64,
}

/// Where one table lies in the list.
#[derive(Clone, Copy)]
struct Span {
    empty: i32,
    full: i32,
    least_cost: f64,
}

/// Whether the tables of the chain's largest store are of a moderate length, each and together.
pub(super) fn are_short(chain: &Chain) -> bool {
    let largest_store = chain.weights.len() - 1;
    let largest_pack = chain.terms.largest_pack;
    let units = || (0..chain.item_count()).map(|item| chain.wanted(largest_store, item) + forced_units(chain));
    largest_pack <= LARGEST_PACK
        && units().all(|units| units <= MOST_WANTED)
        && units().map(|units| 2 * units + 6 * largest_pack).sum::<i64>() <= MOST_ENTRIES
}

/// A store's even share of the units of one item that the rows' minimums may force on the stores.
fn forced_units(chain: &Chain) -> i64 {
    let terms = &chain.terms;
    terms.forced_units.max(terms.forced_copies) / chain.weights.len() as i64
}

impl Tables {
    pub fn new(chain: &Chain) -> Self {
        let heaviest = chain.weights.iter().copied().fold(1, i64::max);
        let largest_gain = steepest_slope(chain) * (chain.terms.largest_pack * heaviest) as f64;
        let mut tables = Self {
            costs: Vec::new(),
            empty: Grid::new(chain.item_count(), chain.weights.len()),
            full: Grid::new(chain.item_count(), chain.weights.len()),
            wall: 16.0 * largest_gain as f32,
            unit_worth: steepest_slope(chain) as f32,
            most_steps: 0,
            least_cost: 0.0,
        };
        let mut spans: FxHashMap<(ItemTerms, Cell, i64), Span> = FxHashMap::default();
        for store in chain.stores() {
            for item in 0..chain.item_count() {
                let cell = Cell { ceiling: most_units(chain, store, item), ..chain.cells[store][item] };
                let likeness = (chain.items[item], cell, chain.weights[store]);
                let span = *spans.entry(likeness).or_insert_with(|| tables.add(chain, store, item));
                tables.empty[item][store] = span.empty;
                tables.full[item][store] = span.full;
                tables.most_steps += 1 + (span.full - span.empty) as u64;
                tables.least_cost += span.least_cost;
            }
        }
        tables
    }

    /// Appends one cell's table, with margins that any step from within it stays inside.
    fn add(&mut self, chain: &Chain, store: usize, item: usize) -> Span {
        let curve = chain.curve(store, item);
        let most_units = most_units(chain, store, item);
        let ideal = curve.ideal().min(most_units);
        let cost_at = |units: i64| curve.at(units).unwrap_or(i64::MAX);
        let least_cost = cost_at(ideal);
        let steepest_slope = steepest_slope(chain);
        let weight = chain.weights[store] as f64;
        let mut table: Vec<f64> = (0..=most_units).map(|units| (cost_at(units) - least_cost) as f64).collect();
        // The penalty on a lack of required units would swamp the other costs in floating point.
        if chain.cells[store][item].required > 0 {
            for units in (0..ideal).rev() {
                let slope = ((cost_at(units) - cost_at(units + 1)) as f64).min(steepest_slope);
                table[units as usize] = table[units as usize + 1] + slope;
            }
        }
        let margin = 2 * chain.terms.largest_pack as usize;
        self.costs.extend(std::iter::repeat_n((weight * table[0]) as f32, margin));
        let empty = self.costs.len() as i32;
        self.costs.extend(table.iter().map(|cost| (weight * cost) as f32));
        self.costs.extend(std::iter::repeat_n((weight * table[most_units as usize]) as f32 + self.wall, margin));
        Span { empty, full: empty + most_units as i32, least_cost: weight * least_cost as f64 }
    }

    #[inline(always)]
    pub fn at(&self, position: i32) -> f32 {
        self.costs[position as usize]
    }

    pub fn len(&self) -> usize {
        self.costs.len()
    }

    /// A gain below this may be an error of rounding, since walls are added to costs and taken away again.
    pub fn least_gain(&self) -> f32 {
        self.wall * 4e-6
    }
}

/// The cell's ceiling, or else so many units that no good plan comes near.
fn most_units(chain: &Chain, store: usize, item: usize) -> i64 {
    let ample = 2 * (chain.wanted(store, item) + forced_units(chain) + chain.terms.largest_pack);
    ample.min(chain.cells[store][item].ceiling)
}

/// The most that one unit is worth in a table. A required unit is worth a whole pack of others.
fn steepest_slope(chain: &Chain) -> f64 {
    let stake = |item: &ItemTerms| item.under + item.over + item.multiplier.abs();
    let loose = chain.terms.loose.unwrap_or(0);
    let dearest = chain.items.iter().map(stake).fold(chain.dearest_handling().max(loose).max(1), i64::max);
    if chain.terms.penalty > 0 { (dearest * chain.terms.largest_pack) as f64 } else { dearest as f64 }
}
