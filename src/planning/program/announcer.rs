//! Tells of a race in the lines of JSON that an outside program prints.

use prepack_race::{Objective, Standings};
use serde::Serialize;
use serde_with::skip_serializing_none;

use crate::family::interface::PlanFiles;
use crate::io::numbers::Real;
use crate::io::summary::Summary;

#[skip_serializing_none]
#[derive(Serialize)]
struct Line<'a, Body> {
    status: Option<&'a str>,
    reason: Option<String>,
    seconds: Option<f64>,
    objective: Option<Real>,
    bound: Option<Real>,
    #[serde(flatten)]
    plan: Option<Body>,
}

impl<Body: Serialize> Line<'_, Body> {
    fn of(objective: Option<Real>, plan: Option<Body>) -> Self {
        Self { status: None, reason: None, seconds: None, objective, bound: None, plan }
    }

    fn to_text(&self) -> String {
        serde_json::to_string(self).expect("wire types have string keys")
    }
}

/// The line that gives a listening program a plan, without its line break.
pub(super) fn plan_line<F: PlanFiles>(instance: &F, objective: Objective, plan: &F::Plan) -> String {
    Line::of(Some(Real::of(objective, instance.scale())), Some(instance.plan_to_wire(plan))).to_text()
}

pub(crate) struct Announcer<'a, F> {
    instance: &'a F,
    listener: &'a (dyn Fn(&str) + Send + Sync),
    announced_bound: Option<Objective>,
}

impl<'a, F: PlanFiles> Announcer<'a, F> {
    pub fn new(instance: &'a F, listener: &'a (dyn Fn(&str) + Send + Sync)) -> Self {
        Self { instance, listener, announced_bound: None }
    }

    /// Gives the listener a line if the race has a better plan or another bound.
    pub fn update(&mut self, standings: &Standings, better_plan: Option<&F::Plan>) {
        if better_plan.is_none() && standings.bound == self.announced_bound {
            return;
        }
        self.announced_bound = standings.bound;
        let unscaled = |objective: Option<Objective>| Some(Real::of(objective?, self.instance.scale()));
        let objective = better_plan.and(unscaled(standings.objective));
        let mut line = Line::of(objective, better_plan.map(|plan| self.instance.plan_to_wire(plan)));
        line.seconds = Some(standings.seconds);
        line.bound = unscaled(standings.bound);
        (self.listener)(&line.to_text());
    }

    /// Gives the listener the last line, which has the status and the best plan.
    pub fn finish(self, summary: &Summary, plan: Option<&F::Plan>) {
        let mut line = Line::of(summary.objective, plan.map(|plan| self.instance.plan_to_wire(plan)));
        line.seconds = Some(summary.seconds);
        if plan.is_none() && summary.was_skipped() {
            let reasons: Vec<&str> = summary.engines.iter().filter_map(|engine| engine.reason.as_deref()).collect();
            line.status = Some("skipped");
            line.reason = Some(reasons.join("; "));
        } else {
            line.status = Some(summary.status.word());
            line.reason = summary.reason.clone();
            line.bound = summary.bound;
        }
        (self.listener)(&line.to_text());
    }
}
