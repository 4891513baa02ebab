//! An engine's only view of the race.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crate::halt::Halt;
use crate::outcome::{Status, StopReason};
use crate::parameter::Settings;
use crate::problem::{Fault, Objective, Problem};
use crate::scheduler::SLICE;
use crate::scoreboard::{Found, Moment};
use crate::shared::{Shared, State};

/// Through this an engine offers plans, proves bounds, reads the best plan and learns when to stop.
pub struct Context<P: Problem> {
    shared: Arc<Shared<P>>,
    /// This lane's index among all the lanes of the race.
    lane: usize,
    /// The index of this lane's engine among the entrants.
    engine: usize,
    settings: Settings,
    /// The best objective among the plans that this lane has read and did not find.
    adopted: Option<Objective>,
    work: u64,
    /// When the lane's current turn on a core, its *slice*, began.
    slice_started: Instant,
    slice_work: u64,
    /// Whether the lane has improved the race's plan or bound in the current slice.
    improved_in_slice: bool,
}

impl<P: Problem> Context<P> {
    pub(crate) fn new(shared: Arc<Shared<P>>, lane: usize, settings: Settings) -> Self {
        Self {
            engine: shared.lanes[lane].engine,
            shared,
            lane,
            settings,
            adopted: None,
            work: 0,
            slice_started: Instant::now(),
            slice_work: 0,
            improved_in_slice: false,
        }
    }

    /// The values of the engine's parameters.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The instance, for an engine that shares it with a thread which may outlive the lane.
    pub fn problem(&self) -> Arc<P> {
        Arc::clone(&self.shared.problem)
    }

    /// This lane's number among the lanes of its engine, from 0.
    pub fn lane(&self) -> usize {
        self.shared.lanes[self.lane].sibling
    }

    /// The bytes that this lane may use.
    pub fn memory_limit(&self) -> u64 {
        let siblings = self.shared.lanes.iter().filter(|lane| lane.engine == self.engine).count();
        self.shared.engine_memory / siblings as u64
    }

    /// The most cores that the race may use. An engine of one lane may divide a step among this many threads.
    pub fn threads(&self) -> usize {
        self.shared.threads
    }

    /// Whether the race has ended, for threads that cannot [`spend`](Self::spend).
    pub fn is_over(&self) -> bool {
        self.shared.over.load(Relaxed)
    }

    /// The work units that this lane has spent.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Whether the race is metered in work. If so, nothing that the engine does may depend on a clock.
    pub fn is_repeatable(&self) -> bool {
        self.shared.work_limit.is_some()
    }

    /// The part of the race's limit that has been used, from 0 to 1. It stays 0 if there is none, and goes by work
    /// alone if the race is metered in work.
    pub fn limit_used(&self) -> f64 {
        let shared = &self.shared;
        let used = if let Some(limit) = shared.work_limit {
            shared.work_spent.load(Relaxed) as f64 / limit as f64
        } else if let Some(deadline) = shared.deadline {
            shared.seconds() / (deadline - shared.started).as_secs_f64()
        } else {
            0.0
        };
        used.min(1.0)
    }

    /// Reports `work` units done, each roughly a microsecond, and fails if the lane must stop.
    ///
    /// It blocks while other lanes have the core.
    pub fn spend(&mut self, work: u64) -> Result<(), Halt> {
        self.spend_pausing(work, |_| {})
    }

    /// Like [`spend`](Self::spend), for a lane whose work runs elsewhere, such as in another process.
    ///
    /// `pause(true)` is called before the lane waits for a core and `pause(false)` once it has one again.
    pub fn spend_pausing(&mut self, work: u64, mut pause: impl FnMut(bool)) -> Result<(), Halt> {
        self.work = self.work.saturating_add(work);
        self.slice_work = self.slice_work.saturating_add(work);
        let now = Instant::now();
        self.enforce_limits(work, now)?;
        let slice_length =
            if self.is_repeatable() { self.slice_work } else { (now - self.slice_started).as_micros() as u64 };
        if slice_length < SLICE {
            return Ok(());
        }
        let keeps_core = self.end_slice(slice_length);
        if !keeps_core {
            pause(true);
            let turn = self.shared.await_turn(self.lane);
            self.slice_started = Instant::now();
            turn?;
            pause(false);
        }
        Ok(())
    }

    /// Counts `work` toward the race's limit, ends the race if a limit has passed, and fails if this lane must stop.
    fn enforce_limits(&self, work: u64, now: Instant) -> Result<(), Halt> {
        if self.shared.deadline.is_some_and(|deadline| now >= deadline) {
            self.shared.stop(StopReason::TimeLimit);
        }
        if let Some(limit) = self.shared.work_limit
            && self.shared.work_spent.fetch_add(work, Relaxed).saturating_add(work) >= limit
        {
            self.shared.stop(StopReason::WorkLimit);
        }
        if self.shared.over.load(Relaxed) {
            return Err(Halt::Stopped);
        }
        if self.shared.lanes[self.lane].out_of_memory.load(Relaxed) {
            return Err(Halt::Failed("it outgrew the memory limit".to_owned()));
        }
        Ok(())
    }

    /// Offers the core to the other lanes, and says whether this lane keeps it.
    fn end_slice(&mut self, slice_length: u64) -> bool {
        let shared = Arc::clone(&self.shared);
        let mut state = shared.lock();
        self.record_slice(&mut state);
        state.scheduler.end_slice(self.lane, slice_length, self.improved_in_slice);
        self.improved_in_slice = false;
        shared.dispatch(&mut state);
        state.scheduler.is_running(self.lane)
    }

