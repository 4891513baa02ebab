//! The `batch` command, which plans many instances or styles into one folder.

use std::path::PathBuf;

use super::client::Client;
use super::distribution::DistributionFlags;
use super::flags::{Flags, ToBatch};
use super::terminal::print;
use crate::error::Result;
use crate::planning::{self, BatchOptions, BatchReport, Distribution, Limits};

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
        let request = self.flags.request()?;
        let options = BatchOptions {
            limits: Limits::from(&request),
            read: request.into(),
            distribution: self.distribution.distribution(client),
            ..BatchOptions::default()
        };
        let report = planning::batch(&self.input, &self.output, &options, &client.control(self.quiet))?;
        // A batch that was handed to Slurm has solved nothing in this process.
        if !matches!(options.distribution, Distribution::Slurm(_)) {
            self.print_counts(&report)?;
        }
        report.require_plans()
    }

    fn print_counts(&self, report: &BatchReport) -> Result<()> {
        let BatchReport { solved, kept, failures, summary, .. } = report;
        let place = summary.as_ref().unwrap_or(&self.output).display();
        print(format!("{solved} solved, {kept} already done, {} failed; see {place}\n", failures.len()))
    }
}
