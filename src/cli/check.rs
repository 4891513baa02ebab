//! `check`.

use std::path::PathBuf;

use super::input::Input;
use crate::error::Result;
use crate::family::{Family, with_family};
use crate::io::output::print;
use crate::io::plan_file::read_checked;
use crate::io::source::Source;

#[derive(clap::Args)]
#[command(after_help = "Exits with 0 if the plan is valid, and with 1 and the fault if not.")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The plan, as JSON
    #[arg(help_heading = "Arguments")]
    plan: PathBuf,
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        let (source, kind) = self.input.open()?;
        with_family!(kind, F => {
            let instance: F = self.input.read(source, true)?;
            let summary = read_checked(&instance, &Source::open(&self.plan)?)?.summary;
            print(format!("valid: {} {}\n", F::OBJECTIVE, summary.objective.unwrap_or_default()))
        })
    }
}
