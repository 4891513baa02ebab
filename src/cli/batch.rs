//! `batch`.

use std::path::PathBuf;

use super::client::Client;
use super::distribution::DistributionFlags;
use super::limits::LimitFlags;
use super::read_flags::ReadFlags;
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
    /// The engines to race [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    engines: Vec<String>,
    /// The file is sales: plan each style on its forecast, which is written beside the plan
    #[arg(long)]
    forecast: bool,
    /// A sheet of styles and the units that each one's forecast adds up to [default: its past demand]
    #[arg(long, value_name = "FILE")]
    totals: Option<PathBuf>,
    /// Show no progress
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    distribution: DistributionFlags,
}

impl Arguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        let options = BatchOptions {
            read: self.read.options(),
            limits: self.limits.limits(),
            engines: self.engines.clone(),
            forecast: self.forecast,
            totals: self.totals.clone(),
            distribution: self.distribution.distribution(client)?,
        };
        let report = planning::batch(&self.input, &self.output, &options, &client.control(self.quiet, None))?;
        if !matches!(options.distribution, Distribution::Slurm(_)) {
            let (solved, kept, failed) = (report.solved, report.kept, report.failures.len());
            let place = report.summary.as_ref().unwrap_or(&self.output).display();
            print(format!("{solved} solved, {kept} already done, {failed} failed; see {place}\n"))?;
        }
        report.require_plans()
    }
}
