//! Subsets: annealing in which each store takes the cheapest subset of the packs that a limit on its types allows.
//!
//! A move changes one or two packs, so most subsets have been priced before, and their costs are kept.

use fearless_simd::{Level, Simd, SimdBase, dispatch, i16x32};
use prepack_race::Halt;
use rand::prelude::*;
use rustc_hash::FxHashMap;

use crate::engines::search::lattice_fit::{
    Basis, Block, Descent, FitParameters, Fitter, OPERATIONS_PER_WORK, SCOPE, gram_of, invert, unordered_hash,
};
use crate::engines::search::moves::Moves;
use crate::engines::search::operator::{History, Operator, Run, Start, StartRule, Subproblem};
use crate::engines::search::parameters::parameters;
use crate::engines::search::solution::Solution;
use crate::engines::search::surrogate::Surrogate;
use crate::evaluator::Slot;
use crate::meter::Meter;
use crate::packs::{Pack, Random, size};

/// Added to the Gram matrix's diagonal, so that a fit exists where one pack is a mix of the others.
const RIDGE: f64 = 0.05;

parameters! {
    pub struct Subsets {
        /// The most stores in the surrogate.
        sampled_stores: usize = 512,
        /// The most work for one run.
        longest_run: u64 = 120_000,
        /// The first temperature, as a part of the current cost.
        temperature: f64 = 0.012,
        /// How stores are allocated when a subset is priced.
        fit: FitParameters = FitParameters::default(),
    }
}

impl Operator for Subsets {
    fn name(&self) -> &'static str {
        "subsets"
    }

    fn suits(&self, &Subproblem { chain, types }: &Subproblem<'_>) -> bool {
        SCOPE.fits(chain, types) && chain.terms.types_per_store.is_some_and(|most| most < types + chain.fixed.len())
    }

    fn start_rule(&self, _history: &History<'_>) -> StartRule {
        StartRule::Elite
    }

    fn run(&mut self, run: &mut Run<'_>, start: Start) -> Result<Solution, Halt> {
        let packs = run.starting_packs(start.packs.as_deref());
        let surrogate = run.surrogate(SCOPE, self.sampled_stores);
        let subset_size = run.chain.terms.types_per_store.unwrap_or(usize::MAX).min(packs.len());
        let pricer = SubsetPricer::new(&surrogate, &packs, subset_size, &self.fit);
        let moves = Moves::new(&surrogate.chain, &run.parameters.moves);
        let best = self.anneal(packs, pricer, moves, run.work.min(self.longest_run), run.random, &mut run.meter)?;
        run.finish_packs(best, 0)
    }
}

impl Subsets {
    /// The best packs met on one linear cooling from `current`.
    fn anneal(
        &self,
        mut current: Vec<Pack>,
        mut pricer: SubsetPricer<'_>,
        mut moves: Moves<'_>,
        work: u64,
        random: &mut Random,
        meter: &mut dyn Meter,
    ) -> Result<Vec<Pack>, Halt> {
        let level = Level::new();
        let mut current_cost = f64::INFINITY;
        let mut best = current.clone();
        let mut best_cost = f64::INFINITY;
        let mut trial = current.clone();
        let mut spent = 0;
        while spent < work {
            trial.clone_from(&current);
            let mut shift = 0.0;
            if moves.propose(&mut trial, random).is_some() && trial.iter().all(|pack| size(pack) > 0) {
                let trial_cost = dispatch!(level, simd => pricer.cost(simd, &trial));
                let temperature = self.temperature * (1.0 - spent as f64 / work as f64);
                if trial_cost < current_cost * (1.0 - temperature * (1.0 - random.random::<f64>()).ln()) {
                    // The first move's shift would be infinite without the cap.
                    shift = (current_cost - trial_cost).abs().min(trial_cost);
                    current_cost = trial_cost;
                    std::mem::swap(&mut current, &mut trial);
                }
                if current_cost < best_cost {
                    best_cost = current_cost;
                    best.clone_from(&current);
                }
            }
            let move_work = 1 + std::mem::take(&mut pricer.operations) / OPERATIONS_PER_WORK;
            moves.record(shift, move_work);
            spent += move_work;
            meter.spend(move_work)?;
        }
        Ok(best)
    }
}

/// Prices packs by giving each store its cheapest subset of them.
struct SubsetPricer<'a> {
    blocks: Vec<Block>,
    fitter: Fitter<'a>,
    descent: Descent,
    /// The places of the packs in each subset.
    subsets: Vec<Vec<usize>>,
    /// By the hash of a subset's packs, the stores' costs in each block. Empty if those packs have no fit.
    known_costs: FxHashMap<u64, Vec<Slot<i16>>>,
    /// Scratch: the packs of one subset.
    subset_packs: Vec<Pack>,
    /// Scratch: the stores' least costs so far, in each block.
    least_costs: Vec<Slot<i16>>,
    /// The vector operations that have not yet been reported as work.
    operations: u64,
}

