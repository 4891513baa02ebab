//! Screen's best-first search.
//!
//! Fresh packs are annealed on the estimate alone, which is cheap but off by a few percent. From there, the cheapest
//! packs that have been priced get their neighbours tried. A neighbour is priced only if the estimate does not rule it
//! out. Pricing goes block by block, and ends as soon as the neighbour is unlikely to be worth keeping.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fearless_simd::{Level, Simd, SimdBase, dispatch};
use prepack_race::Halt;
use rand::prelude::*;
use rustc_hash::FxHashMap;

use super::estimate::{EstimatedPacks, Moments};
use super::parameters::ScreenParameters;
use crate::chain::Chain;
use crate::engines::search::annealing::rough_solution;
use crate::engines::search::lattice_fit::{Block, Descent, Fitter, OPERATIONS_PER_WORK, SCOPE, unordered_hash};
use crate::engines::search::moves::Moves;
use crate::engines::search::parameters::MoveParameters;
use crate::engines::search::solution::Solution;
use crate::engines::search::store_vectors::STORES;
use crate::engines::search::surrogate::Surrogate;
use crate::grid::Grid;
use crate::meter::Meter;
use crate::packs::{Pack, Random};

/// The vector operations that a move takes before it is priced.
const OPERATIONS_PER_MOVE: u64 = 700;

/// The moves of the annealing between two reports of work.
const MOVES_PER_STAGE: usize = 200;

/// The factor by which the margin on the estimate widens or narrows after a turn.
const MARGIN_STEP: f64 = 1.03;

/// Packs whose neighbours are still to be tried. The least rank is the greatest in this order, and so leaves the heap
/// first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    /// The cost, plus a penalty for the turns that the packs have had.
    rank: Reverse<i64>,
    packs: Vec<Pack>,
    block_costs: Vec<i64>,
}

pub(super) struct BestFirst<'a> {
    surrogate: &'a Surrogate,
    parameters: &'a ScreenParameters,
    moments: Moments,
    moves: Moves<'a>,
    fitter: Fitter<'a>,
    blocks: Vec<Block>,
    current: EstimatedPacks,
    /// A neighbour of the current packs.
    trial: EstimatedPacks,
    trial_block_costs: Vec<i64>,
    waiting: BinaryHeap<Waiting>,
    /// By the hash of packs that have been priced, what their cost was likely to come to. Infinite if they were kept.
    priced: FxHashMap<u64, f64>,
    /// The least cost by a quick allocation.
    least_quick_cost: f64,
    /// The least cost by a careful allocation, which is that of `best`.
    best_cost: f64,
    best: EstimatedPacks,
    /// A move is priced unless it raises the estimate by more than this part.
    margin: f64,
    random: &'a mut Random,
    /// The vector operations that have not yet been reported as work.
    operations: u64,
}

impl<'a> BestFirst<'a> {
    /// None of the `packs` may be empty.
    pub fn new(
        surrogate: &'a Surrogate,
        packs: &[Pack],
        parameters: &'a ScreenParameters,
        move_parameters: &'a MoveParameters,
        random: &'a mut Random,
    ) -> Self {
        let mut moments = Moments::new(&surrogate.chain, parameters);
        let current = moments.estimated(packs.to_vec());
        let blocks = Block::all_of(surrogate, &parameters.fit);
        Self {
            surrogate,
            parameters,
            moments,
            moves: Moves::with_chances(&surrogate.chain, move_parameters, parameters.chances),
            fitter: Fitter::new(packs.len(), surrogate.prices, &parameters.fit),
            trial_block_costs: vec![0; blocks.len()],
            blocks,
            trial: current.clone(),
            best: current.clone(),
            current,
            waiting: BinaryHeap::new(),
            priced: FxHashMap::default(),
            least_quick_cost: f64::INFINITY,
            best_cost: f64::INFINITY,
            margin: parameters.least_margin,
            random,
            operations: 0,
        }
    }

    /// The best packs found, with an allocation to `chain`, which the surrogate stands for. The allocation may break a
    /// store's limits, and its cost is left unknown. Unless the packs `are_fresh`, they are not annealed first.
    pub fn run(mut self, chain: &Chain, are_fresh: bool, work: u64, meter: &mut dyn Meter) -> Result<Solution, Halt> {
        meter.spend(50 + self.surrogate.chain.cell_count() / 20)?;
        let level = Level::new();
        let needs_annealing = are_fresh || self.current.estimate.is_infinite();
        let annealing_work = if needs_annealing { self.parameters.estimate_work.min(work / 2) } else { 0 };
        self.anneal_on_estimate(level, annealing_work, meter)?;
        if self.current.estimate.is_finite() {
            self.search(level, work - annealing_work, meter)?;
        }
        let mut solution = rough_solution(chain, self.best.packs.clone());
        if self.best_cost.is_finite() {
            dispatch!(level, simd => self.allocate_best(simd, chain, &mut solution.allocation));
        }
        meter.spend(self.operations / OPERATIONS_PER_WORK)?;
        Ok(solution)
    }

