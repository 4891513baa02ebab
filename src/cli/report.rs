//! The `report` command, which checks a saved plan and writes it in other formats.

use std::path::PathBuf;

use super::flags::ToRead;
use super::input::Input;
use super::outputs::Outputs;
use super::terminal::{print, warn, width};
use crate::error::{Error, Result};
use crate::planning::{self, Source, Sweep};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack report instances/tees.json plan.json --sweep sweep.json -o report.html -o buy.xlsx
  prepack report instances/tees.json plan.json --table allocation > allocation.csv")]
pub(super) struct Arguments {
    /// Include a sweep that was saved as JSON
    #[arg(long, value_name = "SWEEP")]
    sweep: Option<PathBuf>,
    /// Print just this table, as CSV, such as `allocation` or `order-by-item`
    #[arg(long, value_name = "NAME", conflicts_with_all = ["output", "json"])]
    table: Option<String>,
    #[command(flatten)]
    input: Input<ToRead>,
    /// The saved plan, as JSON, or a season's workbook
    #[arg(help_heading = "Arguments")]
    plan: PathBuf,
    #[command(flatten)]
    outputs: Outputs,
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        let file = self.input.open()?;
        let mut inputs = file.paths();
        inputs.push(&self.plan);
        inputs.extend(self.sweep.as_deref());
        self.outputs.check(&inputs, || file.kind())?;
        let instance = file.read_quietly()?;
        // Only `check` exits with 1 for an invalid plan. Here it is bad input.
        let mut solution = planning::check(&instance, &Source::open(&self.plan)?).map_err(Error::input)?;
        if let Some(path) = &self.sweep {
            solution = solution.with_sweep(Sweep::read(&Source::open(path)?)?);
        }
        solution.notes().iter().for_each(warn);
        match &self.table {
            Some(name) => print(solution.table(name)?.to_csv()),
            None => self.outputs.deliver(|format| solution.render(format), || solution.to_text(width())),
        }
    }
}