impl<'a> SubsetPricer<'a> {
    /// A pricer for as many packs as `packs` has.
    fn new(surrogate: &Surrogate, packs: &[Pack], subset_size: usize, parameters: &'a FitParameters) -> Self {
        let masks = (0..1_u32 << packs.len()).filter(|mask| mask.count_ones() as usize == subset_size);
        let places_in = |mask: u32| (0..packs.len()).filter(|place| mask >> place & 1 == 1).collect();
        Self {
            blocks: Block::all_of(surrogate, parameters),
            fitter: Fitter::new(subset_size, surrogate.prices, parameters),
            descent: parameters.descent,
            subsets: masks.map(places_in).collect(),
            known_costs: FxHashMap::default(),
            subset_packs: packs[..subset_size].to_vec(),
            least_costs: Vec::new(),
            operations: 0,
        }
    }

    #[inline(always)]
    fn cost<S: Simd>(&mut self, simd: S, packs: &[Pack]) -> f64 {
        self.least_costs.clear();
        self.least_costs.resize(self.blocks.len(), Slot::of::<S>(i16x32::splat(simd, i16::MAX)));
        for subset in 0..self.subsets.len() {
            for (pack, &place) in self.subset_packs.iter_mut().zip(&self.subsets[subset]) {
                pack.copy_from_slice(&packs[place]);
            }
            let hash = unordered_hash(&self.subset_packs);
            if !self.known_costs.contains_key(&hash) {
                let costs = self.price_subset(simd);
                self.known_costs.insert(hash, costs);
            }
            for (least, costs) in self.least_costs.iter_mut().zip(&self.known_costs[&hash]) {
                *least = Slot::of::<S>(least.load(simd).min(costs.load(simd)));
            }
            self.operations += 150;
        }
        self.blocks.iter().zip(&self.least_costs).map(|(block, least)| block.total(least.load(simd)) as f64).sum()
    }

    /// The stores' costs in each block if they may have only `subset_packs`.
    #[inline(always)]
    fn price_subset<S: Simd>(&mut self, simd: S) -> Vec<Slot<i16>> {
        let packs = &self.subset_packs;
        let gram = gram_of(packs);
        let mut ridged = gram;
        for (pack, row) in ridged.iter_mut().enumerate().take(packs.len()) {
            row[pack] += RIDGE;
        }
        let mut costs = Vec::new();
        if let Some(inverse) = invert(&ridged, packs.len()) {
            let basis = Basis { packs, gram: &gram, inverse_gram: &inverse.matrix };
            let basis = self.fitter.prepare(basis, self.descent, &mut self.operations);
            for block in &mut self.blocks {
                let allocated = block.allocate(simd, &basis);
                costs.push(Slot::of::<S>(allocated.costs));
                self.operations += allocated.operations;
            }
        }
        costs
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::search::parameters::MoveParameters;
    use crate::meter::Unmetered;
    use crate::testing::instance;

    #[test]
    fn it_finds_the_packs_when_each_store_wants_a_sum_of_two() {
        let mut random = Random::seed_from_u64(1);
        let planted = [[4, 2, 0], [1, 4, 1], [0, 1, 5], [3, 0, 3]];
        let store_demand = |_| {
            let pair: Vec<_> = planted.sample(&mut random, 2).collect();
            let first_copies = random.random_range(0..9);
            let second_copies = random.random_range(0..9);
            Vec::from_iter((0..3).map(|item| first_copies * pair[0][item] + second_copies * pair[1][item]))
        };
        let demand: Vec<Vec<u32>> = (0..60).map(store_demand).collect();
        let chain = instance(4, &[6], &Vec::from_iter(demand.iter().map(Vec::as_slice))).chain;
        let surrogate = Surrogate::new(&chain, SCOPE, 60, &mut random);

        let subsets = Subsets::default();
        let move_parameters = MoveParameters::default();
        let start = vec![vec![2; 3]; 4];
        let pricer = SubsetPricer::new(&surrogate, &start, 2, &subsets.fit);
        let moves = Moves::new(&surrogate.chain, &move_parameters);
        let mut packs = subsets.anneal(start, pricer, moves, 30_000, &mut random, &mut Unmetered).unwrap();
        packs.sort();
        assert_eq!(packs, [[0, 1, 5], [1, 4, 1], [3, 0, 3], [4, 2, 0]]);
    }
}