    fn anneal_on_estimate(&mut self, level: Level, work: u64, meter: &mut dyn Meter) -> Result<(), Halt> {
        let ScreenParameters { estimate_temperature, estimate_heat, .. } = *self.parameters;
        let mut spent = 0;
        while spent < work {
            let part_left = 1.0 - spent as f64 / work as f64;
            let temperature = estimate_temperature * (1.0 + estimate_heat * part_left.powi(3));
            dispatch!(level, simd => self.anneal_stage(simd, temperature));
            spent += self.report_work(meter)?;
        }
        Ok(())
    }

    /// The best-first search, from the current packs.
    fn search(&mut self, level: Level, work: u64, meter: &mut dyn Meter) -> Result<(), Halt> {
        self.trial.clone_from(&self.current);
        dispatch!(level, simd => self.consider_trial(simd, &[], f64::INFINITY));
        let mut spent = 0;
        while spent < work {
            dispatch!(level, simd => self.take_turn(simd));
            spent += self.report_work(meter)?;
        }
        Ok(())
    }

    /// Reports the operations since the last report, and returns the work that they came to.
    fn report_work(&mut self, meter: &mut dyn Meter) -> Result<u64, Halt> {
        let work = 1 + std::mem::take(&mut self.operations) / OPERATIONS_PER_WORK;
        meter.spend(work)?;
        Ok(work)
    }

    /// Makes the trial a random neighbour of the current packs, and says whether it has an estimate.
    #[inline(always)]
    fn propose(&mut self) -> bool {
        for (pack, current) in self.trial.packs.iter_mut().zip(&self.current.packs) {
            pack.copy_from_slice(current);
        }
        self.operations += OPERATIONS_PER_MOVE;
        let Some(changed) = self.moves.propose(&mut self.trial.packs, self.random) else { return false };
        self.moments.estimate_neighbour(&mut self.trial, &self.current, changed)
    }

    /// Takes `simd` only so that the estimate is compiled for the widest vectors.
    #[inline(always)]
    fn anneal_stage<S: Simd>(&mut self, _simd: S, temperature: f64) {
        for _ in 0..MOVES_PER_STAGE {
            if !self.propose() {
                continue;
            }
            let allowed_ratio = 1.0 - temperature * f64::from((1.0 - self.random.random::<f32>()).ln());
            if self.trial.estimate < self.current.estimate * allowed_ratio {
                std::mem::swap(&mut self.current, &mut self.trial);
            }
        }
    }

    /// Tries some neighbours of the first packs that wait, until one is cheaper. Those packs then wait again, further
    /// back.
    #[inline(always)]
    fn take_turn<S: Simd>(&mut self, simd: S) {
        let Some(Waiting { rank: Reverse(rank), packs, block_costs }) = self.waiting.pop() else { return };
        let parameters = self.parameters;
        self.current = self.moments.estimated(packs);
        self.operations += 3 * OPERATIONS_PER_MOVE;
        let cost = block_costs.iter().sum::<i64>() as f64;
        let limit = if self.waiting.len() < parameters.most_waiting {
            (self.least_quick_cost * (1.0 + parameters.keep_margin)).max(rank as f64 * (1.0 + parameters.rise))
        } else {
            cost
        };
        let mut tries = 0;
        while tries < parameters.tries {
            tries += 1;
            let passes_screen = self.propose() && self.trial.estimate <= self.current.estimate * (1.0 + self.margin);
            if passes_screen && self.consider_trial(simd, &block_costs, limit) < cost {
                break;
            }
        }
        let penalty = (rank as f64 * parameters.revisit_penalty * tries as f64 / parameters.tries as f64) as i64;
        let rank = Reverse(rank.saturating_add(1 + penalty));
        self.waiting.push(Waiting { rank, packs: self.current.packs.clone(), block_costs });
        self.adapt_margin(tries);
    }

