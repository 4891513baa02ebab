//! Reshape's iterated annealing.
//!
//! Each round kicks one pack to a new shape or size, and anneals all packs by single units from there. Moves are priced
//! on the [`Shortlist`]s alone, which are refreshed after every few that are accepted.

use fearless_simd::{Level, Simd, dispatch};
use prepack_race::{Halt, audit};
use rand::prelude::*;

use super::lattice::Lattice;
use super::parameters::ReshapeParameters;
use super::refit::Refit;
use super::shortlist::Shortlist;
use super::tariff::Tariff;
use super::unit_move::UnitMove;
use crate::chain::Chain;
use crate::engines::search::moves::{ATTEMPTS, Moves};
use crate::engines::search::parameters::MoveParameters;
use crate::engines::search::store_vectors::STORES;
use crate::engines::search::surrogate::Surrogate;
use crate::meter::Meter;
use crate::packs::{Pack, Random, size};

/// The vector operations in one unit of work.
const OPERATIONS_PER_WORK: u64 = 5_000;

/// Packs, with a shortlist of allocations for each block of stores.
#[derive(Clone)]
struct State {
    packs: Vec<Vec<i16>>,
    lists: Vec<Shortlist>,
}

impl State {
    fn cost(&self) -> f64 {
        self.lists.iter().map(|list| f64::from(list.cost)).sum()
    }

    /// The packs in the type that the rest of the search uses.
    fn wide_packs(&self) -> Vec<Pack> {
        self.packs.iter().map(|pack| pack.iter().map(|&units| units as u32).collect()).collect()
    }
}

pub(super) struct Reshaper<'a> {
    chain: &'a Chain,
    parameters: &'a ReshapeParameters,
    tariff: Tariff,
    random: &'a mut Random,
    state: State,
    lattice: Lattice,
    /// Only where demand is deep, and the packs are few and small.
    refit: Option<Refit>,
    /// The move that is being tried.
    trial: UnitMove,
    /// Roughly the vector operations that have not yet been reported as work.
    operations: u64,
}

impl<'a> Reshaper<'a> {
    /// None of the `packs` may be empty.
    pub fn new(
        surrogate: &'a Surrogate,
        packs: &[Pack],
        parameters: &'a ReshapeParameters,
        may_refit: bool,
        random: &'a mut Random,
    ) -> Self {
        let chain = &surrogate.chain;
        let mut stores: Vec<usize> = chain.stores().collect();
        stores.shuffle(random);
        let mut lists: Vec<Shortlist> = stores.chunks(STORES).map(|stores| Shortlist::new(chain, stores)).collect();
        for list in &mut lists {
            list.allocate_evenly(packs.iter().map(|pack| i64::from(size(pack))).sum());
        }
        let refits = may_refit && refitting_pays(chain, packs.len(), parameters);
        Self {
            chain,
            parameters,
            tariff: Tariff::new(surrogate.prices, parameters),
            random,
            state: State { packs: packs.iter().map(|pack| narrow(pack)).collect(), lists },
            lattice: Lattice::new(packs.len(), parameters),
            refit: refits.then(|| Refit::new(parameters.refit_sweeps)),
            trial: UnitMove::default(),
            operations: 0,
        }
    }

    /// The best packs at the end of any round.
    pub fn run(mut self, work: u64, moves: &MoveParameters, meter: &mut dyn Meter) -> Result<Vec<Pack>, Halt> {
        let level = Level::new();
        let mut kicks = Moves::with_chances(self.chain, moves, moves.kick_chances);
        // The state that the next kick starts from.
        let mut kept = self.state.clone();
        let mut kept_cost = f64::INFINITY;
        let mut best = Vec::new();
        let mut best_cost = f64::INFINITY;
        let mut spent = 0;
        while spent < work && best_cost > 0.0 {
            let round_work = self.cool(level, kept_cost, meter)?;
            spent += round_work;
            let cost = self.state.cost();
            if cost < best_cost {
                best = self.state.wide_packs();
                best_cost = cost;
            }

            let part_left = (1.0 - spent as f64 / work as f64).max(0.0);
            let tolerance = -self.parameters.round_temperature * part_left * self.random.random::<f64>().ln();
            if cost <= kept_cost * (1.0 + tolerance) {
                let gain = if kept_cost.is_finite() { (kept_cost - cost).max(0.0) } else { 0.0 };
                kicks.record(gain, round_work);
                kept.clone_from(&self.state);
                kept_cost = cost;
            } else {
                kicks.record(0.0, round_work);
                self.state.clone_from(&kept);
            }
            self.kick(&mut kicks);
        }
        Ok(best)
    }

