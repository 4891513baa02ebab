//! `race` and `solve`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use prepack_race::{Entrant, Race};

use super::input::Input;
use super::limits::Limits;
use super::roster::Roster;
use crate::error::{Error, Kind, Result};
use crate::family::{Family, with_family};
use crate::io::output::{check_writable, print, write_file};
use crate::io::plan_file::{self, Summary};
use crate::io::source::Source;
use crate::report::progress::Progress;
use crate::report::result;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack race instances/tees.json
  prepack race instances/tees.json --time-limit 60 --engines cp,milp -o plan.json")]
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
struct Common {
    /// Give the engines equal time and no sight of each other's plans
    #[arg(long)]
    independent: bool,
    /// Print the plan as JSON, and nothing else, to standard output
    #[arg(long)]
    json: bool,
    /// Write the plan to this file
    #[arg(short, long, value_name = "PLAN")]
    output: Option<PathBuf>,
    /// Show no progress
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    limits: Limits,
}

impl RaceArguments {
    pub fn run(&self, roster: &Roster) -> Result<()> {
        let (started, (source, kind)) = (Instant::now(), self.common.input.open()?);
        with_family!(kind, F => self.common.run::<F>(source, roster.chosen(&self.engines)?, started))
    }
}

impl SolveArguments {
    pub fn run(&self, roster: &Roster) -> Result<()> {
        let (started, (source, kind)) = (Instant::now(), self.common.input.open()?);
        with_family!(kind, F => self.common.run::<F>(source, vec![roster.configured(&self.engine, &self.set)?], started))
    }
}

impl Common {
    fn run<F: Family>(&self, source: Source, entrants: Vec<Entrant<F>>, started: Instant) -> Result<()> {
        if let Some(path) = &self.output {
            check_writable(path, &[&self.input.file])?;
        }
        let instance: Arc<F> = Arc::new(self.input.read(source, self.quiet)?);
        let race = Race::new(Arc::clone(&instance), entrants).independent(self.independent).started_at(started);
        let mut progress = (!self.quiet).then(|| Progress::new(instance.scale(), self.limits.seconds()));
        let outcome = self.limits.apply(race).run_observed(|standings| {
            progress.iter_mut().for_each(|progress| progress.show(standings));
        });
        drop(progress);

        let (summary, plan) = (Summary::of(&*instance, &outcome, self.limits.seed), outcome.plan.as_deref());
        let json = || plan_file::to_bytes::<F>(&summary, plan);
        let saved = self.output.as_ref().map_or(Ok(()), |path| write_file(path, &json()));
        // If the file could not be written, standard output is the plan's last chance.
        match self.json || saved.is_err() {
            true => print(json())?,
            false => print(result::to_text(&*instance, &summary, plan))?,
        }
        saved.map_err(|error| Error::failed(format!("{error}; the plan is on standard output")))?;
        if plan.is_some() { Ok(()) } else { Err(no_plan(&summary)) }
    }
}

fn no_plan(summary: &Summary) -> Error {
    let excuses =
        summary.engines.iter().filter_map(|row| Some(format!("{} {}: {}", row.name, row.ended, row.reason.as_ref()?)));
    let message = match &summary.reason {
        Some(reason) => format!("the instance is infeasible: {reason}"),
        None => excuses.fold(format!("no plan was found ({})", summary.ended), |all, one| format!("{all}; {one}")),
    };
    Error::new(Kind::NoPlan, message)
}
