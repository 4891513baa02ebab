//! Changing many stores' allocations at once, so that together they use the supply well.
//!
//! Each store has a few small changes that cost little at the multipliers. A beam search takes the stores in turn, with
//! the supply that is left as its state, so it finds long chains of changes that cancel out. There are no loose units.

use prepack_race::audit::{Finding, same};
use prepack_race::{Halt, audit};
use rand::prelude::*;
use rustc_hash::FxHashSet;

use super::steps::shortest_steps;
use crate::chain::{Chain, Curve};
use crate::grid::Grid;
use crate::meter::Meter;
use crate::packs::{Pack, Random};

/// The most changes to one store that the beam gets.
const KEPT_STEPS: usize = 24;

/// The stores of one pass of a wide beam.
const STORES_PER_PASS: std::ops::RangeInclusive<usize> = 8..=60;

/// A change in the copies of a few packs.
struct Step {
    copies: Vec<(usize, i64)>,
    /// The change in units, for the items that have one.
    units: Vec<(usize, i64)>,
    /// The same for the scarce items, by their place among those.
    scarce: Vec<(usize, i64)>,
    handling: i64,
    /// Its worth at the multipliers.
    price: f64,
    /// A linear hash of the change in supply.
    key: u64,
}

#[derive(Clone, Copy)]
struct State {
    rank: f64,
    change: i64,
    key: u64,
    parent: usize,
    step: usize,
}

pub(crate) struct Exchange<'a> {
    chain: &'a Chain,
    packs: &'a [Pack],
    /// The first changes nothing.
    steps: Vec<Step>,
    /// For each scarce item: its multiplier, its two costs together, and the units that are left.
    prices: Vec<f64>,
    stakes: Vec<f64>,
    left: Vec<i64>,
    allocation: Grid<u32>,
    /// Without the cost of types.
    cost: i64,
    /// The least cost that has kept to the supply, with its allocation.
    pub best: Option<(i64, Grid<u32>)>,
}

impl<'a> Exchange<'a> {
    pub fn new(
        chain: &'a Chain,
        packs: &'a [Pack],
        allocation: Grid<u32>,
        multipliers: &[f64],
        random: &mut Random,
    ) -> Self {
        let scarce: Vec<usize> = (0..chain.item_count()).filter(|&item| chain.items[item].supply.is_some()).collect();
        let keys: Vec<u64> = scarce.iter().map(|_| random.random()).collect();
        let step = |copies: Vec<(usize, i64)>| {
            let change = |item: usize| copies.iter().map(|&(pack, n)| n * i64::from(packs[pack][item])).sum::<i64>();
            let units: Vec<_> = (0..chain.item_count()).map(|i| (i, change(i))).filter(|own| own.1 != 0).collect();
            let place = |&(item, n): &(usize, i64)| Some((scarce.binary_search(&item).ok()?, n));
            let scarce: Vec<_> = units.iter().filter_map(place).collect();
            Step {
                handling: copies.iter().map(|&(pack, n)| n * chain.handling(pack)).sum(),
                price: units.iter().map(|&(item, n)| n as f64 * multipliers[item]).sum(),
                key: scarce
                    .iter()
                    .fold(0, |key: u64, &(place, n)| key.wrapping_add(keys[place].wrapping_mul(n as u64))),
                copies,
                units,
                scarce,
            }
        };
        let (cost, left) = recount(chain, packs, &allocation);
        Self {
            chain,
            packs,
            steps: shortest_steps(packs).into_iter().map(step).collect(),
            prices: scarce.iter().map(|&item| multipliers[item]).collect(),
            stakes: scarce
                .iter()
                .map(|&item| (chain.items[item].under + chain.items[item].over).max(1) as f64)
                .collect(),
            left,
            allocation,
            cost,
            best: None,
        }
    }

    fn keeps_to_supply(&self) -> bool {
        self.left.iter().all(|&units| units >= 0)
    }

    /// Takes the cheapest changes first, under a weight on the supply that rises until it is kept to, if it can be.
    pub fn repair(&mut self, random: &mut Random, meter: &mut dyn Meter) -> Result<(), Halt> {
        let mut stores: Vec<usize> = self.chain.stores().collect();
        for weight in [0.03, 0.15, 1.0].into_iter().chain((1..12).map(|power| 2_f64.powi(power))) {
            stores.shuffle(random);
            for &store in &stores {
                // Deep demand may be many steps from where it must be.
                while !(weight > 1.0 && self.keeps_to_supply()) && self.pass(&[store], 1, [weight; 2], None, meter)? {}
            }
        }
        self.keep_if_best();
        Ok(())
    }

