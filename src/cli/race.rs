//! `race`, `solve` and `allocate`.

use std::path::PathBuf;
use std::time::Instant;

use super::client::Client;
use super::input::{Input, Opened};
use super::limits::LimitFlags;
use super::outputs::Outputs;
use super::terminal::width;
use crate::error::Result;
use crate::planning::{self, Control, Instance, RaceOptions, Solution, Source};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack race example
  prepack race demand.xlsx --settings settings.toml --time-limit 60 -o plan.json -o buy.xlsx -o report.html
  prepack race demand.csv --capacities 6,8 --max-pack-types 4 --understock-cost 10 --overstock-cost 1")]
pub(super) struct RaceArguments {
    /// The engines to run [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    engines: Vec<String>,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
#[command(after_help = "Example:
  prepack solve instances/tees.json --engine matheuristic --set strategy=most-similar")]
pub(super) struct SolveArguments {
    /// The engine to run; `prepack engines` lists them
    #[arg(long, value_name = "NAME")]
    engine: String,
    /// Change one of its parameters
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack allocate instances/vendor.json
  prepack allocate demand.csv --settings settings.toml --packs plan.json -o allocation.xlsx")]
pub(super) struct AllocateArguments {
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
struct Common {
    /// Give the engines equal time and no sight of each other's plans
    #[arg(long)]
    independent: bool,
    /// Start from this plan's packs, such as last season's, and report the saving against them
    #[arg(long, value_name = "PLAN")]
    baseline: Option<PathBuf>,
    /// Stop as soon as a plan is this good
    #[arg(long, value_name = "OBJECTIVE")]
    target: Option<f64>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    outputs: Outputs,
}

impl RaceArguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        let (options, file) = self.common.open(&self.engines, &[])?;
        self.common.run(planning::race, &file.read(self.common.outputs.quiet)?, &options, client)
    }
}

impl SolveArguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        let (options, file) = self.common.open(std::slice::from_ref(&self.engine), &self.set)?;
        self.common.run(planning::race, &file.read(self.common.outputs.quiet)?, &options, client)
    }
}

impl AllocateArguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        let (options, file) = self.common.open(&[], &[])?;
        let instance = file.read_for_allocation(self.common.outputs.quiet)?;
        self.common.run(planning::allocate, &instance, &options, client)
    }
}

type Job = fn(&Instance, &RaceOptions, &Control) -> Result<Solution>;

impl Common {
    fn open(&self, engines: &[String], set: &[String]) -> Result<(RaceOptions, Opened<'_>)> {
        let (started, file) = (Some(Instant::now()), self.input.open()?);
        self.outputs.check(&file.paths(), file.kind)?;
        let options = RaceOptions {
            limits: self.limits.limits(),
            engines: engines.to_vec(),
            set: set.to_vec(),
            independent: self.independent,
            target: self.target,
            baseline: self.baseline.as_ref().map(Source::open).transpose()?,
            started,
        };
        Ok((options, file))
    }

    fn run(&self, job: Job, instance: &Instance, options: &RaceOptions, client: &Client) -> Result<()> {
        client.stop_on_signals();
        let solution = job(instance, options, &client.control(self.outputs.quiet, options.limits.seconds()))?;
        self.outputs.deliver(|format| solution.render(format), || solution.to_text(width()))?;
        solution.require_plan()
    }
}