    /// Adds the current slice's time and work to the engine's totals, and starts a new slice.
    pub(crate) fn record_slice(&mut self, state: &mut State<P>) {
        let standing = &mut state.scoreboard.standings[self.engine];
        standing.core_seconds += self.slice_started.elapsed().as_secs_f64();
        standing.work = standing.work.saturating_add(self.slice_work);
        self.slice_started = Instant::now();
        self.slice_work = 0;
    }

    /// Replaces the lane's [`share`](crate::Engine::share): more as it nears a proof, less once it has stalled.
    pub fn set_share(&mut self, share: f64) {
        self.shared.lock().scheduler.set_share(self.lane, share);
    }

    /// Notes that a search from scratch, which read no other plan, has ended at this objective.
    ///
    /// Where there is no proof, the number that end at the best objective is evidence that it is hard to beat.
    pub fn report_restart(&mut self, objective: Objective) {
        self.shared.lock().scoreboard.record_restart(objective);
    }

    /// Whether a plan of this objective would be this engine's best, and so is worth building and offering.
    pub fn wants(&self, objective: Objective) -> bool {
        let engine_best = self.shared.lock().scoreboard.standings[self.engine].objective;
        P::SENSE.improves(objective, engine_best) && P::SENSE.improves(objective, self.adopted)
    }

    /// Checks a plan, records it and returns its objective. An invalid plan fails the lane.
    ///
    /// A plan that is no better than one that the lane read from another engine earns no credit.
    pub fn offer(&mut self, plan: P::Plan) -> Result<Objective, Halt> {
        self.offer_dated(plan, None)
    }

    /// Offers a plan that counts from this `moment`, or else from when it has passed the checker.
    fn offer_dated(&mut self, plan: P::Plan, moment: Option<Moment>) -> Result<Objective, Halt> {
        let checked = self.shared.problem.check(&plan);
        let objective = checked.map_err(|fault| Halt::Failed(format!("it offered an invalid plan: {fault}")))?;
        if P::SENSE.improves(objective, self.adopted) {
            let mut state = self.shared.lock();
            let found = Found { objective, plan: Arc::new(plan), finder: Some(self.engine) };
            let is_incumbent = state.scoreboard.record_plan(found, moment.unwrap_or_else(|| self.shared.now()));
            self.improved_in_slice |= is_incumbent;
            if is_incumbent && self.shared.streams_plans {
                self.shared.ended.notify_all();
            }
            self.shared.dispatch(&mut state);
        }
        Ok(objective)
    }

    /// Claims that no plan beats `bound`. Only a proof over the whole problem may do this. The race records it as
    /// [`Problem::round_bound`] rounds it.
    pub fn prove_bound(&mut self, bound: Objective) {
        let bound = self.shared.problem.round_bound(bound);
        let mut state = self.shared.lock();
        self.improved_in_slice |= state.scoreboard.record_bound(self.engine, bound, self.shared.now());
        self.shared.dispatch(&mut state);
    }

    /// Claims that the instance has no plan at all, which ends the race.
    pub fn prove_infeasible(&mut self, reason: Fault) {
        let mut state = self.shared.lock();
        state.scoreboard.record_infeasibility(self.engine, reason);
        self.shared.dispatch(&mut state);
    }

    /// The tightest proven bound.
    pub fn bound(&self) -> Objective {
        self.shared.lock().scoreboard.bound()
    }

    /// The objective of the plan that [`best`](Self::best) would give.
    pub fn best_objective(&self) -> Option<Objective> {
        self.shared.lock().scoreboard.visible_to(self.engine, self.shared.independent).map(|found| found.objective)
    }

    /// The best plan of the race with its objective. An independent race shows only this engine's own.
    pub fn best(&mut self) -> Option<(Objective, Arc<P::Plan>)> {
        let found = self.shared.lock().scoreboard.visible_to(self.engine, self.shared.independent)?.clone();
        if found.finder != Some(self.engine) {
            self.adopted = Some(found.objective);
        }
        Some((found.objective, found.plan))
    }
}

/// What a lane needs that stands in for an outside program. It is no part of the stable API.
#[doc(hidden)]
impl<P: Problem> Context<P> {
    /// The race's own seed. A program that starts a race with it gives its lanes the seeds that they would have here.
    pub fn race_seed(&self) -> u64 {
        self.shared.seed
    }

    /// The number of lanes that started the race.
    pub fn lane_count(&self) -> usize {
        self.shared.lanes.len()
    }

    /// The time until the time limit, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.shared.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The work units that all lanes together may still spend, if they are limited.
    pub fn work_left(&self) -> Option<u64> {
        self.shared.work_limit.map(|limit| limit.saturating_sub(self.shared.work_spent.load(Relaxed)))
    }

    /// Like [`offer`](Self::offer), for a plan that arrived earlier and counts from then. One that arrived after the
    /// time limit ends the race instead.
    pub fn offer_arrived(&mut self, plan: P::Plan, arrived: Instant) -> Result<Objective, Halt> {
        self.enforce_limits(0, arrived)?;
        let elapsed = arrived - self.shared.started;
        let mut moment = Moment { seconds: elapsed.as_secs_f64(), ..self.shared.now() };
        if self.lane_count() == 1 {
            // A program counts no work, so its microseconds stand in, even where the time limit alone binds it.
            moment.work = self.shared.work_limit.map(|limit| limit.min(elapsed.as_micros() as u64));
        }
        self.offer_dated(plan, Some(moment))
    }

    /// Records what a program claims, with a `bound` in the user's units. The race shows it, and relies on none of it.
    pub fn claim(&mut self, bound: Option<f64>, status: Option<Status>) {
        let mut state = self.shared.lock();
        if state.scoreboard.stop_reason.is_none() {
            let standing = &mut state.scoreboard.standings[self.engine];
            standing.claimed_bound = bound.or(standing.claimed_bound);
            standing.claimed_status = status.or(standing.claimed_status);
        }
    }
}
