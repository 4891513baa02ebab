//! The `check` command, which validates a saved plan against its instance, and verifies what it can of its bound.

use std::path::PathBuf;

use super::flags::ToRead;
use super::input::Input;
use super::terminal::{print, warn};
use crate::error::Result;
use crate::planning::{self, Source};

#[derive(clap::Args)]
#[command(after_help = "Exits with 0 if the plan is valid, and with 1 and the fault if not.")]
pub(super) struct Arguments {
    /// Print the objective, the verified bound and the plan's claims as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input<ToRead>,
    /// The plan, as JSON, or a season's workbook
    #[arg(help_heading = "Arguments")]
    plan: PathBuf,
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        let instance = self.input.open()?.read_quietly()?;
        let solution = planning::check(&instance, &Source::open(&self.plan)?)?;
        solution.notes().iter().for_each(warn);
        let verification = solution.verification().expect("a checked plan has been verified");
        if self.json { print(verification.to_json()) } else { print(verification.to_text()) }
    }
}
