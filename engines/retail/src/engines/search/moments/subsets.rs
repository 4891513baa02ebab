//! Annealing where the screen's estimate says nothing: under a limit on a store's types, or with more packs than items.
//! Each store takes the cheapest subset of the packs that it may have.
//!
//! A move changes one or two packs, so most subsets have been priced before, and their costs are kept.

use fearless_simd::{Level, Simd, SimdBase, dispatch, i16x32};
use prepack_race::Halt;
use rand::prelude::*;
use rustc_hash::FxHashMap;

use super::block::{Block, Candidate};
use super::estimate::{gram_of, inverted};
use super::screen::{OPERATIONS_PER_WORK, key_of};
use super::steps::Steps;
use crate::engines::search::moves::Moves;
use crate::engines::search::parameters::{Parameters, ScreenParameters};
use crate::engines::search::surrogate::{Prices, Surrogate};
use crate::evaluator::Slot;
use crate::meter::Meter;
use crate::packs::{Pack, Random, size};

/// Added to the diagonal, so that a fit exists where one pack is a mix of the others.
const RIDGE: f64 = 0.05;

struct Subsets<'a> {
    parameters: &'a ScreenParameters,
    prices: Prices,
    blocks: Vec<Block>,
    steps: Steps,
    /// The places of the packs in each subset.
    places: Vec<Vec<usize>>,
    /// Each block's costs with a subset's packs.
    known: FxHashMap<u64, Vec<Slot<i16>>>,
    chosen: Vec<Pack>,
    least: Vec<Slot<i16>>,
    operations: u64,
}

/// The best packs on one cooling from `packs`, of which a store may have `limit`.
pub(crate) fn anneal_subsets(
    surrogate: &Surrogate,
    (mut packs, limit): (Vec<Pack>, usize),
    work: u64,
    parameters: &Parameters,
    random: &mut Random,
    meter: &mut dyn Meter,
) -> Result<Vec<Pack>, Halt> {
    let (own, level, limit) = (&parameters.screen, Level::new(), limit.min(packs.len()));
    let sets = (0..1_u32 << packs.len()).filter(|set| set.count_ones() as usize == limit);
    let mut subsets = Subsets {
        parameters: own,
        prices: surrogate.prices,
        blocks: Block::all_of(surrogate, own),
        steps: Steps::new(limit),
        places: sets.map(|set| (0..packs.len()).filter(|place| set >> place & 1 == 1).collect()).collect(),
        known: FxHashMap::default(),
        chosen: packs[..limit].to_vec(),
        least: Vec::new(),
        operations: 0,
    };
    let (mut moves, hot) = (Moves::new(&surrogate.chain, &parameters.moves), own.subsets_temperature);
    let (mut cost, mut best, mut trial, mut spent) = (f64::INFINITY, (f64::INFINITY, packs.clone()), packs.clone(), 0);
    while spent < work {
        trial.clone_from(&packs);
        let (is_move, mut shift) = (moves.propose(&mut trial, random).is_some(), 0.0);
        if is_move && trial.iter().all(|pack| size(pack) > 0) {
            let found = dispatch!(level, simd => subsets.cost(simd, &trial));
            if found < cost * (1.0 - hot * (1.0 - spent as f64 / work as f64) * (1.0 - random.random::<f64>()).ln()) {
                shift = (std::mem::replace(&mut cost, found) - found).abs().min(found);
                std::mem::swap(&mut packs, &mut trial);
            }
            if cost < best.0 {
                best = (cost, packs.clone());
            }
        }
        let more = 1 + std::mem::take(&mut subsets.operations) / OPERATIONS_PER_WORK;
        moves.record(shift, more);
        spent += more;
        meter.spend(more)?;
    }
    Ok(best.1)
}

impl Subsets<'_> {
    #[inline(always)]
    fn cost<S: Simd>(&mut self, simd: S, packs: &[Pack]) -> f64 {
        self.least.clear();
        self.least.resize(self.blocks.len(), Slot::of::<S>(i16x32::splat(simd, i16::MAX)));
        for places in &self.places {
            self.chosen.iter_mut().zip(places).for_each(|(own, &place)| own.copy_from_slice(&packs[place]));
            let key = key_of(&self.chosen);
            if !self.known.contains_key(&key) {
                let (gram, mut costs) = (gram_of(&self.chosen), Vec::new());
                let mut ridged = gram;
                (0..places.len()).for_each(|pack| ridged[pack][pack] += RIDGE);
                if let Some((inverse, _)) = inverted(&ridged, places.len()) {
                    let (own, packs) = (self.parameters, &self.chosen);
                    self.operations += self.steps.choose(packs, &gram, own.descent.0 * packs.len());
                    let candidate =
                        Candidate::new(packs, [&gram, &inverse], &self.steps, self.prices, own, own.descent);
                    for block in &mut self.blocks {
                        let (each, operations, _) = block.costs(simd, &candidate);
                        costs.push(Slot::of::<S>(each));
                        self.operations += operations;
                    }
                }
                self.known.insert(key, costs);
            }
            for (least, costs) in self.least.iter_mut().zip(&self.known[&key]) {
                *least = Slot::of::<S>(least.load(simd).min(costs.load(simd)));
            }
            self.operations += 150;
        }
        self.blocks.iter().zip(&self.least).map(|(block, least)| block.sum(least.load(simd)) as f64).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::search::surrogate::Scope;
    use crate::meter::Unmetered;
    use crate::testing::instance;

    #[test]
    fn it_finds_the_packs_when_each_store_wants_a_sum_of_two() {
        let (mut random, planted) = (Random::seed_from_u64(1), [[4, 2, 0], [1, 4, 1], [0, 1, 5], [3, 0, 3]]);
        let store = |_| {
            let two: Vec<_> = planted.sample(&mut random, 2).collect();
            let [a, b] = [(); 2].map(|()| random.random_range(0..9));
            Vec::from_iter((0..3).map(|item| a * two[0][item] + b * two[1][item]))
        };
        let demand: Vec<Vec<u32>> = (0..60).map(store).collect();
        let chain = instance(4, &[6], &Vec::from_iter(demand.iter().map(Vec::as_slice))).chain;
        let (surrogate, start) = (Surrogate::new(&chain, Scope::SCREEN, 60, &mut random), (vec![vec![2; 3]; 4], 2));
        let mut packs =
            anneal_subsets(&surrogate, start, 30_000, &Parameters::default(), &mut random, &mut Unmetered).unwrap();
        packs.sort();
        assert_eq!(packs, [[0, 1, 5], [1, 4, 1], [3, 0, 3], [4, 2, 0]]);
    }
}
