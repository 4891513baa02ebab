//! Annealing on the copies, with the contents solved exactly. It suits a few stores with deep demand, where one unit
//! more in a pack shifts a shipment by hundreds.
//!
//! Each step takes two or three packs, changes the stores' copies of them, and gives them the best [`Contents`] for
//! those copies. Then the stores are allocated again.

use prepack_race::Halt;
use rand::prelude::*;

use super::parameters::RecountParameters;
use super::solution::Solution;
use crate::chain::Chain;
use crate::contents::{Contents, Layout, MOST_STORES, dot};
use crate::evaluator::Branch;
use crate::meter::{Counted, Meter};
use crate::packs::{Random, size};

struct Recounter<'a> {
    chain: &'a Chain,
    parameters: &'a RecountParameters,
    contents: Contents<'a>,
    branch: Branch,
    random: &'a mut Random,
    meter: Counted<'a>,
}

/// Whether the chain has few stores, and they take many copies of each of so many types.
pub(super) fn suits(chain: &Chain, types: usize, parameters: &RecountParameters) -> bool {
    let stores = chain.weights.len();
    let largest = || (0..chain.item_count()).map(|item| chain.wanted(stores - 1, item)).sum::<i64>();
    stores <= MOST_STORES && types > 0 && largest() >= parameters.least_copies * chain.terms.largest_pack
}

/// The best solution met on one cooling from `start`, which ends early at `bound`.
pub(super) fn recount(
    chain: &Chain,
    start: Solution,
    work: u64,
    bound: i64,
    parameters: &RecountParameters,
    random: &mut Random,
    meter: &mut dyn Meter,
) -> Result<Solution, Halt> {
    let (contents, branch) = (Contents::new(chain, parameters.width), Branch::default());
    let mut own = Recounter { chain, parameters, contents, branch, random, meter: Counted::new(meter) };
    let mut current = own.reallocated(start)?;
    let mut best = current.clone();
    while own.meter.work < work && best.cost > bound {
        let part = parameters.temperature * (1.0 - own.meter.work as f64 / work as f64);
        let allowance = -part * (current.cost - bound) as f64 * (1.0 - own.random.random::<f64>()).ln();
        let limit = current.cost.saturating_add(allowance as i64);
        if let Some(next) = own.step(&current, limit)?.filter(|next| next.cost <= limit) {
            current = next;
            if current.cost < best.cost {
                best.clone_from(&current);
            }
        }
        own.meter.spend(2 + chain.cell_count() / 30)?;
    }
    Ok(best)
}

