//! Warnings about programs whose claims the race has shown to be false.

use prepack_race::Sense;

use crate::error::Note;
use crate::family::interface::PlanFiles;
use crate::io::summary::{PlanStatus, Summary};

/// Outside solvers count in floating point, so a bound may pass the optimum by this part of it.
const TOLERANCE: f64 = 1e-6;

/// A warning for each program that claimed what the race's plan refutes.
pub(crate) fn refuted_claims<F: PlanFiles>(instance: &F, summary: &Summary) -> Vec<Note> {
    let Some(objective) = summary.objective else { return Vec::new() };
    let slack = TOLERANCE.max(instance.tolerance()) * objective.0.abs().max(1.0);
    let is_beaten = |other: f64| match F::SENSE {
        Sense::Minimise => objective.0 < other - slack,
        Sense::Maximise => objective.0 > other + slack,
    };
    let mut warnings = Vec::new();
    for engine in &summary.engines {
        let has_false_status = match engine.claimed_status {
            Some(PlanStatus::Optimal) => engine.objective.is_some_and(|its_best| is_beaten(its_best.0)),
            Some(PlanStatus::Infeasible) => true,
            _ => false,
        };
        let has_false_bound = engine.claimed_bound.is_some_and(|bound| is_beaten(bound.0));
        if (has_false_status || has_false_bound)
            && let Some(claims) = engine.claims()
        {
            warnings.push(Note::warning(format!("{} {claims}, which a plan of {objective} refutes", engine.name)));
        }
    }
    warnings
}
