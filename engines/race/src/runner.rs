//! Runs a race: starts a thread for each lane, watches the limits and collects the result.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use crate::engine::Entrant;
use crate::halt::Halt;
use crate::lane;
use crate::lineup::{Lineup, choose_starters};
use crate::memory::{MemoryMonitor, default_memory_limit};
use crate::outcome::{Outcome, Standings, StopReason};
use crate::problem::{Fault, Objective, Problem};
use crate::scheduler::Scheduler;
use crate::scoreboard::{Found, Goal, Moment, Scoreboard};
use crate::shared::{Shared, State};
use crate::stop::StopHandle;

/// How often the limits are checked and the observer is called.
const TICK: Duration = Duration::from_millis(20);

/// How long the lanes get to wind down. One that overruns is left to end on its own.
const GRACE: Duration = Duration::from_millis(200);

/// The memory limit is divided by at most this number when engines are asked whether an instance fits. Engines suit
/// different instances, so more of them seldom start.
const USUAL_STARTERS: usize = 6;

/// When a race's clock starts.
#[derive(Clone, Copy)]
enum Start {
    /// When the race is run.
    WithRun,
    At(Instant),
    /// Once the problem's own bound is known, and the engines are chosen.
    WithLanes,
}

/// A race of engines on one instance. Without a limit it runs until a proof.
pub struct Race<P: Problem> {
    problem: Arc<P>,
    entrants: Vec<Entrant<P>>,
    threads: usize,
    seed: u64,
    independent: bool,
    start: Start,
    time_limit: Option<Duration>,
    work_limit: Option<u64>,
    memory_limit: Option<u64>,
    goal: Goal,
    stall: Option<Duration>,
    stop: StopHandle,
    starting_plan: Option<Found<P::Plan>>,
}

impl<P: Problem> Race<P> {
    /// A cooperative race on every core, with seed 0.
    pub fn new(problem: impl Into<Arc<P>>, entrants: impl IntoIterator<Item = Entrant<P>>) -> Self {
        Self {
            problem: problem.into(),
            entrants: entrants.into_iter().collect(),
            threads: prepack_platform::cores::count(),
            seed: 0,
            independent: false,
            start: Start::WithRun,
            time_limit: None,
            work_limit: None,
            memory_limit: None,
            goal: Goal::default(),
            stall: None,
            stop: StopHandle::new(),
            starting_plan: None,
        }
    }

    /// Caps the cores in use.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// The seed from which every lane's is derived.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Gives the engines equal time and no sight of each other's plans.
    pub fn independent(self, independent: bool) -> Self {
        Self { independent, ..self }
    }

    /// Ends the race after this long.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Counts time from `started`, so that the limit covers what came before, such as reading the instance.
    pub fn started_at(self, started: Instant) -> Self {
        Self { start: Start::At(started), ..self }
    }

    /// Counts time only from the start of the lanes, for engines that do all their own preparation.
    #[doc(hidden)]
    pub fn started_with_lanes(self) -> Self {
        Self { start: Start::WithLanes, ..self }
    }

    /// Ends the race after this many work units over all lanes. On one thread such a race repeats exactly.
    pub fn work_limit(self, units: u64) -> Self {
        Self { work_limit: Some(units), ..self }
    }

    /// The bytes that the engines may use between them.
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Ends the race once a plan is at least this good.
    pub fn target(self, objective: Objective) -> Self {
        Self { goal: Goal { target: Some(objective), ..self.goal }, ..self }
    }

    /// Ends the race once the best plan is within this part of its objective from the bound.
    pub fn gap(self, part: f64) -> Self {
        Self { goal: Goal { gap: Some(part), ..self.goal }, ..self }
    }

    /// Ends the race once it has a plan, and has found no better one for this long.
    pub fn stall(self, limit: Duration) -> Self {
        Self { stall: Some(limit), ..self }
    }

