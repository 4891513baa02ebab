//! What every command lends to the library's jobs: the program's engines, a stop on Ctrl-C, and a display of events.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressStyle};

use super::progress::Progress;
use super::terminal::{announce, say};
use crate::planning::{Control, Event};

pub(super) struct Client {
    /// A control with the program's engines and its stop, which shows no events.
    pub silent_control: Control,
    /// The executable that benches, irace and Slurm start again.
    pub program: PathBuf,
    /// The arguments that the program was started with, which Slurm's tasks repeat.
    pub arguments: Vec<OsString>,
    /// Raised by a signal, to stop the job.
    interrupted: Arc<AtomicBool>,
}

impl Client {
    pub fn new(control: Control, program: PathBuf, arguments: Vec<OsString>) -> Self {
        let interrupted = Arc::<AtomicBool>::default();
        let silent_control = control.stopped_by(&Arc::clone(&interrupted).into());
        Self { silent_control, program, arguments, interrupted }
    }

    /// From now on Ctrl-C and SIGTERM stop the job, which has something to save, and no longer end the process.
    pub fn stop_on_signals(&self) {
        raise_on_signals(&self.interrupted);
    }

    /// A control that shows a job's events on standard error, until it is dropped.
    pub fn control(&self, quiet: bool) -> Control {
        self.control_for_race(Path::new(""), quiet, None)
    }

    /// A control that shows events as [`control`](Self::control) does. It also says when `file` has been read, and
    /// counts the race down from `time_limit`.
    pub fn control_for_race(&self, file: &Path, quiet: bool, time_limit: Option<f64>) -> Control {
        let listener = Listener {
            file: file.to_owned(),
            quiet,
            race_progress: Mutex::new(Progress::new(time_limit)),
            job_bar: job_bar(quiet),
            interrupted: Arc::clone(&self.interrupted),
        };
        self.silent_control.clone().on_event(move |event| listener.hear(event))
    }
}

/// Shows a job's events on standard error. It also takes over the signals once the job has read its input, since
/// until then there is nothing to save.
struct Listener {
    file: PathBuf,
    quiet: bool,
    race_progress: Mutex<Progress>,
    /// Counts the jobs of a batch or a bench. It has no length until they begin.
    job_bar: ProgressBar,
    interrupted: Arc<AtomicBool>,
}

impl Listener {
    fn hear(&self, event: Event<'_>) {
        match event {
            Event::Note(note) if self.job_bar.length().is_none() => say(note),
            Event::Note(note) => self.job_bar.suspend(|| say(note)),
            // Every note also comes as `Event::Note`.
            Event::TypedNote(_) => {}
            Event::Read { outline, notes } => {
                self.job_bar.finish_and_clear();
                announce(&self.file, outline, notes, self.quiet);
                raise_on_signals(&self.interrupted);
            }
            Event::JobsBegun(count) => {
                raise_on_signals(&self.interrupted);
                self.job_bar.set_length(count as u64);
                self.job_bar.reset();
            }
            Event::Step(_) | Event::Standings { .. } | Event::JobEnded(_) if self.quiet => {}
            Event::Step(line) => say(line),
            Event::Standings { standings, scale } => {
                self.race_progress.lock().unwrap_or_else(PoisonError::into_inner).show(standings, scale)
            }
            Event::JobEnded(line) => self.count_job(line),
        }
    }

    /// Advances the bar. Where there is no terminal to draw that on, it writes the job's line instead.
    fn count_job(&self, line: Option<&str>) {
        self.job_bar.inc(1);
        if let Some(line) = line
            && self.job_bar.is_hidden()
        {
            say(format!("[{}/{}] {line}", self.job_bar.position(), self.job_bar.length().unwrap_or(0)));
        }
    }
}

fn job_bar(quiet: bool) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}  {elapsed} gone, {eta} left");
    let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::no_length() };
    bar.with_style(style.expect("the template is well formed"))
}

/// Makes Ctrl-C and Ctrl-Break raise the flag. It uses the console's handler, since Windows only imitates C's signals.
#[cfg(windows)]
fn raise_on_signals(flag: &Arc<AtomicBool>) {
    let flag = Arc::clone(flag);
    // This fails if the handler is already set.
    let _ = ctrlc::set_handler(move || flag.store(true, std::sync::atomic::Ordering::Relaxed));
}

/// Makes SIGINT and SIGTERM raise the flag.
#[cfg(not(windows))]
fn raise_on_signals(flag: &Arc<AtomicBool>) {
    for signal in [signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM] {
        // Without the handler the signal just keeps its default effect.
        let _ = signal_hook::flag::register(signal, Arc::clone(flag));
    }
}