    fn keep_if_best(&mut self) {
        if self.keeps_to_supply() && self.best.as_ref().is_none_or(|best| self.cost < best.0) {
            self.best = Some((self.cost, self.allocation.clone()));
        }
    }

    /// One pass of a beam over some of the stores. With a `temperature` it changes the first of them, even at a cost.
    pub fn improve(
        &mut self,
        width: usize,
        temperature: f64,
        random: &mut Random,
        meter: &mut dyn Meter,
    ) -> Result<(), Halt> {
        let count = random.random_range(STORES_PER_PASS);
        let mut stores = self.chain.stores().sample(random, count);
        stores.shuffle(random);
        let first_weight = 10_f64.powf(random.random_range(-2.0..-0.5));
        let allowance = -temperature * (1.0 - random.random::<f64>()).ln();
        self.pass(&stores, width, [first_weight, 1.0], Some(allowance), meter)?;
        self.keep_if_best();
        Ok(())
    }

    /// What is left of an item is worth its multiplier, less `weight` of that since it may go to waste. What is overdrawn
    /// costs its multiplier, and `weight` of the item's costs more.
    #[inline]
    fn charge(&self, place: usize, left: i64, weight: f64) -> f64 {
        let price = self.prices[place];
        -left as f64 * if left >= 0 { price * (1.0 - weight.min(1.0)) } else { price + weight * self.stakes[place] }
    }

    /// Says whether it changed anything. The weight on the supply goes from the first of `weights` to the second.
    ///
    /// With an `allowance` the result keeps to the supply, and costs at most that much more. Without, it is a repair.
    fn pass(
        &mut self,
        stores: &[usize],
        width: usize,
        weights: [f64; 2],
        allowance: Option<f64>,
        meter: &mut dyn Meter,
    ) -> Result<bool, Halt> {
        let (may_overdraw, must_change) = (allowance.is_none(), allowance.is_some_and(|most| most > 0.0));
        let mut layers = vec![vec![State { rank: 0.0, change: 0, key: 0, parent: 0, step: 0 }]];
        let (mut lefts, mut seen, scarce) = (self.left.clone(), FxHashSet::default(), self.left.len());
        for (depth, &store) in stores.iter().enumerate() {
            let progress = ((depth + 1) as f64 / stores.len() as f64).powi(4);
            let (weight, is_last) = (weights[0] * (weights[1] / weights[0]).powf(progress), depth + 1 == stores.len());
            let (options, mut next) =
                (self.options(store, if may_overdraw { usize::MAX } else { KEPT_STEPS }), Vec::new());
            for (parent, state) in layers[depth].iter().enumerate() {
                let left = &lefts[parent * scarce..][..scarce];
                let charged: f64 = (0..scarce).map(|place| self.charge(place, left[place], weight)).sum();
                let overdrawn = left.iter().filter(|&&units| units < 0).count() as i64;
                for &(step, cost) in &options[usize::from(must_change && depth == 0)..] {
                    let (mut rank, mut overdrawn) = ((state.change + cost) as f64 + charged, overdrawn);
                    for &(place, units) in &self.steps[step].scarce {
                        rank +=
                            self.charge(place, left[place] - units, weight) - self.charge(place, left[place], weight);
                        overdrawn += i64::from(left[place] < units) - i64::from(left[place] < 0);
                    }
                    if may_overdraw || !is_last || overdrawn == 0 {
                        let key = state.key.wrapping_add(self.steps[step].key);
                        // Changing nothing wins a tie, so that a repair ends.
                        let rank = rank + if step == 0 { 0.0 } else { 1e-6 * (1.0 + rank.abs() * 1e-6) };
                        next.push(State { rank, change: state.change + cost, key, parent, step });
                    }
                }
            }
            let operations = next.len() * (8 + scarce.min(12))
                + self.steps.len() * (4 + 2 * self.steps[self.steps.len() - 1].units.len());
            meter.spend(1 + operations as u64 / 220)?;
            if next.len() > 2 * width {
                next.select_nth_unstable_by(2 * width, |a, b| a.rank.total_cmp(&b.rank));
                next.truncate(2 * width);
            }
            next.sort_unstable_by(|a, b| a.rank.total_cmp(&b.rank));
            seen.clear();
            next.retain(|state| seen.len() < width && seen.insert(state.key));
            let mut after = Vec::with_capacity(next.len() * scarce);
            for state in &next {
                let start = after.len();
                after.extend_from_slice(&lefts[state.parent * scarce..][..scarce]);
                self.steps[state.step].scarce.iter().for_each(|&(place, units)| after[start + place] -= units);
            }
            lefts = after;
            layers.push(next);
        }
        let Some(mut state) = layers[stores.len()].first().copied() else { return Ok(false) };
        if allowance.is_some_and(|most| state.change as f64 > most) && self.keeps_to_supply() {
            return Ok(false);
        }
        self.cost += state.change;
        self.left.copy_from_slice(&lefts[..scarce]);
        let mut has_changed = false;
        for (&store, layer) in stores.iter().zip(&layers).rev() {
            for &(pack, change) in &self.steps[state.step].copies {
                self.allocation[store][pack] = (i64::from(self.allocation[store][pack]) + change) as u32;
            }
            (has_changed, state) = (has_changed || state.step > 0, layer[state.parent]);
        }
        audit!(self.audit());
        Ok(has_changed)
    }