    /// One round's linear cooling, which ends early if it is far behind `cost_to_beat`. Returns the work that it took.
    fn cool(&mut self, level: Level, cost_to_beat: f64, meter: &mut dyn Meter) -> Result<u64, Halt> {
        let ReshapeParameters { stages, abandon_margin, abandon_allowance, .. } = *self.parameters;
        dispatch!(level, simd => self.settle(simd));
        let swap_count = (self.state.packs.len() * self.chain.item_count().pow(2)) as f64;
        let tries = (self.parameters.moves_per_neighbour * swap_count) as usize + self.parameters.extra_moves;
        let mut spent = 0;
        for stage in 1..=stages {
            let temperature = self.parameters.temperature * (1.0 - stage as f64 / stages as f64);
            dispatch!(level, simd => self.anneal_stage(simd, temperature, tries));
            let stage_work = 1 + std::mem::take(&mut self.operations) / OPERATIONS_PER_WORK;
            spent += stage_work;
            meter.spend(stage_work)?;
            let part_left = (stages - stage) as f64 / stages as f64;
            if self.state.cost() > cost_to_beat * (1.0 + abandon_allowance * part_left * part_left + abandon_margin) {
                break;
            }
        }
        Ok(spent)
    }

    /// Makes a large change to the packs that leaves none empty, if it can find one.
    fn kick(&mut self, kicks: &mut Moves<'_>) {
        let old = self.state.wide_packs();
        for _ in 0..ATTEMPTS {
            let mut new = old.clone();
            if kicks.propose(&mut new, self.random).is_none() || new == old || new.iter().any(|pack| size(pack) == 0) {
                continue;
            }
            for place in (0..new.len()).filter(|&place| old[place] != new[place]) {
                self.state.packs[place] = narrow(&new[place]);
                for list in &mut self.state.lists {
                    list.rescale(place, size(&old[place]).into(), size(&new[place]).into());
                }
            }
            return;
        }
    }

    /// Lets the allocations catch up with a large change to the packs.
    #[inline(always)]
    fn settle<S: Simd>(&mut self, simd: S) {
        self.choose_steps();
        if let Some(refit) = &mut self.refit {
            refit.set_packs(&self.state.packs, self.tariff.prices);
            for list in &mut self.state.lists {
                list.take_refit(simd, &self.state.packs, refit, self.tariff);
                list.reprice(simd, &self.state.packs, self.tariff);
                self.operations += 2_000 + refit.operations();
            }
        }
        let mut cost_before = f64::INFINITY;
        for _ in 0..self.parameters.settle_rounds {
            self.refresh(simd);
            let cost = self.state.cost();
            if cost >= self.parameters.settle_ratio * cost_before {
                break;
            }
            cost_before = cost;
        }
    }

    /// Chooses the lattice steps that suit the packs as they are now.
    #[inline(always)]
    fn choose_steps(&mut self) {
        let packs = &self.state.packs;
        self.lattice.choose(packs, self.parameters.steps_per_pack_pair * (packs.len().pow(2) + 1));
        self.operations += 100 * self.lattice.candidate_count() as u64;
        if let Some(refit) = &mut self.refit {
            self.lattice.measure(packs, self.tariff.prices);
            refit.lattice.take_shortest(&self.lattice, 1 + self.parameters.refit_steps * packs.len());
        }
    }

    /// Lists each store's allocations afresh.
    #[inline(always)]
    fn refresh<S: Simd>(&mut self, simd: S) {
        let State { packs, lists } = &mut self.state;
        self.lattice.measure(packs, self.tariff.prices);
        for list in lists.iter_mut() {
            list.refresh(simd, packs, &self.lattice, self.tariff);
            audit!(list.audit(packs, self.tariff));
        }
        self.operations += ((lists.len() + 2) * (self.lattice.steps.len() + 60) * (8 * packs[0].len() + 30)) as u64;
    }

    /// Tries small moves at a `temperature` that is a part of the cost.
    #[inline(always)]
    fn anneal_stage<S: Simd>(&mut self, simd: S, temperature: f64, tries: usize) {
        let mut accepted = 0;
        let mut cost = self.state.cost();
        for _ in 0..tries {
            self.operations += 150;
            let is_accepted = self.trial.draw(&self.state.packs, &self.chain.rules, self.parameters, self.random)
                && self.trial_is_cheap_enough(simd, temperature, cost)
                && self.change_packs_if_allowed();
            if !is_accepted {
                continue;
            }
            self.change_lists(simd);
            accepted += 1;
            if self.refit.is_some() || accepted % self.parameters.moves_per_refresh == 0 {
                self.refresh(simd);
            }
            cost = self.state.cost();
        }
        if accepted > self.parameters.moves_per_lattice {
            self.choose_steps();
        }
        if accepted > 0 {
            self.refresh(simd);
        }
    }

