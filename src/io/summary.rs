//! The fields that every family's plan file has.

use prepack_race::{Ending, Fault, Objective, Outcome, Sense, Standing, Status, StopReason};
use serde::{Deserialize, Serialize};

use super::claims::{Restriction, Verified};
use super::numbers::Real;
use super::version::Version;

/// The value of [`EngineRow::ended`] for an engine that sat the race out.
const SKIPPED: &str = "skipped";
/// The value of [`EngineRow::ended`] for an engine that failed.
const FAILED: &str = "failed";

/// How a race went, as a plan file records it.
///
/// Every field is optional on reading, so that another solver's file needs only the plan itself.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, expecting = "a plan")]
pub(crate) struct Summary {
    pub version: Version,
    pub problem: String,
    pub instance: String,
    pub status: PlanStatus,
    pub objective: Option<Real>,
    pub bound: Option<Real>,
    /// What was fixed before the race. The status and the bound say nothing of plans that do not keep to it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub restrictions: Vec<Restriction>,
    /// The family's aid to verifying a bound. One that cannot be read does not make the plan invalid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate: Option<serde_json::Value>,
    /// Only a stored plan that has been checked has this, and then the status and the bound are mere claims. It is
    /// never taken from a file.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    pub verified: Option<Verified>,
    pub seconds: f64,
    /// The engine that found the plan.
    pub winner: Option<String>,
    /// Why the race stopped, such as "time limit".
    pub ended: String,
    /// Why the instance is infeasible, if it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline: Option<Baseline>,
    /// Only a plan that is not proven optimal has evidence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evidence: Option<Evidence>,
    /// The MILP solver of the build.
    pub backend: String,
    pub seed: u64,
    /// The fingerprint of the instance and the limits, in a plan from a batch.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fingerprint: Option<String>,
    pub engines: Vec<EngineRow>,
    pub trace: Vec<TracePoint>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum PlanStatus {
    Optimal,
    #[default]
    Feasible,
    Infeasible,
    Unknown,
}

impl From<Status> for PlanStatus {
    fn from(status: Status) -> Self {
        match status {
            Status::Optimal => PlanStatus::Optimal,
            Status::Feasible => PlanStatus::Feasible,
            Status::Infeasible => PlanStatus::Infeasible,
            Status::Unknown => PlanStatus::Unknown,
        }
    }
}

impl From<PlanStatus> for Status {
    fn from(status: PlanStatus) -> Self {
        match status {
            PlanStatus::Optimal => Status::Optimal,
            PlanStatus::Feasible => Status::Feasible,
            PlanStatus::Infeasible => Status::Infeasible,
            PlanStatus::Unknown => Status::Unknown,
        }
    }
}

impl PlanStatus {
    pub fn word(self) -> &'static str {
        match self {
            PlanStatus::Optimal => "optimal",
            PlanStatus::Feasible => "feasible",
            PlanStatus::Infeasible => "infeasible",
            PlanStatus::Unknown => "unknown",
        }
    }
}

/// The objective of an earlier plan, and what this plan saves against it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Baseline {
    pub objective: Real,
    pub saving: Real,
}

/// What suggests that a plan is hard to beat, short of a proof.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Evidence {
    /// The independent searches that ran to their end.
    pub restarts: u64,
    /// The restarts that ended at the plan's objective.
    pub restarts_at_objective: u64,
    /// When the objective last improved. A run that is to repeat exactly leaves this clock to its trace.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds_to_best: Option<f64>,
}

/// What one engine achieved in the race.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct EngineRow {
    pub name: String,
    pub objective: Option<Real>,
    pub seconds_to_best: Option<f64>,
    pub bound: Option<Real>,
    /// The bound that an outside program claimed, which nothing has checked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub claimed_bound: Option<Real>,
    /// The status that an outside program claimed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub claimed_status: Option<PlanStatus>,
    pub core_seconds: f64,
    pub work: u64,
    /// How the engine ended, in a word.
    pub ended: String,
    /// Why the engine was skipped or failed, if it was or did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// The objective and the bound at a moment when one of them improved.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct TracePoint {
    pub seconds: f64,
    /// The work units spent so far, under a work limit. Earlier releases did not record them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub work: Option<u64>,
    pub engine: Option<String>,
    pub objective: Option<Real>,
    pub bound: Option<Real>,
}

