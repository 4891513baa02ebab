//! `cp`: a propagation search on the constraint model of Hoskins et al., section 2.
//!
//! Restarts take turns at two questions: is there a plan better than the best, and is there one at the lower bound?
//! The second propagates far more. Either, when it runs out of branches, is a proof. The failure limit grows without
//! end, so the search is complete. Between restarts it searches [`neighbourhood`]s of its last solution, since a dive
//! from the root has to get every store right at once to beat a plan.

mod branching;
mod domains;
mod model;
mod neighbourhood;
mod propagation;
#[cfg(test)]
mod propagator_tests;
mod propagators;
mod search;

use prepack_race::{Context, Engine, Halt, Parameter};
use rand::prelude::*;

use super::common::{PAPERS_RULES, check_memory, offer_empty_plan};
use crate::chain::Chain;
use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::packs::Random;
use neighbourhood::Assignment;
use search::{Search, Verdict};

pub(super) struct Cp;

/// A product variable with its propagator, watches and share of the trail.
const BYTES_PER_PRODUCT: u64 = 500;

impl Engine<Instance> for Cp {
    fn name(&self) -> &str {
        "cp"
    }

    fn summary(&self) -> &str {
        "Propagation and branch-and-bound on Hoskins et al.'s constraint model; proves bounds and optima"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![
            Parameter::integer("restart_failures", 30, 1..=1_000_000, "failures in the shortest run of a Luby series"),
            Parameter::real("weight_decay", 0.99, 0.5..=1.0, "how much of a variable's weight outlives a failure"),
            Parameter::choice("symmetry", "lexicographic", &["lexicographic", "capacity"], "how packs are ordered"),
            Parameter::real("lns_rate", 0.8, 0.0..=0.99, "the part of the work that goes to neighbourhoods"),
        ]
    }

    fn supports(&self, instance: &Instance, memory_limit: u64) -> Result<(), String> {
        instance.require_only(PAPERS_RULES)?;
        if !model::sums_fit(&instance.chain) {
            return Err("its sums of costs would not fit in 64 bits".into());
        }
        check_memory(instance, BYTES_PER_PRODUCT * (1 + instance.chain.free_types as u64), memory_limit)
    }

    fn run(&self, instance: &Instance, seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        offer_empty_plan(instance, context)?;
        let search = Search::new(&instance.chain, Random::seed_from_u64(seed), context)?;
        let (chain, unit) = (&instance.chain, context.settings().get("restart_failures"));
        let mut lane =
            Lane { chain, evaluator: Evaluator::new(chain), search, current: None, unit, stride: 0, context };
        let mut neighbourhood_work = 0;
        for run in 2.. {
            lane.restart(run)?;
            let rate: f64 = lane.context.settings().get("lns_rate");
            while lane.current.is_some() && (neighbourhood_work as f64) < rate * lane.context.work() as f64 {
                let before = lane.context.work();
                lane.search_neighbourhood()?;
                neighbourhood_work += lane.context.work() - before;
            }
        }
        Ok(())
    }
}

struct Lane<'a> {
    chain: &'a Chain,
    evaluator: Evaluator<'a>,
    search: Search,
    current: Option<Assignment>,
    /// The failures in the shortest run.
    unit: u64,
    /// How far above the bound to probe. It doubles while probes are refuted, and halves when one is too hard.
    stride: i64,
    context: &'a mut Context<Instance>,
}

impl Lane<'_> {
    /// One run over the whole problem.
    fn restart(&mut self, run: u64) -> Result<(), Halt> {
        let (bound, best) = (self.context.bound(), self.context.best_objective().unwrap_or(i64::MAX));
        let probing = run.is_multiple_of(2);
        let most = if probing { bound.saturating_add(self.stride).min(best - 1) } else { best - 1 };
        match self.search.find(most, self.unit * luby(run / 2), self.context)? {
            Verdict::Found(found) => self.adopt(found)?,
            Verdict::Refuted => {
                self.context.prove_bound(most + 1);
                self.stride = 2 * self.stride + 1;
            }
            Verdict::Undecided if probing => self.stride /= 2,
            Verdict::Undecided => {}
        }
        Ok(())
    }

    /// It takes a solution of equal cost too, to cross plateaus.
    fn search_neighbourhood(&mut self) -> Result<(), Halt> {
        let Some(current) = &self.current else { return Ok(()) };
        match self.search.find_near(current, current.cost, self.unit, self.context)? {
            Verdict::Found(found) => self.adopt(found),
            _ => Ok(()),
        }
    }

    /// Allocates a solution's packs at least cost, and goes on from there.
    fn adopt(&mut self, mut found: Assignment) -> Result<(), Halt> {
        let cost = self.evaluator.allocate(&found.packs, self.context)?;
        if cost < found.cost {
            (found.cost, found.allocation) = (cost, self.evaluator.allocation().clone());
        }
        if self.context.wants(found.cost) {
            self.context.offer(self.chain.plan(&found.packs, &found.allocation))?;
        }
        self.current = Some(found);
        Ok(())
    }
}

/// The `index`th term, from 1, of 1, 1, 2, 1, 1, 2, 4, ...
fn luby(index: u64) -> u64 {
    let power = 1 << index.ilog2();
    if index == 2 * power - 1 { power } else { luby(index - power + 1) }
}

#[cfg(test)]
mod tests {
    #[test]
    fn restarts_follow_the_luby_series() {
        assert_eq!((1..=15).map(super::luby).collect::<Vec<_>>(), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
