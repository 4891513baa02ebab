//! One depth-first run between restarts.

use prepack_race::{Context, Halt};

use super::branching::{Brancher, Decision};
use super::domains::Var;
use super::model::Model;
use super::neighbourhood::Assignment;
use crate::chain::Chain;
use crate::grid::Grid;
use crate::instance::Instance;
use crate::packs::Random;

/// Variables that propagators visit in one unit of work.
const EFFORT_PER_WORK: u64 = 150;

pub(super) enum Verdict {
    Found(Assignment),
    /// Every branch failed.
    Refuted,
    /// The failure limit came first.
    Undecided,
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

    /// Looks for a plan that costs at most `most`.
    pub fn find(&mut self, most: i64, failures: u64, context: &mut Context<Instance>) -> Result<Verdict, Halt> {
        self.find_with(&[(self.model.is_ordered, 1)], most, failures, context)
    }

    /// Looks in a random neighbourhood of `current` for a plan that costs at most `most`.
    pub fn find_near(
        &mut self,
        current: &Assignment,
        most: i64,
        failures: u64,
        context: &mut Context<Instance>,
    ) -> Result<Verdict, Halt> {
        let mut kept = current.keep_most(&self.model, &mut self.brancher.random);
        kept.push((self.model.is_ordered, 0));
        self.find_with(&kept, most, failures, context)
    }

    fn find_with(
        &mut self,
        given: &[(Var, i64)],
        most: i64,
        failures: u64,
        context: &mut Context<Instance>,
    ) -> Result<Verdict, Halt> {
        let Some(root) = self.root else { return Ok(Verdict::Refuted) };
        self.model.network.undo_to(root);
        if given.iter().any(|&(var, value)| self.model.network.domains.restrict(var, value, value).is_err()) {
            return Ok(Verdict::Refuted);
        }
        self.brancher.focus(&self.model.network.domains);
        // Decisions whose other half is still to be tried, each with the mark from before it.
        let mut open: Vec<(usize, Decision)> = Vec::new();
        let mut decision = Decision { var: self.model.objective, min: 0, max: most };
        let mut failures_left = failures;
        loop {
            let effort = std::mem::take(&mut self.model.network.effort) + self.brancher.len() as u64;
            context.spend(1 + effort / EFFORT_PER_WORK)?;
            if self.apply(decision) {
                let domains = &self.model.network.domains;
                let Some(next) = self.brancher.decide(domains) else {
                    return Ok(Verdict::Found(self.assignment()));
                };
                open.push((domains.mark(), next));
                decision = next;
                continue;
            }
            let Some((mark, tried)) = open.pop() else { return Ok(Verdict::Refuted) };
            if failures_left == 0 {
                return Ok(Verdict::Undecided);
            }
            failures_left -= 1;
            self.model.network.undo_to(mark);
            decision = match self.model.network.domains.bounds(tried.var) {
                (min, max) if tried.min == min => Decision { min: tried.max + 1, max, ..tried },
                (min, _) => Decision { min, max: tried.min - 1, ..tried },
            };
        }
    }

    /// Narrows a domain and propagates, and says whether that went without conflict.
    fn apply(&mut self, decision: Decision) -> bool {
        let network = &mut self.model.network;
        network.domains.restrict(decision.var, decision.min, decision.max).is_ok()
            && network.propagate().map_err(|failed| self.brancher.on_failure(&self.model.suspects[failed])).is_ok()
    }

    fn values(&self, table: &[Vec<Var>]) -> Vec<Vec<u32>> {
        table.iter().map(|row| row.iter().map(|&var| self.model.network.domains.min(var) as u32).collect()).collect()
    }

    fn assignment(&self) -> Assignment {
        let mut allocation = Grid::new(0, self.model.fills.len());
        self.values(&self.model.sends).iter().for_each(|row| allocation.push(row));
        let cost = self.model.network.domains.min(self.model.objective);
        Assignment { packs: self.values(&self.model.fills), allocation, cost }
    }
}
