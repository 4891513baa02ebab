//! A best-first search behind a screen on the demand's second moments. It suits deep, noisy demand.
//!
//! Fresh packs are annealed on the estimate alone, which is cheap but off by a few percent. From there, the cheapest
//! packs that have been priced get their neighbours tried. A neighbour is priced only if the estimate does not rule it
//! out. Pricing goes block by block, and ends as soon as the neighbour is unlikely to be worth keeping.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use fearless_simd::{Level, Simd, SimdBase, dispatch};
use prepack_race::Halt;
use rand::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::block::{Block, Candidate, STORES};
use super::estimate::{Moments, Products, Square};
use super::steps::Steps;
use crate::chain::Chain;
use crate::engines::search::anneal::rough;
use crate::engines::search::moves::Moves;
use crate::engines::search::parameters::{Parameters, ScreenParameters};
use crate::engines::search::solution::Solution;
use crate::engines::search::surrogate::{Prices, Scope, Surrogate};
use crate::grid::Grid;
use crate::meter::Meter;
use crate::packs::{Pack, Random};

/// Vector operations in one unit of work, and those that a move takes before it is priced.
pub(super) const OPERATIONS_PER_WORK: u64 = 2_000;
const OPERATIONS_PER_MOVE: u64 = 700;

/// The moves between two reports of work.
const MOVES_PER_STAGE: usize = 200;

/// Packs whose neighbours are still to be tried, with each block's cost. The least rank comes first.
type Waiting = (Reverse<i64>, Vec<Pack>, Vec<i64>);

/// Packs with what the estimate knows of them.
#[derive(Clone)]
struct State {
    packs: Vec<Pack>,
    products: Products,
    inverse: Square,
    estimate: f64,
}

impl State {
    #[inline(always)]
    fn of(packs: Vec<Pack>, moments: &Moments, scratch: &mut [f64]) -> Self {
        let mut products = Products::default();
        (0..packs.len()).for_each(|place| moments.update(&mut products, &packs, place, scratch));
        let (estimate, inverse) =
            moments.estimate(&products, packs.len()).unwrap_or((f64::INFINITY, Square::default()));
        Self { packs, products, inverse, estimate }
    }

    /// Chooses so many steps for each pack, for a descent of so many passes.
    #[inline(always)]
    fn candidate<'a>(
        &'a self,
        steps: &'a mut Steps,
        descent: (usize, usize),
        (prices, parameters): (Prices, &ScreenParameters),
        operations: &mut u64,
    ) -> Candidate<'a> {
        let Self { packs, products: Products { gram, .. }, inverse, .. } = self;
        *operations += steps.choose(packs, gram, descent.0 * packs.len());
        Candidate::new(packs, [gram, inverse], steps, prices, parameters, descent)
    }
}

struct Screen<'a> {
    parameters: &'a ScreenParameters,
    prices: Prices,
    moments: Moments,
    moves: Moves<'a>,
    steps: Steps,
    blocks: Vec<Block>,
    current: State,
    trial: State,
    /// Each block's cost with the trial packs.
    costs: Vec<i64>,
    waiting: BinaryHeap<Waiting>,
    /// For packs that have been priced, what their cost was likely to come to. It is infinite if they were kept.
    known: FxHashMap<u64, f64>,
    /// The least cost by a quick allocation.
    least: f64,
    /// The least cost by a careful allocation, with its packs.
    best: (f64, State),
    /// A move is priced unless it raises the estimate by more than this part.
    margin: f64,
    random: &'a mut Random,
    scratch: Vec<f64>,
    operations: u64,
}

