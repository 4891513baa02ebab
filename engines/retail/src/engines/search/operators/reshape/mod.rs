//! Reshape: iterated annealing against shortlists of allocations. It suits noisy demand, at any depth.

mod lattice;
mod parameters;
mod refit;
mod reshaper;
mod shortlist;
mod tariff;
mod unit_move;

use prepack_race::Halt;

use crate::engines::search::operator::{History, Operator, Run, Start, StartRule, Subproblem};
use crate::engines::search::parameters::Tunable;
use crate::engines::search::solution::Solution;
use crate::engines::search::store_vectors::sample_size;
use crate::engines::search::surrogate::Scope;
use crate::packs::{Pack, size};
use parameters::ReshapeParameters;
use reshaper::Reshaper;

pub(super) const SCOPE: Scope = Scope::SIXTEEN_BIT;

#[derive(Default)]
pub(super) struct Reshape {
    parameters: ReshapeParameters,
}

impl Operator for Reshape {
    fn name(&self) -> &'static str {
        "reshape"
    }

    fn suits(&self, subproblem: &Subproblem<'_>) -> bool {
        SCOPE.covers(subproblem.chain, subproblem.types)
    }

    fn start_rule(&self, _history: &History<'_>) -> StartRule {
        StartRule::Elite
    }

    /// Reshapes fresh packs, or continues from the elite pool for longer and on a larger sample.
    fn run(&mut self, run: &mut Run<'_>, start: Start) -> Result<Solution, Halt> {
        let parameters = &self.parameters;
        let is_continued = start.packs.is_some();
        let run_factor = if is_continued { parameters.continued_run_factor } else { 1.0 };
        let sample_factor = if is_continued { parameters.continued_sample_factor } else { parameters.sample_factor };
        let longest_run = (parameters.longest_run as f64 * run_factor) as u64;
        let work = run.work.min(longest_run + run.lane_work / parameters.longest_run_divisor);
        let store_count = sample_size(work, sample_factor);

        let mut packs = run.starting_packs(start.packs.as_deref());
        if packs.iter().all(|pack| size(pack) > 0) {
            packs = self.reshape_on_sample(run, &packs, store_count, work)?;
            if run.parameters.runs.sampling_gain * store_count < run.chain.weights.len() {
                let more_stores = parameters.second_sample_factor * store_count;
                packs = self.reshape_on_sample(run, &packs, more_stores, work / parameters.second_pass_divisor)?;
            }
        }
        run.finish_packs(packs, work / parameters.finish_divisor)
    }

    fn tunables(&mut self) -> Vec<Tunable<'_>> {
        self.parameters.tunables()
    }
}

impl Reshape {
    fn reshape_on_sample(
        &self,
        run: &mut Run<'_>,
        packs: &[Pack],
        store_count: usize,
        work: u64,
    ) -> Result<Vec<Pack>, Halt> {
        let surrogate = run.surrogate(SCOPE, store_count);
        let may_refit = !run.parameters.leaves_out("refit");
        let reshaper = Reshaper::new(&surrogate, packs, &self.parameters, may_refit, run.random);
        reshaper.run(work, &run.parameters.moves, &mut run.meter)
    }
}
