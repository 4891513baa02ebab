//! What the engines that raise the bound have in common: their passes, and their claim on the cores.

use prepack_mip::Solver;
use prepack_race::{Context, Halt};

use super::diagnosis;
use crate::instance::Instance;
use crate::meter::Meter;

/// The share of the cores for a lane that is about to finish its proof. It is that of two lanes of `search`.
pub(super) const FULL_SHARE: f64 = 48.0;

/// The fewest passes from the first bound to the best plan. Each takes a few times as long as the one before.
const PASSES: i64 = 8;

/// The work units after which a [`Prover`] sets its share again.
const REVIEW_INTERVAL: u64 = 2_000;

/// The context of a lane that proves bounds. As a [`Meter`], it keeps the lane's share of the cores in step with how
/// much of the gap the lane has closed.
pub(super) struct Prover<'a> {
    pub context: &'a mut Context<Instance>,
    /// The race's bound when the lane began.
    first_bound: i64,
    /// The highest bound that this lane has proven, or else `first_bound`.
    bound: i64,
    /// The lane's work at which its share is next set.
    next_review: u64,
    /// The share that the lane keeps even while its bound does not rise.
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

    /// Records that no plan costs less than `bound`.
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
            self.next_review = self.context.work() + REVIEW_INTERVAL;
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

/// The share of the cores for a lane that has raised the bound from `first_bound` to `bound`. It grows with the cube of
/// the part of the gap that is closed.
pub(super) fn share_by_gap(first_bound: i64, bound: i64, context: &Context<Instance>) -> f64 {
    let gap = context.best_objective().unwrap_or(i64::MAX).saturating_sub(first_bound).max(1);
    let closed = bound.saturating_sub(first_bound).max(0);
    1.0 + FULL_SHARE * (closed as f64 / gap as f64).powi(3)
}

/// Iterative deepening on cost: each pass looks for plans below a threshold, and proves it if there are none.
#[derive(Clone)]
pub(super) struct Deepening {
    first_bound: i64,
    /// The bound so far. The caller raises it after each pass.
    pub proven: i64,
    /// How far the last threshold was above `proven`.
    stride: i64,
}

impl Deepening {
    pub fn new(bound: i64) -> Self {
        Self { first_bound: bound, proven: bound, stride: 0 }
    }

    /// The next pass's threshold, on the way to `best`, which is `i64::MAX` while there is no plan.
    pub fn threshold(&mut self, best: i64) -> i64 {
        let stride = if best == i64::MAX {
            self.stride.saturating_mul(self.growth_without_plan())
        } else {
            self.stride.saturating_mul(3).min(best.saturating_sub(self.first_bound) / PASSES)
        };
        self.stride = stride.max(1);
        self.proven.saturating_add(self.stride).min(best)
    }

    /// The factor by which the stride grows while no plan is known, so that a pass soon looks for any plan at all.
    fn growth_without_plan(&self) -> i64 {
        // A pass with a stride far above the bound may run out of memory. So the factor is 3 to 8 until the stride is
        // 100 times the first bound, and only then is the stride squared.
        let is_far_beyond_bound = self.stride / 100 > self.first_bound;
        if is_far_beyond_bound { self.stride.max(3) } else { self.stride.clamp(3, 8) }
    }
}
