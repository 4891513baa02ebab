//! Depth-first search of the constraint model, with a limit on failures. One such search is a *dive*.

use prepack_race::{Context, Halt};

use super::branching::{Brancher, Decision};
use super::domains::Var;
use super::model::Model;
use super::neighbourhood::{Assignment, Fixing};
use crate::chain::Chain;
use crate::grid::Grid;
use crate::instance::Instance;
use crate::packs::Random;

/// Variables that propagators visit in one unit of work.
const EFFORT_PER_WORK: u64 = 150;

/// How a dive ended.
pub(super) enum Verdict {
    Found(Assignment),
    /// Every branch failed.
    Refuted,
    /// The failure limit came first.
    Undecided,
}

/// A decision on the current path whose opposite is still to be tried.
struct ChoicePoint {
    decision: Decision,
    /// The trail's mark from before the decision.
    mark: usize,
}

pub(super) struct Search {
    model: Model,
    brancher: Brancher,
    /// The trail's mark after the first propagation; none if that failed.
    root: Option<usize>,
}

impl Search {
    pub fn new(chain: &Chain, random: Random, context: &mut Context<Instance>) -> Result<Self, Halt> {
        let lexicographic = context.settings().get::<String>("symmetry") == "lexicographic";
        let mut model = Model::new(chain, lexicographic, context)?;
        let variables = model.sends.iter().chain(&model.fills).flatten().chain(&model.capacities).copied().collect();
        let brancher = Brancher::new(variables, &model.network.domains, context.settings().get("weight_decay"), random);
        let root = model.network.propagate().ok().map(|()| model.network.domains.mark());
        Ok(Self { model, brancher, root })
    }

    /// Looks in the whole problem for a plan that costs at most `most_cost`.
    pub fn find(
        &mut self,
        most_cost: i64,
        most_failures: u64,
        context: &mut Context<Instance>,
    ) -> Result<Verdict, Halt> {
        self.dive(&[Fixing { var: self.model.is_ordered, value: 1 }], most_cost, most_failures, context)
    }

    /// Looks in a random neighbourhood of `current` for a plan that costs at most `most_cost`.
    pub fn find_near(
        &mut self,
        current: &Assignment,
        most_cost: i64,
        most_failures: u64,
        context: &mut Context<Instance>,
    ) -> Result<Verdict, Halt> {
        let mut fixings = current.random_neighbourhood(&self.model, &mut self.brancher.random);
        fixings.push(Fixing { var: self.model.is_ordered, value: 0 });
        self.dive(&fixings, most_cost, most_failures, context)
    }

    /// Searches from the root, with the `fixings` in force, for a plan that costs at most `most_cost`.
    fn dive(
        &mut self,
        fixings: &[Fixing],
        most_cost: i64,
        most_failures: u64,
        context: &mut Context<Instance>,
    ) -> Result<Verdict, Halt> {
        let Some(root) = self.root else { return Ok(Verdict::Refuted) };
        self.model.network.undo_to(root);
        for &Fixing { var, value } in fixings {
            if self.model.network.domains.restrict(var, value, value).is_err() {
                return Ok(Verdict::Refuted);
            }
        }
        self.brancher.start_dive(&self.model.network.domains);
        let mut choice_points = Vec::new();
        let mut decision = Decision { var: self.model.objective, min: 0, max: most_cost };
        let mut failures_left = most_failures;
        loop {
            let effort = std::mem::take(&mut self.model.network.effort) + self.brancher.candidate_count() as u64;
            context.spend(1 + effort / EFFORT_PER_WORK)?;
            if self.apply(decision) {
                let domains = &self.model.network.domains;
                let Some(next) = self.brancher.decide(domains) else { return Ok(Verdict::Found(self.solution())) };
                choice_points.push(ChoicePoint { decision: next, mark: domains.mark() });
                decision = next;
            } else {
                let Some(last) = choice_points.pop() else { return Ok(Verdict::Refuted) };
                if failures_left == 0 {
                    return Ok(Verdict::Undecided);
                }
                failures_left -= 1;
                self.model.network.undo_to(last.mark);
                decision = last.decision.opposite(self.model.network.domains.bounds(last.decision.var));
            }
        }
    }

    /// Narrows a domain and propagates, and says whether that went without conflict.
    fn apply(&mut self, decision: Decision) -> bool {
        let network = &mut self.model.network;
        if network.domains.restrict(decision.var, decision.min, decision.max).is_err() {
            return false;
        }
        if let Err(failed_propagator) = network.propagate() {
            self.brancher.on_failure(&self.model.suspects[failed_propagator]);
            return false;
        }
        true
    }

    /// Reads the solution from the domains, once all are fixed.
    fn solution(&self) -> Assignment {
        let domains = &self.model.network.domains;
        let values = |vars: &Vec<Var>| -> Vec<u32> { vars.iter().map(|&var| domains.min(var) as u32).collect() };
        let mut allocation = Grid::new(0, self.model.fills.len());
        for sends in &self.model.sends {
            allocation.push(&values(sends));
        }
        let packs = self.model.fills.iter().map(values).collect();
        Assignment { packs, allocation, cost: domains.min(self.model.objective) }
    }
}
