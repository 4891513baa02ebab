//! The commands that make a plan: `race` with every engine, `solve` with one, and `allocate` with given packs.

use super::client::Client;
use super::flags::{ToPlan, ToSolve};
use super::input::{Input, Opened};
use super::outputs::Outputs;
use super::terminal::{print, width};
use crate::error::{Error, Result};
use crate::planning::{self, Limits, Request};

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
    outputs: PlanOutputs,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack solve instances/tees.json --engine matheuristic --set strategy=most-similar
  prepack solve instances/tees.json --command 'mine=python3 mine.py {instance} {seed}'")]
pub(super) struct SolveArguments {
    /// The engine to run; `prepack engines` lists them [default: the program of --command]
    #[arg(long, value_name = "NAME", required_unless_present = "command")]
    engine: Option<String>,
    #[command(flatten)]
    input: Input<ToSolve>,
    #[command(flatten)]
    outputs: PlanOutputs,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack allocate instances/vendor.json
  prepack allocate demand.csv --settings settings.toml --packs plan.json -o allocation.xlsx")]
pub(super) struct AllocateArguments {
    #[command(flatten)]
    input: Input<ToPlan>,
    #[command(flatten)]
    outputs: PlanOutputs,
}

#[derive(clap::Args)]
struct PlanOutputs {
    #[command(flatten)]
    result: Outputs,
    /// Print each better plan as a line of JSON when it is found, as a program for --command does
    #[arg(long, conflicts_with = "json", help_heading = "Output")]
    json_lines: bool,
}

impl RaceArguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        plan(self.input.open()?, &self.outputs, client)
    }
}

impl SolveArguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        let mut file = self.input.open()?;
        let engine = self.engine_among(&file.request)?;
        // As a JSON array, the name is not split at a comma.
        file.request.set("engines", &serde_json::json!([engine]).to_string())?;
        plan(file, &self.outputs, client)
    }

    /// The one engine to run. If the request has programs, it must be one of them.
    fn engine_among(&self, request: &Request) -> Result<String> {
        let programs = planning::program_names(request)?;
        match (&self.engine, programs.as_slice()) {
            (Some(engine), _) if programs.is_empty() || programs.contains(engine) => Ok(engine.clone()),
            (None, [only]) => Ok(only.clone()),
            _ => Err(Error::input(format!(
                "solve runs one engine, so --engine must name a program of --command: {}. `race --engines` runs several",
                programs.join(", ")
            ))),
        }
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
fn plan(file: Opened<'_>, PlanOutputs { result: outputs, json_lines }: &PlanOutputs, client: &Client) -> Result<()> {
    outputs.check(&file.paths(), || file.kind())?;
    let time_limit = Limits::from(&file.request).seconds();
    let mut control = client.control_for_race(file.name, outputs.quiet, time_limit);
    if *json_lines {
        // The race goes on without a reader, since its files are still to be written.
        control = control.on_json_line(|line| drop(print(format!("{line}\n"))));
    }
    let solution = planning::plan(&file.request, &control)?;
    // Dropping the control erases the panel of progress, which must go before the result is printed.
    drop(control);
    let text = || if *json_lines { String::new() } else { solution.to_text(width()) };
    outputs.deliver(|format| solution.render(format), text)?;
    solution.require_plan()
}
