//! All that an operator sees while it runs, with the steps that several operators share.

use prepack_race::Halt;

use crate::chain::Chain;
use crate::engines::search::annealing::{Cooling, anneal, fresh_packs, rough_solution};
use crate::engines::search::parameters::Parameters;
use crate::engines::search::solution::Solution;
use crate::engines::search::surrogate::{Scope, Surrogate};
use crate::meter::Counted;
use crate::packs::{Pack, Random, size};

/// One run of one operator on one subproblem.
pub(crate) struct Run<'a> {
    /// The part's chain, or the operator's relaxation of it where rows tie the stores.
    pub chain: &'a Chain,
    /// The pack types to design. In a list of packs they follow the chain's fixed packs.
    pub types: usize,
    /// No solution on `chain` costs less, so a run that reaches this can stop.
    pub bound: i64,
    /// The work that the run should take.
    pub work: u64,
    /// The earlier runs of this operator on this subproblem.
    pub earlier_runs: u32,
    /// The work that the lane had spent when the run began.
    pub lane_work: u64,
    pub parameters: &'a Parameters,
    pub random: &'a mut Random,
    /// Counts the run's work, and halts it when the race is over.
    pub meter: Counted<'a>,
}

impl Run<'_> {
    /// The parent's packs, with fresh ones in the places that it leaves empty. Without a parent, all are fresh.
    pub fn starting_packs(&mut self, parent: Option<&[Pack]>) -> Vec<Pack> {
        let mut packs = fresh_packs(self.chain, self.types, &self.parameters.moves, self.random);
        for (pack, inherited) in packs.iter_mut().zip(parent.unwrap_or_default()) {
            if size(inherited) > 0 {
                pack.clone_from(inherited);
            }
        }
        packs
    }

    /// Fresh packs with a rough allocation, whose cost is left unknown.
    pub fn fresh_solution(&mut self) -> Solution {
        rough_solution(self.chain, self.starting_packs(None))
    }

    /// A surrogate of the chain, with up to `store_count` random stores.
    pub fn surrogate(&mut self, scope: Scope, store_count: usize) -> Surrogate {
        Surrogate::new(self.chain, scope, store_count, self.random)
    }

    /// Anneals on the chain, from the temperature `hot` down to `cold`.
    pub fn anneal(&mut self, start: Solution, work: u64, hot: f64, cold: f64) -> Result<Solution, Halt> {
        let cooling = Cooling { work, hot, cold, bound: self.bound };
        anneal(self.chain, start, cooling, self.parameters, self.random, &mut self.meter)
    }

    /// Turns a rough solution into one that keeps to every store's limits and has a cost. Any `work` goes to annealing
    /// at a very low temperature.
    pub fn finish(&mut self, rough: Solution, work: u64) -> Result<Solution, Halt> {
        let cold = self.parameters.annealing.end_temperature;
        let divisor = self.parameters.annealing.finish_cooling;
        self.anneal(rough, work, cold / divisor, cold / (divisor * divisor))
    }

    /// Gives the packs a rough allocation, and [finishes](Self::finish) that.
    pub fn finish_packs(&mut self, packs: Vec<Pack>, work: u64) -> Result<Solution, Halt> {
        self.finish(rough_solution(self.chain, packs), work)
    }
}