    /// The margin widens if a turn of `tries` moves left little to price, and narrows if pricing took most of the work.
    #[inline(always)]
    fn adapt_margin(&mut self, tries: u64) {
        let ScreenParameters { screening_part, least_margin, most_margin, .. } = *self.parameters;
        let screening = (tries * OPERATIONS_PER_MOVE) as f64;
        let factor =
            if screening > screening_part * self.operations as f64 { MARGIN_STEP } else { MARGIN_STEP.recip() };
        self.margin = (self.margin * factor).clamp(least_margin, most_margin);
    }

    /// Prices the trial packs, and keeps them if they are new and cost less than `limit`. Returns their likely cost,
    /// or infinity if they have been dealt with before.
    #[inline(always)]
    fn consider_trial<S: Simd>(&mut self, simd: S, parent_block_costs: &[i64], limit: f64) -> f64 {
        let hash = unordered_hash(&self.trial.packs);
        if self.priced.get(&hash).is_some_and(|&likely_cost| likely_cost >= limit) {
            return f64::INFINITY;
        }
        let cost = self.price_trial(simd, parent_block_costs, limit, self.parameters.fit.descent);
        let is_kept = cost < limit;
        self.priced.insert(hash, if is_kept { f64::INFINITY } else { cost });
        if !is_kept {
            return cost;
        }
        let block_costs = self.trial_block_costs.clone();
        self.waiting.push(Waiting { rank: Reverse(cost as i64), packs: self.trial.packs.clone(), block_costs });
        self.least_quick_cost = self.least_quick_cost.min(cost);
        if cost <= self.least_quick_cost * (1.0 + self.parameters.recheck_margin) {
            let careful_cost = self.price_trial(simd, &[], f64::INFINITY, self.parameters.careful_descent);
            if careful_cost < self.best_cost {
                self.best_cost = careful_cost;
                self.best = self.trial.clone();
            }
        }
        cost
    }

    /// The trial's cost. Once the blocks so far make a cost below `limit` unlikely, it returns what the cost would
    /// likely come to. `parent_block_costs` may be empty if the limit is infinite.
    #[inline(always)]
    fn price_trial<S: Simd>(&mut self, simd: S, parent_block_costs: &[i64], limit: f64, descent: Descent) -> f64 {
        let ScreenParameters { carry_over, block_spread, .. } = *self.parameters;
        let basis = self.fitter.prepare(self.trial.basis(), descent, &mut self.operations);
        let parent_total = parent_block_costs.iter().sum::<i64>().max(1) as f64;
        let block_count = self.blocks.len() as f64;
        let mut parent_so_far = 0.0;
        let mut trial_so_far = 0.0;
        let parent_costs = parent_block_costs.iter().chain(std::iter::repeat(&0));
        for ((block, &parent_cost), cost) in self.blocks.iter_mut().zip(parent_costs).zip(&mut self.trial_block_costs) {
            let allocated = block.allocate(simd, &basis);
            *cost = block.total(allocated.costs);
            self.operations += allocated.operations;
            parent_so_far += parent_cost as f64;
            trial_so_far += *cost as f64;

            let expected_ratio = 1.0 + carry_over * (trial_so_far / parent_so_far.max(1.0) - 1.0);
            let likely_total = trial_so_far + (parent_total - parent_so_far) * expected_ratio;
            // The blocks that are left may make up for some standard errors.
            let part_left = (1.0 - parent_so_far / parent_total).max(0.0);
            if likely_total - block_spread * parent_total * (part_left / block_count).sqrt() >= limit {
                return likely_total;
            }
        }
        trial_so_far
    }

    /// Allocates the best packs with care to each of the chain's stores whose numbers fit in 16 bits.
    #[inline(always)]
    fn allocate_best<S: Simd>(&mut self, simd: S, chain: &Chain, allocation: &mut Grid<u32>) {
        let stores: Vec<usize> = chain.stores().filter(|&store| SCOPE.holds(chain, store)).collect();
        let basis = self.fitter.prepare(self.best.basis(), self.parameters.careful_descent, &mut self.operations);
        for block_stores in stores.chunks(STORES) {
            let mut block = Block::new(chain, block_stores, self.surrogate.prices, &self.parameters.fit);
            let allocated = block.allocate(simd, &basis);
            self.operations += 2 * allocated.operations;
            for (pack, copies_by_store) in allocated.copies.iter().take(self.best.packs.len()).enumerate() {
                for (&store, copies) in block_stores.iter().zip(copies_by_store.to_array()) {
                    allocation[store][pack] = copies.max(0) as u32;
                }
            }
        }
    }
}