/// Whether stores take enough copies for the packs to act as a lattice, and no pack need be a mix of the others. The
/// estimate knows nothing of overstock limits, so a tight one needs more demand.
pub(crate) fn suits(chain: &Chain, types: usize, parameters: &ScreenParameters) -> bool {
    let (store, items) = (chain.weights.len() * 2 / 3, 0..chain.item_count());
    let has_room = |item: usize| {
        let wanted = chain.wanted(store, item);
        wanted == 0 || chain.cells[store][item].ceiling - wanted >= parameters.least_room
    };
    let units: i64 = items.clone().map(|item| chain.wanted(store, item)).sum();
    Scope::SCREEN.covers(chain, types)
        && (units >= parameters.tight_units * items.len() as i64 || items.clone().all(has_room))
        && types + chain.fixed.len() < chain.item_count()
        && is_deep(chain, types, parameters.least_copies)
}

/// Whether a fairly large store could take so many `copies` of every pack.
pub(crate) fn is_deep(chain: &Chain, types: usize, copies: f64) -> bool {
    let units: i64 = (0..chain.item_count()).map(|item| chain.wanted(chain.weights.len() * 2 / 3, item)).sum();
    units as f64 >= copies * (types + chain.fixed.len()) as f64 * f64::from(chain.rules.smallest())
}

/// The best packs found from `packs`, none of which may be empty, with an allocation to the chain that the surrogate
/// stands for. That may break a store's limits, and its cost is left unknown. Unless the packs `are_fresh`, they keep
/// their shape.
pub(crate) fn screen(
    chain: &Chain,
    surrogate: &Surrogate,
    (packs, are_fresh): (&[Pack], bool),
    work: u64,
    parameters: &Parameters,
    random: &mut Random,
    meter: &mut dyn Meter,
) -> Result<Solution, Halt> {
    let (mut screen, level, own) =
        (Screen::new(surrogate, packs, parameters, random), Level::new(), &parameters.screen);
    meter.spend(50 + surrogate.chain.cell_count() / 20)?;
    let mut repeat = |screen: &mut Screen<'_>, work: u64, stage: &dyn Fn(&mut Screen<'_>, f64)| {
        let mut spent = 0;
        while spent < work {
            stage(screen, 1.0 - spent as f64 / work as f64);
            let more = 1 + std::mem::take(&mut screen.operations) / OPERATIONS_PER_WORK;
            spent += more;
            meter.spend(more)?;
        }
        Ok::<(), Halt>(())
    };
    let first_work =
        if are_fresh || screen.current.estimate.is_infinite() { own.estimate_work.min(work / 2) } else { 0 };
    repeat(&mut screen, first_work, &|screen, left| {
        let temperature = own.estimate_temperature * (1.0 + own.estimate_heat * left.powi(3));
        dispatch!(level, simd => screen.anneal_estimate(simd, temperature));
    })?;
    if screen.current.estimate.is_finite() {
        screen.trial.clone_from(&screen.current);
        dispatch!(level, simd => screen.try_trial(simd, &[], f64::INFINITY));
        repeat(&mut screen, work - first_work, &|screen, _| dispatch!(level, simd => screen.try_neighbours(simd)))?;
    }
    let mut solution = rough(chain, screen.best.1.packs.clone());
    if screen.best.0.is_finite() {
        dispatch!(level, simd => screen.allocate(simd, chain, &mut solution.allocation));
    }
    meter.spend(screen.operations / OPERATIONS_PER_WORK)?;
    Ok(solution)
}

impl<'a> Screen<'a> {
    fn new(surrogate: &'a Surrogate, packs: &[Pack], parameters: &'a Parameters, random: &'a mut Random) -> Self {
        let (Surrogate { chain, prices }, own) = (surrogate, &parameters.screen);
        let (moments, mut scratch) = (Moments::new(chain, own), vec![0.0; chain.item_count()]);
        let current = State::of(packs.to_vec(), &moments, &mut scratch);
        let blocks = Block::all_of(surrogate, own);
        Self {
            parameters: own,
            prices: *prices,
            moments,
            moves: Moves::with_chances(chain, &parameters.moves, own.chances),
            steps: Steps::new(packs.len()),
            costs: vec![0; blocks.len()],
            waiting: BinaryHeap::new(),
            least: f64::INFINITY,
            blocks,
            trial: current.clone(),
            best: (f64::INFINITY, current.clone()),
            current,
            known: FxHashMap::default(),
            margin: own.margins.0,
            random,
            scratch,
            operations: 0,
        }
    }

