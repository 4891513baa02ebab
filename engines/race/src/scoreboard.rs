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

/// How far a race has come, on the clock and in work.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    pub seconds: f64,
    /// Work is counted only under a work limit.
    pub work: Option<u64>,
}

/// What ends a race short of a proof.
#[derive(Clone, Copy, Default)]
pub(crate) struct Goal {
    /// An objective that is good enough.
    pub target: Option<Objective>,
    /// The part of its objective by which a plan may miss the bound and still be good enough.
    pub gap: Option<f64>,
}

/// The best objective at which a search from scratch has ended, and how many ended there.
#[derive(Clone, Copy)]
struct BestRestarts {
    objective: Objective,
    count: u64,
}

pub(crate) struct Scoreboard<P: Problem> {
    /// The incumbent.
    best: Option<Found<P::Plan>>,
    /// What each engine may see in an independent race: the starting plan or its own best.
    private_best: Vec<Option<Found<P::Plan>>>,
    /// One for each engine.
    pub standings: Vec<Standing>,
    /// The bound that the problem itself gave before any engine ran.
    root_bound: Objective,
    infeasibility: Option<Fault>,
    goal: Goal,
    /// The seconds at which the best plan was found.
    pub improved_at: Option<f64>,
    trace: Vec<Milestone>,
    restarts: u64,
    best_restarts: Option<BestRestarts>,
    /// Why the race ended. Once it is set no plan or bound is recorded, so lanes that are winding down cannot change
    /// the result.
    pub stop_reason: Option<StopReason>,
}

impl<P: Problem> Scoreboard<P> {
    /// A scoreboard for the engines of these names. If `root_bound` says that no plan exists, the race is already over.
    pub fn new(names: Vec<String>, root_bound: Result<Objective, Fault>, goal: Goal) -> Self {
        let standing = |name| Standing {
            name,
            objective: None,
            seconds_to_best: None,
            bound: None,
            claimed_bound: None,
            claimed_status: None,
            core_seconds: 0.0,
            work: 0,
            ending: Ending::Running,
        };
        Self {
            best: None,
            private_best: names.iter().map(|_| None).collect(),
            standings: names.into_iter().map(standing).collect(),
            stop_reason: root_bound.is_err().then_some(StopReason::Proof),
            root_bound: root_bound.clone().unwrap_or_default(),
            infeasibility: root_bound.err(),
            goal,
            improved_at: None,
            trace: Vec::new(),
            restarts: 0,
            best_restarts: None,
        }
    }

    /// The best plan that an engine may read.
    pub fn visible_to(&self, engine: usize, independent: bool) -> Option<&Found<P::Plan>> {
        if independent { self.private_best[engine].as_ref() } else { self.best.as_ref() }
    }

    /// The tightest of the root bound and the engines' bounds.
    pub fn bound(&self) -> Objective {
        let proven = self.standings.iter().filter_map(|standing| standing.bound);
        proven.fold(self.root_bound, |tightest, bound| if Self::is_tighter(bound, tightest) { bound } else { tightest })
    }

    /// Whether `bound` rules out more than `other` does.
    fn is_tighter(bound: Objective, other: Objective) -> bool {
        P::SENSE.beats(other, bound)
    }

    pub fn objective(&self) -> Option<Objective> {
        self.best.as_ref().map(|found| found.objective)
    }

    pub fn best_plan(&self) -> Option<Arc<P::Plan>> {
        self.best.as_ref().map(|found| Arc::clone(&found.plan))
    }

    /// Records a checked plan, and says whether it is the new incumbent.
    pub fn record_plan(&mut self, found: Found<P::Plan>, moment: Moment) -> bool {
        if self.stop_reason.is_some() {
            return false;
        }
        let Found { objective, finder, .. } = found;
        match finder {
            None => self.private_best.fill(Some(found.clone())),
            Some(engine) => self.credit(engine, &found, moment.seconds),
        }
        if !P::SENSE.improves(objective, self.objective()) {
            return false;
        }
        // A plan may be dated before its offer, and the trace must stay in order.
        let seconds = self.trace.last().map_or(moment.seconds, |latest| moment.seconds.max(latest.seconds));
        let moment = Moment { seconds, work: moment.work.max(self.trace.last().and_then(|latest| latest.work)) };
        self.best = Some(found);
        self.improved_at = Some(moment.seconds);
        self.refute_bounds(objective);
        self.note_progress(finder, moment);
        true
    }

