//! What a solver tells its lane.

use crate::model::Model;
use crate::protocol::{Link, Options, Report};

/// Tells the lane how a solve is going, and decides when it has gone on long enough.
pub(super) struct Reporter<'a, 'b> {
    pub model: &'a Model,
    pub options: &'a Options,
    pub link: &'a mut Link<'b>,
    pub work: u64,
    pub unreported_work: u64,
    pub finished: bool,
    /// The least objective and the highest bound that were reported.
    best: f64,
    bound: f64,
}

impl<'a, 'b> Reporter<'a, 'b> {
    pub fn new(model: &'a Model, options: &'a Options, link: &'a mut Link<'b>) -> Self {
        let (best, bound) = (f64::INFINITY, f64::NEG_INFINITY);
        Self { model, options, link, work: 0, unreported_work: 0, finished: false, best, bound }
    }

    /// Whether a reported solution is as good as the bound allows, within the solvers' tolerances.
    pub fn meets_bound(&self) -> bool {
        self.best - self.bound <= 1e-2 + 1e-6 * self.bound.abs()
    }

    /// Counts work without a word to the lane.
    pub fn count(&mut self, work: u64) {
        self.work += work;
        self.unreported_work += work;
        self.finished |= self.options.work_limit.is_some_and(|limit| self.work >= limit);
    }

    /// `bound` leaves out the objective's constant, as the solvers do.
    pub fn progress(&mut self, work: u64, bound: f64) {
        self.count(work);
        let work = std::mem::take(&mut self.unreported_work);
        let bound = bound + self.model.constant();
        self.bound = self.bound.max(bound);
        self.tell(Report::Progress { work, bound });
    }

    pub fn solution(&mut self, values: Vec<f64>) {
        let objective = self.model.objective(&values);
        self.finished |= self.options.target.is_some_and(|target| objective <= target + 1e-4);
        if objective <= self.best + 1e-6 {
            self.best = objective;
            self.tell(Report::Solution(values));
        }
    }

    pub fn tell(&mut self, report: Report) {
        self.finished |= !(self.link.report)(report);
    }

    /// The work of this many simplex iterations.
    pub fn iteration_work(&self, iterations: u64) -> u64 {
        iterations * (20 + self.model.rows().len() as u64 / 40)
    }
}
