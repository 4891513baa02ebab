//! Takes a request to its result.

use std::time::Instant;

use super::control::{Control, Event};
use super::instance::Instance;
use super::limits::Limits;
use super::program::ProgramCommand;
use super::race::{RaceOptions, allocate, race};
use super::reading::{read_request, read_watched};
use super::solution::Solution;
use crate::error::Result;
use crate::family::dispatch::with_family;
use crate::family::interface::Sweeping;
use crate::request::Request;

/// The part of the request's limits that each point of a comparison gets.
const SHARE_OF_A_POINT: f64 = 0.2;

/// Makes the plan that a request asks for. It forecasts first if `forecast` is on, and allocates the given packs if
/// `only_packs` is. Otherwise it races on the demand as it stands. The time limit covers the reading too.
///
/// Finding no plan is not an error: see [`Solution::require_plan`].
pub fn plan(request: &Request, control: &Control) -> Result<Solution> {
    let started = Instant::now();
    let control = &control.with_programs_of(request)?;
    let options = RaceOptions { started: Some(started), ..race_options(request)? };
    let instance = read_watched(request, control)?;
    control.tell(Event::Read { outline: &instance.outline(), notes: instance.typed_notes() });
    let solution = if request.is_on("only_packs") {
        allocate(&instance, &options, control)?
    } else {
        race(&instance, &options, control)?
    };
    Ok(solution.made_for(request))
}

fn race_options(request: &Request) -> Result<RaceOptions> {
    Ok(RaceOptions {
        limits: request.into(),
        engines: engines_of(request)?,
        set: request.value("set").unwrap_or_default(),
        independent: request.is_on("independent"),
        target: request.value("target"),
        baseline: request.open("baseline")?,
        started: None,
    })
}

/// The engines that the request names. If it names some, but none of its programs, those race too.
fn engines_of(request: &Request) -> Result<Vec<String>> {
    let mut engines: Vec<String> = request.value("engines").unwrap_or_default();
    let programs = program_names(request)?;
    if !engines.is_empty() && programs.iter().all(|program| !engines.contains(program)) {
        engines.extend(programs);
    }
    Ok(engines)
}

/// The names of the outside programs that the request's `command` enters.
pub fn program_names(request: &Request) -> Result<Vec<String>> {
    let commands: Vec<String> = request.value("command").unwrap_or_default();
    Ok(ProgramCommand::parse_all(&commands)?.into_iter().map(|program| program.name).collect())
}

/// A plan for each of several numbers of pack types around the request's own, each with that number.
///
/// Each is searched from scratch, for a fifth of the request's limits, so that none gains by the others' time. If it
/// is stopped, it returns only the numbers that had all of that.
pub fn compare_pack_types(request: &Request, control: &Control) -> Result<Vec<(usize, Solution)>> {
    let control = &control.with_programs_of(request)?;
    let original = read_request(request)?;
    let counts = with_family!(original.kind(), F => original.typed::<F>().pack_types_to_compare())?;
    let limits = Limits::from(request).share(SHARE_OF_A_POINT);
    let options = RaceOptions { limits, target: None, baseline: None, ..race_options(request)? };
    control.tell(Event::JobsBegun(counts.len()));
    let mut points: Vec<(usize, Solution)> = Vec::new();
    for types in counts {
        let mut request = request.clone();
        request.set("max_pack_types", &types.to_string())?;
        let variant =
            with_family!(original.kind(), F => original.typed::<F>().with_pack_types(types).map(Instance::of))?;
        let instance = variant.made_like(&original);
        let found = race(&instance, &options, control)?;
        if control.is_stopped() {
            break;
        }
        // A plan with fewer pack types is valid here too, so more types never cost more.
        let best = match points.last() {
            Some((_, fewer)) => found.or_the_plan_of(fewer),
            None => found,
        };
        points.push((types, best.made_for(&request)));
        control.tell(Event::JobEnded(None));
    }
    Ok(points)
}
