//! The shared incumbent and bound, and who deserves the credit.

use std::sync::Arc;

use crate::outcome::{Ending, Milestone, Outcome, Standing, Standings, Status, StopReason};
use crate::problem::{Fault, Objective, Problem};

/// A checked plan.
pub(crate) struct Found<Plan> {
    pub objective: Objective,
    pub plan: Arc<Plan>,
    /// The engine that found it; none for the starting plan.
    pub finder: Option<usize>,
}

impl<Plan> Clone for Found<Plan> {
    fn clone(&self) -> Self {
        Self { objective: self.objective, plan: Arc::clone(&self.plan), finder: self.finder }
    }
}

pub(crate) struct Scoreboard<P: Problem> {
    best: Option<Found<P::Plan>>,
    /// What each engine may see in an independent race: the starting plan or its own best.
    private_best: Vec<Option<Found<P::Plan>>>,
    pub standings: Vec<Standing>,
    quick_bound: Objective,
    infeasibility: Option<Fault>,
    target: Option<Objective>,
    /// The part of its objective by which a plan may miss the bound and still end the race.
    pub gap: Option<f64>,
    /// The seconds at which the best plan was found.
    pub improved_at: Option<f64>,
    trace: Vec<Milestone>,
    restarts: u64,
    /// The best objective at which restarts have ended, and how many did.
    best_restarts: Option<(Objective, u64)>,
    /// Once set, nothing more is recorded, so what lanes do while they wind down cannot change the result.
    pub stop_reason: Option<StopReason>,
}

impl<P: Problem> Scoreboard<P> {
    pub fn new(names: Vec<String>, bound: Result<Objective, Fault>, target: Option<Objective>) -> Self {
        let standing = |name| Standing {
            name,
            objective: None,
            seconds_to_best: None,
            bound: None,
            core_seconds: 0.0,
            work: 0,
            ending: Ending::Running,
        };
        Self {
            best: None,
            private_best: names.iter().map(|_| None).collect(),
            standings: names.into_iter().map(standing).collect(),
            stop_reason: bound.is_err().then_some(StopReason::Proof),
            quick_bound: bound.clone().unwrap_or_default(),
            infeasibility: bound.err(),
            target,
            gap: None,
            improved_at: None,
            trace: Vec::new(),
            restarts: 0,
            best_restarts: None,
        }
    }

    pub fn visible_to(&self, engine: usize, independent: bool) -> Option<&Found<P::Plan>> {
        if independent { self.private_best[engine].as_ref() } else { self.best.as_ref() }
    }

    pub fn bound(&self) -> Objective {
        let proven = self.standings.iter().filter_map(|standing| standing.bound);
        proven.fold(self.quick_bound, |tightest, bound| if P::SENSE.beats(tightest, bound) { bound } else { tightest })
    }

    fn objective(&self) -> Option<Objective> {
        self.best.as_ref().map(|found| found.objective)
    }

    /// Records a checked plan, and says whether it is the new incumbent.
    pub fn record_plan(&mut self, found: Found<P::Plan>, seconds: f64) -> bool {
        if self.stop_reason.is_some() {
            return false;
        }
        let Found { objective, finder, .. } = found;
        match finder {
            None => self.private_best.fill(Some(found.clone())),
            Some(engine) => self.credit(engine, &found, seconds),
        }
        if !P::SENSE.improves(objective, self.objective()) {
            return false;
        }
        (self.best, self.improved_at) = (Some(found), Some(seconds));
        self.refute_bounds(objective);
        self.note_progress(finder, seconds);
        true
    }

    fn credit(&mut self, engine: usize, found: &Found<P::Plan>, seconds: f64) {
        let standing = &mut self.standings[engine];
        if P::SENSE.improves(found.objective, standing.objective) {
            standing.objective = Some(found.objective);
            standing.seconds_to_best = Some(seconds);
        }
        if P::SENSE.improves(found.objective, self.private_best[engine].as_ref().map(|own| own.objective)) {
            self.private_best[engine] = Some(found.clone());
        }
    }

