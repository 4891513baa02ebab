//! Reports from a running MILP solver to the lane of the race that asked for the solve.

use crate::model::Model;
use crate::protocol::{Link, Options, Report};

/// Tells the lane how a solve is going, and decides when it has gone on long enough.
pub(super) struct Reporter<'a, 'b> {
    pub model: &'a Model,
    pub options: &'a Options,
    pub link: &'a mut Link<'b>,
    /// The work units of the whole solve so far.
    pub work: u64,
    /// The part of `work` that the lane has not been told of.
    pub unreported_work: u64,
    /// Whether the work limit or the target has been reached, or the lane has gone.
    pub should_stop: bool,
    /// The least objective that was reported.
    best: f64,
    /// The highest bound that was reported.
    bound: f64,
}

impl<'a, 'b> Reporter<'a, 'b> {
    pub fn new(model: &'a Model, options: &'a Options, link: &'a mut Link<'b>) -> Self {
        Self {
            model,
            options,
            link,
            work: 0,
            unreported_work: 0,
            should_stop: false,
            best: f64::INFINITY,
            bound: f64::NEG_INFINITY,
        }
    }

    /// Whether a reported solution is as good as the bound allows, within the solvers' tolerances.
    pub fn meets_bound(&self) -> bool {
        self.best - self.bound <= 1e-2 + 1e-6 * self.bound.abs()
    }

    /// Counts work, which the lane will be told of at the next [`progress`](Self::progress).
    pub fn count(&mut self, work: u64) {
        self.work += work;
        self.unreported_work += work;
        if self.options.work_limit.is_some_and(|limit| self.work >= limit) {
            self.should_stop = true;
        }
    }

    /// Counts `work`, and reports all unreported work with the dual bound. `bound` leaves out the objective's constant,
    /// as the solvers do.
    pub fn progress(&mut self, work: u64, bound: f64) {
        self.count(work);
        let work = std::mem::take(&mut self.unreported_work);
        let bound = bound + self.model.constant();
        self.bound = self.bound.max(bound);
        self.tell(Report::Progress { work, bound });
    }

    /// Reports a solution, unless it is worse than an earlier one.
    pub fn solution(&mut self, values: Vec<f64>) {
        let objective = self.model.objective(&values);
        if self.options.target.is_some_and(|target| objective <= target + 1e-4) {
            self.should_stop = true;
        }
        if objective <= self.best + 1e-6 {
            self.best = objective;
            self.tell(Report::Solution(values));
        }
    }

    pub fn tell(&mut self, report: Report) {
        let is_delivered = (self.link.report)(report);
        if !is_delivered {
            self.should_stop = true;
        }
    }

    /// The work of this many simplex iterations.
    pub fn iteration_work(&self, iterations: u64) -> u64 {
        iterations * (20 + self.model.rows().len() as u64 / 40)
    }
}
