//! Recount's annealing. Each step takes two or three packs, changes the stores' copies of them, and gives them the best
//! [`Contents`] for those copies. Then the stores are allocated again.

use prepack_race::Halt;
use rand::prelude::*;

use super::changes::change_at_random;
use super::parameters::RecountParameters;
use crate::chain::Chain;
use crate::contents::{Contents, Layout};
use crate::engines::search::solution::Solution;
use crate::evaluator::Branch;
use crate::meter::{Counted, Meter};
use crate::packs::{Pack, Random, size};

pub(super) struct Recounter<'a> {
    chain: &'a Chain,
    parameters: &'a RecountParameters,
    contents: Contents<'a>,
    branch: Branch,
    random: &'a mut Random,
    meter: Counted<'a>,
}

impl<'a> Recounter<'a> {
    pub fn new(
        chain: &'a Chain,
        parameters: &'a RecountParameters,
        random: &'a mut Random,
        meter: &'a mut dyn Meter,
    ) -> Self {
        let contents = Contents::new(chain, parameters.width);
        Self { chain, parameters, contents, branch: Branch::default(), random, meter: Counted::new(meter) }
    }

    /// The best solution met on one linear cooling from `start`, which ends early at `bound`.
    pub fn anneal(mut self, start: Solution, work: u64, bound: i64) -> Result<Solution, Halt> {
        let mut current = self.reallocated(start)?;
        let mut best = current.clone();
        while self.meter.work < work && best.cost > bound {
            let temperature = self.parameters.temperature * (1.0 - self.meter.work as f64 / work as f64);
            let allowance = -temperature * (current.cost - bound) as f64 * (1.0 - self.random.random::<f64>()).ln();
            let limit = current.cost.saturating_add(allowance as i64);
            if let Some(neighbour) = self.neighbour(&current, limit)?
                && neighbour.cost <= limit
            {
                current = neighbour;
                if current.cost < best.cost {
                    best.clone_from(&current);
                }
            }
            self.meter.spend(2 + self.chain.cell_count() / 30)?;
        }
        Ok(best)
    }

    /// A random neighbour, unless its packs break a rule or it is unlikely to cost at most `limit`.
    fn neighbour(&mut self, current: &Solution, limit: i64) -> Result<Option<Solution>, Halt> {
        let chain = self.chain;
        let pack_count = if self.random.random_bool(self.parameters.three_packs_rate) { 3 } else { 2 };
        let mut places = (chain.fixed.len()..current.packs.len()).sample(self.random, pack_count);
        places.shuffle(self.random);

        let mut neighbour = current.clone();
        let residuals = self.withdraw(&mut neighbour, &places);
        let mut layout = layout_of(chain, current, &places);
        change_at_random(&mut layout, &residuals, &chain.rules, self.random);
        for copies in layout.copies.iter_mut().flatten() {
            *copies = chain.terms.most_copies().min(*copies);
        }
        for (store, store_copies) in layout.copies.iter().enumerate() {
            for (&place, &copies) in places.iter().zip(store_copies) {
                neighbour.allocation[store][place] = copies as u32;
            }
        }

        // Allocating again will lower the cost, and more so with more stores.
        let leeway = 1.0 + self.parameters.leeway * (1.0 - 1.0 / chain.weights.len() as f64);
        let cutoff = ((limit as f64 * leeway) as i64).saturating_add(1);
        let Some(filled) = self.contents.solve(&layout, cutoff, &mut self.meter)? else { return Ok(None) };
        if !filled.packs.iter().all(|pack| chain.rules.allows(pack)) {
            return Ok(None);
        }
        for (&place, pack) in places.iter().zip(filled.packs) {
            neighbour.packs[place] = pack;
        }
        self.reallocated(neighbour).map(Some)
    }

    /// Takes the packs at `places` from every store, and tells the contents solver what the other packs ship. Returns
    /// the units that each store then lacks.
    fn withdraw(&mut self, solution: &mut Solution, places: &[usize]) -> Vec<i64> {
        let chain = self.chain;
        let mut residuals = Vec::new();
        for store in chain.stores() {
            for &place in places {
                solution.allocation[store][place] = 0;
            }
            let shipped = chain.packed_units(&solution.packs, &solution.allocation[store]);
            self.contents.set_shipped(store, &shipped);
            let shortages = shipped.iter().enumerate().map(|(item, units)| (chain.wanted(store, item) - units).max(0));
            residuals.push(shortages.sum());
        }
        residuals
    }

    /// The solution with each store's copies replaced where branch and bound finds better ones, and with its cost.
    fn reallocated(&mut self, mut solution: Solution) -> Result<Solution, Halt> {
        let chain = self.chain;
        self.branch.set_packs(chain, &solution.packs, 0..solution.packs.len());
        for store in chain.stores() {
            self.branch.solve(chain, store, self.parameters.nodes_per_store, &mut self.meter)?;
            let found: Vec<u32> = self.branch.best().iter().map(|&copies| copies as u32).collect();
            let cost_of = |copies: &[u32]| store_cost(chain, store, &solution.packs, copies);
            if cost_of(&found) < cost_of(&solution.allocation[store]) {
                solution.allocation[store].copy_from_slice(&found);
            }
        }
        Ok(Solution::new(chain, solution.packs, solution.allocation))
    }
}

/// The sizes and copies that the packs at `places` have now. Each pack keeps to its groups, where groups matter.
fn layout_of(chain: &Chain, solution: &Solution, places: &[usize]) -> Layout {
    let rules = &chain.rules;
    let mut layout = Layout { ranges: vec![Default::default(); chain.item_count()], ..Layout::default() };
    for (slot, &place) in places.iter().enumerate() {
        let pack = &solution.packs[place];
        layout.sizes[slot] = size(pack).max(rules.smallest()).into();
        let held_items = (0..pack.len()).filter(|&item| pack[item] > 0);
        let held_groups: Vec<usize> = held_items.map(|item| rules.group_of[item]).collect();
        let takes_any_group = held_groups.is_empty() || !rules.ties_groups();
        for (item, range) in layout.ranges.iter_mut().enumerate() {
            if takes_any_group || held_groups.contains(&rules.group_of[item]) {
                range.fewest[slot] = rules.least[item].into();
                range.most[slot] = rules.most(item).into();
            }
        }
    }
    for store in chain.stores() {
        let copies_in = |slot: usize| places.get(slot).map_or(0, |&place| solution.allocation[store][place].into());
        layout.copies.push(std::array::from_fn(copies_in));
    }
    layout
}

/// What a store's copies cost, or `i64::MAX` if they break one of its limits.
fn store_cost(chain: &Chain, store: usize, packs: &[Pack], copies: &[u32]) -> i64 {
    let types = copies.iter().filter(|&&count| count > 0).count();
    let is_allowed = chain.terms.types_per_store.is_none_or(|most| types <= most)
        && copies.iter().all(|&count| i64::from(count) <= chain.terms.most_copies());
    if is_allowed { chain.store_cost(store, packs, copies).unwrap_or(i64::MAX) } else { i64::MAX }
}
