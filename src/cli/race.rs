//! The commands that make a plan: `race` with every engine, `solve` with one, and `allocate` with given packs.

use super::client::Client;
use super::flags::{ToPlan, ToSolve};
use super::input::{Input, Opened};
use super::outputs::Outputs;
use super::terminal::width;
use crate::error::Result;
use crate::planning::{self, Limits};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack race example
  prepack race demand.xlsx --settings settings.toml --time-limit 60 -o plan.json -o buy.xlsx -o report.html
  prepack race demand.csv --capacities 6,8 --max-pack-types 4 --understock-cost 10 --overstock-cost 1
  prepack race sales.csv --forecast --style Polo --total 900 --settings settings.toml -o buy.xlsx")]
pub(super) struct RaceArguments {
    #[command(flatten)]
    input: Input<ToPlan>,
    #[command(flatten)]
    outputs: Outputs,
}

#[derive(clap::Args)]
#[command(after_help = "Example:
  prepack solve instances/tees.json --engine matheuristic --set strategy=most-similar")]
pub(super) struct SolveArguments {
    /// The engine to run; `prepack engines` lists them
    #[arg(long, value_name = "NAME")]
    engine: String,
    #[command(flatten)]
    input: Input<ToSolve>,
    #[command(flatten)]
    outputs: Outputs,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack allocate instances/vendor.json
  prepack allocate demand.csv --settings settings.toml --packs plan.json -o allocation.xlsx")]
pub(super) struct AllocateArguments {
    #[command(flatten)]
    input: Input<ToPlan>,
    #[command(flatten)]
    outputs: Outputs,
}

impl RaceArguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        plan(self.input.open()?, &self.outputs, client)
    }
}

impl SolveArguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        let mut file = self.input.open()?;
        // As a JSON array, the name is not split at a comma.
        file.request.set("engines", &serde_json::json!([self.engine]).to_string())?;
        plan(file, &self.outputs, client)
    }
}

impl AllocateArguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        let mut file = self.input.open()?;
        file.request.set("only_packs", "true")?;
        plan(file, &self.outputs, client)
    }
}

/// Makes the plan that the request asks for, writes it and prints it. Finding none is an error.
fn plan(file: Opened<'_>, outputs: &Outputs, client: &Client) -> Result<()> {
    outputs.check(&file.paths(), || file.kind())?;
    let time_limit = Limits::from(&file.request).seconds();
    let control = client.control_for_race(file.name, outputs.quiet, time_limit);
    let solution = planning::plan(&file.request, &control)?;
    // Dropping the control erases the panel of progress, which must go before the result is printed.
    drop(control);
    outputs.deliver(|format| solution.render(format), || solution.to_text(width()))?;
    solution.require_plan()
}
