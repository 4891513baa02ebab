//! What a batch tells its caller: how many plans it made, and which instances got none.

use std::path::PathBuf;

use super::job::Job;
use super::verdict::Verdict;
use crate::error::{Error, Result};

/// What became of the jobs that this process saw.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BatchReport {
    /// Plans that were made now.
    pub solved: usize,
    /// Plans that were stored already.
    pub kept: usize,
    /// Plans that a merge did not find.
    pub missing: usize,
    /// Each instance that got no plan, by name.
    pub failures: Vec<(String, Error)>,
    /// The workbook with a row for each instance, if this process wrote one.
    pub summary: Option<PathBuf>,
}

impl BatchReport {
    /// Counts the `verdicts`, of which there is one for each job.
    pub(super) fn of(jobs: &[Job<'_>], verdicts: Vec<Verdict>, summary: Option<PathBuf>) -> Self {
        let mut report = Self { summary, ..Self::default() };
        for (job, verdict) in jobs.iter().zip(verdicts) {
            match verdict {
                Verdict::Solved(_) => report.solved += 1,
                Verdict::Kept(_) => report.kept += 1,
                Verdict::Missing => report.missing += 1,
                Verdict::Failed(error) => report.failures.push((job.name.clone(), error)),
            }
        }
        report
    }

    /// Fails unless every instance has a plan.
    pub fn require_plans(&self) -> Result<()> {
        if self.missing > 0 {
            let message = format!("{} plans are missing; the same command without --merge makes them", self.missing);
            return Err(Error::failed(message));
        }
        // The lower the exit code, the graver the failure.
        let gravest = self.failures.iter().map(|(_, error)| error.kind()).min_by_key(|&kind| kind as u8);
        let Some(kind) = gravest else { return Ok(()) };
        let failed = self.failures.len();
        Err(Error::new(kind, format!("{failed} of {} got no plan", self.solved + self.kept + failed)))
    }
}
