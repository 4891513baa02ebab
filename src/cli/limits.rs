//! The flags that bound and seed a run.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use prepack_race::{Problem, Race};
use signal_hook::consts::{SIGINT, SIGTERM};

pub(crate) const DEFAULT_SECONDS: f64 = 10.0;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct Limits {
    /// Stop after this long [default: 10, or none with --work-limit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<f64>,
    /// Stop after this much work, a unit being roughly a microsecond. With --threads 1 the run then repeats exactly
    #[arg(long, value_name = "UNITS", value_parser = clap::value_parser!(u64).range(1..))]
    pub work_limit: Option<u64>,
    /// The most cores to use [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Seeds every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Memory for the engines to share [default: half of what is free, at most 4096]
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u32).range(1..))]
    pub memory_limit: Option<u32>,
}

pub(crate) fn seconds(text: &str) -> Result<f64, String> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=1e9).contains(seconds));
    seconds.ok_or_else(|| "expected seconds, from 0 to 1000000000".to_owned())
}

impl Limits {
    pub fn seconds(&self) -> Option<f64> {
        self.time_limit.or(self.work_limit.is_none().then_some(DEFAULT_SECONDS))
    }

    /// A part of the time and of the work.
    pub fn share(&self, part: f64) -> Self {
        let work_limit = self.work_limit.map(|units| 1 + (units as f64 * part) as u64);
        Self { time_limit: self.seconds().map(|seconds| seconds * part), work_limit, ..self.clone() }
    }

    /// How many of these `runs` to have going at a time, and the limits of each. Under a work limit each gets one
    /// thread, so that it repeats exactly.
    pub fn divided_among(&self, runs: usize) -> (usize, Self) {
        let cores =
            self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
        let workers = runs.clamp(1, cores);
        let threads = if self.work_limit.is_some() { 1 } else { (cores / workers).min(1024) as u16 };
        let memory_limit = self.memory_limit.map(|mebibytes| mebibytes.div_ceil(workers as u32));
        (workers, Self { threads: Some(threads), memory_limit, ..self.clone() })
    }

    pub fn apply<P: Problem>(&self, mut race: Race<P>) -> Race<P> {
        if let Some(seconds) = self.seconds() {
            race = race.time_limit(Duration::from_secs_f64(seconds));
        }
        if let Some(units) = self.work_limit {
            race = race.work_limit(units);
        }
        if let Some(threads) = self.threads {
            race = race.threads(threads.into());
        }
        if let Some(mebibytes) = self.memory_limit {
            race = race.memory_limit(u64::from(mebibytes) << 20);
        }
        race.seed(self.seed).interrupt(interrupt_flag())
    }
}

/// From the first call on, Ctrl-C and SIGTERM raise this flag and no longer end the process.
pub(crate) fn interrupt_flag() -> Arc<AtomicBool> {
    static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
        let flag = Arc::default();
        for signal in [SIGINT, SIGTERM] {
            // Without the handler the signal just keeps its default effect.
            let _ = signal_hook::flag::register(signal, Arc::clone(&flag));
        }
        flag
    });
    Arc::clone(&FLAG)
}
