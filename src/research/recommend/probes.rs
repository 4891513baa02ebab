//! A probe: one short run of a candidate on the instance itself.

use std::cmp::Ordering;

use prepack_race::{Problem, Sense};
use serde::Serialize;

use super::method::Method;
use crate::error::Result;
use crate::family::dispatch::with_family;
use crate::io::summary::{EngineRow, PlanStatus, Summary};
use crate::planning::control::Control;
use crate::planning::instance::Instance;
use crate::planning::limits::Limits;
use crate::planning::program::Failure;
use crate::planning::race::race;
use crate::report::words::gap;

/// A short run of a candidate on the instance. Objectives are in the user's units.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Probe {
    /// The seconds that it was given.
    pub time_limit: Option<f64>,
    /// The work that it was given.
    pub work_limit: Option<u64>,
    /// The objective of its best plan.
    pub objective: Option<f64>,
    /// The bound that it proved.
    pub bound: Option<f64>,
    /// `optimal`, `feasible`, `infeasible` or `unknown`, by what it proved.
    pub status: &'static str,
    /// The seconds that it took.
    pub seconds: f64,
    /// The bound that an outside program claimed. No claim counts in the ranking.
    pub claimed_bound: Option<f64>,
    /// The status that an outside program claimed.
    pub claimed_status: Option<&'static str>,
    /// Why the method failed, if it did.
    pub failure: Option<String>,
    #[serde(skip)]
    pub(super) goal: Option<Goal>,
    /// 1 if a lower objective is better, and -1 otherwise.
    #[serde(skip)]
    sign: f64,
    /// The seconds that it took to meet its goal, or else to find its best plan. Under a work limit no clock is read,
    /// so this is all its work if it met its goal, and 0 otherwise.
    #[serde(skip)]
    effort: f64,
}

/// What ended a probe that left nothing for a longer run to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    Proof,
    /// The plan came within the user's gap of the bound.
    Gap,
}

pub(super) enum Outcome {
    Ran(Probe),
    SatOut { reason: String },
}

/// Runs the method under these limits.
pub(super) fn probe(instance: &Instance, method: &Method, limits: &Limits, control: &Control) -> Result<Outcome> {
    // The warnings about a probe's plan are of no use, since the plan is thrown away.
    let mut silent_control = Control::new().stopped_by(&control.stop);
    silent_control.roster = control.roster.clone();
    let solution = race(instance, &method.race_options(limits), &silent_control)?;
    let summary = solution.summary();
    if summary.was_skipped() {
        return Ok(Outcome::SatOut { reason: reasons(summary, |_| true) });
    }
    let failures = reasons(summary, is_broken);
    let goal = goal_met(summary, limits);
    let only_row = if summary.engines.len() == 1 { summary.engines.first() } else { None };
    let minimises = with_family!(instance.kind(), F => F::SENSE == Sense::Minimise);
    Ok(Outcome::Ran(Probe {
        time_limit: limits.time_limit,
        work_limit: limits.work_limit,
        objective: solution.objective(),
        bound: solution.bound(),
        status: summary.status.word(),
        seconds: summary.seconds,
        claimed_bound: only_row.and_then(|row| row.claimed_bound).map(|bound| bound.0),
        claimed_status: only_row.and_then(|row| row.claimed_status).map(PlanStatus::word),
        failure: if failures.is_empty() { None } else { Some(failures) },
        goal,
        sign: if minimises { 1.0 } else { -1.0 },
        effort: effort(summary, limits, goal.is_some()),
    }))
}

/// The reasons that the chosen engines give for sitting out or failing. In a race of several, each has its name.
fn reasons(summary: &Summary, is_chosen: impl Fn(&EngineRow) -> bool) -> String {
    let mut reasons = Vec::new();
    for row in summary.engines.iter().filter(|row| is_chosen(row)) {
        let reason = row.reason.clone().unwrap_or_default();
        reasons.push(if summary.engines.len() == 1 { reason } else { format!("{}: {reason}", row.name) });
    }
    reasons.join("; ")
}

/// Whether an engine failed in a way that more time would not mend.
fn is_broken(row: &EngineRow) -> bool {
    let (failure, _) = Failure::of(row.reason.as_deref().unwrap_or_default());
    row.has_failed() && !matches!(failure, Failure::Late | Failure::NoPlan)
}

fn goal_met(summary: &Summary, limits: &Limits) -> Option<Goal> {
    if matches!(summary.status, PlanStatus::Optimal | PlanStatus::Infeasible) {
        return Some(Goal::Proof);
    }
    let gap_percent = gap(summary.objective?.0, summary.bound?.0);
    if gap_percent <= 100.0 * limits.gap? { Some(Goal::Gap) } else { None }
}

fn effort(summary: &Summary, limits: &Limits, has_met_goal: bool) -> f64 {
    match (limits.work_limit.is_some(), has_met_goal) {
        (true, true) => summary.engines.iter().map(|row| row.work as f64).sum(),
        (true, false) => 0.0,
        (false, true) => summary.seconds,
        (false, false) => summary.evidence.as_ref().and_then(|evidence| evidence.seconds_to_best).unwrap_or(0.0),
    }
}

impl Probe {
    pub(super) fn has_met_goal(&self) -> bool {
        self.goal.is_some()
    }

    /// Orders the better probe first: by its results, and then by how soon it had them.
    pub(super) fn compare(&self, other: &Self) -> Ordering {
        self.compare_results(other).then(self.effort.total_cmp(&other.effort))
    }

    /// Orders first the probe that met its goal, or else the better plan, or else the tighter bound.
    pub(super) fn compare_results(&self, other: &Self) -> Ordering {
        if self.has_met_goal() || other.has_met_goal() {
            return other.has_met_goal().cmp(&self.has_met_goal());
        }
        let has_failed = |probe: &Self| probe.failure.is_some();
        let cost = |probe: &Self| probe.objective.map_or(f64::INFINITY, |objective| probe.sign * objective);
        cost(self)
            .total_cmp(&cost(other))
            .then(has_failed(self).cmp(&has_failed(other)))
            .then(self.compare_bounds(other))
    }

    /// Orders the tighter bound first.
    pub(super) fn compare_bounds(&self, other: &Self) -> Ordering {
        let height = |probe: &Self| probe.bound.map_or(f64::NEG_INFINITY, |bound| probe.sign * bound);
        height(other).total_cmp(&height(self))
    }
}
