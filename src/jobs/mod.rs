//! A list of independent jobs, run on this machine's cores, as one shard of many, or as a Slurm array.
//!
//! A job stores its own result, atomically and under a name that its inputs fix. So a job that is done is skipped, one
//! that runs twice does no harm, and merging is just reading.

pub(crate) mod cores;
mod slurm;

use std::path::Path;
use std::str::FromStr;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use indicatif::{ProgressBar, ProgressStyle};

use crate::cli::limits::interrupt_flag;
use crate::error::{Error, Result};
use crate::io::output::{check_writable, say};

/// Every `count`th job, starting from the `number`th.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    number: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let parts = text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        let shard = parts.filter(|&(number, count)| (1..=count).contains(&number));
        shard.map(|(number, count)| Self { number, count }).ok_or("expected K/N, with K from 1 to N")
    }
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Several machines")]
pub(crate) struct Distribution {
    /// Run only the Kth of N shards, counted from 1, and write no summary
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Run nothing, and summarise what the shards have stored
    #[arg(long, conflicts_with = "shard")]
    merge: bool,
    /// Submit this command as a Slurm array of N shards, with a merge after it
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    slurm: Option<u32>,
    /// An argument for sbatch, such as --sbatch=--partition=short; may be repeated
    #[arg(long, value_name = "ARGUMENT", allow_hyphen_values = true, requires = "slurm")]
    sbatch: Vec<String>,
    /// Return only when the Slurm jobs have ended
    #[arg(long, requires = "slurm")]
    wait: bool,
}

impl Distribution {
    /// Submits the command if that is what was asked for, and says whether it was.
    pub fn submit(&self, folder: &Path, cores_per_task: usize) -> Result<bool> {
        // The tasks get the very same arguments, with --shard or --merge after them.
        let tasks = self.slurm.filter(|_| self.shard.is_none() && !self.merge);
        tasks.map_or(Ok(false), |tasks| {
            slurm::submit(folder, tasks, cores_per_task, &self.sbatch, self.wait).map(|()| true)
        })
    }

    /// Whether this process is to run the job at this place in the list.
    pub fn owns(&self, job: usize) -> bool {
        !self.merge && self.shard.is_none_or(|shard| job % shard.count == shard.number - 1)
    }

    /// Whether this process sees the end of the work, and so writes the summary.
    pub fn summarises(&self) -> bool {
        self.shard.is_none() && (self.merge || self.slurm.is_none())
    }
}

/// Makes a folder for results, and refuses one that cannot be written.
pub(crate) fn prepare_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .map_err(|error| Error::in_file(folder, format!("the folder cannot be made: {error}")))?;
    check_writable(&folder.join("probe"), &[])
}

/// A short name that depends on every byte of `parts`.
pub(crate) fn fingerprint(parts: &[&[u8]]) -> String {
    use sha2::{Digest, Sha256};
    let digest = parts
        .iter()
        .fold(Sha256::new(), |hash, part| hash.chain_update((part.len() as u64).to_le_bytes()).chain_update(part));
    digest.finalize().iter().take(10).map(|byte| format!("{byte:02x}")).collect()
}

/// A bar on a terminal, and a line for each job otherwise.
pub(crate) struct Tally {
    bar: ProgressBar,
    quiet: bool,
}

impl Tally {
    pub fn warn(&self, line: impl std::fmt::Display) {
        self.bar.suspend(|| say(line));
    }

    fn count(&self, line: Option<String>) {
        self.bar.inc(1);
        if let Some(line) = line.filter(|_| self.bar.is_hidden() && !self.quiet) {
            say(format!("[{}/{}] {line}", self.bar.position(), self.bar.length().unwrap_or(0)));
        }
    }
}

/// Runs the jobs in order on `workers` threads. Each returns its result, and perhaps a line of progress.
///
/// An error or an interrupt stops new jobs from starting.
pub(crate) fn run_all<J: Sync, T: Send>(
    jobs: &[J],
    workers: usize,
    quiet: bool,
    run: impl Fn(&J, &Tally) -> Result<(T, Option<String>)> + Sync,
) -> Result<Vec<T>> {
    let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(0) };
    bar.set_length(jobs.len() as u64);
    bar.set_style(
        ProgressStyle::with_template("{wide_bar} {pos}/{len}  {elapsed} gone, {eta} left").map_err(Error::failed)?,
    );
    let (tally, next, failed, interrupted) =
        (Tally { bar, quiet }, AtomicUsize::new(0), AtomicBool::new(false), interrupt_flag());
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(workers.clamp(1, jobs.len().max(1)))
        .build()
        .map_err(Error::failed)?;
    let results = pool.broadcast(|worker| {
        cores::settle(worker.index(), worker.num_threads());
        let places = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        let open =
            places.take_while(|&place| place < jobs.len() && !failed.load(Relaxed) && !interrupted.load(Relaxed));
        let done = open.map(|place| {
            let (result, line) = run(&jobs[place], &tally).inspect_err(|_| failed.store(true, Relaxed))?;
            tally.count(line);
            Ok((place, result))
        });
        done.collect::<Result<Vec<(usize, T)>>>()
    });
    tally.bar.finish_and_clear();
    if interrupted.load(Relaxed) {
        return Err(interruption());
    }
    let mut results: Vec<(usize, T)> = results.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    results.sort_by_key(|&(place, _)| place);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

pub(crate) fn interruption() -> Error {
    Error::failed("interrupted; what was finished is stored, and the same command resumes")
}
