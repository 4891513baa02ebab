//! What Python passes to a job.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use prepack::planning::{self, Control, Event, Instance, Progress, RaceOptions, ReadOptions, Source};
use prepack::{Error, StopHandle};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

/// A path, or a name with the contents.
#[derive(FromPyObject)]
pub struct File(PathBuf, Option<PyBackedBytes>);

impl File {
    pub fn open(&self) -> Result<Source, Error> {
        let example = || self.0.to_str().filter(|_| !self.0.is_file()).and_then(planning::example);
        match &self.1 {
            Some(bytes) => Source::read(&self.0, &**bytes),
            None => example().map_or_else(|| Source::open(&self.0), Ok),
        }
    }
}

/// The file, the options by name, and the other files by their options.
#[derive(FromPyObject)]
pub struct Reading(File, Vec<(String, String)>, Vec<(String, File)>);

impl Reading {
    pub fn open(&self) -> Result<(Source, ReadOptions), Error> {
        let mut options = ReadOptions::default();
        self.1.iter().try_for_each(|(name, value)| options.set(name, value))?;
        self.2.iter().try_for_each(|(name, file)| options.attach(name, file.open()?))?;
        Ok((self.0.open()?, options))
    }

    pub fn instance(
        &self,
        read: impl FnOnce(&Source, &ReadOptions) -> Result<Instance, Error>,
        watch: &Watch,
    ) -> Result<Instance, Error> {
        let (source, options) = self.open()?;
        read(&source, &options).inspect(|instance| watch.news().notes.extend_from_slice(instance.notes()))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Limits {
    time_limit: Option<f64>,
    work_limit: Option<u64>,
    threads: Option<usize>,
    seed: u64,
    memory_limit: Option<u32>,
}

impl From<Limits> for planning::Limits {
    fn from(own: Limits) -> Self {
        let mut limits = Self::default();
        (limits.time_limit, limits.work_limit, limits.threads) = (own.time_limit, own.work_limit, own.threads);
        (limits.seed, limits.memory_limit) = (own.seed, own.memory_limit);
        limits
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct RaceRequest {
    limits: Limits,
    engines: Vec<String>,
    set: Vec<String>,
    independent: bool,
    target: Option<f64>,
    baseline: Option<File>,
}

impl RaceRequest {
    /// The time limit counts from this call.
    pub fn options(self) -> Result<RaceOptions, Error> {
        let mut options = RaceOptions::default();
        (options.limits, options.engines, options.set) = (self.limits.into(), self.engines, self.set);
        (options.independent, options.target, options.started) = (self.independent, self.target, Some(Instant::now()));
        options.baseline = self.baseline.as_ref().map(File::open).transpose()?;
        Ok(options)
    }
}

#[derive(Default)]
struct News {
    notes: Vec<String>,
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

    pub fn control(&self) -> Control {
        let own = Self { stop: self.stop.clone(), news: Arc::clone(&self.news) };
        Control::new().stopped_by(&self.stop).on_event(move |event| match event {
            Event::Note(note) => own.news().notes.push(note.to_owned()),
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

    fn notes(&self) -> Vec<String> {
        self.news().notes.clone()
    }

    /// As JSON, if there is any since the last call.
    fn take_progress(&self) -> Option<String> {
        self.news().progress.take().as_ref().map(super::results::json)
    }
}
