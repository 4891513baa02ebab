//! `batch`.

use std::path::PathBuf;

use super::limits::Limits;
use super::roster::Roster;
use crate::batch::Batch;
use crate::error::Result;
use crate::family::options::InputOptions;
use crate::jobs::Distribution;

#[derive(clap::Args)]
#[command(
    after_help = "The time and work limits are for each style. The same command resumes a batch that was cut short.

Examples:
  prepack batch season.csv --settings settings.toml --time-limit 2 -o plans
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
    /// Show no progress
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    options: InputOptions,
    #[command(flatten)]
    distribution: Distribution,
}

impl Arguments {
    pub fn run(&self, roster: &Roster) -> Result<()> {
        let Self { input, output: folder, engines, quiet, limits, options, distribution } = self;
        Batch { input, folder, engines, options, limits, distribution, roster, quiet: *quiet }.run()
    }
}
