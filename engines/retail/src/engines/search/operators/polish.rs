//! Polish: simulated annealing at a low temperature, from the best known solution.

use prepack_race::Halt;
use rand::prelude::*;

use crate::engines::search::operator::{Operator, Profile, Role, Run, Start, Subproblem};
use crate::engines::search::parameters::{Tunable, parameters};
use crate::engines::search::solution::Solution;

parameters! {
    pub struct Polish {
        /// The typical first temperature on a chain of `reference_stores`, as a part of the distance to the bound.
        temperature: f64 = 0.003,
        /// Each run multiplies or divides the first temperature by up to this.
        spread: f64 = 3.0,
        /// A chain of more stores than this starts cooler, since its cost varies less from move to move.
        reference_stores: f64 = 200.0,
        /// The first temperature falls with this power of the number of stores.
        store_exponent: f64 = 0.3,
        /// A run ends this many times cooler than it starts.
        cooling: f64 = 10.0,
    }
}

impl Operator for Polish {
    fn name(&self) -> &'static str {
        "polish"
    }

    fn suits(&self, _subproblem: &Subproblem<'_>) -> bool {
        true
    }

    fn profile(&self) -> Profile {
        Profile { role: Role::Refiner, ..Profile::default() }
    }

    fn run(&mut self, run: &mut Run<'_>, start: Start) -> Result<Solution, Halt> {
        self.polish(run, start.best, run.work)
    }

    fn tunables(&mut self) -> Vec<Tunable<'_>> {
        let help = "where a polish starts, as a part of the gap";
        vec![Tunable::real("polish_temperature", &mut self.temperature, 0.0001..=0.03, help)]
    }
}

impl Polish {
    /// Anneals `solution` from a random low temperature.
    pub fn polish(&self, run: &mut Run<'_>, solution: Solution, work: u64) -> Result<Solution, Halt> {
        let random_factor = self.spread.powf(run.random.random_range(-1.0..1.0));
        let size_factor = (self.reference_stores / run.chain.weights.len() as f64).powf(self.store_exponent);
        let hot = self.temperature * random_factor * size_factor;
        run.anneal(solution, work, hot, hot / self.cooling)
    }
}
