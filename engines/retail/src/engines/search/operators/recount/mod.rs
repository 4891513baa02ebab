//! Recount: annealing on the copies, with the contents of the packs solved exactly. It suits a few stores with deep
//! demand, where one unit more in a pack shifts a shipment by hundreds.

mod annealer;
mod changes;
mod parameters;

use prepack_race::Halt;

use crate::contents::MOST_STORES;
use crate::engines::search::operator::{History, Operator, Run, Start, StartRule, Subproblem};
use crate::engines::search::solution::Solution;
use annealer::Recounter;
use parameters::RecountParameters;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Recount {
    parameters: RecountParameters,
}

impl Operator for Recount {
    fn name(&self) -> &'static str {
        "recount"
    }

    fn suits(&self, subproblem: &Subproblem<'_>) -> bool {
        subproblem.types > 0 && subproblem.chain.weights.len() <= MOST_STORES
    }

    fn start_rule(&self, history: &History<'_>) -> StartRule {
        if history.operators_run.contains(&"plates") && history.earlier_runs < self.parameters.runs_from_plates {
            StartRule::Warm
        } else {
            StartRule::WarmByChance(self.parameters.warm_start_rate)
        }
    }

    fn run(&mut self, run: &mut Run<'_>, start: Start) -> Result<Solution, Halt> {
        // A warm start keeps the best known allocation as well as its packs.
        let first = if start.packs.is_some() { start.best } else { run.fresh_solution() };
        self.anneal_copies(run, first)
    }
}

impl Recount {
    /// The best solution met on one cooling from `first`.
    pub fn anneal_copies(&self, run: &mut Run<'_>, first: Solution) -> Result<Solution, Halt> {
        Recounter::new(run.chain, &self.parameters, run.random, &mut run.meter).anneal(first, run.work, run.bound)
    }
}
