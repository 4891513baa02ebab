//! Anneal: plain simulated annealing from fresh packs. It takes every rule but is slow, so it runs only where the
//! faster operators cannot.

use prepack_race::Halt;
use rand::prelude::*;

use super::reshape;
use crate::engines::search::annealing::{Cooling, anneal, fresh_packs, rough_solution};
use crate::engines::search::operator::{Operator, Run, Start, Subproblem};
use crate::engines::search::parameters::parameters;
use crate::engines::search::solution::Solution;
use crate::engines::search::store_vectors::sample_size;
use crate::packs::Pack;
use crate::store_bound::{store_bounds, weighted_sum};

parameters! {
    pub struct Anneal {
        /// The first temperature, as a part of the distance from the cost to the bound.
        start_temperature: f64 = 0.02,
        /// The stores on which fresh packs are shaped, as a multiple of the square root of the run's work.
        sample_factor: f64 = 0.7,
        /// The cooling on a sample stops at this many times annealing's usual end temperature.
        sample_end_factor: f64 = 2.0,
        /// After a sample, the cooling on all stores gets the run's work divided by this.
        finish_divisor: u64 = 2,
        /// The cooling on all stores ends this many times below annealing's usual end temperature.
        finish_cooling: f64 = 4.0,
    }
}

impl Operator for Anneal {
    fn name(&self) -> &'static str {
        "anneal"
    }

    fn suits(&self, subproblem: &Subproblem<'_>) -> bool {
        !reshape::SCOPE.covers(subproblem.chain, subproblem.types)
    }

    /// On a large chain it finds the packs' rough shapes on a sample of the stores, and then cools further on all.
    fn run(&mut self, run: &mut Run<'_>, _start: Start) -> Result<Solution, Halt> {
        let cold = run.parameters.annealing.end_temperature;
        let store_count = sample_size(run.work, self.sample_factor);
        if run.parameters.runs.sampling_gain * store_count > run.chain.weights.len() {
            let fresh = run.fresh_solution();
            return run.anneal(fresh, run.work, self.start_temperature, cold);
        }
        let packs = self.anneal_on_sample(run, store_count)?;
        run.anneal(rough_solution(run.chain, packs), run.work / self.finish_divisor, cold, cold / self.finish_cooling)
    }
}

impl Anneal {
    fn anneal_on_sample(&self, run: &mut Run<'_>, store_count: usize) -> Result<Vec<Pack>, Halt> {
        let sample = run.chain.with_stores(&run.chain.stores().sample(run.random, store_count));
        let cooling = Cooling {
            work: run.work,
            hot: self.start_temperature,
            cold: self.sample_end_factor * run.parameters.annealing.end_temperature,
            bound: weighted_sum(&sample, &store_bounds(&sample)),
        };
        let fresh = rough_solution(&sample, fresh_packs(&sample, run.types, &run.parameters.moves, run.random));
        Ok(anneal(&sample, fresh, cooling, run.parameters, run.random, &mut run.meter)?.packs)
    }
}
