//! What bounds and seeds a run.

use std::time::Duration;

use prepack_platform::cores;
use prepack_race::{Problem, Race, StopHandle, default_memory_limit};

use crate::error::{Error, Result};
use crate::request::{LONGEST, Request};

const DEFAULT_SECONDS: f64 = 10.0;
const MOST_THREADS: usize = 1024;

/// What bounds and seeds a run. The default is 10 seconds on every core.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// The time limit in seconds. Without it the limit is 10, or none if there is a work limit.
    pub time_limit: Option<f64>,
    /// The work limit, in units of roughly a microsecond. With it, a run on one thread repeats exactly.
    pub work_limit: Option<u64>,
    /// The most cores to use.
    pub threads: Option<usize>,
    /// Seeds every random choice.
    pub seed: u64,
    /// Mebibytes for the engines to share. Without it they get half of what is free, and at most 4096.
    pub memory_limit: Option<u32>,
    /// Ends a race once the gap between its plan and the bound is at most this fraction of the objective, such as 0.01.
    pub gap: Option<f64>,
    /// Ends a race once its plan has not improved for so many seconds.
    pub stall: Option<f64>,
}

/// How several runs share the machine.
pub(crate) struct Division {
    /// The number of runs that go on at a time.
    pub workers: usize,
    pub limits_of_each: Limits,
}

impl Limits {
    /// The longest time limit that is accepted, in seconds.
    pub const LONGEST: f64 = LONGEST;

    /// The time limit that applies.
    pub fn seconds(&self) -> Option<f64> {
        self.seconds_or(DEFAULT_SECONDS)
    }

    /// The time limit, which is `default` if neither time nor work is limited.
    pub(crate) fn seconds_or(&self, default: f64) -> Option<f64> {
        if self.time_limit.is_none() && self.work_limit.is_none() { Some(default) } else { self.time_limit }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if let Some(seconds) = self.time_limit {
            check_seconds("time_limit", seconds)?;
        }
        if let Some(seconds) = self.stall {
            check_seconds("stall", seconds)?;
        }
        if self.gap.is_some_and(|part| !(0.0..1.0).contains(&part)) {
            return Err(Error::input("gap: expected a part below 100%, such as 1% or 0.01"));
        }
        if self.threads.is_some_and(|threads| !(1..=MOST_THREADS).contains(&threads)) {
            return Err(Error::input(format!("threads: expected 1 to {MOST_THREADS}")));
        }
        if self.work_limit == Some(0) {
            return Err(Error::input("work_limit: it must be at least 1"));
        }
        if self.memory_limit == Some(0) {
            return Err(Error::input("memory_limit: it must be at least 1"));
        }
        Ok(())
    }

    /// Multiplies the default time limit by `factor`. A limit that was given stays as it is.
    pub(crate) fn lengthened(&self, factor: f64) -> Self {
        Self { time_limit: self.seconds_or(DEFAULT_SECONDS * factor), ..self.clone() }
    }

    /// The limits that allow this `part` of the time and of the work.
    pub(crate) fn share(&self, part: f64) -> Self {
        let work_limit = self.work_limit.map(|units| 1 + (units as f64 * part) as u64);
        Self { time_limit: self.seconds().map(|seconds| seconds * part), work_limit, ..self.clone() }
    }

    /// Divides the cores and the memory among several `runs`. Under a work limit each run gets one thread, so that it
    /// repeats exactly.
    pub(crate) fn divided_among(&self, runs: usize) -> Division {
        let cores = self.threads.unwrap_or_else(cores::count).min(cores::allocated().unwrap_or(usize::MAX));
        let workers = runs.clamp(1, cores);
        let threads = if self.work_limit.is_some() { 1 } else { (cores / workers).min(MOST_THREADS) };
        let mebibytes = match self.memory_limit {
            Some(for_all) => for_all.div_ceil(workers as u32),
            None => (default_memory_limit(workers) >> 20).max(1) as u32,
        };
        let limits_of_each = Self { threads: Some(threads), memory_limit: Some(mebibytes), ..self.clone() };
        Division { workers, limits_of_each }
    }

    /// Puts a race under these limits, which must have passed [`validate`](Self::validate).
    pub(crate) fn apply<P: Problem>(&self, mut race: Race<P>, stop: &StopHandle) -> Race<P> {
        if let Some(seconds) = self.seconds() {
            race = race.time_limit(Duration::from_secs_f64(seconds));
        }
        if let Some(units) = self.work_limit {
            race = race.work_limit(units);
        }
        if let Some(threads) = self.threads {
            race = race.threads(threads);
        }
        if let Some(mebibytes) = self.memory_limit {
            race = race.memory_limit(u64::from(mebibytes) << 20);
        }
        if let Some(part) = self.gap {
            race = race.gap(part);
        }
        if let Some(seconds) = self.stall {
            race = race.stall(Duration::from_secs_f64(seconds));
        }
        race.seed(self.seed).stopped_by(stop)
    }
}

impl From<&Request> for Limits {
    fn from(request: &Request) -> Self {
        Self {
            time_limit: request.value("time_limit"),
            work_limit: request.value("work_limit"),
            threads: request.value("threads"),
            seed: request.value("seed").unwrap_or(0),
            memory_limit: request.value("memory_limit"),
            gap: request.value("gap"),
            stall: request.value("stall"),
        }
    }
}

/// Refuses a time that is out of range, and blames the option of this `name`.
pub(crate) fn check_seconds(name: &str, seconds: f64) -> Result<()> {
    if !(0.0..=Limits::LONGEST).contains(&seconds) {
        return Err(Error::input(format!("{name}: expected seconds, from 0 to {}", Limits::LONGEST)));
    }
    Ok(())
}