impl EngineRow {
    pub fn has_failed(&self) -> bool {
        self.ended == FAILED
    }

    pub fn sat_out(&self) -> bool {
        self.ended == SKIPPED
    }

    /// Whether it is an outside program that claimed that the instance has no plan.
    pub(crate) fn claims_infeasible(&self) -> bool {
        self.claimed_status == Some(PlanStatus::Infeasible)
    }

    /// What an outside program claimed, such as "claims optimal and a bound of 42".
    pub fn claims(&self) -> Option<String> {
        match (self.claimed_status.map(PlanStatus::word), self.claimed_bound) {
            (Some(status), Some(bound)) => Some(format!("claims {status} and a bound of {bound}")),
            (Some(status), None) => Some(format!("claims {status}")),
            (None, Some(bound)) => Some(format!("claims a bound of {bound}")),
            (None, None) => None,
        }
    }

    fn of(engine: &Standing, scale: u64) -> Self {
        let (ended, reason) = match &engine.ending {
            Ending::Skipped(reason) => (SKIPPED.to_owned(), Some(reason.clone())),
            Ending::Failed(reason) => (FAILED.to_owned(), Some(reason.clone())),
            other => (other.to_string(), None),
        };
        Self {
            name: engine.name.clone(),
            objective: unscaled(engine.objective, scale),
            seconds_to_best: engine.seconds_to_best.map(round_to_microseconds),
            bound: unscaled(engine.bound, scale),
            claimed_bound: engine.claimed_bound.map(Real),
            claimed_status: engine.claimed_status.map(PlanStatus::from),
            core_seconds: round_to_microseconds(engine.core_seconds),
            work: engine.work,
            ended,
            reason,
        }
    }
}

impl Evidence {
    /// None unless the race found a plan and did not prove it optimal.
    fn of<Plan>(outcome: &Outcome<Plan>) -> Option<Self> {
        if outcome.status != Status::Feasible {
            return None;
        }
        let standings = &outcome.standings;
        let best_found = outcome.trace.iter().find(|step| step.objective == standings.objective)?;
        Some(Self {
            restarts: standings.restarts,
            restarts_at_objective: standings.restarts_at_objective,
            seconds_to_best: (!outcome.is_repeatable).then(|| round_to_microseconds(best_found.seconds)),
        })
    }
}

impl Summary {
    /// The summary of a race. `scale` is the problem's. The caller fills in the names of the problem and the instance.
    pub fn of<Plan>(outcome: &Outcome<Plan>, scale: u64, seed: u64) -> Self {
        let standings = &outcome.standings;
        let trace = outcome.trace.iter().map(|step| TracePoint {
            seconds: round_to_microseconds(step.seconds),
            work: step.work,
            engine: step.engine.clone(),
            objective: unscaled(step.objective, scale),
            bound: Some(Real::of(step.bound, scale)),
        });
        Self {
            version: Version,
            problem: String::new(),
            instance: String::new(),
            status: outcome.status.into(),
            objective: unscaled(standings.objective, scale),
            bound: unscaled(standings.bound, scale),
            restrictions: Vec::new(),
            certificate: None,
            verified: None,
            seconds: round_to_microseconds(standings.seconds),
            winner: standings.winner.clone(),
            ended: describe(outcome.stop_reason).to_owned(),
            reason: outcome.infeasibility.as_ref().map(Fault::to_string),
            baseline: None,
            evidence: Evidence::of(outcome),
            backend: prepack_mip::BACKEND.to_owned(),
            seed,
            fingerprint: None,
            engines: standings.engines.iter().map(|engine| EngineRow::of(engine, scale)).collect(),
            trace: trace.collect(),
        }
    }

