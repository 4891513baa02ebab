//! Connects a Python engine's thread with its lane in the race.
//!
//! The engine runs on a Python thread, and the lane's own thread only answers its messages. So the race never waits
//! for the GIL, and can go on and end without an engine that has stopped answering. The engine's thread waits for each
//! answer, so it runs only while its lane has a core.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use prepack::planning::JsonPlans;
use prepack::{Context, Halt, Objective};
use pyo3::prelude::*;

use crate::errors;

/// An engine's work is passed on when this much has built up, or this long has passed. Each time takes two switches
/// of thread, which would cost more than a small evaluation does.
const BATCH_WORK: u64 = 2_000;
const BATCH_TIME: Duration = Duration::from_millis(2);

/// The work units charged for each call, for the Python code that ran since the last.
pub const CALL_WORK: u64 = 5;

/// How often a lane looks at the race while its engine is silent.
const TICK: Duration = Duration::from_millis(4);

/// After this long without a message, a lane reports the passing time as work, so that the other engines get their
/// turns and a work limit is reached.
const PATIENCE: Duration = Duration::from_millis(100);

/// The same under a work limit. It is longer, since a race that has counted time does not repeat exactly.
const PATIENCE_IF_REPEATABLE: Duration = Duration::from_secs(2);

/// What an engine asks of its lane, with where to answer.
pub enum Message {
    Spend {
        work: u64,
        has_core: SyncSender<()>,
    },
    /// The answer is the plan's objective, or what is wrong with it.
    Offer {
        plan_json: String,
        verdict: SyncSender<Result<Option<f64>, String>>,
    },
    Best(SyncSender<Option<(f64, String)>>),
    Figures(SyncSender<Figures>),
    End(Result<(), Halt>),
}

/// The state of the race, in the user's units. Python gets it as a dict.
#[derive(IntoPyObject)]
pub struct Figures {
    best_objective: Option<f64>,
    bound: f64,
    limit_used: f64,
}

/// Answers the engine's messages, until the engine or the race ends.
pub fn serve<P: JsonPlans>(messages: &Receiver<Message>, problem: &P, context: &mut Context<P>) -> Result<(), Halt> {
    let in_user_units = |objective: Objective| objective as f64 / problem.scale() as f64;
    loop {
        // An answer fails to send only if the engine's thread has gone, which the next message shows.
        match next_message(messages, context)? {
            Message::Spend { work, has_core } => {
                context.spend(work)?;
                let _ = has_core.send(());
            }
            Message::Offer { plan_json, verdict } => {
                let _ = verdict.send(match problem.offer_json(&plan_json, context) {
                    Ok(objective) => Ok(objective.map(in_user_units)),
                    Err(Halt::Failed(fault)) => Err(fault),
                    Err(halt) => return Err(halt),
                });
            }
            Message::Best(answer) => {
                let best = context.best();
                let _ =
                    answer.send(best.map(|(objective, plan)| (in_user_units(objective), problem.plan_to_json(&plan))));
            }
            Message::Figures(answer) => {
                let _ = answer.send(Figures {
                    best_objective: context.best_objective().map(in_user_units),
                    bound: in_user_units(context.bound()),
                    limit_used: context.limit_used(),
                });
            }
            Message::End(result) => return result,
        }
    }
}

