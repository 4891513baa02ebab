//! Replace: residual-guided pack replacement, for demand that some packs match exactly or nearly so.

mod candidates;
mod parameters;
mod replacer;
mod residuals;
mod shipments;

use prepack_race::Halt;
use rand::prelude::*;

use crate::engines::search::annealing::rough_solution;
use crate::engines::search::operator::{History, Operator, Profile, Role, Run, Start, StartRule, Subproblem};
use crate::engines::search::parameters::Tunable;
use crate::engines::search::solution::Solution;
use crate::engines::search::surrogate::Scope;
use parameters::ReplaceParameters;
use replacer::replace_packs;

/// Replace lists every shipment in bytes, so stores must take few packs.
const SCOPE: Scope = Scope {
    most_items: 64,
    most_types: 32,
    most_item_demand: 200,
    most_store_demand: 600,
    most_store_packs: 12,
    most_slack: 8,
    favours_small_stores: true,
    counts_handling: false,
    takes_fixed_packs: false,
    scales_down: false,
};

#[derive(Default)]
pub(super) struct Replace {
    parameters: ReplaceParameters,
}

impl Operator for Replace {
    fn name(&self) -> &'static str {
        "replace"
    }

    fn suits(&self, subproblem: &Subproblem<'_>) -> bool {
        SCOPE.covers(subproblem.chain, subproblem.types)
    }

    fn profile(&self) -> Profile {
        Profile { role: Role::Matcher, allocates_exactly: true, ..Profile::default() }
    }

    fn start_rule(&self, _history: &History<'_>) -> StartRule {
        StartRule::WarmByChance(self.parameters.warm_start_rate)
    }

    fn run(&mut self, run: &mut Run<'_>, start: Start) -> Result<Solution, Halt> {
        let parameters = &self.parameters;
        let chain = run.chain;
        let store_count = run.random.random_range(parameters.sampled_stores.clone());
        let surrogate = run.surrogate(SCOPE, store_count);
        let first_packs = start.packs.unwrap_or_else(|| vec![vec![0; chain.item_count()]; run.types]);
        let work = run.work.min(parameters.longest_run);
        let mut packs = replace_packs(&surrogate, &first_packs, work, parameters, run.random, &mut run.meter)?;
        for pack in &mut packs {
            if !chain.rules.allows(pack) {
                pack.fill(0);
            }
        }

        if let Some(exact) = Solution::allocated(chain, &packs, parameters.allocation_factor * work, &mut run.meter)? {
            return Ok(exact);
        }
        // The exact allocation took too long. Annealing with no work only settles a rough one.
        let cold = run.parameters.annealing.end_temperature;
        run.anneal(rough_solution(chain, packs), 0, cold, cold)
    }

    fn tunables(&mut self) -> Vec<Tunable<'_>> {
        let ReplaceParameters { weight_gain, weight_memory, .. } = &mut self.parameters;
        vec![
            Tunable::real(
                "weight_gain",
                weight_gain,
                0.0..=1.0,
                "what a step above its bound adds to a store's weight",
            ),
            Tunable::real("weight_memory", weight_memory, 0.5..=1.0, "how much of that weight outlives a step"),
        ]
    }
}
