//! Recount: annealing on the copies, with the contents of the packs solved exactly. It suits a few stores with deep
//! demand, where one unit more in a pack shifts a shipment by hundreds.

mod annealer;
mod changes;
mod parameters;

use prepack_race::Halt;

use crate::contents::MOST_STORES;
use crate::engines::search::operator::{History, Operator, Run, Start, StartRule, Subproblem};
use crate::engines::search::solution::Solution;
use crate::engines::search::surrogate::total_wanted;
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

    /// The chain must have few stores, and the largest must take many packs.
    fn suits(&self, subproblem: &Subproblem<'_>) -> bool {
        let chain = subproblem.chain;
        let store_count = chain.weights.len();
        if store_count > MOST_STORES || subproblem.types == 0 {
            return false;
        }
        let largest_demand = total_wanted(chain, store_count - 1);
        subproblem.is_pooled || largest_demand >= self.parameters.least_copies * chain.terms.largest_pack
    }

    fn displaces(&self, _subproblem: &Subproblem<'_>) -> &'static [&'static str] {
        &["anneal"]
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
