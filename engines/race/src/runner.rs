//! Sets up the lanes, watches the limits and collects the result.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use crate::engine::{Entrant, Parallelism};
use crate::halt::Halt;
use crate::lane::{self, describe_panic};
use crate::memory::{MemoryMonitor, default_memory_limit};
use crate::outcome::{Ending, Outcome, Standings, StopReason};
use crate::problem::{Fault, Objective, Problem};
use crate::scheduler::{Claim, Scheduler};
use crate::scoreboard::{Found, Scoreboard};
use crate::shared::{Lane, Shared, State};
use crate::stop::StopHandle;

/// How often the limits are checked and the observer is called.
const TICK: Duration = Duration::from_millis(20);

/// How long the lanes get to wind down. One that overruns is left to end on its own.
const GRACE: Duration = Duration::from_millis(200);

/// Engines suit different instances, so however many are entered, seldom more than these start and need memory.
const USUAL_STARTERS: usize = 6;

/// A race of engines on one instance. Without a limit it runs until a proof.
pub struct Race<P: Problem> {
    problem: Arc<P>,
    entrants: Vec<Entrant<P>>,
    threads: usize,
    seed: u64,
    independent: bool,
    started: Option<Instant>,
    time_limit: Option<Duration>,
    work_limit: Option<u64>,
    memory_limit: Option<u64>,
    target: Option<Objective>,
    gap: Option<f64>,
    stall: Option<Duration>,
    stop: StopHandle,
    start: Option<Found<P::Plan>>,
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
            started: None,
            time_limit: None,
            work_limit: None,
            memory_limit: None,
            target: None,
            gap: None,
            stall: None,
            stop: StopHandle::new(),
            start: None,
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
        Self { started: Some(started), ..self }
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
        Self { target: Some(objective), ..self }
    }

    /// Ends the race once the best plan is within this part of its objective from the bound.
    pub fn gap(self, part: f64) -> Self {
        Self { gap: Some(part), ..self }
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

    /// Makes `plan` the first incumbent, credited to no engine.
    pub fn start_from(self, plan: P::Plan) -> Result<Self, Fault> {
        let objective = self.problem.check(&plan)?;
        Ok(Self { start: Some(Found { objective, plan: Arc::new(plan), finder: None }), ..self })
    }

    /// Runs the race.
    pub fn run(self) -> Outcome<P::Plan> {
        self.run_observed(|_| {})
    }

    /// Runs the race, showing `observer` the standings about fifty times a second.
    pub fn run_observed(self, observer: impl FnMut(&Standings)) -> Outcome<P::Plan> {
        let memory_limit = self.memory_limit.unwrap_or_else(|| default_memory_limit(1));
        let shared = Arc::new(self.shared_state(memory_limit));
        let memory = MemoryMonitor::new(memory_limit, shared.lanes.len());
        for (index, lane) in shared.lanes.iter().enumerate() {
            let entrant = self.entrants[lane.engine].clone();
            let seed = lane_seed(self.seed, entrant.engine.name(), lane.sibling);
            let own = Arc::clone(&shared);
            let builder = thread::Builder::new().name(entrant.engine.name().replace('\0', ""));
            if let Err(error) = builder.spawn(move || lane::run(&own, index, &entrant, seed)) {
                shared.retire(index, Err(Halt::Failed(format!("its thread could not start: {error}"))));
            }
        }
        // No lane may run first, or it could end a race that was stopped before it began for another reason.
        if self.stop.is_stopped() {
            shared.stop(StopReason::Interrupted);
        }
        shared.dispatch(&mut shared.lock());
        self.supervise(&shared, memory, observer);
        let seconds = shared.seconds();
        drop(shared.news.wait_timeout_while(shared.lock(), GRACE, |state| !state.scheduler.all_done()));
        shared.lock().scoreboard.outcome(seconds, self.work_limit.is_some())
    }

    fn shared_state(&self, memory_limit: u64) -> Shared<P> {
        let started = self.started.unwrap_or_else(Instant::now);
        let names = self.entrants.iter().map(|entrant| entrant.engine.name().to_owned()).collect();
        let mut scoreboard = Scoreboard::new(names, self.problem.bound(), self.target);
        scoreboard.gap = self.gap;
        if let Some(start) = &self.start {
            scoreboard.record_plan(start.clone(), started.elapsed().as_secs_f64());
        }
        let shares_of_memory = self.entrants.len().clamp(1, USUAL_STARTERS);
        let engine_memory = memory_limit / shares_of_memory as u64;
        let mut starters = Vec::new();
        for (index, entrant) in self.entrants.iter().enumerate() {
            match catch_unwind(AssertUnwindSafe(|| entrant.engine.supports(&self.problem, engine_memory))) {
                Ok(Ok(())) => starters.push(index),
                Ok(Err(reason)) => scoreboard.record_ending(index, Ending::Skipped(reason)),
                Err(payload) => scoreboard.record_ending(index, Ending::Failed(describe_panic(&*payload))),
            }
        }
        let (lanes, claims): (Vec<Lane>, Vec<Claim>) = self.lanes(&starters).into_iter().unzip();
        let scheduler = Scheduler::new(claims, self.threads, !self.independent);
        Shared {
            problem: Arc::clone(&self.problem),
            lanes,
            threads: self.threads,
            state: Mutex::new(State { scoreboard, scheduler }),
            news: Condvar::new(),
            over: AtomicBool::new(false),
            started,
            deadline: self.time_limit.and_then(|limit| started.checked_add(limit)),
            work_limit: self.work_limit,
            work_spent: AtomicU64::new(0),
            engine_memory: memory_limit / shares_of_memory.max(starters.len()) as u64,
            independent: self.independent,
        }
    }

    /// The lanes of the engines that start, each with its share of core time.
    fn lanes(&self, starters: &[usize]) -> Vec<(Lane, Claim)> {
        let parallelism = |engine: usize| self.entrants[engine].engine.parallelism();
        let count = |kind| starters.iter().filter(|&&engine| parallelism(engine) == kind).count();
        let spare_cores = self.threads.saturating_sub(count(Parallelism::Single));
        let mut lanes = Vec::new();
        for &engine in starters {
            let siblings = match parallelism(engine) {
                // More lanes than this would give an engine more than an equal part of the cores.
                _ if self.independent && starters.len() >= self.threads => 1,
                Parallelism::Single => 1,
                _ if self.independent => self.threads / starters.len(),
                Parallelism::EveryCore => self.threads,
                Parallelism::SpareCores if count(Parallelism::EveryCore) > 0 => 1,
                Parallelism::SpareCores => spare_cores.div_ceil(count(Parallelism::SpareCores)).max(1),
            };
            let entrant = &self.entrants[engine];
            let own = Claim { share: entrant.engine.share(), opening: entrant.opening_share };
            let claim = if self.independent { 1.0.into() } else { own };
            lanes.extend((0..siblings).map(|sibling| (Lane { engine, sibling, ..Lane::default() }, claim)));
        }
        lanes
    }

    /// Returns when the race is over. It enforces the limits even on lanes that never call back.
    fn supervise(&self, shared: &Shared<P>, mut memory: MemoryMonitor, mut observer: impl FnMut(&Standings)) {
        let racing = |state: &mut State<P>| state.scoreboard.stop_reason.is_none() && !state.scheduler.all_done();
        loop {
            if self.stop.is_stopped() {
                shared.stop(StopReason::Interrupted);
            }
            let time_left = shared.deadline.map_or(TICK, |deadline| deadline.saturating_duration_since(Instant::now()));
            if time_left.is_zero() {
                shared.stop(StopReason::TimeLimit);
            }
            let improved = shared.lock().scoreboard.improved_at;
            if self.stall.zip(improved).is_some_and(|(limit, at)| shared.seconds() - at >= limit.as_secs_f64()) {
                shared.stop(StopReason::Stall);
            }
            drop(shared.news.wait_timeout_while(shared.lock(), time_left.min(TICK), racing));
            if !racing(&mut shared.lock()) {
                return shared.stop(StopReason::EnginesDone);
            }
            let is_live = |lane: usize| !shared.lock().scheduler.is_done(lane);
            if let Some(lane) = memory.lane_to_stop(|lane| shared.lanes[lane].page_faults.get()?.count(), is_live) {
                shared.lanes[lane].out_of_memory.store(true, Relaxed);
            }
            let standings = shared.lock().scoreboard.snapshot(shared.seconds());
            observer(&standings);
        }
    }
}

/// FNV-1a of the race's seed, the name and the lane, so that an engine's seeds do not depend on its rivals.
fn lane_seed(seed: u64, name: &str, sibling: usize) -> u64 {
    let bytes = seed.to_le_bytes().into_iter().chain(name.bytes()).chain((sibling as u64).to_le_bytes());
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}
