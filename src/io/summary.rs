//! The fields that every family's plan file has.

use prepack_race::{Ending, Fault, Objective, Outcome, Sense, Status, StopReason};
use serde::{Deserialize, Serialize};

use super::numbers::Real;
use super::version::Version;

/// Every field is optional on reading, so that another solver's plan needs only its family's own.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, expecting = "a plan")]
pub(crate) struct Summary {
    pub version: Version,
    pub problem: String,
    pub instance: String,
    pub status: PlanStatus,
    pub objective: Option<Real>,
    pub bound: Option<Real>,
    pub seconds: f64,
    pub winner: Option<String>,
    pub ended: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline: Option<Baseline>,
    /// For a plan that is not proven optimal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evidence: Option<Evidence>,
    pub backend: String,
    pub seed: u64,
    /// Of the instance and limits, in a plan from a batch.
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
        ["optimal", "feasible", "infeasible", "unknown"][self as usize]
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Baseline {
    pub objective: Real,
    pub saving: Real,
}

/// What suggests that a plan is hard to beat, short of a proof.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Evidence {
    /// The independent searches that ran to their end, and those of them that ended at the plan's objective.
    pub restarts: u64,
    pub restarts_at_objective: u64,
    /// When the objective last improved. A run that is to repeat exactly leaves this clock to its trace.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds_to_best: Option<f64>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct EngineRow {
    pub name: String,
    pub objective: Option<Real>,
    pub seconds_to_best: Option<f64>,
    pub bound: Option<Real>,
    pub core_seconds: f64,
    pub work: u64,
    pub ended: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct TracePoint {
    pub seconds: f64,
    pub engine: Option<String>,
    pub objective: Option<Real>,
    pub bound: Option<Real>,
}

impl Summary {
    /// `scale` is the problem's. Its name and the instance's are left to the caller.
    pub fn of<Plan>(outcome: &Outcome<Plan>, scale: u64, seed: u64) -> Self {
        let real = |objective: Option<Objective>| objective.map(|objective| Real::of(objective, scale));
        let micros = |seconds: f64| (seconds * 1e6).round() / 1e6;
        let standings = &outcome.standings;
        let engines = standings.engines.iter().map(|engine| {
            let (ended, reason) = match &engine.ending {
                Ending::Skipped(reason) => ("skipped".to_owned(), Some(reason.clone())),
                Ending::Failed(reason) => ("failed".to_owned(), Some(reason.clone())),
                other => (other.to_string(), None),
            };
            EngineRow {
                name: engine.name.clone(),
                objective: real(engine.objective),
                seconds_to_best: engine.seconds_to_best.map(micros),
                bound: real(engine.bound),
                core_seconds: micros(engine.core_seconds),
                work: engine.work,
                ended,
                reason,
            }
        });
        let trace = outcome.trace.iter().map(|step| TracePoint {
            seconds: micros(step.seconds),
            engine: step.engine.clone(),
            objective: real(step.objective),
            bound: real(Some(step.bound)),
        });
        let found = outcome.trace.iter().find(|step| step.objective == standings.objective);
        Self {
            version: Version,
            problem: String::new(),
            instance: String::new(),
            status: outcome.status.into(),
            objective: real(standings.objective),
            bound: real(standings.bound),
            seconds: micros(standings.seconds),
            winner: standings.winner.clone(),
            ended: describe(outcome.stop_reason).to_owned(),
            reason: outcome.infeasibility.as_ref().map(Fault::to_string),
            baseline: None,
            evidence: found.filter(|_| outcome.status == Status::Feasible).map(|found| Evidence {
                restarts: standings.restarts,
                restarts_at_objective: standings.restarts_at_objective,
                seconds_to_best: (!outcome.is_repeatable).then(|| micros(found.seconds)),
            }),
            backend: prepack_mip::BACKEND.to_owned(),
            seed,
            fingerprint: None,
            engines: engines.collect(),
            trace: trace.collect(),
        }
    }

    /// An engine that sat out is the reason only if none ran.
    pub fn why_no_plan(&self) -> String {
        let none_ran = self.engines.iter().all(|row| row.reason.is_some());
        let excuse = |row: &EngineRow| Some(format!("{} {}: {}", row.name, row.ended, row.reason.as_ref()?));
        let excuses = self.engines.iter().filter(|_| none_ran).filter_map(excuse);
        match &self.reason {
            Some(reason) => format!("the instance is infeasible: {reason}"),
            None => excuses.fold(format!("no plan was found ({})", self.ended), |all, one| format!("{all}; {one}")),
        }
    }

    /// Whether what the file says of itself agrees with the plan's checked `objective`, to within a part of it.
    pub fn check_claims(&self, objective: Real, sense: Sense, tolerance: f64) -> std::result::Result<(), String> {
        let close = |other: Real| (other.0 - objective.0).abs() <= 1e-6 + tolerance * objective.0.abs();
        let beyond = |bound: Real| !close(bound) && (bound > objective) == (sense == Sense::Minimise);
        match (self.objective, self.bound, self.status) {
            (Some(stated), ..) if !close(stated) => {
                Err(format!("it states an objective of {stated}, but has {objective}"))
            }
            (_, Some(bound), _) if beyond(bound) => {
                Err(format!("its objective of {objective} beats its bound of {bound}"))
            }
            (_, bound, PlanStatus::Optimal) if !bound.is_some_and(close) => {
                Err(format!("it is called optimal, but its bound does not meet its objective of {objective}"))
            }
            _ => Ok(()),
        }
    }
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
