//! The root bound, which every race starts with, and quick reasons that an instance can have no plan.

mod conflicts;
mod per_store;
mod total;

use prepack_race::{Fault, Objective};

pub(crate) use conflicts::requiring_rule;
pub(crate) use per_store::{StoreBound, store_bounds};
pub(crate) use total::{guess_price, price_range, total_credit};

use crate::chain::Chain;
use crate::instance::Instance;

/// The bound that every race starts with.
pub(crate) fn quick(instance: &Instance) -> Result<Objective, Fault> {
    let chain = &instance.chain;
    let bounds = store_bounds(chain);
    if let Some(fault) = conflicts::find(instance, &bounds).or_else(|| total::conflict(chain)) {
        return Err(fault);
    }
    Ok(weighted_sum(chain, &bounds).max(if chain.has_supply() { by_supply(chain) } else { 0 }).max(by_total(chain)))
}

/// The stores' bounds, with a price on every unit in place of the limits on the total.
fn by_total(chain: &Chain) -> i64 {
    let price = guess_price(chain);
    if price == 0 {
        return 0;
    }
    let mut priced = chain.clone();
    priced.terms.unit_price = price;
    weighted_sum(&priced, &store_bounds(&priced)) - total_credit(&priced)
}

/// The cost if every unit that there is could go singly to where it saves most.
fn by_supply(chain: &Chain) -> i64 {
    let item_cost = |item: usize| {
        let curves = || chain.stores().map(|store| chain.curve(store, item));
        let mut runs: Vec<(i64, i64)> =
            curves().flat_map(|curve| curve.runs().filter(|run| run.1 < 0).collect::<Vec<_>>()).collect();
        runs.sort_unstable_by_key(|&(_, slope)| slope);
        let mut left = chain.items[item].supply.unwrap_or(i64::MAX);
        let change = |(length, slope): (i64, i64)| {
            let units = length.min(left);
            left -= units;
            units * slope
        };
        curves().map(|curve| curve.at_zero).sum::<i64>() + runs.into_iter().map(change).sum::<i64>()
    };
    (0..chain.item_count()).map(item_cost).sum()
}

pub(crate) fn weighted_sum(chain: &Chain, per_store: &[i64]) -> i64 {
    per_store.iter().zip(&chain.weights).map(|(cost, weight)| cost * weight).sum()
}
