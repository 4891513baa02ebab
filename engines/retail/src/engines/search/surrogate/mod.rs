//! A surrogate of a chain, on which the fast operators work in bytes or 16 bits: a sample of the stores, whole demand
//! and one small set of prices. What they find is priced on the real chain afterwards.

mod prices;
mod scope;

use rand::prelude::*;

use crate::chain::{Cell, Chain, ItemTerms};
use crate::packs::Random;
use prices::UnitCosts;
pub(super) use prices::{Prices, has_even_costs};
pub(super) use scope::{MOST_PACKS, Scope, fairly_large_store, total_wanted};

pub(super) struct Surrogate {
    pub chain: Chain,
    pub prices: Prices,
}

impl Surrogate {
    /// A surrogate of up to `store_count` random stores.
    pub fn new(whole: &Chain, scope: Scope, store_count: usize, random: &mut Random) -> Self {
        let divisor = scope.demand_divisor(whole);
        let candidates = shuffled_candidates(whole, scope, store_count, random);
        let fitting = candidates.into_iter().filter(|&store| divisor > 1 || scope.holds(whole, store));
        let mut chain = whole.with_stores(&fitting.take(store_count).collect::<Vec<usize>>());

        let costs = if chain.has_tables() {
            let slopes = UnitCosts::mean_slopes(&chain);
            make_demand_certain(&mut chain);
            slopes
        } else {
            UnitCosts::mean_of_items(whole)
        };
        let prices = Prices::rounded(costs, if scope.counts_handling { whole.terms.handling } else { 0 });
        keep_only_prices(&mut chain, prices);
        round_demand(&mut chain, divisor, scope.most_slack);
        Self { chain, prices }
    }
}

/// The stores that the sample is drawn from, in random order. A chain's stores run from the smallest to the largest.
fn shuffled_candidates(whole: &Chain, scope: Scope, store_count: usize, random: &mut Random) -> Vec<usize> {
    let least_part: f64 = if scope.favours_small_stores { 0.0 } else { 1.0 };
    let smallest_count = whole.weights.len() as f64 * random.random_range(least_part..=1.0).powi(2);
    let mut stores: Vec<usize> = whole.stores().take(store_count.max(smallest_count as usize)).collect();
    stores.shuffle(random);
    stores
}

/// Replaces each uncertain demand by a certain one, at the units that cost least.
fn make_demand_certain(chain: &mut Chain) {
    for store in chain.stores() {
        for item in 0..chain.item_count() {
            let units = chain.curve(store, item).ideal().min(chain.wanted(store, item));
            chain.cells[store][item].demand = units * chain.terms.quantity_scale;
        }
    }
    chain.expectations = Default::default();
}

/// Gives every item the same prices, and drops the other costs, the loose units and the limit on copies.
fn keep_only_prices(chain: &mut Chain, prices: Prices) {
    chain.items.fill(ItemTerms { under: prices.under.into(), over: prices.over.into(), ..ItemTerms::default() });
    chain.terms.handling = prices.handling.into();
    chain.terms.pack_type = 0;
    chain.terms.loose = None;
    chain.terms.copies = None;
}

/// Rounds each demand to whole units within its limits, divides it by `divisor`, and caps the overstock allowed.
fn round_demand(chain: &mut Chain, divisor: i64, most_slack: i64) {
    let scale = std::mem::replace(&mut chain.terms.quantity_scale, 1);
    for store in chain.stores() {
        for cell in &mut chain.cells[store] {
            let whole_units = ((cell.demand + scale / 2) / scale).max(cell.required).min(cell.ceiling);
            let demand = whole_units / divisor;
            let slack = ((cell.ceiling - whole_units) / divisor).min(most_slack);
            *cell = Cell { demand, required: 0, ceiling: demand + slack, table: 0 };
        }
    }
}