    /// Makes the trial a random neighbour of the current packs, and says whether it has an estimate.
    #[inline(always)]
    fn propose(&mut self) -> bool {
        let State { packs, products, inverse, estimate } = &mut self.trial;
        packs.iter_mut().zip(&self.current.packs).for_each(|(pack, current)| pack.copy_from_slice(current));
        self.operations += OPERATIONS_PER_MOVE;
        let Some([first, second]) = self.moves.propose(packs, self.random) else { return false };
        *products = self.current.products;
        self.moments.update(products, packs, first, &mut self.scratch);
        if second != first {
            self.moments.update(products, packs, second, &mut self.scratch);
        }
        self.moments.estimate(products, packs.len()).map(|found| (*estimate, *inverse) = found).is_some()
    }

    #[inline(always)]
    fn anneal_estimate<S: Simd>(&mut self, _: S, temperature: f64) {
        for _ in 0..MOVES_PER_STAGE {
            let allowance = |random: &mut Random| 1.0 - temperature * f64::from((1.0 - random.random::<f32>()).ln());
            if self.propose() && self.trial.estimate < self.current.estimate * allowance(self.random) {
                std::mem::swap(&mut self.current, &mut self.trial);
            }
        }
    }

    /// Tries some neighbours of the first packs that wait, until one is cheaper. They then wait again, further back.
    #[inline(always)]
    fn try_neighbours<S: Simd>(&mut self, simd: S) {
        let Some((Reverse(rank), packs, costs)) = self.waiting.pop() else { return };
        let (own, mut moves) = (self.parameters, 0);
        self.current = State::of(packs, &self.moments, &mut self.scratch);
        self.operations += 3 * OPERATIONS_PER_MOVE;
        let cost = costs.iter().sum::<i64>() as f64;
        let limit = match self.waiting.len() < own.most_waiting {
            true => (self.least * (1.0 + own.keep_margin)).max(rank as f64 * (1.0 + own.rise)),
            false => cost,
        };
        while moves < own.tries {
            moves += 1;
            let passes = self.propose() && self.trial.estimate <= self.current.estimate * (1.0 + self.margin);
            if passes && self.try_trial(simd, &costs, limit) < cost {
                break;
            }
        }
        let later = (rank as f64 * own.revisit_penalty * moves as f64 / own.tries as f64) as i64;
        self.waiting.push((Reverse(rank.saturating_add(1 + later)), self.current.packs.clone(), costs));
        // The screen opens while it leaves little to price, and closes again when pricing takes most of the work.
        let screening = (moves * OPERATIONS_PER_MOVE) as f64;
        let factor = if screening > own.screening_part * self.operations as f64 { 1.03 } else { 1.03_f64.recip() };
        self.margin = (self.margin * factor).clamp(own.margins.0, own.margins.1);
    }

    /// Prices the trial packs against their neighbour's `costs`, and keeps them if they are new and below the `limit`.
    #[inline(always)]
    fn try_trial<S: Simd>(&mut self, simd: S, costs: &[i64], limit: f64) -> f64 {
        let key = key_of(&self.trial.packs);
        if self.known.get(&key).is_some_and(|&known| known >= limit) {
            return f64::INFINITY;
        }
        let cost = self.price(simd, costs, limit, self.parameters.descent);
        self.known.insert(key, if cost < limit { f64::INFINITY } else { cost });
        if cost < limit {
            self.waiting.push((Reverse(cost as i64), self.trial.packs.clone(), self.costs.clone()));
            self.least = self.least.min(cost);
        }
        if cost < limit && cost <= self.least * (1.0 + self.parameters.recheck_margin) {
            let careful = self.price(simd, &[], f64::INFINITY, self.parameters.careful_descent);
            if careful < self.best.0 {
                self.best = (careful, self.trial.clone());
            }
        }
        cost
    }

