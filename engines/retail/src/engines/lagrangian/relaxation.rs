//! The Lagrangian relaxation of the p-median problem.
//!
//! The rule that a store takes exactly one pack is replaced by a multiplier. Each store then takes every pack that is
//! made and costs it less than its multiplier, so the packs to make are those of the most negative reduced cost.

use prepack_race::Halt;

use super::lists::Lists;
use crate::chain::Chain;
use crate::meter::Meter;

/// What branching has decided about a pack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Decision {
    Open,
    Made,
    Barred,
}

/// The relaxation, with its last solution. A pack is known by its place in the lists.
pub(super) struct Relaxation<'a> {
    chain: &'a Chain,
    pub lists: Lists<'a>,
    /// The decision about each listed pack.
    pub decisions: Vec<Decision>,
    /// What making each listed pack would add to the relaxation's cost.
    pub reduced_costs: Vec<f64>,
    /// The packs that the solution makes.
    pub chosen: Vec<usize>,
    /// For each store, how many of the chosen packs it takes.
    pub packs_taken: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    pub fn new(chain: &'a Chain, lists: Lists<'a>) -> Self {
        Self {
            chain,
            packs_taken: vec![0.0; lists.stores.len()],
            lists,
            decisions: Vec::new(),
            reduced_costs: Vec::new(),
            chosen: Vec::new(),
        }
    }

    /// The relaxation's least cost at the stores' `multipliers`, which it first brings within the lists' reach.
    pub fn solve(&mut self, multipliers: &mut [f64], meter: &mut dyn Meter) -> Result<f64, Halt> {
        self.extend_lists(multipliers, meter)?;
        let mut operations = 2 * self.decisions.len() + 10 * multipliers.len();
        let mut multiplier_sum = 0.0;
        self.reduced_costs.clear();
        self.reduced_costs.resize(self.decisions.len(), self.chain.terms.pack_type as f64);
        for (store, &multiplier) in multipliers.iter().enumerate() {
            let weight = self.chain.weights[store] as f64;
            let worthwhile = self.lists.stores[store].cheaper_than(multiplier);
            for entry in worthwhile {
                self.reduced_costs[entry.pack as usize] += weight * (entry.cost - multiplier);
            }
            multiplier_sum += weight * multiplier;
            operations += 2 * worthwhile.len();
        }
        self.choose_packs();
        self.count_packs_taken(multipliers);
        meter.spend(1 + operations as u64 / 800)?;
        Ok(multiplier_sum + self.chosen.iter().map(|&pack| self.reduced_costs[pack]).sum::<f64>())
    }

    /// Lists each store's packs up to its multiplier. Where memory does not allow that, it lowers the multiplier.
    fn extend_lists(&mut self, multipliers: &mut [f64], meter: &mut dyn Meter) -> Result<(), Halt> {
        for (store, multiplier) in multipliers.iter_mut().enumerate() {
            let wanted_reach = (multiplier.ceil() as i64).min(self.lists.stores[store].idle_cost);
            self.lists.extend(store, wanted_reach, meter)?;
            let list = &self.lists.stores[store];
            *multiplier = multiplier.min(list.reach.min(list.idle_cost) as f64).max(0.0);
        }
        self.decisions.resize(self.lists.packs.len(), Decision::Open);
        Ok(())
    }

    /// Chooses the packs that must be made or whose reduced cost is negative, as far as there are types for them.
    fn choose_packs(&mut self) {
        let fixed_count = self.chain.fixed.len();
        let free_types = self.chain.free_types;
        let rank = |&pack: &usize| match self.decisions[pack] {
            Decision::Made => f64::NEG_INFINITY,
            Decision::Open => self.reduced_costs[pack],
            Decision::Barred => 0.0,
        };
        self.chosen.clear();
        self.chosen.extend((fixed_count..self.decisions.len()).filter(|pack| rank(pack) < 0.0));
        if self.chosen.len() > free_types {
            self.chosen.select_nth_unstable_by(free_types, |a, b| rank(a).total_cmp(&rank(b)));
            self.chosen.truncate(free_types);
        }
        self.chosen.extend((0..fixed_count).filter(|pack| rank(pack) < 0.0));
    }

    fn count_packs_taken(&mut self, multipliers: &[f64]) {
        let mut is_chosen = vec![false; self.decisions.len()];
        for &pack in &self.chosen {
            is_chosen[pack] = true;
        }
        for ((taken, list), &multiplier) in self.packs_taken.iter_mut().zip(&self.lists.stores).zip(multipliers) {
            *taken = list.cheaper_than(multiplier).iter().filter(|entry| is_chosen[entry.pack as usize]).count() as f64;
        }
    }

    /// The chosen packs about which nothing is decided.
    pub fn open_chosen(&self) -> impl Iterator<Item = usize> {
        self.chosen.iter().copied().filter(|&pack| self.decisions[pack] == Decision::Open)
    }

    /// The reduced cost of the chosen pack that would have to give way to another designed pack; 0 if a type is free.
    pub fn displaced_reduced_cost(&self) -> f64 {
        let is_designed = |pack: &usize| *pack >= self.chain.fixed.len();
        if self.chosen.iter().copied().filter(is_designed).count() < self.chain.free_types {
            return 0.0;
        }
        self.open_chosen().filter(is_designed).map(|pack| self.reduced_costs[pack]).fold(f64::NEG_INFINITY, f64::max)
    }
}