    /// Records a plan as an engine's best, if it is.
    fn credit(&mut self, engine: usize, found: &Found<P::Plan>, seconds: f64) {
        let standing = &mut self.standings[engine];
        if P::SENSE.improves(found.objective, standing.objective) {
            standing.objective = Some(found.objective);
            standing.seconds_to_best = Some(seconds);
        }
        let private_objective = self.private_best[engine].as_ref().map(|best| best.objective);
        if P::SENSE.improves(found.objective, private_objective) {
            self.private_best[engine] = Some(found.clone());
        }
    }

    /// Records a proven bound, and says whether it is the tightest so far.
    pub fn record_bound(&mut self, engine: usize, bound: Objective, moment: Moment) -> bool {
        let before = self.bound();
        let standing = &mut self.standings[engine];
        let has_failed = matches!(standing.ending, Ending::Failed(_));
        let is_engines_tightest = standing.bound.is_none_or(|earlier| Self::is_tighter(bound, earlier));
        if self.stop_reason.is_some() || has_failed || !is_engines_tightest {
            return false;
        }
        standing.bound = Some(bound);
        if let Some(objective) = self.objective() {
            self.refute_bounds(objective);
        }
        let tighter = Self::is_tighter(self.bound(), before);
        if tighter {
            self.note_progress(Some(engine), moment);
        }
        tighter
    }

    /// Counts a search from scratch that ended at `objective`.
    pub fn record_restart(&mut self, objective: Objective) {
        if self.stop_reason.is_some() {
            return;
        }
        self.restarts += 1;
        match &mut self.best_restarts {
            Some(best) if best.objective == objective => best.count += 1,
            Some(best) if P::SENSE.beats(best.objective, objective) => {}
            _ => self.best_restarts = Some(BestRestarts { objective, count: 1 }),
        }
    }

    /// Ends the race as infeasible. If a plan is known, the claim is false and the engine fails instead.
    pub fn record_infeasibility(&mut self, engine: usize, reason: Fault) {
        if self.best.is_some() {
            self.record_ending(engine, Ending::Failed("it called a solved instance infeasible".to_owned()));
        } else if self.stop_reason.is_none() {
            self.infeasibility = Some(reason);
            self.stop_reason = Some(StopReason::Proof);
        }
    }

    /// Records how an engine ended. A failure in any of its lanes is never overwritten.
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

    /// Adds an improvement to the trace, and ends the race if the best plan is now good enough.
    fn note_progress(&mut self, engine: Option<usize>, Moment { seconds, work }: Moment) {
        let objective = self.objective();
        let bound = self.bound();
        self.trace.push(Milestone { seconds, work, engine: self.name(engine), objective, bound });
        let Some(objective) = objective else { return };
        let is_within = |gap: f64| objective.abs_diff(bound) as f64 <= gap * objective.unsigned_abs() as f64;
        if objective == bound {
            self.stop_reason = Some(StopReason::Proof);
        } else if self.goal.target.is_some_and(|target| !P::SENSE.beats(target, objective)) {
            self.stop_reason = Some(StopReason::Target);
        } else if self.goal.gap.is_some_and(is_within) {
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
            restarts_at_objective: match self.best_restarts {
                Some(best) if Some(best.objective) == self.objective() => best.count,
                _ => 0,
            },
            engines: self.standings.clone(),
        }
    }

    /// The result of a race that is over. Engines that have not ended are shown as stopped.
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
            plan: self.best_plan(),
            infeasibility: self.infeasibility.clone(),
            stop_reason: self.stop_reason.unwrap_or(StopReason::EnginesDone),
            is_repeatable,
            standings,
            trace: self.trace.clone(),
        }
    }
}
