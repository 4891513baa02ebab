//! Simulated annealing on the packs, with the stores re-allocated after every move. It takes every rule on a store.

use prepack_race::Halt;
use rand::prelude::*;

use crate::chain::Chain;
use crate::engines::search::moves::{Changed, Moves};
use crate::engines::search::parameters::Parameters;
use crate::engines::search::solution::Solution;
use crate::evaluator::{LocalSearch, Reallocation, Width, Window};
use crate::grid::Grid;
use crate::meter::Meter;
use crate::packs::{Pack, Random, size};
use crate::sequential_test::Sample;

/// One geometric cooling. Temperatures are parts of the distance from the best cost to the bound.
#[derive(Clone, Copy)]
pub(crate) struct Cooling {
    pub work: u64,
    /// The first temperature.
    pub hot: f64,
    /// The last temperature.
    pub cold: f64,
    /// The cooling stops early at this cost.
    pub bound: i64,
}

/// The best solution met on one cooling from `start`. Even with no work, it settles and prices the allocation.
pub(crate) fn anneal(
    chain: &Chain,
    start: Solution,
    cooling: Cooling,
    parameters: &Parameters,
    random: &mut Random,
    meter: &mut dyn Meter,
) -> Result<Solution, Halt> {
    meter.spend(10 + chain.cell_count() / 20)?;
    if start.packs.is_empty() {
        return Ok(Solution::empty(chain));
    }
    if chain.has_tables() || chain.terms.copies.is_some() {
        return Annealer::new(chain, LocalSearch::new, start, parameters, random, meter).run(cooling);
    }
    match Width::needed_by(chain) {
        Width::Narrow => Annealer::new(chain, Window::<i16>::new, start, parameters, random, meter).run(cooling),
        Width::Wide => Annealer::new(chain, Window::<i32>::new, start, parameters, random, meter).run(cooling),
        Width::Full => Annealer::new(chain, Window::<i64>::new, start, parameters, random, meter).run(cooling),
    }
}

struct Annealer<'a, R> {
    chain: &'a Chain,
    parameters: &'a Parameters,
    /// Holds the current allocation, and prices a change of packs on one block of stores at a time.
    reallocation: R,
    current: Vec<Pack>,
    trial: Vec<Pack>,
    best: Solution,
    /// The places of the packs that are re-allocated for the trial.
    freed: Vec<usize>,
    /// The blocks of stores, in the order in which they were last sampled.
    blocks: Vec<usize>,
    random: &'a mut Random,
    meter: &'a mut dyn Meter,
    /// The work of this cooling so far.
    work: u64,
}

