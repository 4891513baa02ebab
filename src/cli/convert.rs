//! `convert`.

use std::path::PathBuf;

use super::flags::ToRead;
use super::input::Input;
use super::terminal::say;
use crate::error::{Error, Result};
use crate::planning::{self, Source, check_writable, write_file};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack convert demand.xlsx --settings settings.toml -o instance.json
  prepack convert instance.json -o model.mps
  prepack convert instance.json --plan plan.json -o plan.sol")]
pub(super) struct Arguments {
    /// The file to write, in the format that its extension names
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Write this plan as a solution of the model that .mps and .lp give
    #[arg(long, value_name = "PLAN")]
    plan: Option<PathBuf>,
    #[command(flatten)]
    input: Input<ToRead>,
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        let file = self.input.open()?;
        check_writable(&self.output, &[file.paths(), self.plan.as_deref().into_iter().collect()].concat())?;
        let (instance, format) = (file.read(false)?, self.output.extension().unwrap_or_default().to_ascii_lowercase());
        match (&self.plan, format == "sol") {
            (Some(plan), true) => {
                let solution = planning::check(&instance, &Source::open(plan)?).map_err(Error::input)?;
                write_file(&self.output, &solution.render_model_solution()?)?;
            }
            (None, false) => instance.save(&self.output)?,
            _ => return Err(Error::input("--plan PLAN and an output that ends in .sol go together")),
        }
        if format == "csv" || format == "xlsx" {
            say(format!(
                "{} holds the table only; the settings and rules stay in the original.",
                self.output.display()
            ));
        }
        Ok(())
    }
}
