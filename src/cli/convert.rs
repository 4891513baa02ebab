//! `convert`.

use std::path::PathBuf;

use super::input::Input;
use crate::error::{Error, Result};
use crate::family::{Family, with_family};
use crate::io::extension;
use crate::io::output::{check_writable, say, write_file};
use crate::io::plan_file::read_checked;
use crate::io::source::Source;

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
    input: Input,
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        check_writable(&self.output, &[self.input.paths(), self.plan.as_deref().into_iter().collect()].concat())?;
        let ((source, kind), format) = (self.input.open()?, extension(&self.output));
        write_file(
            &self.output,
            &with_family!(kind, F => self.contents::<F>(&self.input.read(source, false)?, &format))?,
        )?;
        if ["csv", "xlsx"].contains(&format.as_str()) {
            say(format!(
                "{} holds the table only; the settings and rules stay in the original.",
                self.output.display()
            ));
        }
        Ok(())
    }

    fn contents<F: Family>(&self, instance: &F, format: &str) -> Result<Vec<u8>> {
        match (&self.plan, format) {
            (Some(plan), "sol") => {
                instance.solution(&read_checked(instance, &Source::open(plan)?).map_err(Error::input)?.plan)
            }
            (Some(_), _) | (None, "sol") => {
                Err(Error::input("--plan PLAN and an output that ends in .sol go together"))
            }
            (None, _) => instance.write(format),
        }
    }
}
