//! The state that the lanes share, and the life of one lane.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use crate::board::Board;
use crate::scheduler::Scheduler;
use crate::{Context, Ending, Entrant, Halt, Problem, StopReason};

/// One seeded run of one engine.
#[derive(Default)]
pub(crate) struct Lane {
    pub engine: usize,
    /// Its number among the lanes of its engine.
    pub sibling: usize,
    /// Signalled when the lane is given a core, or the race ends.
    pub turn: Condvar,
    pub pages_touched: AtomicU64,
    pub out_of_memory: AtomicBool,
}

pub(crate) struct State<P: Problem> {
    pub board: Board<P>,
    pub scheduler: Scheduler,
}

pub(crate) struct Track<P: Problem> {
    pub problem: Arc<P>,
    pub lanes: Vec<Lane>,
    pub state: Mutex<State<P>>,
    /// Signalled when a lane or the race ends.
    pub news: Condvar,
    /// Mirrors the board's stop reason, so that polling takes no lock.
    pub over: AtomicBool,
    pub started: Instant,
    pub deadline: Option<Instant>,
    pub work_limit: Option<u64>,
    pub work_spent: AtomicU64,
    pub engine_memory: u64,
    pub independent: bool,
}

impl<P: Problem> Track<P> {
    pub fn lock(&self) -> MutexGuard<'_, State<P>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    pub fn stop(&self, reason: StopReason) {
        let mut state = self.lock();
        state.board.stop_reason.get_or_insert(reason);
        self.dispatch(&mut state);
    }

    /// Hands out the free cores, or wakes everyone if the race is over.
    pub fn dispatch(&self, state: &mut State<P>) {
        if state.board.stop_reason.is_some() {
            self.over.store(true, Relaxed);
            self.lanes.iter().for_each(|lane| lane.turn.notify_one());
            self.news.notify_all();
            return;
        }
        while let Some(lane) = state.scheduler.grant() {
            self.lanes[lane].turn.notify_one();
        }
    }

    pub fn await_turn(&self, lane: usize) -> Result<(), Halt> {
        let waiting = |state: &mut State<P>| state.board.stop_reason.is_none() && !state.scheduler.is_running(lane);
        let state = self.lanes[lane].turn.wait_while(self.lock(), waiting).unwrap_or_else(PoisonError::into_inner);
        if state.board.stop_reason.is_some() { Err(Halt::Stopped) } else { Ok(()) }
    }

    /// The body of a lane's thread.
    pub fn run_lane(self: Arc<Self>, lane: usize, entrant: &Entrant<P>, seed: u64) {
        let result = self.await_turn(lane).and_then(|()| {
            let mut context = Context::new(Arc::clone(&self), lane, entrant.settings.clone());
            let run = AssertUnwindSafe(|| entrant.engine.run(&self.problem, seed, &mut context));
            let result = catch_unwind(run).unwrap_or_else(|payload| Err(Halt::Failed(describe_panic(&*payload))));
            context.settle(&mut self.lock());
            result
        });
        self.retire(lane, result);
    }

    pub fn retire(&self, lane: usize, result: Result<(), Halt>) {
        let engine = self.lanes[lane].engine;
        let mut state = self.lock();
        state.scheduler.retire(lane);
        let mut siblings = (0..self.lanes.len()).filter(|&other| self.lanes[other].engine == engine);
        let last = siblings.all(|other| state.scheduler.is_done(other));
        match result {
            Err(Halt::Failed(reason)) => state.board.record_ending(engine, Ending::Failed(reason)),
            Err(Halt::Skipped(reason)) if last => state.board.record_ending(engine, Ending::Skipped(reason)),
            Ok(()) if last => state.board.record_ending(engine, Ending::Finished),
            _ => {}
        }
        self.dispatch(&mut state);
        self.news.notify_all();
    }
}

pub(crate) fn describe_panic(payload: &(dyn Any + Send)) -> String {
    let message = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
    format!("panicked: {}", message.unwrap_or("no message"))
}
