//! The `irace` command, which sets up the irace package to tune an engine, and makes the runs that it asks for.

use std::path::PathBuf;

use super::client::Client;
use super::flags::{Flags, ToRun, ToSweep};
use super::terminal::{print, say};
use crate::error::{Error, Result};
use crate::planning::Limits;
use crate::research::{self, IraceOptions};

#[derive(clap::Args)]
#[command(after_help = "Example:
  prepack irace setup instances/tees.json --engine memetic --time-limit 1 -o tuning
  cd tuning && Rscript -e 'irace::irace.cmdline()'")]
pub(super) struct Arguments {
    #[command(subcommand)]
    step: Step,
}

#[derive(clap::Subcommand)]
enum Step {
    /// Write a scenario, the engine's parameter file and a target runner
    Setup(Box<Setup>),
    /// The target runner's command: run once, and print the cost and nothing else
    Run(Trial),
}

#[derive(clap::Args)]
struct Setup {
    /// Training instances, or folders of them
    #[arg(required = true)]
    instances: Vec<PathBuf>,
    /// The engine to tune
    #[arg(long, value_name = "NAME", required_unless_present = "command")]
    engine: Option<String>,
    /// An outside program to tune. Its command declares each parameter, as {tabu=7:1..50} or {start=greedy|random}
    #[arg(long, value_name = "NAME=COMMAND")]
    command: Option<String>,
    /// The runs that irace may make
    #[arg(long, value_name = "N", default_value_t = 1000)]
    budget: u32,
    /// The folder to write
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    flags: Flags<ToSweep>,
}

#[derive(clap::Args)]
struct Trial {
    /// The engine to run
    #[arg(long, value_name = "NAME")]
    engine: String,
    /// The outside program that --engine names, if it is one
    #[arg(long, value_name = "NAME=COMMAND")]
    command: Option<String>,
    /// What irace passes: CONFIGURATION_ID INSTANCE_ID SEED INSTANCE KEY=VALUE...
    #[arg(last = true, required = true, num_args = 4..)]
    call: Vec<String>,
    #[command(flatten)]
    limits: Flags<ToRun>,
}

impl Arguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        match &self.step {
            Step::Setup(setup) => setup.run(client),
            Step::Run(trial) => trial.run(client),
        }
    }
}

impl Setup {
    fn run(&self, client: &Client) -> Result<()> {
        let request = self.flags.request()?;
        let (engine, command) = self.engine_and_command()?;
        let options = IraceOptions {
            engine,
            command,
            budget: self.budget,
            limits: Limits::from(&request),
            read: request.into(),
            program: client.program.clone(),
        };
        let quiet = true;
        research::irace_setup(&self.instances, &self.output, &options, &client.control(quiet))?;
        say(format!("Now run irace in {}: Rscript -e 'irace::irace.cmdline()'", self.output.display()));
        Ok(())
    }

    /// The name of what is tuned, and its command line if it is a program.
    fn engine_and_command(&self) -> Result<(String, Option<String>)> {
        let Some(text) = &self.command else { return Ok((self.engine.clone().unwrap_or_default(), None)) };
        let (name, line) = text.split_once('=').ok_or_else(|| Error::input(format!("`{text}` is not NAME=COMMAND")))?;
        if self.engine.as_ref().is_some_and(|engine| engine != name.trim()) {
            return Err(Error::input("irace tunes one engine, and --engine names another than --command does"));
        }
        Ok((name.trim().to_owned(), Some(line.to_owned())))
    }
}

impl Trial {
    fn run(&self, client: &Client) -> Result<()> {
        client.stop_on_signals();
        let limits = Limits::from(&self.limits.request()?);
        let control = client.silent_control.clone().with_programs(self.command.as_slice())?;
        let cost = research::irace_run(&self.engine, &self.call, &limits, &control)?;
        print(cost)
    }
}
