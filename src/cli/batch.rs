//! `batch`.

use std::path::PathBuf;

use super::client::Client;
use super::distribution::DistributionFlags;
use super::flags::{Flags, ToBatch};
use super::terminal::print;
use crate::error::Result;
use crate::planning::{self, BatchOptions, Distribution};

#[derive(clap::Args)]
#[command(
    after_help = "The time and work limits are for each style. The same command resumes a batch that was cut short.

Examples:
  prepack batch season.csv --settings settings.toml --time-limit 2 -o plans
  prepack batch sales.csv --forecast --settings settings.toml --time-limit 2 -o plans
  prepack batch instances -o plans --slurm 20 --sbatch=--partition=short"
)]
pub(super) struct Arguments {
    /// A folder of instances, or one demand file with a column of styles
    input: PathBuf,
    /// The folder for the plans and the summary
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Show no progress
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    flags: Flags<ToBatch>,
    #[command(flatten)]
    distribution: DistributionFlags,
}

impl Arguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        let (request, distribution) = (self.flags.request()?, self.distribution.distribution(client)?);
        let options =
            BatchOptions { limits: (&request).into(), read: request.into(), distribution, ..BatchOptions::default() };
        let report = planning::batch(&self.input, &self.output, &options, &client.control(self.quiet, None))?;
        if !matches!(options.distribution, Distribution::Slurm(_)) {
            let (solved, kept, failed) = (report.solved, report.kept, report.failures.len());
            let place = report.summary.as_ref().unwrap_or(&self.output).display();
            print(format!("{solved} solved, {kept} already done, {failed} failed; see {place}\n"))?;
        }
        report.require_plans()
    }
}
