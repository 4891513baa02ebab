//! Simulated annealing on the packs, with the stores re-allocated after every move. It suits noisy demand.

use prepack_race::Halt;
use rand::prelude::*;

use super::least_squares::LeastSquares;
use super::moves::{ATTEMPTS, Moves};
use super::parameters::Parameters;
use super::solution::Solution;
use super::surrogate::MOST_PACKS;
use crate::chain::Chain;
use crate::evaluator::{Links, LocalSearch, Reallocation, Width, Window};
use crate::grid::Grid;
use crate::meter::Meter;
use crate::packs::{Pack, Random, size};

/// One cooling. Temperatures are in parts of the distance from the cost to the bound.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    pub work: u64,
    /// The first temperature and the last.
    pub hot: f64,
    pub cold: f64,
    /// The search stops at this cost.
    pub bound: i64,
}

/// Packs shaped like random stores, with a rough allocation for annealing to start from.
pub(super) fn fresh_start(chain: &Chain, types: usize, parameters: &Parameters, random: &mut Random) -> Solution {
    rough(chain, fresh_packs(chain, types, parameters, random))
}

/// The fixed packs, and then so many that are shaped like random stores.
pub(super) fn fresh_packs(chain: &Chain, types: usize, parameters: &Parameters, random: &mut Random) -> Vec<Pack> {
    let moves = Moves::new(chain, &parameters.moves);
    let mut fresh =
        || (0..ATTEMPTS).find_map(|_| moves.fresh_pack(random)).unwrap_or_else(|| vec![0; chain.item_count()]);
    [chain.fixed_packs(), (0..types).map(|_| fresh()).collect()].concat()
}

/// An allocation that is near the best, but may break a store's limits. The cost is left unknown.
pub(super) fn rough(chain: &Chain, packs: Vec<Pack>) -> Solution {
    let mut allocation = Grid::new(chain.weights.len(), packs.len());
    for linked in Links::default().groups(&packs).filter(|_| chain.terms.types_per_store.is_none()) {
        let places: Vec<usize> = linked.collect();
        let is_held = |&item: &usize| places.iter().any(|&place| packs[place][item] > 0);
        let held: Vec<usize> = (0..chain.item_count()).filter(is_held).collect();
        let own: Vec<Pack> =
            places.iter().map(|&place| held.iter().map(|&item| packs[place][item]).collect()).collect();
        let mut fit =
            (own.len() <= MOST_PACKS).then(|| LeastSquares::new(&own.iter().map(Vec::as_slice).collect::<Vec<_>>()));
        let one_of_each: i64 = own.iter().map(|pack| i64::from(size(pack))).sum();
        for store in chain.stores() {
            let wanted = held.iter().map(|&item| chain.wanted(store, item));
            let fitted = fit.as_mut().map(|fit| fit.copies(wanted.clone().map(|units| units as f32)));
            for (index, &place) in places.iter().enumerate() {
                let even = || (wanted.clone().sum::<i64>() / one_of_each) as u32;
                allocation[store][place] = fitted.map_or_else(even, |copies| copies[index]);
            }
        }
    }
    Solution { packs, allocation, loose: None, cost: i64::MAX }
}

/// The best solution met on one cooling from `start`.
pub(super) fn anneal(
    chain: &Chain,
    start: Solution,
    schedule: Schedule,
    parameters: &Parameters,
    random: &mut Random,
    meter: &mut dyn Meter,
) -> Result<Solution, Halt> {
    meter.spend(10 + chain.cell_count() / 20)?;
    match Width::needed_by(chain) {
        _ if start.packs.is_empty() => Ok(Solution::empty(chain)),
        _ if chain.has_tables() || chain.terms.copies.is_some() => {
            Annealer::new(chain, LocalSearch::new, start, parameters, random, meter).run(schedule)
        }
        Width::Narrow => Annealer::new(chain, Window::<i16>::new, start, parameters, random, meter).run(schedule),
        Width::Wide => Annealer::new(chain, Window::<i32>::new, start, parameters, random, meter).run(schedule),
        Width::Full => Annealer::new(chain, Window::<i64>::new, start, parameters, random, meter).run(schedule),
    }
}

struct Annealer<'a, R> {
    chain: &'a Chain,
    parameters: &'a Parameters,
    window: R,
    packs: Vec<Pack>,
    trial: Vec<Pack>,
    best: Solution,
    freed: Vec<usize>,
    /// The blocks, in the order of the last sampling.
    order: Vec<usize>,
    random: &'a mut Random,
    meter: &'a mut dyn Meter,
    work: u64,
}