    /// The status by the race's own proof, or for a stored plan by what was verified.
    pub fn proven_status(&self) -> PlanStatus {
        match &self.verified {
            None => self.status,
            Some(verified) if verified.optimal => PlanStatus::Optimal,
            Some(_) => PlanStatus::Feasible,
        }
    }

    /// The race's own bound, or for a stored plan the verified one.
    pub fn proven_bound(&self) -> Option<Real> {
        self.verified.as_ref().map_or(self.bound, |verified| verified.bound)
    }

    /// What the proven status and bound are restricted to.
    pub fn proven_restrictions(&self) -> &[Restriction] {
        self.verified.as_ref().map_or(&self.restrictions, |verified| &verified.restrictions)
    }

    /// A stored plan's bound, if it says more than was verified.
    pub fn unverified_bound(&self) -> Option<Real> {
        let verified = self.verified.as_ref().filter(|verified| !verified.optimal)?;
        let objective = self.objective?.0;
        let distance = |bound: Real| (objective - bound.0).abs();
        let claimed = self.bound?;
        let says_more = verified.bound.is_none_or(|bound| distance(claimed) < distance(bound));
        (says_more || self.status == PlanStatus::Optimal).then_some(claimed)
    }

    /// Whether the engines sat the race out: at least one was skipped, and every other was skipped or failed.
    pub fn was_skipped(&self) -> bool {
        let is_infeasible = self.reason.is_some();
        !is_infeasible && self.did_no_engine_run() && self.engines.iter().any(|engine| engine.ended == SKIPPED)
    }

    fn did_no_engine_run(&self) -> bool {
        self.engines.iter().all(|engine| engine.reason.is_some())
    }

    /// The message for a race without a plan. It gives the engines' reasons only if all were skipped or failed.
    pub fn why_no_plan(&self) -> String {
        if let Some(reason) = &self.reason {
            return format!("the instance is infeasible: {reason}");
        }
        let mut message = format!("no plan was found ({})", self.ended);
        if self.did_no_engine_run() {
            for EngineRow { name, ended, reason, .. } in &self.engines {
                message += &format!("; {name} {ended}: {}", reason.as_deref().unwrap_or_default());
            }
        }
        for engine in self.engines.iter().filter(|engine| engine.claims_infeasible()) {
            message += &format!("; {} claims that the instance is infeasible, which is not verified", engine.name);
        }
        message
    }

    /// Checks the file's objective, bound and status against the plan's true `objective`, with a relative `tolerance`.
    pub fn check_claims(&self, objective: Real, sense: Sense, tolerance: f64) -> std::result::Result<(), String> {
        let is_close = |other: Real| (other.0 - objective.0).abs() <= 1e-6 + tolerance * objective.0.abs();
        let is_beaten = |bound: Real| !is_close(bound) && (bound > objective) == (sense == Sense::Minimise);
        if let Some(stated) = self.objective
            && !is_close(stated)
        {
            return Err(format!("it states an objective of {stated}, but has {objective}"));
        }
        if let Some(bound) = self.bound
            && is_beaten(bound)
        {
            return Err(format!("its objective of {objective} beats its bound of {bound}"));
        }
        if self.status == PlanStatus::Optimal && !self.bound.is_some_and(is_close) {
            return Err(format!("it is called optimal, but its bound does not meet its objective of {objective}"));
        }
        Ok(())
    }
}

/// An objective or a bound in the user's units.
fn unscaled(objective: Option<Objective>, scale: u64) -> Option<Real> {
    objective.map(|objective| Real::of(objective, scale))
}

fn round_to_microseconds(seconds: f64) -> f64 {
    (seconds * 1e6).round() / 1e6
}

fn describe(reason: StopReason) -> &'static str {
    match reason {
        StopReason::Proof => "proof",
        StopReason::TimeLimit => "time limit",
        StopReason::WorkLimit => "work limit",
        StopReason::Interrupted => "interrupted",
        StopReason::Target => "target",
        StopReason::Gap => "gap",
        StopReason::Stall => "stall",
        _ => "engines done",
    }
}