impl<'a, R: Reallocation> Annealer<'a, R> {
    fn new(
        chain: &'a Chain,
        new_reallocation: fn(&'a Chain, &Grid<u32>) -> R,
        start: Solution,
        parameters: &'a Parameters,
        random: &'a mut Random,
        meter: &'a mut dyn Meter,
    ) -> Self {
        let reallocation = new_reallocation(chain, &start.allocation);
        Self {
            chain,
            parameters,
            blocks: (0..reallocation.block_count()).collect(),
            reallocation,
            current: start.packs.clone(),
            trial: start.packs.clone(),
            best: Solution { cost: i64::MAX, ..start },
            freed: Vec::new(),
            random,
            meter,
            work: 0,
        }
    }

    fn run(mut self, cooling: Cooling) -> Result<Solution, Halt> {
        let mut moves = Moves::new(self.chain, &self.parameters.moves);
        let mut cost = self.settle()?;
        while self.work < cooling.work && self.best.cost > cooling.bound {
            let work_before = self.work;
            let cost_before = cost;
            self.trial.clone_from(&self.current);
            if let Some(changed) = moves.propose(&mut self.trial, self.random)
                && self.trial != self.current
            {
                let allowance = self.draw_allowance(cooling);
                let added_type_cost = self.type_cost(&self.trial) - self.type_cost(&self.current);
                self.free_packs_around(changed);
                if self.trial_adds_at_most(allowance - added_type_cost as f64)? {
                    cost = self.accept_trial()?;
                }
            }
            self.spend(1)?;
            moves.record((cost_before - cost).abs() as f64, self.work - work_before);
        }
        Ok(Solution::new(self.chain, self.best.packs, self.best.allocation))
    }

    /// The most that the next move may add to the cost, by the Metropolis rule.
    fn draw_allowance(&mut self, cooling: Cooling) -> f64 {
        let progress = self.work as f64 / cooling.work as f64;
        let relative_temperature = cooling.hot * (cooling.cold / cooling.hot).powf(progress);
        let temperature = relative_temperature * (self.best.cost - cooling.bound) as f64;
        -temperature * (1.0 - self.random.random::<f64>()).ln()
    }

    /// Re-allocates around every pack until that stops helping, and returns the cost.
    fn settle(&mut self) -> Result<i64, Halt> {
        let steps_per_pass = if self.frees_all_packs() { 1 } else { self.current.len() };
        let mut cost = i64::MAX;
        loop {
            let cost_before = cost;
            for place in 0..steps_per_pass {
                self.free_packs_around(Changed::one(place));
                cost = self.accept_trial()?;
            }
            if cost as f64 >= self.parameters.annealing.settle_ratio * cost_before as f64 {
                return Ok(cost);
            }
        }
    }

    fn frees_all_packs(&self) -> bool {
        self.current.len() <= self.parameters.annealing.freed_packs || self.chain.terms.types_per_store.is_some()
    }

    /// Proposes the trial to the reallocation. It frees the changed packs, and a random few of the others that favours
    /// those that share most units with them.
    fn free_packs_around(&mut self, changed: Changed) {
        let parameters = &self.parameters.annealing;
        self.freed.clear();
        self.freed.extend(0..self.current.len());
        if !self.frees_all_packs() {
            let holds = |place: usize, item: usize| self.current[place][item] + self.trial[place][item] > 0;
            let is_touched = |&item: &usize| holds(changed.first, item) || holds(changed.second, item);
            let touched_items: Vec<usize> = (0..self.chain.item_count()).filter(is_touched).collect();
            let overlap = |place: usize| touched_items.iter().map(|&item| self.trial[place][item]).sum::<u32>();
            self.freed.retain(|&place| changed.contains(place) || overlap(place) > 0);
            self.freed.sort_by_cached_key(|&place| {
                (!changed.contains(place), self.random.random_range(0..1024) / (1 + overlap(place)))
            });
            self.freed.truncate(parameters.freed_packs);
        }
        self.reallocation.propose(&self.current, &self.trial, &self.freed, parameters.window);
    }

    /// Whether the trial adds no more than `allowance` to the stores' cost. It prices the blocks in random order, and
    /// gives up as soon as those so far make that unlikely.
    fn trial_adds_at_most(&mut self, allowance: f64) -> Result<bool, Halt> {
        let block_count = self.blocks.len();
        let mut sample = Sample::default();
        for index in 0..block_count {
            self.blocks.swap(index, self.random.random_range(index..block_count));
            sample.add(self.reallocation.price(self.blocks[index]) as f64);
            self.spend(0)?;
            if sample.likely_exceeds(allowance, block_count as f64, self.parameters.annealing.confidence) {
                return Ok(false);
            }
        }
        Ok(sample.sum <= allowance)
    }

    /// Makes the trial the current packs, and returns their cost.
    fn accept_trial(&mut self) -> Result<i64, Halt> {
        for block in 0..self.blocks.len() {
            self.reallocation.commit(block, &self.trial);
            self.spend(0)?;
        }
        self.current.clone_from(&self.trial);
        let cost = self.reallocation.cost() + self.type_cost(&self.current);
        if cost < self.best.cost {
            self.best.cost = cost;
            self.best.packs.clone_from(&self.current);
            self.reallocation.read_allocation(&mut self.best.allocation);
        }
        Ok(cost)
    }

    fn type_cost(&self, packs: &[Pack]) -> i64 {
        self.chain.terms.pack_type * packs.iter().filter(|pack| size(pack) > 0).count() as i64
    }

    /// Reports the reallocation's work since the last report, plus `overhead`.
    fn spend(&mut self, overhead: u64) -> Result<(), Halt> {
        let work = overhead + self.reallocation.take_work();
        self.work += work;
        if work > 0 { self.meter.spend(work) } else { Ok(()) }
    }
}