impl<'a, R: Reallocation> Annealer<'a, R> {
    fn new(
        chain: &'a Chain,
        reallocation: fn(&'a Chain, &Grid<u32>) -> R,
        start: Solution,
        parameters: &'a Parameters,
        random: &'a mut Random,
        meter: &'a mut dyn Meter,
    ) -> Self {
        let window = reallocation(chain, &start.allocation);
        let (packs, order) = (start.packs.clone(), (0..window.block_count()).collect());
        let best = Solution { cost: i64::MAX, ..start };
        Self {
            chain,
            parameters,
            window,
            trial: packs.clone(),
            packs,
            best,
            freed: Vec::new(),
            order,
            random,
            meter,
            work: 0,
        }
    }

    fn run(mut self, schedule: Schedule) -> Result<Solution, Halt> {
        let mut moves = Moves::new(self.chain, &self.parameters.moves);
        let mut cost = self.settle()?;

        while self.work < schedule.work && self.best.cost > schedule.bound {
            let before = self.work;
            let mut shift = 0;
            self.trial.clone_from(&self.packs);
            if let Some(changed) = moves.propose(&mut self.trial, self.random).filter(|_| self.trial != self.packs) {
                let cooled = self.work as f64 / schedule.work as f64;
                let part = schedule.hot * (schedule.cold / schedule.hot).powf(cooled);
                let temperature = part * (self.best.cost - schedule.bound) as f64;
                let allowance = -temperature * (1.0 - self.random.random::<f64>()).ln();
                self.propose(changed);

                if self.is_within(allowance - (self.type_cost(&self.trial) - self.type_cost(&self.packs)) as f64)? {
                    let new_cost = self.commit()?;
                    shift = (std::mem::replace(&mut cost, new_cost) - new_cost).abs();
                }
            }
            self.spend(1)?;
            moves.record(shift as f64, self.work - before);
        }
        Ok(Solution::new(self.chain, self.best.packs, self.best.allocation))
    }

    /// Re-allocates around every pack until that stops helping, and returns the cost.
    fn settle(&mut self) -> Result<i64, Halt> {
        let count = if self.frees_all() { 1 } else { self.packs.len() };
        let mut cost = i64::MAX;
        loop {
            let before = cost;
            for pack in 0..count {
                self.propose([pack; 2]);
                cost = self.commit()?;
            }
            if cost as f64 >= self.parameters.anneal.settle_ratio * before as f64 {
                return Ok(cost);
            }
        }
    }

    fn frees_all(&self) -> bool {
        self.packs.len() <= self.parameters.anneal.freed_packs || self.chain.terms.types_per_store.is_some()
    }

    /// Frees the changed packs, and those of the others that share most with them.
    fn propose(&mut self, changed: [usize; 2]) {
        self.freed.clear();
        self.freed.extend(0..self.packs.len());
        if !self.frees_all() {
            let touched = |item: usize| changed.iter().any(|&pack| self.packs[pack][item] + self.trial[pack][item] > 0);
            let touched: Vec<usize> = (0..self.chain.item_count()).filter(|&item| touched(item)).collect();
            let overlap = |pack: usize| touched.iter().map(|&item| self.trial[pack][item]).sum::<u32>();
            self.freed.retain(|&pack| changed.contains(&pack) || overlap(pack) > 0);
            let rank =
                |&pack: &usize| (!changed.contains(&pack), self.random.random_range(0..1024) / (1 + overlap(pack)));
            self.freed.sort_by_cached_key(rank);
            self.freed.truncate(self.parameters.anneal.freed_packs);
        }
        self.window.propose(&self.packs, &self.trial, &self.freed, self.parameters.anneal.window);
    }

    /// Whether the proposal adds no more than `allowance`. It gives up as soon as a sample of blocks makes that
    /// unlikely.
    fn is_within(&mut self, allowance: f64) -> Result<bool, Halt> {
        let count = self.order.len();
        let (mut sum, mut squares) = (0.0, 0.0);
        for seen in 0..count {
            self.order.swap(seen, self.random.random_range(seen..count));
            let change = self.window.price(self.order[seen]) as f64;
            self.spend(0)?;
            (sum, squares) = (sum + change, squares + change * change);
            let (seen, count) = (seen as f64 + 1.0, count as f64);
            let excess = sum / seen - allowance / count;
            if seen >= 2.0 && excess > 0.0 {
                let variance = (squares - sum * sum / seen) / (seen - 1.0);
                // More standard errors while the variance is itself a guess.
                let errors = self.parameters.anneal.confidence;
                let confidence = errors + errors / (seen - 1.0);
                if excess * excess > confidence * confidence * variance / seen * (1.0 - seen / count) {
                    return Ok(false);
                }
            }
        }
        Ok(sum <= allowance)
    }

    fn commit(&mut self) -> Result<i64, Halt> {
        for block in 0..self.order.len() {
            self.window.commit(block, &self.trial);
            self.spend(0)?;
        }
        self.packs.clone_from(&self.trial);
        let cost = self.window.cost() + self.type_cost(&self.packs);
        if cost < self.best.cost {
            self.best.cost = cost;
            self.best.packs.clone_from(&self.packs);
            self.window.read_allocation(&mut self.best.allocation);
        }
        Ok(cost)
    }

    fn type_cost(&self, packs: &[Pack]) -> i64 {
        self.chain.terms.pack_type * packs.iter().filter(|pack| size(pack) > 0).count() as i64
    }

    fn spend(&mut self, overhead: u64) -> Result<(), Halt> {
        let work = overhead + self.window.take_work();
        self.work += work;
        if work > 0 { self.meter.spend(work) } else { Ok(()) }
    }
}
