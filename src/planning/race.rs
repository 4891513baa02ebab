//! Racing engines on one instance.

use std::sync::Arc;
use std::time::Instant;

use prepack_race::{Entrant, Objective, Race, Sense, StopReason};

use super::control::{Control, Event};
use super::instance::Instance;
use super::limits::Limits;
use super::selection::opening::with_opening_shares;
use super::solution::Solution;
use crate::error::{Error, Note, Result};
use crate::family::dispatch::with_family;
use crate::family::interface::{Family, PlanFiles, Racing};
use crate::family::plan_file::{read_checked, summarise};
use crate::io::numbers::Real;
use crate::io::source::Source;
use crate::io::summary::Baseline;

/// The part of the limits that allocating a baseline's packs may take.
const BASELINE_SHARE: f64 = 0.3;

/// How to run a race.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RaceOptions {
    /// What bounds and seeds it.
    pub limits: Limits,
    /// The engines to run, by name; all of them if it is empty.
    pub engines: Vec<String>,
    /// Parameters as `KEY=VALUE`, for a race of one engine.
    pub set: Vec<String>,
    /// Gives the engines equal time and no sight of each other's plans.
    pub independent: bool,
    /// Ends the race as soon as a plan is this good.
    pub target: Option<f64>,
    /// An earlier plan. The race starts from its packs, and reports the saving against them.
    pub baseline: Option<Source>,
    /// When the time limit began, if it is to cover what came before, such as reading the instance.
    pub started: Option<Instant>,
}

/// Races the engines, and returns the best plan. Finding none is not an error: see [`Solution::require_plan`].
pub fn race(instance: &Instance, options: &RaceOptions, control: &Control) -> Result<Solution> {
    options.limits.validate()?;
    with_family!(instance.kind(), F => race_family::<F>(instance, options, control))
}

/// Allocates a pre-pack instance's fixed packs at least cost, and designs none.
pub fn allocate(instance: &Instance, options: &RaceOptions, control: &Control) -> Result<Solution> {
    with_family!(instance.kind(), F => allocate_family::<F>(instance, options, control))
}

fn allocate_family<F: Family>(instance: &Instance, options: &RaceOptions, control: &Control) -> Result<Solution> {
    let allocation = instance.typed::<F>().allocation()?;
    let mut options = options.clone();
    if options.engines.is_empty() {
        options.engines = allocation.engines.into_iter().map(str::to_owned).collect();
    }
    match allocation.restricted {
        Some(restricted) => race(&Instance::of(restricted).made_like(instance), &options, control),
        None => race(instance, &options, control),
    }
}

fn race_family<F: Family>(any: &Instance, options: &RaceOptions, control: &Control) -> Result<Solution> {
    let (instance, mut notes) = (any.typed::<F>(), Vec::new());
    let limits = &options.limits.lengthened(instance.time_factor());
    let started = options.started.unwrap_or_else(Instant::now);
    let entrants = with_opening_shares(entrants::<F>(options, control)?, &*instance);
    let mut race = Race::new(Arc::clone(&instance), entrants).independent(options.independent).started_at(started);
    if let Some(target) = options.target {
        race = race.target(whole_target(target * instance.scale() as f64, F::SENSE)?);
    }
    let mut baseline = None;
    if let Some(source) = &options.baseline
        && let Some((objective, plan)) = price_baseline(&*instance, source, limits, control)?
    {
        baseline = Some(objective);
        match instance.check(&plan) {
            Ok(_) => race = race.start_from(plan).map_err(Error::failed)?,
            Err(fault) => notes.push(Note::warning(format!(
                "The baseline is priced but not started from, since under today's rules {fault}"
            ))),
        }
    }
    notes.iter().for_each(|note| control.note(note.clone()));

    let race = limits.apply(race, &control.stop);
    let outcome = race.run_observed(|standings| control.tell(Event::Standings { standings, scale: instance.scale() }));

    let mut objectives = outcome.trace.iter().filter_map(|step| step.objective);
    if outcome.stop_reason == StopReason::Stall
        && baseline.is_none()
        && objectives.next() == outcome.standings.objective
    {
        let note = Note::warning("the race stopped at its very first plan")
            .advise("a longer {stall} may find a far better one");
        control.note(note.clone().after("warning: "));
        notes.push(note);
    }
    let mut summary = summarise(&*instance, &outcome, limits.seed);
    summary.baseline = baseline.zip(summary.objective).map(|(objective, found)| Baseline {
        objective,
        saving: if F::SENSE == Sense::Minimise { objective.minus(found) } else { found.minus(objective) },
    });
    let mut solution = Solution::new::<F>(any, summary, outcome.plan);
    solution.typed_notes().iter().for_each(|warning| control.note(warning.clone().after("warning: ")));
    notes.into_iter().for_each(|note| solution.add_note(note));
    solution.infeasibility = outcome.infeasibility;
    solution.made_with = solution.made_with.with_limits(limits).with(options.settings());
    Ok(solution)
}

impl RaceOptions {
    /// Those beside the limits, for a report.
    fn settings(&self) -> impl Iterator<Item = (&'static str, String)> {
        let baseline = self.baseline.as_ref().and_then(|source| source.path.file_name());
        let all = [
            ("engines", self.engines.join(", ")),
            ("set", self.set.join(", ")),
            ("independent", if self.independent { "true" } else { "" }.to_owned()),
            ("target", self.target.map(|target| target.to_string()).unwrap_or_default()),
            ("baseline", baseline.unwrap_or_default().display().to_string()),
        ];
        all.into_iter().filter(|setting| !setting.1.is_empty())
    }
}

fn entrants<F: Racing>(options: &RaceOptions, control: &Control) -> Result<Vec<Entrant<F>>> {
    match (options.engines.as_slice(), options.set.as_slice()) {
        (names, []) => control.roster.chosen(names),
        ([name], settings) => Ok(vec![control.roster.configured(name, settings)?]),
        _ => Err(Note::in_option("set", "parameters can be set only when one engine is named")
            .advise("name it with {engines=NAME}")
            .into()),
    }
}

/// The worst whole objective that is as good as the target.
fn whole_target(target: f64, sense: Sense) -> Result<Objective> {
    match sense {
        _ if target.is_nan() => Err(Error::input("target: it is not a number")),
        Sense::Minimise => Ok((target + 1e-6).floor() as Objective),
        Sense::Maximise => Ok((target - 1e-6).ceil() as Objective),
    }
}

/// The baseline's objective on today's instance, with the plan that attains it; none if the job was stopped first.
fn price_baseline<F: Racing + PlanFiles>(
    instance: &F,
    source: &Source,
    limits: &Limits,
    control: &Control,
) -> Result<Option<(Real, F::Plan)>> {
    let Some(restricted) = instance.restricted_to(source)?.map(Arc::new) else {
        let checked = read_checked(instance, source).map_err(Error::into_input)?;
        return Ok(Some((checked.summary.objective.unwrap_or_default(), checked.plan)));
    };
    let race = Race::new(Arc::clone(&restricted), F::engines());
    let outcome = limits.share(BASELINE_SHARE).apply(race, &control.stop).run();
    let summary = summarise(&*restricted, &outcome, limits.seed);
    let plan = outcome.plan.map(|plan| instance.plan_from_wire(restricted.plan_to_wire(&plan)));
    match summary.objective.zip(plan) {
        None if !control.stop.is_stopped() => Err(source.error(format!("with its packs {}", summary.why_no_plan()))),
        priced => Ok(priced),
    }
}
