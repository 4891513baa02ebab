//! The flags that spread a batch or a bench over several machines.

use super::client::Client;
use crate::planning::{Distribution, SlurmOptions};

#[derive(clap::Args)]
#[command(next_help_heading = "Several machines")]
pub(super) struct DistributionFlags {
    /// Run only the Kth of N shards, counted from 1, and write no summary
    #[arg(long, value_name = "K/N", value_parser = parse_shard)]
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

/// One of `count` equal parts of the jobs. Its `number` counts from 1.
#[derive(Clone, Copy)]
struct Shard {
    number: usize,
    count: usize,
}

fn parse_shard(text: &str) -> Result<Shard, &'static str> {
    if let Some((number, count)) = text.split_once('/')
        && let (Ok(number), Ok(count)) = (number.parse(), count.parse())
        && (1..=count).contains(&number)
    {
        Ok(Shard { number, count })
    } else {
        Err("expected K/N, with K from 1 to N")
    }
}

impl DistributionFlags {
    /// Where the jobs run. Slurm's tasks repeat this very command with `--shard` or `--merge` added, so those two
    /// flags override `--slurm`.
    pub fn distribution(&self, client: &Client) -> Distribution {
        if let Some(Shard { number, count }) = self.shard {
            Distribution::Shard { number, count }
        } else if self.merge {
            Distribution::Merge
        } else if let Some(tasks) = self.slurm {
            let mut command = vec![client.program.clone().into_os_string()];
            command.extend_from_slice(&client.arguments);
            Distribution::Slurm(SlurmOptions { tasks, command, sbatch: self.sbatch.clone(), wait: self.wait })
        } else {
            Distribution::Local
        }
    }
}
