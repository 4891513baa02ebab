//! Sets up the lanes, watches the limits and collects the result.

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use crate::board::{Board, Found};
use crate::lane::{Lane, State, Track, describe_panic};
use crate::scheduler::Scheduler;
use crate::{Ending, Entrant, Fault, Halt, Objective, Outcome, Parallelism, Problem, Standings, StopReason, memory};

/// How often the limits are checked and the observer is called.
const TICK: Duration = Duration::from_millis(20);

/// How long the lanes get to wind down. One that overruns is left to end on its own.
const GRACE: Duration = Duration::from_millis(200);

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
    interrupt: Arc<AtomicBool>,
    start: Option<Found<P::Plan>>,
}

impl<P: Problem> Race<P> {
    /// A cooperative race on every core, with seed 0.
    pub fn new(problem: impl Into<Arc<P>>, entrants: impl IntoIterator<Item = Entrant<P>>) -> Self {
        Self {
            problem: problem.into(),
            entrants: entrants.into_iter().collect(),
            threads: thread::available_parallelism().map_or(1, NonZeroUsize::get),
            seed: 0,
            independent: false,
            started: None,
            time_limit: None,
            work_limit: None,
            memory_limit: None,
            target: None,
            interrupt: Arc::default(),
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

    /// Ends the race once `flag` is raised, as a signal handler may do.
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: flag, ..self }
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
        let memory_limit = self.memory_limit.unwrap_or_else(memory::default_limit);
        let track = Arc::new(self.lay_track(memory_limit));
        for (index, lane) in track.lanes.iter().enumerate() {
            let entrant = self.entrants[lane.engine].clone();
            let seed = lane_seed(self.seed, entrant.engine.name(), lane.sibling);
            let shared = Arc::clone(&track);
            let builder = thread::Builder::new().name(entrant.engine.name().replace('\0', ""));
            if let Err(error) = builder.spawn(move || shared.run_lane(index, &entrant, seed)) {
                track.retire(index, Err(Halt::Failed(format!("its thread could not start: {error}"))));
            }
        }
        track.dispatch(&mut track.lock());
        self.supervise(&track, memory_limit, observer);
        let seconds = track.seconds();
        drop(track.news.wait_timeout_while(track.lock(), GRACE, |state| !state.scheduler.all_done()));
        track.lock().board.outcome(seconds)
    }

    fn lay_track(&self, memory_limit: u64) -> Track<P> {
        let started = self.started.unwrap_or_else(Instant::now);
        let names = self.entrants.iter().map(|entrant| entrant.engine.name().to_owned()).collect();
        let mut board = Board::new(names, self.problem.bound(), self.target);
        if let Some(start) = &self.start {
            board.record_plan(start.clone(), started.elapsed().as_secs_f64());
        }
        let engine_memory = memory_limit / self.entrants.len().max(1) as u64;
        let mut starters = Vec::new();
        for (index, entrant) in self.entrants.iter().enumerate() {
            match catch_unwind(AssertUnwindSafe(|| entrant.engine.supports(&self.problem, engine_memory))) {
                Ok(Ok(())) => starters.push(index),
                Ok(Err(reason)) => board.record_ending(index, Ending::Skipped(reason)),
                Err(payload) => board.record_ending(index, Ending::Failed(describe_panic(&*payload))),
            }
        }
        let (lanes, shares): (Vec<Lane>, Vec<f64>) = self.lanes(&starters).into_iter().unzip();
        let scheduler = Scheduler::new(shares, self.threads, !self.independent);
        Track {
            problem: Arc::clone(&self.problem),
            lanes,
            state: Mutex::new(State { board, scheduler }),
            news: Condvar::new(),
            over: AtomicBool::new(false),
            started,
            deadline: self.time_limit.and_then(|limit| started.checked_add(limit)),
            work_limit: self.work_limit,
            work_spent: AtomicU64::new(0),
            engine_memory,
            independent: self.independent,
        }
    }

    /// The lanes of the engines that start, each with its share of core time.
    fn lanes(&self, starters: &[usize]) -> Vec<(Lane, f64)> {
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
            let share = if self.independent { 1.0 } else { self.entrants[engine].engine.share() };
            lanes.extend((0..siblings).map(|sibling| (Lane { engine, sibling, ..Lane::default() }, share)));
        }
        lanes
    }

    /// Returns when the race is over. It enforces the limits even on lanes that never call back.
    fn supervise(&self, track: &Track<P>, memory_limit: u64, mut observer: impl FnMut(&Standings)) {
        let mut gauge = memory::Gauge::new();
        let mut tolerated_growth = memory_limit;
        let racing = |state: &mut State<P>| state.board.stop_reason.is_none() && !state.scheduler.all_done();
        loop {
            if self.interrupt.load(Relaxed) {
                track.stop(StopReason::Interrupted);
            }
            let time_left = track.deadline.map_or(TICK, |deadline| deadline.saturating_duration_since(Instant::now()));
            if time_left.is_zero() {
                track.stop(StopReason::TimeLimit);
            }
            drop(track.news.wait_timeout_while(track.lock(), time_left.min(TICK), racing));
            if !racing(&mut track.lock()) {
                return track.stop(StopReason::EnginesDone);
            }
            let growth = gauge.growth();
            if growth > tolerated_growth {
                evict_hungriest(track);
                // The allocator may keep what the lane frees, and the others should not answer for that.
                tolerated_growth = growth + memory_limit / 2;
            }
            let standings = track.lock().board.snapshot(track.seconds());
            observer(&standings);
        }
    }
}

fn evict_hungriest<P: Problem>(track: &Track<P>) {
    let state = track.lock();
    let live = track.lanes.iter().enumerate().filter(|&(index, _)| !state.scheduler.is_done(index));
    let hungriest = live.map(|(_, lane)| lane).max_by_key(|lane| lane.pages_touched.load(Relaxed));
    if let Some(lane) = hungriest.filter(|lane| lane.pages_touched.load(Relaxed) > 0) {
        lane.out_of_memory.store(true, Relaxed);
    }
}

/// FNV-1a of the race's seed, the name and the lane, so that an engine's seeds do not depend on its rivals.
fn lane_seed(seed: u64, name: &str, sibling: usize) -> u64 {
    let bytes = seed.to_le_bytes().into_iter().chain(name.bytes()).chain((sibling as u64).to_le_bytes());
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}
