//! How the commands call the library: with the program's engines, its signals and its display of events.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressStyle};

use super::progress::Progress;
use super::terminal::{announce, say};
use crate::planning::{Control, Event};

pub(super) struct Client {
    /// It has no listener.
    pub base: Control,
    /// What benches, irace and Slurm start again, and what it was started with.
    pub program: PathBuf,
    pub arguments: Vec<OsString>,
    interrupted: Arc<AtomicBool>,
}

impl Client {
    pub fn new(control: Control, program: PathBuf, arguments: Vec<OsString>) -> Self {
        let interrupted = Arc::<AtomicBool>::default();
        Self { base: control.stopped_by(&Arc::clone(&interrupted).into()), program, arguments, interrupted }
    }

    /// From now on Ctrl-C and SIGTERM stop the job, which has something to save, and no longer end the process.
    pub fn stop_on_signals(&self) {
        raise_on_signals(&self.interrupted);
    }

    /// A control that shows events on standard error, until it is dropped. It counts a race down from `time_limit`.
    pub fn control(&self, quiet: bool, time_limit: Option<f64>) -> Control {
        self.control_for(Path::new(""), quiet, time_limit)
    }

    /// The same, for a job that reads this `file`. Signals stop it once that is read.
    pub fn control_for(&self, file: &Path, quiet: bool, time_limit: Option<f64>) -> Control {
        let file = file.to_owned();
        let (panel, bar) = (Mutex::new(Progress::new(time_limit)), JobBar::new(quiet));
        let interrupted = Arc::clone(&self.interrupted);
        self.base.clone().on_event(move |event| match event {
            Event::Note(note) if bar.0.length().is_none() => say(note),
            Event::Note(note) => bar.0.suspend(|| say(note)),
            Event::TypedNote(_) => {}
            Event::Read { outline, notes } => {
                bar.0.finish_and_clear();
                announce(&file, outline, notes, quiet);
                raise_on_signals(&interrupted);
            }
            Event::JobsBegun(count) => {
                raise_on_signals(&interrupted);
                bar.0.set_length(count as u64);
                bar.0.reset();
            }
            _ if quiet => {}
            Event::Step(line) => say(line),
            Event::Standings { standings, scale } => {
                panel.lock().unwrap_or_else(PoisonError::into_inner).show(standings, scale)
            }
            Event::JobEnded(line) => bar.count(line),
        })
    }
}

/// By the console's own handler, which also hears Ctrl-Break. The C library's signals are only an imitation there.
#[cfg(windows)]
fn raise_on_signals(flag: &Arc<AtomicBool>) {
    let flag = Arc::clone(flag);
    // This fails if the handler is already set.
    let _ = ctrlc::set_handler(move || flag.store(true, std::sync::atomic::Ordering::Relaxed));
}

#[cfg(not(windows))]
fn raise_on_signals(flag: &Arc<AtomicBool>) {
    for signal in [signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM] {
        // Without the handler the signal just keeps its default effect.
        let _ = signal_hook::flag::register(signal, Arc::clone(flag));
    }
}

/// A bar on a terminal, and a line for each job otherwise.
struct JobBar(ProgressBar);

impl JobBar {
    fn new(quiet: bool) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}  {elapsed} gone, {eta} left");
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::no_length() };
        Self(bar.with_style(style.expect("the template is well formed")))
    }

    fn count(&self, line: Option<&str>) {
        self.0.inc(1);
        if let Some(line) = line.filter(|_| self.0.is_hidden()) {
            say(format!("[{}/{}] {line}", self.0.position(), self.0.length().unwrap_or(0)));
        }
    }
}
