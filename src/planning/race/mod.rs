//! Racing engines on one instance.

mod baseline;
mod options;

use std::sync::Arc;
use std::time::Instant;

use prepack_race::{Outcome, Race, Standings, StopReason};

pub use options::RaceOptions;

use super::control::{Control, Event};
use super::instance::Instance;
use super::program::{Announcer, refuted_claims};
use super::selection::opening::with_opening_shares;
use super::solution::Solution;
use crate::error::{Error, Note, Result};
use crate::family::certifying::with_certificate;
use crate::family::dispatch::with_family;
use crate::family::interface::Family;
use crate::family::plan_file::summarise;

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
    if options.engines.is_empty() && !allocation.engines.is_empty() {
        options.engines = allocation.engines.into_iter().map(str::to_owned).collect();
        options.engines.extend(control.roster.programs().iter().map(|program| program.name.clone()));
    }
    match allocation.restricted {
        Some(restricted) => race(&Instance::of(restricted).made_like(instance), &options, control),
        None => race(instance, &options, control),
    }
}

fn race_family<F: Family>(untyped: &Instance, options: &RaceOptions, control: &Control) -> Result<Solution> {
    let instance = untyped.typed::<F>();
    let limits = options.limits.lengthened(instance.time_factor());
    let mut race = new_race(&instance, options, control)?;
    let mut race_warnings = Vec::new();

    let mut baseline_objective = None;
    if let Some(source) = &options.baseline
        && let Some(priced) = baseline::price(&*instance, source, &limits, control)?
    {
        baseline_objective = Some(priced.objective);
        if let Err(fault) = instance.check(&priced.plan) {
            let text = format!("The baseline is priced but not started from, since under today's rules {fault}");
            let warning = Note::warning(text);
            control.note(warning.clone());
            race_warnings.push(warning);
        } else {
            race = race.start_from(priced.plan).map_err(Error::failed)?;
        }
    }

    let race = limits.apply(race, &control.stop);
    let (outcome, certificate) = with_certificate(&*instance, || run(race, &instance, control));
    if baseline_objective.is_none() && stalled_at_first_plan(&outcome) {
        let warning = Note::warning("the race stopped at its very first plan")
            .advise("a longer {stall} may find a far better one");
        control.note(warning.clone().after("warning: "));
        race_warnings.push(warning);
    }

    let mut summary = summarise(&*instance, &outcome, limits.seed);
    summary.certificate = certificate;
    if let (Some(objective), Some(found)) = (baseline_objective, summary.objective) {
        summary.baseline = Some(baseline::compare(objective, found, F::SENSE));
    }
    for warning in refuted_claims(&*instance, &summary) {
        control.note(warning.clone().after("warning: "));
        race_warnings.push(warning);
    }
    if let Some(listener) = &control.line_listener {
        Announcer::new(&*instance, &**listener).finish(&summary, outcome.plan.as_deref());
    }
    let mut solution = Solution::new::<F>(untyped, summary, outcome.plan);
    // So far the solution has only its plan's warnings. The user has been told of the race's.
    for warning in solution.typed_notes() {
        control.note(warning.clone().after("warning: "));
    }
    for warning in race_warnings {
        solution.add_note(warning);
    }
    solution.infeasibility = outcome.infeasibility;
    solution.made_with = solution.made_with.with_limits(&limits).with(options.settings());
    Ok(solution)
}

/// The race that the options ask for, as yet without its limits and its baseline.
fn new_race<F: Family>(instance: &Arc<F>, options: &RaceOptions, control: &Control) -> Result<Race<F>> {
    let started = options.started.unwrap_or_else(Instant::now);
    let roster = control.roster.prepared_for(&**instance)?;
    let entrants = with_opening_shares(options.entrants::<F>(&roster)?, &**instance);
    let has_only_programs = entrants.iter().all(|entrant| roster.program(entrant.engine().name()).is_some());
    let mut race = Race::new(Arc::clone(instance), entrants).independent(options.independent);
    // A program reads the instance for itself, and must not pay for that twice.
    race = if has_only_programs { race.started_with_lanes() } else { race.started_at(started) };
    if let Some(target) = options.whole_target(&**instance)? {
        race = race.target(target);
    }
    if let Some(plan) = instance.earlier_plan().filter(|plan| instance.check(plan).is_ok()) {
        race = race.start_from(plan).map_err(Error::failed)?;
    }
    Ok(race)
}

/// Runs the race, and tells the control's listeners how it goes.
fn run<F: Family>(race: Race<F>, instance: &Arc<F>, control: &Control) -> Outcome<F::Plan> {
    let tell = |standings: &Standings| control.tell(Event::Standings { standings, scale: instance.scale() });
    let Some(listener) = &control.line_listener else { return race.run_observed(tell) };
    let mut announcer = Announcer::new(&**instance, &**listener);
    race.run_streaming(|standings, better_plan| {
        announcer.update(standings, better_plan);
        tell(standings);
    })
}

fn stalled_at_first_plan<Plan>(outcome: &Outcome<Plan>) -> bool {
    let first_objective = outcome.trace.iter().find_map(|milestone| milestone.objective);
    outcome.stop_reason == StopReason::Stall && first_objective == outcome.standings.objective
}
