//! `cp`: a propagation search on the constraint model of Hoskins et al., section 2.
//!
//! The [`model`] is made of [`propagators`] on interval [`domains`], and is searched depth first with restarts.
//!
//! The restarts take turns at two questions. Is there a plan better than the best? Is there one at or just above the
//! lower bound? The second, a *probe*, propagates far more. Either proves a bound when it runs out of branches. The
//! failure limit grows without end, so the search is complete.
//!
//! A dive from the root has to get every store right at once to beat a plan. So between restarts the engine searches
//! [`neighbourhood`]s of its last solution.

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

/// The memory for one product of a pack's contents and copies: its variable, propagator, watches and part of the trail.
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
        let lns_rate: f64 = context.settings().get("lns_rate");
        let mut lane = Lane {
            chain: &instance.chain,
            evaluator: Evaluator::new(&instance.chain),
            search,
            current: None,
            base_failures: context.settings().get("restart_failures"),
            probe_margin: 0,
            context,
        };
        let mut neighbourhood_work = 0;
        for round in 1.. {
            for aim in [Aim::ProbeBound, Aim::BeatBest] {
                lane.restart(aim, lane.base_failures * luby(round))?;
                while lane.current.is_some() && (neighbourhood_work as f64) < lns_rate * lane.context.work() as f64 {
                    let before = lane.context.work();
                    lane.search_neighbourhood()?;
                    neighbourhood_work += lane.context.work() - before;
                }
            }
        }
        Ok(())
    }
}

/// What a restart looks for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    /// A plan at or just above the lower bound.
    ProbeBound,
    /// Any plan that is better than the best.
    BeatBest,
}

/// One run of the engine.
struct Lane<'a> {
    chain: &'a Chain,
    evaluator: Evaluator<'a>,
    search: Search,
    /// The last solution found, whose neighbourhoods are searched.
    current: Option<Assignment>,
    /// The failure limit of the shortest restart, and of each neighbourhood.
    base_failures: u64,
    /// How far above the bound to probe. It doubles when a restart is refuted, and halves when a probe is too hard.
    probe_margin: i64,
    context: &'a mut Context<Instance>,
}

impl Lane<'_> {
    /// Searches the whole problem from the root, until it has an answer or has failed `most_failures` times.
    fn restart(&mut self, aim: Aim, most_failures: u64) -> Result<(), Halt> {
        let bound = self.context.bound();
        let best = self.context.best_objective().unwrap_or(i64::MAX);
        let most_cost = match aim {
            Aim::ProbeBound => bound.saturating_add(self.probe_margin).min(best - 1),
            Aim::BeatBest => best - 1,
        };
        match self.search.find(most_cost, most_failures, self.context)? {
            Verdict::Found(found) => self.adopt(found)?,
            Verdict::Refuted => {
                self.context.prove_bound(most_cost + 1);
                self.probe_margin = 2 * self.probe_margin + 1;
            }
            Verdict::Undecided if aim == Aim::ProbeBound => self.probe_margin /= 2,
            Verdict::Undecided => {}
        }
        Ok(())
    }

    /// Searches one random neighbourhood of the current solution. A solution of equal cost is taken too, to cross
    /// plateaus.
    fn search_neighbourhood(&mut self) -> Result<(), Halt> {
        let Some(current) = &self.current else { return Ok(()) };
        match self.search.find_near(current, current.cost, self.base_failures, self.context)? {
            Verdict::Found(found) => self.adopt(found),
            _ => Ok(()),
        }
    }

    /// Allocates a solution's packs at least cost, offers the plan to the race, and makes it the current solution.
    fn adopt(&mut self, mut found: Assignment) -> Result<(), Halt> {
        let cost = self.evaluator.allocate(&found.packs, self.context)?;
        if cost < found.cost {
            found.cost = cost;
            found.allocation = self.evaluator.allocation().clone();
        }
        if self.context.wants(found.cost) {
            self.context.offer(self.chain.plan(&found.packs, &found.allocation))?;
        }
        self.current = Some(found);
        Ok(())
    }
}

/// The `index`th term, from 1, of the Luby series 1, 1, 2, 1, 1, 2, 4, ...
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