fn next_message<P: JsonPlans>(messages: &Receiver<Message>, context: &mut Context<P>) -> Result<Message, Halt> {
    let patience = if context.is_repeatable() { PATIENCE_IF_REPEATABLE } else { PATIENCE };
    let waiting_since = Instant::now();
    loop {
        match messages.recv_timeout(TICK) {
            Ok(message) => return Ok(message),
            Err(RecvTimeoutError::Disconnected) => return Err(Halt::Failed("its thread has gone".to_owned())),
            Err(RecvTimeoutError::Timeout) if context.is_over() => return Err(Halt::Stopped),
            Err(RecvTimeoutError::Timeout) if waiting_since.elapsed() > patience => {
                context.spend(TICK.as_micros() as u64)?;
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
}

/// The two ends of a new connection: the engine's and the lane's.
pub fn connect() -> (Lane, Receiver<Message>) {
    let (messages, received) = mpsc::channel();
    let unreported = Unreported { work: 0, since: Instant::now(), is_over: false };
    (Lane { messages, unreported: Mutex::new(unreported) }, received)
}

/// The work that the lane has not been told of.
struct Unreported {
    work: u64,
    since: Instant,
    /// Whether the lane has been found to have ended.
    is_over: bool,
}

/// The engine's end of the connection. Once the race is over, its methods raise `Stopped`.
#[pyclass(frozen, module = "prepack._native")]
pub struct Lane {
    messages: Sender<Message>,
    unreported: Mutex<Unreported>,
}

impl Lane {
    /// Sends a message and waits for its answer, so the GIL must not be held. None if the race is over.
    fn ask<T>(&self, message: impl FnOnce(SyncSender<T>) -> Message) -> Option<T> {
        let (answer, answered) = mpsc::sync_channel(1);
        self.messages.send(message(answer)).ok()?;
        answered.recv().ok()
    }

    /// Counts the work, and now and then waits for the lane to have a core. The GIL must not be held.
    pub fn charge(&self, work: u64) -> Result<(), Halt> {
        let mut unreported = self.unreported.lock().unwrap_or_else(PoisonError::into_inner);
        unreported.work = unreported.work.saturating_add(work);
        let is_batch_full = unreported.work >= BATCH_WORK;
        if is_batch_full || unreported.since.elapsed() >= BATCH_TIME {
            // Only full batches carry work, so that a race under a work limit does not depend on the clock.
            let work = if is_batch_full { std::mem::take(&mut unreported.work) } else { 0 };
            unreported.is_over = self.ask(|has_core| Message::Spend { work, has_core }).is_none();
            unreported.since = Instant::now();
        }
        if unreported.is_over { Err(Halt::Stopped) } else { Ok(()) }
    }

    /// Charges for a call, and asks the lane while other Python threads may run.
    fn call<T: Send>(&self, py: Python<'_>, message: impl FnOnce(SyncSender<T>) -> Message + Send) -> PyResult<T> {
        let answer = py.detach(|| {
            let answer = self.ask(message)?;
            // The answer still holds if the race has just ended. The next call tells the engine of that.
            let _ = self.charge(CALL_WORK);
            Some(answer)
        });
        answer.ok_or_else(|| errors::stopped(py))
    }

    fn end(&self, result: Result<(), Halt>) {
        // This fails if the race is over, when it no longer matters.
        let _ = self.messages.send(Message::End(result));
    }
}

#[pymethods]
impl Lane {
    fn spend(&self, py: Python<'_>, work: u64) -> PyResult<()> {
        py.detach(|| self.charge(work)).map_err(|_| errors::stopped(py))
    }

    fn is_over(&self, py: Python<'_>) -> bool {
        py.detach(|| self.charge(CALL_WORK)).is_err()
    }

    /// Offers a plan, and returns its objective. There is none for packs that could not be allocated.
    fn offer(&self, py: Python<'_>, plan_json: String) -> PyResult<Option<f64>> {
        let verdict = self.call(py, |verdict| Message::Offer { plan_json, verdict })?;
        verdict.map_err(|fault| errors::plain(py, "InvalidPlanError", fault))
    }

    /// The race's best objective, with its plan as JSON.
    fn best(&self, py: Python<'_>) -> PyResult<Option<(f64, String)>> {
        self.call(py, Message::Best)
    }

    fn figures(&self, py: Python<'_>) -> PyResult<Figures> {
        self.call(py, Message::Figures)
    }

    fn finish(&self) {
        self.end(Ok(()));
    }

    fn sit_out(&self, reason: String) {
        self.end(Err(Halt::Skipped(reason)));
    }

    fn fail(&self, reason: String) {
        self.end(Err(Halt::Failed(reason)));
    }
}
