//! All that the page shows. It lives here, so that a reload loses nothing.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use prepack_race::StopHandle;
use serde_json::{Value, json};

use super::choices::{Choices, DEMAND, Understanding};
use super::job::{self, Planned};
use super::plain::{plain, problem};
use crate::error::{Error, Result};
use crate::planning::{Control, Event, Inspection, Progress};

#[derive(Default)]
pub(super) struct Session {
    control: Control,
    pub choices: Choices,
    /// The file as the page shows it.
    reading: Value,
    running: Option<(StopHandle, JoinHandle<()>)>,
    progress: Option<Progress>,
    pub planned: Option<Planned>,
    /// Whether anything was changed after the plan was made.
    is_stale: bool,
    with_one_more: Option<Planned>,
    failure: Option<Error>,
}

#[derive(Clone)]
pub(super) struct Shared(Arc<Mutex<Session>>);

impl Shared {
    pub fn new(control: Control) -> Self {
        Self(Arc::new(Mutex::new(Session { control, ..Session::default() })))
    }

    pub fn lock(&self) -> MutexGuard<'_, Session> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts the one race that may run: for a plan, or for the plan so far with one more pack type.
    pub fn start(&self, one_more: bool) -> Result<()> {
        let mut session = self.lock();
        session.require_idle()?;
        let known = one_more
            .then(|| session.planned.clone().ok_or_else(|| Error::input("there is no plan yet")))
            .transpose()?;
        let (stop, listener, shared, choices) =
            (StopHandle::new(), self.clone(), self.clone(), session.choices.clone());
        let control = session.control.clone().stopped_by(&stop).on_event(move |event| {
            if let Event::Standings { standings, scale, .. } = event {
                listener.lock().progress = Some(Progress::of(standings, scale));
            }
        });
        let work = move || match known {
            Some(known) => job::with_one_more_type(&known, job::race_options(&choices)?, &control),
            None => job::plan(&choices, &control),
        };
        let thread = std::thread::Builder::new().spawn(move || {
            let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
            let mut session = shared.lock();
            match result.unwrap_or_else(|_| Err(Error::failed("the race failed unexpectedly"))) {
                Ok(planned) if one_more => session.with_one_more = Some(planned),
                Ok(planned) => (session.planned, session.is_stale) = (Some(planned), false),
                Err(error) => session.failure = Some(error),
            }
            session.running = None;
        });
        session.running = Some((stop, thread.map_err(Error::failed)?));
        (session.progress, session.with_one_more, session.failure) = (None, None, None);
        Ok(())
    }

    /// Stops any race, and waits for it.
    pub fn finish(&self) {
        let running = self.lock().running.take();
        if let Some((stop, thread)) = running {
            stop.stop();
            let _ = thread.join();
        }
    }
}

impl Session {
    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    fn require_idle(&self) -> Result<()> {
        if self.is_running() { Err(Error::failed("a race is running; stop it first")) } else { Ok(()) }
    }

    pub fn stop(&self) {
        self.running.iter().for_each(|(stop, _)| stop.stop());
    }

    /// `change` says whether the file must be read again.
    pub fn change(&mut self, change: impl FnOnce(&mut Choices) -> Result<bool>) -> Result<()> {
        self.require_idle()?;
        if change(&mut self.choices)? {
            let has_file = self.choices.files.contains_key(DEMAND);
            self.reading = has_file
                .then(|| self.choices.understand())
                .map_or(Value::Null, |own| own.map_or_else(|error| json!({ "problem": problem(&error) }), reading));
        }
        (self.is_stale, self.with_one_more, self.failure) = (true, None, None);
        Ok(())
    }

    /// The plan of another file is of no use beside this one.
    pub fn forget_plan(&mut self) {
        (self.planned, self.progress) = (None, None);
    }

    pub fn adopt_one_more(&mut self) -> Result<()> {
        self.require_idle()?;
        let planned = self.with_one_more.take().ok_or_else(|| Error::input("no further pack type has been tried"))?;
        self.choices.chosen.insert("max_pack_types".to_owned(), planned.pack_types().unwrap_or(1).to_string());
        self.planned = Some(planned);
        Ok(())
    }

    /// The part of the view that changes during a race.
    pub fn race(&self) -> Value {
        let limit = job::race_options(&self.choices).ok().and_then(|options| options.limits.seconds());
        json!({ "running": self.is_running(), "progress": self.progress, "limit": limit })
    }

    pub fn view(&self) -> Value {
        let files = self.choices.files.iter().map(|(role, file)| (role.clone(), Value::from(file.0.clone())));
        let may_add_type =
            self.planned.as_ref().is_some_and(|planned| planned.pack_types().is_some()) && !self.choices.allocates();
        json!({
            "files": Value::Object(files.collect()),
            "values": self.choices.values(),
            "reading": self.reading,
            "race": self.race(),
            "failure": self.failure.as_ref().map(problem),
            "plan": self.planned.as_ref().map(|planned| &planned.view),
            "is_stale": self.is_stale,
            "may_add_type": may_add_type,
            "one_more": self.with_one_more.as_ref().map(|own| json!({ "types": own.pack_types(), "objective": own.solution.objective() })),
        })
    }
}

fn reading(Understanding { kind, file, forecast }: Understanding) -> Value {
    let shown = |mut inspection: Inspection| {
        inspection.notes = inspection.notes.iter().map(|note| plain(note)).collect();
        inspection.tables = inspection.tables.into_iter().map(|table| table.first_rows(60)).collect();
        inspection
    };
    let (forecast, problem) = match forecast.transpose() {
        Ok(forecast) => (forecast.map(shown), None),
        Err(error) => (None, Some(problem(&error))),
    };
    json!({ "kind": kind, "file": shown(file), "forecast": forecast, "problem": problem })
}
