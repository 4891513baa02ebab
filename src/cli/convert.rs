//! The `convert` command, which writes an instance in another format, or turns a plan into a solution of its MILP
//! and back.

use std::path::PathBuf;

use super::flags::ToRead;
use super::input::Input;
use super::outputs::is_table_file;
use super::terminal::say;
use crate::error::{Error, Result};
use crate::planning::{self, Source, check_writable, write_file};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack convert demand.xlsx --settings settings.toml -o instance.json
  prepack convert instance.json -o model.mps
  prepack convert instance.json -o model.mzn
  prepack convert instance.json --plan plan.json -o model.sol
  prepack convert instance.json --plan model.sol -o plan.json")]
pub(super) struct Arguments {
    /// The file to write, in the format that its extension names
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Check this plan and write it, not the instance. Either file may be a .sol of the model that .mps and .lp give
    #[arg(long, value_name = "PLAN")]
    plan: Option<PathBuf>,
    #[command(flatten)]
    input: Input<ToRead>,
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        let file = self.input.open()?;
        let mut inputs = file.paths();
        inputs.extend(self.plan.as_deref());
        check_writable(&self.output, &inputs)?;
        let instance = file.read(false)?;
        let extension = self.output.extension().unwrap_or_default().to_ascii_lowercase();
        if let Some(plan) = &self.plan {
            // Only `check` exits with 1 for an invalid plan. Here it is bad input.
            let solution = planning::check(&instance, &Source::open(plan)?).map_err(Error::input)?;
            if extension == "sol" {
                return write_file(&self.output, &solution.render_model_solution()?);
            }
            return solution.save(&self.output);
        }
        if extension == "sol" {
            return Err(Error::input("an output that ends in .sol needs --plan PLAN"));
        }
        instance.save(&self.output)?;
        if is_table_file(&self.output) {
            let output = self.output.display();
            say(format!("{output} holds the table only; the settings and rules stay in the original."));
        }
        Ok(())
    }
}
