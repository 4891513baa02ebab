//! A list of independent jobs, run on this machine's cores, as one shard of many, or as a Slurm array.
//!
//! A job stores its own result, atomically and under a name that its inputs fix. So a job that is done is skipped, one
//! that runs twice does no harm, and merging is just reading.

mod pool;
mod slurm;

pub(crate) use pool::{Finished, interruption, run_all};
pub use slurm::SlurmOptions;

use crate::error::{Error, Result};

/// Where the jobs of a batch or a bench run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Distribution {
    /// This process runs all the jobs, and then writes the summary.
    #[default]
    Local,
    /// This process runs some of the jobs, and writes no summary.
    Shard {
        /// The first job to run, counted from 1.
        number: usize,
        /// The step from one job to the next, which is the number of shards.
        count: usize,
    },
    /// This process runs no job, and only summarises what the shards have stored.
    Merge,
    /// The jobs are submitted as a Slurm array of shards, with a merge after it.
    Slurm(SlurmOptions),
}

impl Distribution {
    pub(crate) fn validate(&self) -> Result<()> {
        match *self {
            Self::Shard { number, count } if !(1..=count).contains(&number) => {
                Err(Error::input(format!("shard {number}/{count}: expected K/N, with K from 1 to N")))
            }
            _ => Ok(()),
        }
    }

    /// Whether this process is to run the job at this place in the list.
    pub(crate) fn owns(&self, job: usize) -> bool {
        match *self {
            Self::Local => true,
            Self::Shard { number, count } => job % count == number - 1,
            Self::Merge | Self::Slurm(_) => false,
        }
    }

    /// Whether this process sees the end of the work, and so can summarise it.
    pub fn summarises(&self) -> bool {
        matches!(self, Self::Local | Self::Merge)
    }
}
