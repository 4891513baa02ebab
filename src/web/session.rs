//! All that the page shows. It lives here, so that a reload loses nothing and every tab shows the same.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use prepack_race::StopHandle;

use super::draft::Draft;
use super::results::{Outcome, Results, Task};
use crate::error::{Error, Result};
use crate::planning::{Control, Event, Progress, Request};

pub(super) struct Session {
    /// It rises with every change, so that a tab can tell that it is behind.
    pub revision: u64,
    pub draft: Arc<Draft>,
    pub results: Results,
    pub running: Option<Running>,
}

pub(super) struct Running {
    pub task: Task,
    pub request: Request,
    pub progress: Option<Progress>,
    /// For a task of several races: how many have ended, and how many there are.
    pub steps: Option<(usize, usize)>,
    stop: StopHandle,
    thread: JoinHandle<()>,
}

struct Inner {
    control: Control,
    session: Mutex<Session>,
    /// Held for the whole of a change, which may read files for seconds while the session is still shown.
    changing: Mutex<()>,
}

#[derive(Clone)]
pub(super) struct Shared(Arc<Inner>);

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shared {
    pub fn new(control: Control) -> Self {
        let session =
            Session { revision: 0, draft: Arc::new(Draft::new()), results: Results::default(), running: None };
        Self(Arc::new(Inner { control, session: Mutex::new(session), changing: Mutex::new(()) }))
    }

    pub fn lock(&self) -> MutexGuard<'_, Session> {
        locked(&self.0.session)
    }

    /// Changes the request. A search for another problem is stopped, since its plan would be out of date at once.
    pub fn change(&self, change: impl FnOnce(&mut Draft) -> Result<()>) -> Result<()> {
        let _changing = locked(&self.0.changing);
        let draft = Arc::clone(&self.lock().draft);
        let draft = draft.changed(change)?;
        if self.lock().running.as_ref().is_some_and(|running| !running.request.is_same_problem(&draft.request)) {
            self.finish();
        }
        let mut session = self.lock();
        if session.draft.request.attached("demand") != draft.request.attached("demand") {
            session.results = Results::default();
        }
        (session.draft, session.revision) = (Arc::new(draft), session.revision + 1);
        Ok(())
    }

    /// Starts the one task that may run. Asking again for the same one changes nothing.
    pub fn start(&self, task: Task) -> Result<()> {
        let _changing = locked(&self.0.changing);
        let draft = Arc::clone(&self.lock().draft);
        draft.obstacle().map_or(Ok(()), Err)?;
        if self.lock().running.as_ref().is_some_and(|running| running.task == task && running.request == draft.request)
        {
            return Ok(());
        }
        self.finish();
        let (stop, listener, shared, request) = (StopHandle::new(), self.clone(), self.clone(), draft.request.clone());
        let control = self.0.control.clone().stopped_by(&stop).on_event(move |event| listener.lock().hear(event));
        let work = move || {
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| task.run(&request, &control)));
            let outcome = outcome.unwrap_or_else(|_| Err(Error::failed("the search failed unexpectedly")));
            let mut session = shared.lock();
            (session.running, session.revision) = (None, session.revision + 1);
            // Whoever stops a search does not need to be told that it found nothing.
            if outcome.is_ok() || !control.is_stopped() {
                let number = session.revision;
                session.results.add(number, request, outcome);
            }
        };
        let mut session = self.lock();
        let thread = std::thread::Builder::new().spawn(work).map_err(Error::failed)?;
        session.running =
            Some(Running { task, request: draft.request.clone(), progress: None, steps: None, stop, thread });
        session.revision += 1;
        Ok(())
    }

    pub fn stop(&self) {
        let _changing = locked(&self.0.changing);
        self.finish();
    }

    /// Stops any task, and waits for it.
    pub fn finish(&self) {
        let running = self.lock().running.take();
        if let Some(Running { stop, thread, .. }) = running {
            stop.stop();
            let _ = thread.join();
        }
    }

    /// Makes a point of the comparison the plan, with its number of pack types.
    pub fn take_point(&self, number: u64, types: usize) -> Result<()> {
        let comparison = {
            let session = self.lock();
            session.results.comparison_for(&session.draft.request).filter(|known| known.number == number).cloned()
        };
        let point = comparison.as_ref().and_then(|known| known.result.iter().find(|point| point.0 == types));
        let Some((solution, request)) = point.and_then(|point| Some((&point.1, point.1.request()?))) else {
            return Ok(());
        };
        solution.require_plan()?;
        self.change(|draft| draft.choose("max_pack_types", Some(&types.to_string())))?;
        let mut session = self.lock();
        session.revision += 1;
        let number = session.revision;
        session.results.add(number, request.clone(), Ok(Outcome::Plan(Box::new(solution.clone()))));
        Ok(())
    }
}

impl Session {
    fn hear(&mut self, event: Event<'_>) {
        let Some(running) = &mut self.running else { return };
        match event {
            Event::Standings { standings, scale, .. } => running.progress = Some(Progress::of(standings, scale)),
            Event::JobsBegun(count) => running.steps = Some((0, count)),
            Event::JobEnded(_) => running.steps.iter_mut().for_each(|steps| steps.0 += 1),
            _ => {}
        }
    }
}