    /// The Metropolis test of the trial move. It prices one list after another, from a random one, and refuses the move
    /// as soon as those so far are too dear.
    #[inline(always)]
    fn trial_is_cheap_enough<S: Simd>(&mut self, simd: S, temperature: f64, cost: f64) -> bool {
        let list_count = self.state.lists.len();
        let log_draw = f64::from((1.0 - self.random.random::<f32>()).ln());
        let allowance_per_list = -temperature * cost / list_count as f64 * log_draw;
        let spread_per_list = self.parameters.block_spread * cost / list_count as f64;
        let first_list = self.random.random_range(0..list_count);
        if let Some(refit) = &mut self.refit {
            self.trial.apply(&mut self.state.packs);
            refit.set_packs(&self.state.packs, self.tariff.prices);
            self.trial.undo(&mut self.state.packs);
            self.operations += 1_500;
        }
        let mut change = 0.0;
        let mut seen = 0.0;
        for index in (first_list..list_count).chain(0..first_list) {
            let list = &mut self.state.lists[index];
            let mut refitted_costs = None;
            if let Some(refit) = &mut self.refit {
                refitted_costs = Some(list.refitted_costs(simd, refit, self.tariff));
                self.operations += refit.operations();
            }
            change += f64::from(list.cost_after(simd, &self.trial, refitted_costs, self.tariff) - list.cost);
            self.operations += 60 + 220 * self.trial.edits.len() as u64;
            seen += 1.0;
            let limit = seen * allowance_per_list + spread_per_list * (seen * (1.0 - seen / list_count as f64)).sqrt();
            if change > limit {
                return false;
            }
        }
        true
    }

    /// Makes the trial move on the packs, unless the rules forbid the result, and says whether it did.
    fn change_packs_if_allowed(&mut self) -> bool {
        self.trial.apply(&mut self.state.packs);
        let rules = &self.chain.rules;
        let is_allowed = !rules.restricted || self.state.wide_packs().iter().all(|pack| rules.allows(pack));
        if !is_allowed {
            self.trial.undo(&mut self.state.packs);
        }
        is_allowed
    }

    /// Brings the lists up to date with the trial move, once the packs have taken it.
    #[inline(always)]
    fn change_lists<S: Simd>(&mut self, simd: S) {
        for list in &mut self.state.lists {
            list.take_move(simd, &self.trial, self.tariff);
            if let Some(refit) = &mut self.refit {
                list.take_refit(simd, &self.state.packs, refit, self.tariff);
                self.operations += 500 + refit.operations();
            }
            audit!(list.audit(&self.state.packs, self.tariff));
        }
    }
}

fn narrow(pack: &[u32]) -> Vec<i16> {
    pack.iter().map(|&units| units as i16).collect()
}

/// Whether demand is too deep for the shortlists alone, and the packs are few and small enough to refit.
fn refitting_pays(chain: &Chain, pack_count: usize, parameters: &ReshapeParameters) -> bool {
    let total_demand: f64 = chain.total_demand().iter().sum();
    let store_count: i64 = chain.weights.iter().sum();
    let mean_copies = total_demand / (store_count * pack_count as i64 * i64::from(chain.rules.smallest())) as f64;
    mean_copies >= parameters.refit_copies && pack_count * chain.item_count() <= parameters.refit_size
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::search::surrogate::Scope;
    use crate::testing::instance;

    fn anneal_after(fault: fn(&mut State)) {
        let mut random = Random::seed_from_u64(1);
        let parameters = ReshapeParameters::default();
        let chain = instance(2, &[3, 4], &[&[4, 5, 3], &[9, 2, 6]]).chain;
        let surrogate = Surrogate::new(&chain, Scope::SIXTEEN_BIT, 2, &mut random);
        let mut reshaper = Reshaper::new(&surrogate, &[vec![2, 1, 1], vec![0, 2, 1]], &parameters, true, &mut random);
        dispatch!(Level::new(), simd => reshaper.settle(simd));
        fault(&mut reshaper.state);
        dispatch!(Level::new(), simd => reshaper.anneal_stage(simd, 1.0, 100));
    }

    #[test]
    #[should_panic(expected = "audit failed: an allocation's need")]
    fn the_audit_catches_an_edit_that_the_shortlist_missed() {
        anneal_after(|state| state.packs[0] = vec![1, 2, 1]);
    }

    #[test]
    #[should_panic(expected = "audit failed: an allocation's need")]
    fn the_audit_catches_copies_that_changed_without_their_needs() {
        anneal_after(|state| state.lists[0].rescale(0, 3, 1));
    }
}
