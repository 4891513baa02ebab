//! How Python follows a running job: it polls a [`Watch`] for notes and progress, and stops the job through it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use prepack::planning::{Control, Event, Progress, Wording};
use prepack::{Note, NoteKind, StopHandle};
use pyo3::prelude::*;

use crate::engine::PythonEngine;
use crate::results::to_json;

/// What a job has reported so far.
#[derive(Default)]
struct News {
    notes: Vec<WordedNote>,
    /// The latest standings, until Python takes them.
    progress: Option<Progress>,
    /// The lines of progress of a bench, until Python takes them.
    lines: Vec<String>,
}

/// A note that names options as keywords.
struct WordedNote {
    text: String,
    /// Whether it is only a detail of the method.
    is_detail: bool,
}

/// Lets the calling thread follow and stop a job that runs on another, so that no engine ever waits for the GIL.
#[pyclass(frozen, module = "prepack._native")]
#[derive(Default)]
pub struct Watch {
    stop: StopHandle,
    news: Arc<Mutex<News>>,
    /// The user's own engines, which the job may choose beside the built-in ones.
    engines: Vec<PythonEngine>,
}

impl Watch {
    fn news(&self) -> MutexGuard<'_, News> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add_notes(&self, notes: &[Note]) {
        let worded = notes
            .iter()
            .map(|note| WordedNote { text: Wording::Keywords.say(note), is_detail: note.kind() == NoteKind::Detail });
        self.news().notes.extend(worded);
    }

    /// A control for a job, which this watch stops and which reports to this watch.
    pub fn control(&self) -> Control {
        let watch = Self { stop: self.stop.clone(), news: Arc::clone(&self.news), engines: Vec::new() };
        let control = self.engines.iter().fold(Control::new(), |control, engine| engine.added_to(control));
        control.stopped_by(&self.stop).on_event(move |event| match event {
            Event::TypedNote(note) => watch.add_notes(std::slice::from_ref(note)),
            Event::Read { notes, .. } => watch.add_notes(notes),
            Event::Standings { standings, scale, .. } => watch.news().progress = Some(Progress::of(standings, scale)),
            Event::Step(line) | Event::JobEnded(Some(line)) => watch.news().lines.push(line.to_owned()),
            _ => {}
        })
    }
}

#[pymethods]
impl Watch {
    #[new]
    #[pyo3(signature = (engines = Vec::new()))]
    fn new(engines: Vec<PythonEngine>) -> Self {
        Self { engines, ..Self::default() }
    }

    /// Adds a note that the user should always see.
    fn warn(&self, text: String) {
        self.news().notes.push(WordedNote { text, is_detail: false });
    }

    fn stop(&self) {
        self.stop.stop();
    }

    /// Each note so far, as its text and whether it is only a detail of the method.
    fn notes(&self) -> Vec<(String, bool)> {
        self.news().notes.iter().map(|note| (note.text.clone(), note.is_detail)).collect()
    }

    /// The lines of progress since the last call.
    fn take_lines(&self) -> Vec<String> {
        std::mem::take(&mut self.news().lines)
    }

    /// The race's progress as JSON, if there is any since the last call.
    fn take_progress(&self) -> Option<String> {
        self.news().progress.take().as_ref().map(to_json)
    }
}
