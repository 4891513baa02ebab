//! `race`, `solve` and `allocate`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use prepack_race::{Entrant, Race, Sense};
use prepack_retail::Instance;

use super::input::Input;
use super::limits::Limits;
use super::outputs::Outputs;
use super::roster::Roster;
use crate::error::{Error, Kind, Result};
use crate::family::retail::read_for_allocation;
use crate::family::{Family, with_family};
use crate::io::numbers::Real;
use crate::io::output::say;
use crate::io::plan_file::{Baseline, Summary, read_checked};
use crate::io::source::Source;
use crate::report::document::Document;
use crate::report::progress::Progress;
use crate::report::result;

/// The part of the limits that allocating a baseline's packs may take.
const BASELINE_SHARE: f64 = 0.3;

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
    /// Allocate this plan's packs in place of the instance's fixed_packs
    #[arg(long, value_name = "PLAN")]
    packs: Option<PathBuf>,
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
    limits: Limits,
    #[command(flatten)]
    outputs: Outputs,
}

impl RaceArguments {
    pub fn run(&self, roster: &Roster) -> Result<()> {
        let (started, (source, kind)) = (Instant::now(), self.common.open()?);
        with_family!(kind, F => {
            let entrants = roster.chosen::<F>(&self.engines)?;
            self.common.run(self.common.input.read(source, self.common.outputs.quiet)?, entrants, started)
        })
    }
}

impl SolveArguments {
    pub fn run(&self, roster: &Roster) -> Result<()> {
        let (started, (source, kind)) = (Instant::now(), self.common.open()?);
        with_family!(kind, F => {
            let entrant = roster.configured::<F>(&self.engine, &self.set)?;
            self.common.run(self.common.input.read(source, self.common.outputs.quiet)?, vec![entrant], started)
        })
    }
}

impl AllocateArguments {
    pub fn run(&self, roster: &Roster) -> Result<()> {
        let (started, (source, _)) = (Instant::now(), self.common.open()?);
        let (input, packs) = (&self.common.input, self.packs.as_deref().map(Source::open).transpose()?);
        let read = |notes: &mut Vec<String>| read_for_allocation(&source, packs.as_ref(), &input.options, notes);
        let instance: Instance = input.announce(self.common.outputs.quiet, read)?;
        self.common.run(instance, roster.chosen(&["search".to_owned(), "milp".to_owned()])?, started)
    }
}

impl Common {
    fn open(&self) -> Result<(Source, crate::family::Kind)> {
        let (source, kind) = self.input.open()?;
        self.outputs.check(&self.input.paths(), kind).map(|()| (source, kind))
    }

    fn run<F: Family>(&self, instance: F, entrants: Vec<Entrant<F>>, started: Instant) -> Result<()> {
        let instance = Arc::new(instance);
        let mut race = Race::new(Arc::clone(&instance), entrants).independent(self.independent).started_at(started);
        if let Some(target) = self.target.map(|target| target * instance.scale() as f64) {
            race =
                race.target(
                    if F::SENSE == Sense::Minimise { (target + 1e-6).floor() } else { (target - 1e-6).ceil() } as i64
                );
        }
        let mut baseline = None;
        if let Some(path) = &self.baseline {
            let (objective, plan) = self.price_baseline(&*instance, &Source::open(path)?)?;
            baseline = Some(objective);
            match instance.check(&plan) {
                Ok(_) => race = race.start_from(plan).map_err(Error::failed)?,
                Err(fault) => {
                    say(format!("The baseline is priced but not started from, since under today's rules {fault}"))
                }
            }
        }
        let mut progress = (!self.outputs.quiet).then(|| Progress::new(instance.scale(), self.limits.seconds()));
        let outcome = self.limits.apply(race).run_observed(|standings| {
            progress.iter_mut().for_each(|progress| progress.show(standings));
        });
        drop(progress);

        let (mut summary, plan) = (Summary::of(&*instance, &outcome, self.limits.seed), outcome.plan.as_deref());
        summary.baseline = baseline.zip(summary.objective).map(|(objective, found)| Baseline {
            objective,
            saving: if F::SENSE == Sense::Minimise { objective.minus(found) } else { found.minus(objective) },
        });
        let document = Document { instance: &*instance, summary: &summary, plan, sweep: None };
        self.outputs.deliver(|format| document.render(format), || result::to_text(&*instance, &summary, plan))?;
        if plan.is_some() { Ok(()) } else { Err(Error::new(Kind::NoPlan, summary.why_no_plan())) }
    }

    /// The baseline's objective on today's instance, with the plan that attains it.
    fn price_baseline<F: Family>(&self, instance: &F, source: &Source) -> Result<(Real, F::Plan)> {
        let Some(restricted) = instance.restricted_to(source)?.map(Arc::new) else {
            let checked = read_checked(instance, source).map_err(Error::input)?;
            return Ok((checked.summary.objective.unwrap_or_default(), checked.plan));
        };
        let outcome = self.limits.share(BASELINE_SHARE).apply(Race::new(Arc::clone(&restricted), F::engines())).run();
        let summary = Summary::of(&*restricted, &outcome, self.limits.seed);
        let plan = outcome.plan.map(|plan| instance.plan_from_wire(restricted.plan_to_wire(&plan)));
        summary.objective.zip(plan).ok_or_else(|| source.error(format!("with its packs {}", summary.why_no_plan())))
    }
}
