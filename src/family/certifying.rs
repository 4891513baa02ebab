//! Gives a race's plan a certificate, and verifies a bound from a stored plan's.

use std::sync::atomic::{AtomicBool, Ordering};

use prepack_race::{Objective, Outcome, StopReason};
use serde_json::Value;

use super::interface::PlanFiles;
use crate::error::{Note, Notes};
use crate::io::claims::Verified;
use crate::io::numbers::Real;

/// Runs a `race`, and returns its outcome with the certificate for its plan.
///
/// The certificate depends only on the instance, so it is worked out beside the race. It is cut short if the race runs
/// out of time or is interrupted first. Under a work limit it is always the same.
pub(crate) fn with_certificate<F: PlanFiles>(
    instance: &F,
    race: impl FnOnce() -> Outcome<F::Plan>,
) -> (Outcome<F::Plan>, Option<Value>) {
    if !instance.has_multipliers() {
        return (race(), None);
    }
    let hurry = AtomicBool::new(false);
    std::thread::scope(|scope| {
        let fitting = std::thread::Builder::new().spawn_scoped(scope, || instance.certificate(&hurry));
        let outcome = race();
        let is_over = matches!(outcome.stop_reason, StopReason::TimeLimit | StopReason::Interrupted);
        hurry.store(is_over || outcome.plan.is_none(), Ordering::Relaxed);
        // A plan is of use without a certificate, so a failure to make one does not lose it.
        let certificate = fitting.ok().and_then(|fitting| fitting.join().ok()).flatten();
        let certificate = certificate.filter(|_| outcome.plan.is_some());
        (outcome, certificate)
    })
}

/// What can be proved of a valid plan with this `objective`. A certificate that cannot be read gets a warning.
pub(crate) fn verify<F: PlanFiles>(
    instance: &F,
    objective: Objective,
    certificate: Option<&Value>,
    notes: &mut Notes,
) -> Verified {
    let bound = instance.verify_bound(certificate).unwrap_or_else(|cause| {
        notes.push(Note::warning(format!("the plan's certificate cannot be read, so it is not used: {cause}")));
        instance.verify_bound(None).unwrap_or_default()
    });
    Verified {
        bound: bound.map(|bound| Real::of(bound, instance.scale())),
        optimal: bound == Some(objective),
        restrictions: instance.restrictions(),
    }
}