    /// Ends the race once `flag` is raised, as a signal handler may do.
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        self.stopped_by(&flag.into())
    }

    /// Ends the race, with its best plan, once the handle or any clone of it is told to stop.
    pub fn stopped_by(self, handle: &StopHandle) -> Self {
        Self { stop: handle.clone(), ..self }
    }

    /// Makes `plan` the first incumbent, credited to no engine. Of several such plans, the best is taken.
    pub fn start_from(self, plan: P::Plan) -> Result<Self, Fault> {
        let objective = self.problem.check(&plan)?;
        if self.starting_plan.as_ref().is_some_and(|earlier| P::SENSE.beats(earlier.objective, objective)) {
            return Ok(self);
        }
        Ok(Self { starting_plan: Some(Found { objective, plan: Arc::new(plan), finder: None }), ..self })
    }

    /// Runs the race.
    pub fn run(self) -> Outcome<P::Plan> {
        self.run_observed(|_| {})
    }

    /// Runs the race, showing `observer` the standings about fifty times a second.
    pub fn run_observed(self, mut observer: impl FnMut(&Standings)) -> Outcome<P::Plan> {
        self.run_with(false, |standings, _| observer(standings))
    }

    /// Like [`run_observed`](Self::run_observed), but `observer` is also called as soon as there is a better plan, with
    /// that plan. It never holds up an engine, so it misses a plan that is beaten while it is busy. The plan that ends the
    /// race is only in the outcome.
    pub fn run_streaming(self, observer: impl FnMut(&Standings, Option<&P::Plan>)) -> Outcome<P::Plan> {
        self.run_with(true, observer)
    }

    fn run_with(self, streams_plans: bool, observer: impl FnMut(&Standings, Option<&P::Plan>)) -> Outcome<P::Plan> {
        let memory_limit = self.memory_limit.unwrap_or_else(|| default_memory_limit(1));
        let shared = Arc::new(Shared { streams_plans, ..self.shared_state(memory_limit) });
        let memory = MemoryMonitor::new(memory_limit, shared.lanes.len());
        self.spawn_lanes(&shared);
        // A race that was stopped before it began must say so. If a lane ran first, it could end it for another reason.
        if self.stop.is_stopped() {
            shared.stop(StopReason::Interrupted);
        }
        shared.dispatch(&mut shared.lock());
        self.supervise(&shared, memory, observer);
        let seconds = shared.seconds();
        drop(shared.ended.wait_timeout_while(shared.lock(), GRACE, |state| !state.scheduler.all_done()));
        shared.lock().scoreboard.outcome(seconds, self.work_limit.is_some())
    }

    /// Sets up the scoreboard, the lanes and their scheduler.
    fn shared_state(&self, memory_limit: u64) -> Shared<P> {
        let run_began = Instant::now();
        let names = self.entrants.iter().map(|entrant| entrant.engine.name().to_owned()).collect();
        let root_bound = self.problem.bound().map(|bound| self.problem.round_bound(bound));
        let mut scoreboard = Scoreboard::new(names, root_bound, self.goal);
        let expected_starters = self.entrants.len().clamp(1, USUAL_STARTERS);
        let expected_memory = memory_limit / expected_starters as u64;
        let starters = choose_starters(&self.entrants, &self.problem, expected_memory, &mut scoreboard);
        let started = match self.start {
            Start::WithRun => run_began,
            Start::At(started) => started,
            Start::WithLanes => Instant::now(),
        };
        if let Some(plan) = &self.starting_plan {
            let start = Moment { seconds: started.elapsed().as_secs_f64(), work: self.work_limit.map(|_| 0) };
            scoreboard.record_plan(plan.clone(), start);
        }
        let lineup = Lineup {
            entrants: &self.entrants,
            starters: &starters,
            threads: self.threads,
            independent: self.independent,
        };
        let lanes = lineup.lanes();
        let claims = lanes.iter().map(|lane| lineup.claim(lane.engine));
        let scheduler = Scheduler::new(claims, self.threads, !self.independent);
        Shared {
            problem: Arc::clone(&self.problem),
            lanes,
            threads: self.threads,
            state: Mutex::new(State { scoreboard, scheduler }),
            ended: Condvar::new(),
            over: AtomicBool::new(false),
            started,
            deadline: self.time_limit.and_then(|limit| started.checked_add(limit)),
            work_limit: self.work_limit,
            work_spent: AtomicU64::new(0),
            engine_memory: memory_limit / expected_starters.max(starters.len()) as u64,
            independent: self.independent,
            seed: self.seed,
            streams_plans: false,
        }
    }

    /// Starts a thread for each lane. Each waits until the scheduler gives it a core.
    fn spawn_lanes(&self, shared: &Arc<Shared<P>>) {
        for (index, lane) in shared.lanes.iter().enumerate() {
            let entrant = self.entrants[lane.engine].clone();
            let seed = lane_seed(self.seed, entrant.engine.name(), lane.sibling);
            let shared_with_lane = Arc::clone(shared);
            let builder = thread::Builder::new().name(entrant.engine.name().replace('\0', ""));
            if let Err(error) = builder.spawn(move || lane::run(&shared_with_lane, index, entrant, seed)) {
                shared.retire(index, Err(Halt::Failed(format!("its thread could not start: {error}"))));
            }
        }
    }

    /// Returns when the race is over. It enforces the limits even on lanes that never call back.
    fn supervise(
        &self,
        shared: &Shared<P>,
        mut memory: MemoryMonitor,
        mut observer: impl FnMut(&Standings, Option<&P::Plan>),
    ) {
        let mut shown_objective = None;
        let is_racing = |state: &mut State<P>| state.scoreboard.stop_reason.is_none() && !state.scheduler.all_done();
        loop {
            if self.stop.is_stopped() {
                shared.stop(StopReason::Interrupted);
            }
            let time_left = shared.deadline.map_or(TICK, |deadline| deadline.saturating_duration_since(Instant::now()));
            if time_left.is_zero() {
                shared.stop(StopReason::TimeLimit);
            }
            if self.has_stalled(shared) {
                shared.stop(StopReason::Stall);
            }
            let has_no_news = |state: &mut State<P>| {
                is_racing(state) && (!shared.streams_plans || state.scoreboard.objective() == shown_objective)
            };
            drop(shared.ended.wait_timeout_while(shared.lock(), time_left.min(TICK), has_no_news));
            if !is_racing(&mut shared.lock()) {
                // An earlier reason to stop is kept.
                shared.stop(StopReason::EnginesDone);
                return;
            }
            enforce_memory_limit(shared, &mut memory);
            let state = shared.lock();
            let standings = state.scoreboard.snapshot(shared.seconds());
            let better_plan = state.scoreboard.best_plan().filter(|_| standings.objective != shown_objective);
            drop(state);
            shown_objective = standings.objective;
            observer(&standings, better_plan.as_deref());
        }
    }

    /// Whether there is a plan, and it has stood for as long as the stall limit.
    fn has_stalled(&self, shared: &Shared<P>) -> bool {
        let Some(limit) = self.stall else { return false };
        let improved_at = shared.lock().scoreboard.improved_at;
        improved_at.is_some_and(|seconds| shared.seconds() - seconds >= limit.as_secs_f64())
    }
}

/// If the race has outgrown its memory limit, tells its largest lane to stop.
fn enforce_memory_limit<P: Problem>(shared: &Shared<P>, memory: &mut MemoryMonitor) {
    let faults_of = |lane: usize| shared.lanes[lane].page_faults.get()?.count();
    let is_live = |lane: usize| !shared.lock().scheduler.is_done(lane);
    if let Some(lane) = memory.lane_to_stop(faults_of, is_live) {
        shared.lanes[lane].out_of_memory.store(true, Relaxed);
    }
}

/// The FNV-1a hash of the race's seed, the engine's name and the lane's number within the engine, so that an engine's
/// seeds do not depend on its rivals.
fn lane_seed(race_seed: u64, engine_name: &str, sibling: usize) -> u64 {
    const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x0100_0000_01b3;
    let bytes = race_seed.to_le_bytes().into_iter().chain(engine_name.bytes()).chain((sibling as u64).to_le_bytes());
    bytes.fold(OFFSET_BASIS, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME))
}
