//! The state that a race's lanes share, and how their threads wait for a core and wake each other.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use prepack_platform::memory::PageFaults;

use crate::halt::Halt;
use crate::outcome::{Ending, StopReason};
use crate::problem::Problem;
use crate::scheduler::Scheduler;
use crate::scoreboard::{Moment, Scoreboard};

/// One seeded run of one engine.
#[derive(Default)]
pub(crate) struct Lane {
    /// The index of the lane's engine among the entrants.
    pub engine: usize,
    /// The lane's number among the lanes of its engine.
    pub sibling: usize,
    /// Signalled when the lane is given a core, or the race ends.
    pub turn: Condvar,
    /// The counter of the page faults of the lane's thread, if the system has one.
    pub page_faults: OnceLock<PageFaults>,
    /// Raised to stop this lane when the race has outgrown its memory limit.
    pub out_of_memory: AtomicBool,
}

/// The part of the shared state that is behind the lock.
pub(crate) struct State<P: Problem> {
    pub scoreboard: Scoreboard<P>,
    pub scheduler: Scheduler,
}

pub(crate) struct Shared<P: Problem> {
    pub problem: Arc<P>,
    pub lanes: Vec<Lane>,
    pub threads: usize,
    pub state: Mutex<State<P>>,
    /// Signalled when a lane or the race ends.
    pub ended: Condvar,
    /// Whether the scoreboard has a stop reason. It is copied here so that polling takes no lock.
    pub over: AtomicBool,
    pub started: Instant,
    pub deadline: Option<Instant>,
    pub work_limit: Option<u64>,
    /// The work of all lanes together. It is counted only under a work limit.
    pub work_spent: AtomicU64,
    /// The bytes that each engine may use, over all its lanes.
    pub engine_memory: u64,
    /// Whether the engines are kept from seeing each other's plans.
    pub independent: bool,
    /// The race's own seed, from which the lanes' are derived.
    pub seed: u64,
    /// Whether `ended` is also signalled for each better plan.
    pub streams_plans: bool,
}

impl<P: Problem> Shared<P> {
    pub fn lock(&self) -> MutexGuard<'_, State<P>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The time since the race's clock started.
    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    pub fn now(&self) -> Moment {
        Moment { seconds: self.seconds(), work: self.work_limit.map(|_| self.work_spent.load(Relaxed)) }
    }

    /// Ends the race. If it has already ended, the first reason stays.
    pub fn stop(&self, reason: StopReason) {
        let mut state = self.lock();
        state.scoreboard.stop_reason.get_or_insert(reason);
        self.dispatch(&mut state);
    }

    /// Hands out the free cores, or wakes everyone if the race is over.
    pub fn dispatch(&self, state: &mut State<P>) {
        if state.scoreboard.stop_reason.is_some() {
            self.over.store(true, Relaxed);
            for lane in &self.lanes {
                lane.turn.notify_one();
            }
            self.ended.notify_all();
            return;
        }
        while let Some(lane) = state.scheduler.grant() {
            self.lanes[lane].turn.notify_one();
        }
    }

    /// Blocks until the lane has a core. Fails if the race ends first.
    pub fn await_turn(&self, lane: usize) -> Result<(), Halt> {
        let waiting =
            |state: &mut State<P>| state.scoreboard.stop_reason.is_none() && !state.scheduler.is_running(lane);
        let state = self.lanes[lane].turn.wait_while(self.lock(), waiting).unwrap_or_else(PoisonError::into_inner);
        if state.scoreboard.stop_reason.is_some() { Err(Halt::Stopped) } else { Ok(()) }
    }

    /// Hands on the core of a lane that has ended with `result`. The engine's ending is recorded if the lane failed,
    /// or was the engine's last.
    pub fn retire(&self, lane: usize, result: Result<(), Halt>) {
        let engine = self.lanes[lane].engine;
        let mut state = self.lock();
        state.scheduler.retire(lane);
        let mut siblings = (0..self.lanes.len()).filter(|&other| self.lanes[other].engine == engine);
        let is_last = siblings.all(|other| state.scheduler.is_done(other));
        match result {
            Err(Halt::Failed(reason)) => state.scoreboard.record_ending(engine, Ending::Failed(reason)),
            Err(Halt::Skipped(reason)) if is_last => state.scoreboard.record_ending(engine, Ending::Skipped(reason)),
            Ok(()) if is_last => state.scoreboard.record_ending(engine, Ending::Finished),
            _ => {}
        }
        self.dispatch(&mut state);
        self.ended.notify_all();
    }
}