    /// Allocates the best packs with care to each of the chain's stores whose numbers fit.
    #[inline(always)]
    fn allocate<S: Simd>(&mut self, simd: S, chain: &Chain, allocation: &mut Grid<u32>) {
        let (own, stores) =
            (self.parameters, Vec::from_iter(chain.stores().filter(|&store| Scope::SCREEN.holds(chain, store))));
        let candidate =
            self.best.1.candidate(&mut self.steps, own.careful_descent, (self.prices, own), &mut self.operations);
        for stores in stores.chunks(STORES) {
            let (_, operations, copies) = Block::new(chain, stores, self.prices, own).costs(simd, &candidate);
            self.operations += 2 * operations;
            for (pack, copies) in copies.iter().take(self.best.1.packs.len()).enumerate() {
                stores
                    .iter()
                    .zip(copies.to_array())
                    .for_each(|(&store, copies)| allocation[store][pack] = copies.max(0) as u32);
            }
        }
    }

    /// The trial's cost. Once that is unlikely to be below `limit`, it returns what it would likely come to.
    #[inline(always)]
    fn price<S: Simd>(&mut self, simd: S, current: &[i64], limit: f64, descent: (usize, usize)) -> f64 {
        let own = self.parameters;
        let candidate = self.trial.candidate(&mut self.steps, descent, (self.prices, own), &mut self.operations);
        let (all, count) = (current.iter().sum::<i64>().max(1) as f64, self.blocks.len() as f64);
        let (mut before, mut after) = (0.0, 0.0);
        let current = current.iter().chain(std::iter::repeat(&0));
        for ((block, &current), trial) in self.blocks.iter_mut().zip(current).zip(&mut self.costs) {
            let (costs, operations, _) = block.costs(simd, &candidate);
            let cost = block.sum(costs);
            (*trial, self.operations) = (cost, self.operations + operations);
            (before, after) = (before + current as f64, after + cost as f64);
            // The blocks that are left may make up for some standard errors.
            let seen = before / all;
            let likely = after + (all - before) * (1.0 + own.carry_over * (after / before.max(1.0) - 1.0));
            if likely - own.block_spread * all * ((1.0 - seen).max(0.0) / count).sqrt() >= limit {
                return likely;
            }
        }
        after
    }
}

/// The same for the same packs in any order.
#[inline(always)]
pub(super) fn key_of(packs: &[Pack]) -> u64 {
    let mixed = |hash: u64| (hash ^ hash >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
    packs.iter().map(|pack| mixed(FxBuildHasher.hash_one(pack))).fold(0, u64::wrapping_add)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::search::anneal::fresh_packs;
    use crate::meter::Unmetered;
    use crate::testing::instance;

    #[test]
    fn it_finds_the_packs_that_deep_demand_was_made_from_and_allocates_them_exactly() {
        let (mut random, parameters) = (Random::seed_from_u64(1), Parameters::default());
        let planted = [[3, 2, 1, 0, 0], [0, 2, 2, 2, 0], [0, 0, 1, 2, 3]];
        let store = |_| {
            let copies = planted.map(|_| random.random_range(0..12));
            Vec::from_iter((0..5).map(|item| planted.iter().zip(copies).map(|(pack, n)| pack[item] * n).sum::<u32>()))
        };
        let demand: Vec<Vec<u32>> = (0..70).map(store).collect();
        let chain = instance(3, &[6, 8], &Vec::from_iter(demand.iter().map(Vec::as_slice))).chain;
        assert!(suits(&chain, 3, &parameters.screen) && !suits(&chain, 5, &parameters.screen));
        let (surrogate, packs) =
            (Surrogate::new(&chain, Scope::SCREEN, 70, &mut random), fresh_packs(&chain, 3, &parameters, &mut random));
        let found =
            screen(&chain, &surrogate, (&packs, true), 20_000, &parameters, &mut random, &mut Unmetered).unwrap();
        assert_eq!(Solution::new(&chain, found.packs, found.allocation).cost, 0);
    }
}
