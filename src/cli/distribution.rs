//! The flags that spread a batch or a bench over several machines.

use super::client::Client;
use crate::error::Result;
use crate::planning::{Distribution, SlurmOptions};

#[derive(clap::Args)]
#[command(next_help_heading = "Several machines")]
pub(super) struct DistributionFlags {
    /// Run only the Kth of N shards, counted from 1, and write no summary
    #[arg(long, value_name = "K/N", value_parser = shard)]
    shard: Option<(usize, usize)>,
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

fn shard(text: &str) -> std::result::Result<(usize, usize), &'static str> {
    let parts = text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
    parts.filter(|&(number, count)| (1..=count).contains(&number)).ok_or("expected K/N, with K from 1 to N")
}

impl DistributionFlags {
    pub fn distribution(&self, client: &Client) -> Result<Distribution> {
        // Slurm's tasks get the very same arguments, and --shard or --merge besides.
        Ok(match (self.shard, self.merge, self.slurm) {
            (Some((number, count)), ..) => Distribution::Shard { number, count },
            (_, true, _) => Distribution::Merge,
            (_, _, Some(tasks)) => {
                let command =
                    std::iter::once(client.program.clone().into()).chain(client.arguments.iter().cloned()).collect();
                Distribution::Slurm(SlurmOptions { tasks, command, sbatch: self.sbatch.clone(), wait: self.wait })
            }
            _ => Distribution::Local,
        })
    }
}
