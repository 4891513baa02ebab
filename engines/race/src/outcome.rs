//! What a race reports, while it runs and when it is over.

use std::fmt;
use std::sync::Arc;

use crate::problem::{Fault, Objective};

/// What is known about the instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The best plan meets the bound.
    Optimal,
    /// There is a plan, and a better one is not ruled out.
    Feasible,
    /// It is proven that no plan exists.
    Infeasible,
    /// No plan was found in time.
    Unknown,
}

/// Why the race ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// Optimality or infeasibility was proven.
    Proof,
    /// The time limit passed.
    TimeLimit,
    /// The work limit was spent.
    WorkLimit,
    /// The caller stopped the race.
    Interrupted,
    /// The best plan reached the target.
    Target,
    /// No engine has anything left to do.
    EnginesDone,
    /// The best plan came near enough to the bound.
    Gap,
    /// The best plan did not improve for long enough.
    Stall,
}

/// How an engine's run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The engine has not ended.
    Running,
    /// The engine was still searching, or waiting for a core, when the race ended.
    Stopped,
    /// The engine came to the end of its method.
    Finished,
    /// The engine does not support the instance.
    Skipped(String),
    /// The engine panicked, ran out of memory, or made a claim that the checker refuted.
    Failed(String),
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ending::Running => f.write_str("running"),
            Ending::Stopped => f.write_str("stopped"),
            Ending::Finished => f.write_str("finished"),
            Ending::Skipped(reason) => write!(f, "skipped: {reason}"),
            Ending::Failed(reason) => write!(f, "failed: {reason}"),
        }
    }
}

/// One engine's results, over all its lanes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Standing {
    /// The engine's name.
    pub name: String,
    /// The objective of the best plan that the engine found itself.
    pub objective: Option<Objective>,
    /// When the engine found its best plan.
    pub seconds_to_best: Option<f64>,
    /// The best bound that the engine proved.
    pub bound: Option<Objective>,
    /// The latest bound that an outside program claimed, in the user's units. Nothing has checked it.
    pub claimed_bound: Option<f64>,
    /// The latest status that an outside program claimed.
    pub claimed_status: Option<Status>,
    /// How long the engine's lanes held a core.
    pub core_seconds: f64,
    /// The work units that the engine spent.
    pub work: u64,
    /// How the engine's run ended.
    pub ending: Ending,
}

/// The state of a race at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Standings {
    /// Time since the race's clock started.
    pub seconds: f64,
    /// The best plan's objective.
    pub objective: Option<Objective>,
    /// An objective that no plan beats. There is none for an infeasible instance.
    pub bound: Option<Objective>,
    /// The engine that found the best plan. There is none while the starting plan is unbeaten.
    pub winner: Option<String>,
    /// The searches from scratch that have run to their end.
    pub restarts: u64,
    /// The searches from scratch that ended at the best plan's objective.
    pub restarts_at_objective: u64,
    /// Each engine, in the order entered.
    pub engines: Vec<Standing>,
}

/// A moment at which the best plan or the bound improved.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Milestone {
    /// Time since the race's clock started.
    pub seconds: f64,
    /// The work units that all lanes had spent, in a race with a work limit.
    pub work: Option<u64>,
    /// The engine responsible, if one was.
    pub engine: Option<String>,
    /// The best plan's objective from then on.
    pub objective: Option<Objective>,
    /// The bound from then on.
    pub bound: Objective,
}

/// The result of a race.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome<Plan> {
    /// What is known about the instance.
    pub status: Status,
    /// The best plan. It has passed the problem's checker.
    pub plan: Option<Arc<Plan>>,
    /// Why no plan exists, when that is proven.
    pub infeasibility: Option<Fault>,
    /// Why the race ended.
    pub stop_reason: StopReason,
    /// Whether the race was metered in work, so that on one thread it repeats exactly.
    pub is_repeatable: bool,
    /// The final figures.
    pub standings: Standings,
    /// Every improvement, in order.
    pub trace: Vec<Milestone>,
}