    /// The store's `count` cheapest steps at the multipliers, each with its true cost.
    fn options(&self, store: usize, count: usize) -> Vec<(usize, i64)> {
        let (chain, copies) = (self.chain, &self.allocation[store]);
        let now = |(item, units): (usize, i64)| {
            let curve = chain.curve(store, item);
            (curve, units, curve.at(units).unwrap_or(0))
        };
        let items: Vec<(Curve<'_>, i64, i64)> =
            chain.packed_units(self.packs, copies).into_iter().enumerate().map(now).collect();
        let types = copies.iter().filter(|&&copies| copies > 0).count();
        let cost = |step: &Step| {
            let mut types = types;
            for &(pack, change) in &step.copies {
                let after = u32::try_from(i64::from(copies[pack]) + change).ok();
                let after = after.filter(|&after| i64::from(after) <= chain.terms.most_copies())?;
                types = types + usize::from(after > 0) - usize::from(copies[pack] > 0);
            }
            let change = |&(item, units): &(usize, i64)| Some(items[item].0.at(items[item].1 + units)? - items[item].2);
            let total: Option<i64> = step.units.iter().map(change).sum();
            Some(total? + step.handling).filter(|_| types <= chain.terms.types_per_store.unwrap_or(types))
        };
        let mut options: Vec<_> =
            self.steps.iter().enumerate().filter_map(|(n, step)| Some((n, cost(step)?))).collect();
        if options.len() > count {
            let reduced = |&(step, cost): &(usize, i64)| cost as f64 + self.steps[step].price;
            options[1..].select_nth_unstable_by(count - 1, |a, b| reduced(a).total_cmp(&reduced(b)));
            options.truncate(count);
        }
        options
    }

    fn audit(&self) -> Finding {
        let (cost, left) = recount(self.chain, self.packs, &self.allocation);
        same("the cost and the supply that is left", (self.cost, &self.left), (cost, &left))
    }
}

/// The allocation's cost, and what it leaves of each scarce item.
fn recount(chain: &Chain, packs: &[Pack], allocation: &Grid<u32>) -> (i64, Vec<i64>) {
    let total = |pack: usize| chain.stores().map(|store| i64::from(allocation[store][pack])).sum::<i64>();
    let totals: Vec<i64> = (0..packs.len()).map(total).collect();
    let used = |item: usize| packs.iter().zip(&totals).map(|(pack, n)| i64::from(pack[item]) * n).sum::<i64>();
    let left = chain.items.iter().enumerate().filter_map(|(item, terms)| Some(terms.supply? - used(item)));
    let costs = chain.stores().map(|store| chain.store_cost(store, packs, &allocation[store]).unwrap_or(i64::MAX));
    (costs.fold(0, i64::saturating_add), left.collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::Instance;
    use crate::meter::Unmetered;

    #[test]
    #[should_panic(expected = "audit failed: the cost and the supply")]
    fn the_audit_catches_a_step_whose_units_are_not_counted() {
        let mut definition = crate::testing::definition(1, &[2], &[&[4], &[6]]);
        definition.items[0].supply = Some(7);
        let (chain, packs, mut random) =
            (Instance::new(definition).unwrap().chain, [vec![2]], Random::seed_from_u64(1));
        let mut exchange = Exchange::new(&chain, &packs, Grid::new(2, 1), &[5.0], &mut random);
        exchange.steps[1].scarce.clear();
        let _ = exchange.repair(&mut random, &mut Unmetered);
    }
}
