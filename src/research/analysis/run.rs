//! One run, measured against the best known objective.
//!
//! A run's *effort* is in the unit of its limit: seconds, or millions of work units, which take about as long.

use super::reference::Reference;
use crate::research::record::{Record, State};

pub(super) const WORK_PER_EFFORT: f64 = 1e6;

/// Two timings of the same run may differ by this many seconds, for starting a process and waking a thread.
const CLOCK_DELAY: f64 = 0.02;
/// They may also differ by this part of their length, with the load on the machine.
const CLOCK_DRIFT: f64 = 0.05;

/// How a run's effort is measured.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meter {
    Clock,
    Work,
    /// The limit is on work, but only the clock says when the plans came.
    WorkFromClock,
}

pub(crate) struct Run {
    pub record: Record,
    /// The seconds that the run was allowed. Without a time limit, those of the longest run on its instance.
    pub horizon: f64,
    /// Whether the run's objective is proven optimal: by this run, by another, or on record.
    pub is_optimal: bool,
    pub(super) meter: Meter,
    /// The effort up to which the gap is integrated.
    pub(super) limit: f64,
    /// The primal gap after each improvement. Before the first it is 1.
    gaps: Vec<GapStep>,
}

/// A run's primal gap from some moment on.
#[derive(Clone, Copy)]
struct GapStep {
    seconds: f64,
    effort: f64,
    gap: f64,
}

/// What the other runs on an instance mean for measuring one of them.
pub(super) struct Rivals {
    pub longest_seconds: f64,
    /// An outside program counts no work, so beside one a time limit comes before a work limit.
    pub include_a_program: bool,
}

impl Run {
    pub(super) fn new(record: Record, reference: &Reference, rivals: &Rivals) -> Self {
        let Record { key, result, .. } = &record;
        let horizon = key.limits.time_limit.unwrap_or(rivals.longest_seconds);
        let goes_by_time = key.limits.time_limit.is_some() && rivals.include_a_program;
        let work_limit = key.limits.work_limit.filter(|_| !goes_by_time);
        let limit = work_limit.map_or(horizon, |units| units as f64 / WORK_PER_EFFORT);
        let counts_work = !key.configuration.has_programs() && result.trace.iter().all(|point| point.work.is_some());
        let meter = match work_limit {
            None => Meter::Clock,
            Some(_) if counts_work => Meter::Work,
            Some(_) => Meter::WorkFromClock,
        };

        let mut gaps = Vec::new();
        for point in &result.trace {
            let Some(objective) = point.objective else { continue };
            let effort = match meter {
                Meter::Clock => point.seconds,
                Meter::Work => point.work.unwrap_or(0) as f64 / WORK_PER_EFFORT,
                // A run that took longer than its work should have is taken to have spent the work evenly.
                Meter::WorkFromClock => point.seconds * (limit / result.seconds).min(1.0),
            };
            gaps.push(GapStep { seconds: point.seconds, effort, gap: reference.gap(objective.0) });
        }
        let is_optimal = result.objective.is_some_and(|objective| reference.is_optimal(objective.0));
        Self { record, horizon, is_optimal, meter, limit, gaps }
    }

    pub fn objective(&self) -> Option<f64> {
        self.record.result.objective.map(|objective| objective.0)
    }

    /// Whether the method declined the instance. Such a run is in no mean and no comparison.
    pub fn sat_out(&self) -> bool {
        self.record.result.state == State::Skipped
    }

    pub fn has_failed(&self) -> bool {
        !matches!(self.record.result.state, State::Ok | State::Skipped)
    }

    /// Whether the run's own bound meets its objective.
    pub fn has_proof(&self) -> bool {
        self.is_optimal && self.record.result.bound == self.record.result.objective
    }

    /// Whether the run's bound is only the one that every run on the instance starts with.
    pub(super) fn has_root_bound(&self) -> bool {
        let result = &self.record.result;
        let mut objective = None;
        for point in &result.trace {
            // An engine's point without a better plan is there for a better bound.
            let is_better_bound = point.engine.is_some() && point.objective == objective;
            if is_better_bound || point.bound != result.bound {
                return false;
            }
            objective = point.objective;
        }
        result.bound.is_some()
    }

    /// Whether the method itself raised the bound to meet its objective.
    pub(super) fn has_own_proof(&self) -> bool {
        self.has_proof() && !self.has_root_bound()
    }

    /// The primal gap at the end of the run.
    pub fn gap(&self) -> f64 {
        self.gaps.last().map_or(1.0, |step| step.gap)
    }

    pub(super) fn gap_at(&self, effort: f64) -> f64 {
        self.gaps.iter().rfind(|step| step.effort <= effort).map_or(1.0, |step| step.gap)
    }

    /// When the gap first fell to `gap` or below.
    pub fn seconds_to(&self, gap: f64) -> Option<f64> {
        self.gaps.iter().find(|step| step.gap <= gap).map(|step| step.seconds)
    }

    /// The effort after which the gap first fell to `gap` or below.
    pub(super) fn effort_to(&self, gap: f64) -> Option<f64> {
        self.gaps.iter().find(|step| step.gap <= gap).map(|step| step.effort)
    }

    /// The primal integral: the area under the gap, over the effort up to the limit.
    pub fn integral(&self) -> f64 {
        let start = GapStep { seconds: 0.0, effort: 0.0, gap: 1.0 };
        let steps = std::iter::once(start).chain(self.gaps.iter().copied());
        let ends = self.gaps.iter().map(|step| step.effort).chain([self.limit]);
        steps.zip(ends).map(|(step, end)| step.gap * (end.min(self.limit) - step.effort).max(0.0)).sum()
    }

    /// The primal integral as a part of the limit, at most 1.
    pub fn normalised_integral(&self) -> f64 {
        if self.limit > 0.0 { self.integral() / self.limit } else { self.gap() }
    }

    /// By how much an `effort` of this run might differ if the same run were made again.
    pub(super) fn noise_in(&self, effort: f64) -> f64 {
        if self.meter == Meter::Work { 0.0 } else { CLOCK_DELAY + CLOCK_DRIFT * effort }
    }

    /// By how much the normalised integral might differ. Only the area above the final gap depends on the clock.
    pub(super) fn noise_in_integral(&self) -> f64 {
        if self.limit <= 0.0 || self.gaps.is_empty() {
            return 0.0;
        }
        self.noise_in(self.integral() - self.gap() * self.limit) / self.limit
    }
}