    /// Records a proven bound, and says whether it is the tightest so far.
    pub fn record_bound(&mut self, engine: usize, bound: Objective, seconds: f64) -> bool {
        let before = self.bound();
        let standing = &mut self.standings[engine];
        let discredited = matches!(standing.ending, Ending::Failed(_));
        if self.stop_reason.is_some() || discredited || standing.bound.is_some_and(|own| !P::SENSE.beats(own, bound)) {
            return false;
        }
        standing.bound = Some(bound);
        if let Some(objective) = self.objective() {
            self.refute_bounds(objective);
        }
        let tighter = P::SENSE.beats(before, self.bound());
        if tighter {
            self.note_progress(Some(engine), seconds);
        }
        tighter
    }

    pub fn record_restart(&mut self, objective: Objective) {
        if self.stop_reason.is_some() {
            return;
        }
        self.restarts += 1;
        match &mut self.best_restarts {
            Some((best, count)) if *best == objective => *count += 1,
            Some((best, _)) if P::SENSE.beats(*best, objective) => {}
            known => *known = Some((objective, 1)),
        }
    }

    pub fn record_infeasibility(&mut self, engine: usize, reason: Fault) {
        if self.best.is_some() {
            self.record_ending(engine, Ending::Failed("it called a solved instance infeasible".to_owned()));
        } else if self.stop_reason.is_none() {
            self.infeasibility = Some(reason);
            self.stop_reason = Some(StopReason::Proof);
        }
    }

    /// A failure in any lane is what the engine's row shows.
    pub fn record_ending(&mut self, engine: usize, ending: Ending) {
        let current = &mut self.standings[engine].ending;
        if !matches!(current, Ending::Failed(_)) {
            *current = ending;
        }
    }

    /// Withdraws every engine's bound that a checked plan beats.
    fn refute_bounds(&mut self, objective: Objective) {
        for standing in &mut self.standings {
            if let Some(bound) = standing.bound.take_if(|bound| P::SENSE.beats(objective, *bound)) {
                standing.ending = Ending::Failed(format!("a plan of {objective} refutes its bound of {bound}"));
            }
        }
    }

    fn note_progress(&mut self, engine: Option<usize>, seconds: f64) {
        let (objective, bound) = (self.objective(), self.bound());
        self.trace.push(Milestone { seconds, engine: self.name(engine), objective, bound });
        if objective == Some(bound) {
            self.stop_reason = Some(StopReason::Proof);
        } else if self.target.is_some_and(|target| !P::SENSE.improves(target, objective)) {
            self.stop_reason = Some(StopReason::Target);
        } else if self
            .gap
            .zip(objective)
            .is_some_and(|(gap, own)| own.abs_diff(bound) as f64 <= gap * own.unsigned_abs() as f64)
        {
            self.stop_reason = Some(StopReason::Gap);
        }
    }

    fn name(&self, engine: Option<usize>) -> Option<String> {
        engine.map(|engine| self.standings[engine].name.clone())
    }

    pub fn snapshot(&self, seconds: f64) -> Standings {
        Standings {
            seconds,
            objective: self.objective(),
            bound: self.infeasibility.is_none().then(|| self.bound()),
            winner: self.name(self.best.as_ref().and_then(|found| found.finder)),
            restarts: self.restarts,
            restarts_at_objective: self
                .best_restarts
                .filter(|own| Some(own.0) == self.objective())
                .map_or(0, |own| own.1),
            engines: self.standings.clone(),
        }
    }

    pub fn outcome(&self, seconds: f64, is_repeatable: bool) -> Outcome<P::Plan> {
        let mut standings = self.snapshot(seconds);
        for standing in standings.engines.iter_mut().filter(|standing| standing.ending == Ending::Running) {
            standing.ending = Ending::Stopped;
        }
        Outcome {
            status: match standings.objective {
                Some(objective) if objective == self.bound() => Status::Optimal,
                Some(_) => Status::Feasible,
                None if self.infeasibility.is_some() => Status::Infeasible,
                None => Status::Unknown,
            },
            plan: self.best.as_ref().map(|found| Arc::clone(&found.plan)),
            infeasibility: self.infeasibility.clone(),
            stop_reason: self.stop_reason.unwrap_or(StopReason::EnginesDone),
            is_repeatable,
            standings,
            trace: self.trace.clone(),
        }
    }
}
