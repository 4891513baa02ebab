//! What the engines that raise the bound have in common: their passes, and their claim on the cores.

use prepack_mip::Solver;
use prepack_race::{Context, Halt};

use super::diagnosis;
use crate::instance::Instance;
use crate::meter::Meter;

/// A lane's share when it is about to finish, which is that of two lanes of `search`.
pub(super) const FULL_SHARE: f64 = 48.0;

/// The passes from the first bound to the best plan. Each takes a few times as long as the one before.
const PASSES: i64 = 8;

/// A lane whose share of the cores goes by how much of the gap it has closed.
pub(super) struct Prover<'a> {
    pub context: &'a mut Context<Instance>,
    first_bound: i64,
    bound: i64,
    next_review: u64,
    pub least_share: f64,
}

impl<'a> Prover<'a> {
    pub fn new(context: &'a mut Context<Instance>) -> Self {
        Self { first_bound: context.bound(), bound: context.bound(), next_review: 0, least_share: 0.0, context }
    }

    /// The cost to beat.
    pub fn best(&self) -> i64 {
        self.context.best_objective().unwrap_or(i64::MAX)
    }

    pub fn prove(&mut self, bound: i64) {
        self.bound = self.bound.max(bound);
        // Without a plan the bound could rise for ever, and would only be noise.
        if self.context.best_objective().is_some() {
            self.context.prove_bound(self.bound);
        }
    }

    /// Ends the race, once a complete search has found no plan.
    pub fn prove_infeasible(&mut self, instance: &Instance) -> Result<(), Halt> {
        self.context.set_share(FULL_SHARE);
        let reason = diagnosis::explain(instance, &mut Solver::default(), self.context)?;
        self.context.prove_infeasible(reason);
        Ok(())
    }
}

impl Meter for Prover<'_> {
    fn spend(&mut self, work: u64) -> Result<(), Halt> {
        if self.context.work() >= self.next_review {
            self.next_review = self.context.work() + 2_000;
            self.context.set_share(share_by_gap(self.first_bound, self.bound, self.context).max(self.least_share));
        }
        self.context.spend(work)
    }
}

/// The least bound that proves a plan of cost `best` optimal, for an engine that works in floating point. An expected
/// cost is counted in millionths, which is finer than such an engine's tolerances and than the cost's own definition.
pub(super) fn enough_to_prove(instance: &Instance, best: i64) -> i64 {
    if instance.chain.has_tables() && best < i64::MAX { best - best / 1_000_000 } else { best }
}

/// The share of a lane that has raised the bound from `first` to `bound`.
pub(super) fn share_by_gap(first: i64, bound: i64, context: &Context<Instance>) -> f64 {
    let gap = context.best_objective().unwrap_or(i64::MAX).saturating_sub(first).max(1);
    1.0 + FULL_SHARE * (bound.saturating_sub(first).max(0) as f64 / gap as f64).powi(3)
}

/// Iterative deepening on cost: each pass looks for plans below a threshold, and proves it if there are none.
#[derive(Clone)]
pub(super) struct Deepening {
    first: i64,
    pub proven: i64,
    stride: i64,
}

impl Deepening {
    pub fn new(bound: i64) -> Self {
        Self { first: bound, proven: bound, stride: 0 }
    }

    /// The next pass's threshold, on the way to `best`. With no plan in sight, it soon looks for any.
    pub fn threshold(&mut self, best: i64) -> i64 {
        // A stride far beyond the bound's own size makes for lists that do not fit in memory, so that comes last.
        let is_beyond = self.stride / 100 > self.first;
        let growth = if best == i64::MAX { self.stride.clamp(3, if is_beyond { i64::MAX } else { 8 }) } else { 3 };
        let longest = if best == i64::MAX { best } else { best.saturating_sub(self.first) / PASSES };
        self.stride = self.stride.saturating_mul(growth).min(longest).max(1);
        self.proven.saturating_add(self.stride).min(best)
    }
}