impl Recounter<'_> {
    fn step(&mut self, current: &Solution, limit: i64) -> Result<Option<Solution>, Halt> {
        let chain = self.chain;
        let count = if self.random.random_bool(self.parameters.three_packs_rate) { 3 } else { 2 };
        let mut places = (chain.fixed.len()..current.packs.len()).sample(self.random, count);
        places.shuffle(self.random);
        let (mut next, mut wanted) = (current.clone(), Vec::new());
        for store in chain.stores() {
            places.iter().for_each(|&place| next.allocation[store][place] = 0);
            let shipped = chain.packed_units(&next.packs, &next.allocation[store]);
            self.contents.set_shipped(store, &shipped);
            wanted.push((0..).zip(&shipped).map(|(item, units)| (chain.wanted(store, item) - units).max(0)).sum());
        }
        let mut layout = self.changed(self.layout(current, &places), &wanted);
        layout.copies.iter_mut().flatten().for_each(|copies| *copies = chain.terms.most_copies().min(*copies));
        for (store, copies) in layout.copies.iter().enumerate() {
            places.iter().zip(copies).for_each(|(&place, &count)| next.allocation[store][place] = count as u32);
        }
        // Allocating again will lower the cost, and more so with more stores.
        let leeway = 1.0 + self.parameters.leeway * (1.0 - 1.0 / chain.weights.len() as f64);
        let limit = ((limit as f64 * leeway) as i64).saturating_add(1);
        let Some((_, packs)) = self.contents.solve(&layout, limit, &mut self.meter)? else { return Ok(None) };
        if !packs.iter().all(|pack| chain.rules.allows(pack)) {
            return Ok(None);
        }
        places.iter().zip(packs).for_each(|(&place, pack)| next.packs[place] = pack);
        self.reallocated(next).map(Some)
    }

    /// The packs at these places as they are. Each keeps to its groups, where groups matter.
    fn layout(&self, current: &Solution, places: &[usize]) -> Layout {
        let (chain, rules) = (self.chain, &self.chain.rules);
        let mut layout = Layout { ranges: vec![Default::default(); chain.item_count()], ..Layout::default() };
        for (t, pack) in places.iter().map(|&place| &current.packs[place]).enumerate() {
            layout.sizes[t] = size(pack).max(rules.smallest()).into();
            let held: Vec<usize> = (0..pack.len()).filter(|&i| pack[i] > 0).map(|i| rules.group_of[i]).collect();
            let is_free = held.is_empty() || !rules.ties_groups();
            for (item, [fewest, most]) in layout.ranges.iter_mut().enumerate() {
                if is_free || held.contains(&rules.group_of[item]) {
                    (fewest[t], most[t]) = (rules.least[item].into(), rules.most(item).into());
                }
            }
        }
        let copies =
            |store: usize| std::array::from_fn(|t| places.get(t).map_or(0, |&p| current.allocation[store][p].into()));
        Layout { copies: chain.stores().map(copies).collect(), ..layout }
    }

    /// One random change to the copies or a capacity. `wanted` is each store's demand beyond the other packs.
    fn changed(&mut self, mut layout: Layout, wanted: &[i64]) -> Layout {
        let (types, random) = (layout.types(), &mut *self.random);
        let (sizes, store) = (layout.sizes, random.random_range(0..layout.copies.len()));
        // Between 1 and the most, with every order of magnitude as likely.
        let amount = |most: i64, random: &mut Random| (1.0 + most as f64).powf(random.random()) as i64;
        let in_other_packs = |copies: i64, from: usize, to: usize| (copies * sizes[from] + sizes[to] / 2) / sizes[to];
        let last = types - 1;
        match random.random_range(0..10) {
            // Every store moves the same part of its copies to another pack.
            0..3 if last > 0 => {
                let part = 100_f64.powf(-random.random::<f64>());
                for copies in &mut layout.copies {
                    let moved = (copies[0] as f64 * part + random.random::<f64>()) as i64;
                    (copies[0], copies[last]) = (copies[0] - moved, copies[last] + in_other_packs(moved, 0, last));
                }
            }
            // One store does.
            3..6 if last > 0 => {
                let copies = &mut layout.copies[store];
                let moved = amount(copies[0], random).min(copies[0]);
                (copies[0], copies[last]) = (copies[0] - moved, copies[last] + in_other_packs(moved, 0, last));
            }
            6 if self.chain.rules.capacities.len() > 1 => {
                layout.sizes[0] = self.chain.rules.random_capacity(random).into();
                layout.copies.iter_mut().for_each(|copies| copies[0] = (copies[0] * sizes[0] + 1) / layout.sizes[0]);
            }
            // Every store splits its demand afresh, in about the same shares, with some to spare.
            7 => {
                let shares: Vec<f64> = (0..types).map(|_| random.random::<f64>().powi(2) + 0.01).collect();
                let spare = 1.0 + random.random::<f64>().powi(6);
                for (copies, &wanted) in layout.copies.iter_mut().zip(wanted) {
                    let own: Vec<f64> = shares.iter().map(|share| share * random.random_range(0.5..1.5)).collect();
                    let units = spare * wanted as f64 / own.iter().sum::<f64>();
                    (0..types).for_each(|t| copies[t] = (units * own[t] / sizes[t] as f64).round() as i64);
                }
            }
            // One store's total moves toward its demand, or a little away.
            _ => {
                let copies = &mut layout.copies[store];
                let lack = (wanted[store] - dot(copies, &sizes)) / sizes[0];
                let sign = if lack != 0 && random.random_bool(0.7) {
                    lack.signum()
                } else {
                    [-1, 1][random.random_range(0..2)]
                };
                copies[0] = (copies[0] + sign * amount(1 + lack.abs(), random)).max(0);
            }
        }
        layout
    }

    /// With each store's copies replaced where branch and bound finds better ones.
    fn reallocated(&mut self, mut solution: Solution) -> Result<Solution, Halt> {
        let chain = self.chain;
        self.branch.set_packs(chain, &solution.packs, 0..solution.packs.len());
        for store in chain.stores() {
            self.branch.solve(chain, store, self.parameters.nodes_per_store, &mut self.meter)?;
            let found: Vec<u32> = self.branch.best().iter().map(|&copies| copies as u32).collect();
            let cost = |copies: &[u32]| {
                let types = copies.iter().filter(|&&count| count > 0).count();
                let is_allowed = types <= chain.terms.types_per_store.unwrap_or(types)
                    && copies.iter().all(|&count| i64::from(count) <= chain.terms.most_copies());
                chain.store_cost(store, &solution.packs, copies).filter(|_| is_allowed).unwrap_or(i64::MAX)
            };
            if cost(&found) < cost(&solution.allocation[store]) {
                solution.allocation[store].copy_from_slice(&found);
            }
        }
        Ok(Solution::new(chain, solution.packs, solution.allocation))
    }
}
