//! What the runs on one instance are measured against.

use prepack_race::{Problem, Sense};

use crate::family::dispatch::with_family;
use crate::research::best_known::BestKnown;
use crate::research::record::{InstanceInfo, RunResult};

/// Objectives are stored to six decimal places, so those that are nearer than this are the same.
const LAST_PLACE: f64 = 5e-7;

/// A value in a user's file is taken to be rounded by at most this part of itself.
const MOST_ROUNDING: f64 = 1e-5;

/// The best objective and bound of an instance.
pub(crate) struct Reference {
    sense: Sense,
    /// The instance's entry in a file of best known values.
    pub on_record: Option<BestKnown>,
    /// The best objective of any run.
    pub best_found: Option<f64>,
    /// The tightest bound that a run proved, and that no plan beats.
    pub bound: Option<f64>,
}

impl Reference {
    pub(super) fn new(instance: &InstanceInfo, on_record: Option<BestKnown>, results: &[&RunResult]) -> Self {
        let sense = with_family!(instance.problem, F => F::SENSE);
        let mut reference = Self { sense, on_record, best_found: None, bound: None };
        let objectives = results.iter().filter_map(|result| Some(result.objective?.0));
        reference.best_found = objectives.reduce(|a, b| if reference.lead(a, b) > 0.0 { a } else { b });
        let bounds = results.iter().filter_map(|result| Some(result.bound?.0));
        let sound_bounds = bounds.filter(|&bound| !reference.refutes(bound));
        reference.bound = sound_bounds.reduce(|a, b| reference.tighter(a, b));
        reference
    }

    /// By how much the objective `a` is better than `b`.
    pub fn lead(&self, a: f64, b: f64) -> f64 {
        if self.sense == Sense::Minimise { b - a } else { a - b }
    }

    /// The bound that rules out more.
    pub fn tighter(&self, a: f64, b: f64) -> f64 {
        if self.lead(a, b) > 0.0 { b } else { a }
    }

    /// Whether some run's plan beats a bound.
    pub fn refutes(&self, bound: f64) -> bool {
        self.best_found.is_some_and(|best| self.lead(best, bound) > LAST_PLACE)
    }

    /// Whether an objective beats a value from a user's file, by more than that may be rounded.
    pub fn beats_record(&self, objective: f64, recorded: f64) -> bool {
        self.lead(objective, recorded) > rounding_of(recorded)
    }

    pub fn recorded_best(&self) -> Option<f64> {
        Some(self.on_record.as_ref()?.best?.0)
    }

    /// The objective that gaps are measured against. One on record stays so even if a run beats it.
    pub fn best_known(&self) -> Option<f64> {
        self.recorded_best().or(self.best_found)
    }

    /// Whether the record calls its best objective optimal, and no run has shown that to be false.
    pub fn is_proven_on_record(&self) -> bool {
        let Some(best) = self.recorded_best() else { return false };
        let is_beaten = self.best_found.is_some_and(|found| self.beats_record(found, best));
        !is_beaten && self.on_record.as_ref().is_some_and(|entry| entry.proven)
    }

    /// Whether an objective is proven optimal, by a run or on record.
    pub fn is_optimal(&self, objective: f64) -> bool {
        self.bound.is_some_and(|bound| self.matches(bound, objective))
            || (self.is_proven_on_record() && self.gap(objective) == 0.0)
    }

    /// Whether a run's `bound` or plan has this `objective`, which may be the rounded one on record.
    fn matches(&self, bound: f64, objective: f64) -> bool {
        let is_on_record = self.recorded_best() == Some(objective);
        (bound - objective).abs() <= if is_on_record { rounding_of(objective) } else { LAST_PLACE }
    }

    /// The primal gap, at most 1: Fischetti et al.'s equation (21), with the best known objective for the optimum. It
    /// is negative for an objective that beats the one on record.
    pub fn gap(&self, objective: f64) -> f64 {
        let Some(best) = self.best_known() else { return 1.0 };
        if self.matches(objective, best) {
            return 0.0;
        }
        // Against 0, every other objective would have a gap of 1, as if there were no plan.
        let shift = if best == 0.0 { 1.0 } else { 0.0 };
        (self.lead(best, objective) / (objective.abs().max(best.abs()) + shift)).clamp(-1.0, 1.0)
    }
}

/// How far the true value may be from one in a user's file: half of its last decimal place. A whole number is exact.
fn rounding_of(recorded: f64) -> f64 {
    let text = recorded.to_string();
    let Some((_, decimals)) = text.split_once('.') else { return LAST_PLACE };
    let half_last_place = 0.5 * 0.1_f64.powi(decimals.len() as i32);
    half_last_place.min(MOST_ROUNDING * recorded.abs()) + LAST_PLACE
}
