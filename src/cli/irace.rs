//! `irace`: tuning an engine's parameters with the irace package.

use std::path::PathBuf;

use super::client::Client;
use super::flags::{Flags, ToRun, ToSweep};
use super::terminal::{print, say};
use crate::error::Result;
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
    Run(Run),
}

#[derive(clap::Args)]
struct Setup {
    /// Training instances, or folders of them
    #[arg(required = true)]
    instances: Vec<PathBuf>,
    /// The engine to tune
    #[arg(long, value_name = "NAME")]
    engine: String,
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
struct Run {
    /// The engine to run
    #[arg(long, value_name = "NAME")]
    engine: String,
    /// What irace passes: CONFIGURATION_ID INSTANCE_ID SEED INSTANCE KEY=VALUE...
    #[arg(last = true, required = true, num_args = 4..)]
    call: Vec<String>,
    #[command(flatten)]
    limits: Flags<ToRun>,
}

impl Arguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        match &self.step {
            Step::Setup(setup) => {
                let request = setup.flags.request()?;
                let (limits, read, program) = ((&request).into(), request.into(), client.program.clone());
                let options =
                    IraceOptions { engine: setup.engine.clone(), budget: setup.budget, limits, read, program };
                research::irace_setup(&setup.instances, &setup.output, &options, &client.control(true, None))?;
                say(format!("Now run irace in {}: Rscript -e 'irace::irace.cmdline()'", setup.output.display()));
                Ok(())
            }
            Step::Run(run) => {
                client.stop_on_signals();
                print(research::irace_run(&run.engine, &run.call, &(&run.limits.request()?).into(), &client.base)?)
            }
        }
    }
}
