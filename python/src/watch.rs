//! How Python follows a job.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use prepack::planning::{Control, Event, Progress, Wording};
use prepack::{Note, NoteKind, StopHandle};
use pyo3::prelude::*;

#[derive(Default)]
struct News {
    /// Each with whether it is only a detail of the method.
    notes: Vec<(String, bool)>,
    progress: Option<Progress>,
}

/// Lets the calling thread follow and stop a job that runs on another, so that no engine ever waits for the GIL.
#[pyclass(frozen, module = "prepack._native")]
#[derive(Default)]
pub struct Watch {
    stop: StopHandle,
    news: Arc<Mutex<News>>,
}

impl Watch {
    fn news(&self) -> MutexGuard<'_, News> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add(&self, notes: &[Note]) {
        self.news()
            .notes
            .extend(notes.iter().map(|note| (Wording::Keywords.say(note), note.kind() == NoteKind::Detail)));
    }

    pub fn control(&self) -> Control {
        let own = Self { stop: self.stop.clone(), news: Arc::clone(&self.news) };
        Control::new().stopped_by(&self.stop).on_event(move |event| match event {
            Event::TypedNote(note) => own.add(std::slice::from_ref(note)),
            Event::Read { notes, .. } => own.add(notes),
            Event::Standings { standings, scale, .. } => own.news().progress = Some(Progress::of(standings, scale)),
            _ => {}
        })
    }
}

#[pymethods]
impl Watch {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn stop(&self) {
        self.stop.stop();
    }

    fn notes(&self) -> Vec<(String, bool)> {
        self.news().notes.clone()
    }

    /// As JSON, if there is any since the last call.
    fn take_progress(&self) -> Option<String> {
        self.news().progress.take().as_ref().map(super::results::json)
    }
}
