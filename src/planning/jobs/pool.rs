//! Runs jobs side by side on this machine.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use prepack_platform::cores;

use crate::error::{Error, Result};
use crate::planning::control::{Control, Event};

/// What one job hands back.
pub(crate) struct Finished<T> {
    pub result: T,
    /// A line of progress for the user, if the job has anything to say.
    pub line: Option<String>,
}

/// Starts the jobs in order on `workers` threads, and returns their results in that order.
///
/// An error or a stop keeps new jobs from starting.
pub(crate) fn run_all<J: Sync, T: Send>(
    jobs: &[J],
    workers: usize,
    control: &Control,
    run: impl Fn(&J) -> Result<Finished<T>> + Sync,
) -> Result<Vec<T>> {
    let threads = workers.clamp(1, jobs.len().max(1));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(Error::failed)?;
    control.tell(Event::JobsBegun(jobs.len()));

    let next_job = AtomicUsize::new(0);
    let has_failed = AtomicBool::new(false);
    let results_by_worker = pool.broadcast(|worker| -> Result<BTreeMap<usize, T>> {
        keep_apart(worker.index(), worker.num_threads());
        let mut results = BTreeMap::new();
        loop {
            let index = next_job.fetch_add(1, Relaxed);
            if index >= jobs.len() || has_failed.load(Relaxed) || control.is_stopped() {
                return Ok(results);
            }
            let finished = run(&jobs[index]).inspect_err(|_| has_failed.store(true, Relaxed))?;
            control.tell(Event::JobEnded(finished.line.as_deref()));
            results.insert(index, finished.result);
        }
    });
    if control.is_stopped() {
        return Err(interruption());
    }
    let mut results_by_job = BTreeMap::new();
    for results in results_by_worker {
        results_by_job.extend(results?);
    }
    Ok(results_by_job.into_values().collect())
}

/// Pins this worker to one processor, if there is a worker for every processor. The threads of a job take turns, and
/// the system would often wake the next one on the processor of another job.
fn keep_apart(worker: usize, workers: usize) {
    let processors = cores::logical();
    if processors.len() == workers {
        // A refusal costs only speed.
        let _ = cores::pin(&[processors[worker]]);
    }
}

/// The error of a batch or a bench that was told to stop.
pub(crate) fn interruption() -> Error {
    Error::failed("interrupted; what was finished is stored, and the same command resumes")
}
