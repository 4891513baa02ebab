//! What a reader must know before trusting the tables: false claims, new best values, and unequal terms.

use std::fmt;

use super::results::Results;
use super::run::{Meter, Run};
use super::tables::{Verdict, claims_on};
use crate::report::words::{counted, first_few, gap};
use crate::research::record::{Record, State};

/// A plan is late if it came after this many times the time limit, and a tenth of a second more.
const LATE: f64 = 1.5;

/// A run that ended before this part of its time limit was not stopped by the clock.
const EARLY: f64 = 0.95;

pub(super) struct Warning {
    /// Whether two results contradict each other, or a comparison is unfair.
    pub is_alarm: bool,
    text: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", if self.is_alarm { "WARNING" } else { "Note" }, self.text)
    }
}

/// The alarms, and then the notes.
pub(super) fn warnings(results: &Results) -> Vec<Warning> {
    let alarms = (0..results.instances.len()).flat_map(|instance| contradictions(results, instance));
    let alarms = alarms.chain(engines_stopped_early(results));
    let notes = [
        new_best_values(results),
        unequal_limits(results),
        namesakes(results),
        late_plans(results),
        estimates(results),
    ];
    let mut warnings: Vec<Warning> = alarms.map(|text| Warning { is_alarm: true, text }).collect();
    warnings.extend(notes.into_iter().flatten().map(|text| Warning { is_alarm: false, text }));
    warnings
}

/// The names of the configurations that have such a run on an instance.
fn names_with(results: &Results, instance: usize, holds: impl Fn(&Run) -> bool) -> Vec<String> {
    let configurations = 0..results.configurations.len();
    let with_run = configurations.filter(|&configuration| results.entered(instance, configuration).any(&holds));
    with_run.map(|configuration| results.name(configuration).to_owned()).collect()
}

/// Says who found an instance's best plan, as in "search found 42".
fn best_finding(results: &Results, instance: usize) -> String {
    let best = results.references[instance].best_found;
    let finders = names_with(results, instance, |run| run.objective() == best);
    format!("{} found {}", first_few(&finders), best.unwrap_or_default())
}

fn contradictions(results: &Results, instance: usize) -> Vec<String> {
    let reference = &results.references[instance];
    let mut texts = Vec::new();
    if let Some(entry) = &reference.on_record {
        let is_beaten = |value: f64| reference.best_found.is_some_and(|found| reference.beats_record(found, value));
        let advice = "Either the record is wrong, or it is of another instance";
        let finding = best_finding(results, instance);
        if let Some(best) = entry.best.filter(|best| entry.proven && is_beaten(best.0)) {
            texts.push(format!("{finding}, which BEATS THE PROVEN OPTIMUM of {best} on record. {advice}"));
        } else if let Some(bound) = entry.bound.filter(|bound| is_beaten(bound.0)) {
            texts.push(format!("{finding}, which BEATS THE BOUND of {bound} on record. {advice}"));
        }
        if let Some(best) = entry.best
            && let Some(bound) = reference.bound.filter(|&bound| reference.gap(bound) > 0.0)
        {
            texts.push(format!("a run proved a bound of {bound}, which RULES OUT THE BEST KNOWN {best}. {advice}"));
        }
    }
    let has_false_bound = |run: &Run| run.record.result.bound.is_some_and(|bound| reference.refutes(bound.0));
    for name in names_with(results, instance, has_false_bound) {
        texts.push(format!("the bound that {name} proved is REFUTED: {}", best_finding(results, instance)));
    }
    for claim in claims_on(results, instance) {
        let claimed = format!("{} claims {}", results.name(claim.configuration), claim.words());
        match claim.verdict {
            Verdict::Refuted { .. } => {
                texts.push(format!("{claimed}, which is REFUTED: {}", best_finding(results, instance)))
            }
            Verdict::AgainstRecord => texts.push(format!("{claimed}, which CONTRADICTS THE BEST KNOWN value")),
            Verdict::Confirmed | Verdict::AgreesWithRecord | Verdict::Unchecked => {}
        }
    }
    texts.iter().map(|text| format!("on {}, {text}.", results.instances[instance].name)).collect()
}

/// Under both limits, a program that runs alone is bound only by time, while an engine also stops at the work limit.
fn engines_stopped_early(results: &Results) -> Option<String> {
    let is_timed_program =
        |run: &Run| run.record.key.configuration.engine.is_none() && run.record.key.limits.time_limit.is_some();
    let mut engines = Vec::new();
    let mut programs = Vec::new();
    for instance in 0..results.instances.len() {
        let stopped = names_with(results, instance, is_engine_out_of_work);
        let timed = names_with(results, instance, is_timed_program);
        if !stopped.is_empty() && !timed.is_empty() {
            engines.extend(stopped);
            programs.extend(timed);
        }
    }
    for names in [&mut engines, &mut programs] {
        names.sort();
        names.dedup();
    }
    (!engines.is_empty()).then(|| {
        format!(
            "the comparison is UNEQUAL: the work limit stopped {} before the time limit, but only the time limit \
             binds {}. To compare engines with outside programs, give a time limit alone.",
            first_few(&engines),
            first_few(&programs)
        )
    })
}

/// Whether an engine under both limits ended early for no other reason. A record does not say what stopped its run.
fn is_engine_out_of_work(run: &Run) -> bool {
    let Record { key, result, .. } = &run.record;
    let is_early = key.limits.time_limit.is_some_and(|limit| result.seconds < EARLY * limit);
    let ended_well = matches!(result.state, State::Ok | State::NoPlan);
    let gap_percent = result.objective.zip(result.bound).map(|(objective, bound)| gap(objective.0, bound.0));
    let is_within_gap = gap_percent.zip(key.limits.gap).is_some_and(|(percent, part)| percent <= 100.0 * part);
    let idle_seconds = result.seconds - result.trace.last().map_or(0.0, |point| point.seconds);
    let has_stalled = key.limits.stall.is_some_and(|stall| idle_seconds >= stall);
    let has_other_reason = !ended_well || run.has_proof() || is_within_gap || has_stalled;
    key.configuration.engine.is_some() && key.limits.work_limit.is_some() && is_early && !has_other_reason
}

fn new_best_values(results: &Results) -> Option<String> {
    let mut findings = Vec::new();
    for (index, reference) in results.references.iter().enumerate() {
        if let Some(recorded) = reference.recorded_best()
            && reference.best_found.is_some_and(|found| reference.beats_record(found, recorded))
        {
            findings.push(format!(
                "on {}, {} against {recorded}",
                results.instances[index].name,
                best_finding(results, index)
            ));
        }
    }
    (!findings.is_empty())
        .then(|| format!("runs beat the best known value, and have negative gaps: {}.", findings.join("; ")))
}

fn unequal_limits(results: &Results) -> Option<String> {
    let text =
        "some instances were run under different limits. Each name has its own, and only like limits compare fairly.";
    results.limits_differ.then(|| text.to_owned())
}

/// Tells of the configurations that got a number, because an unlike one has their name.
fn namesakes(results: &Results) -> Option<String> {
    let mut numbered = Vec::new();
    for (index, configuration) in results.configurations.iter().enumerate() {
        let first_run = results.runs.iter().find_map(|by_configuration| by_configuration[index].first());
        let is_renamed = first_run.is_some_and(|run| run.record.key.configuration.name != configuration.name);
        if is_renamed && configuration.name.ends_with(|last: char| last.is_ascii_digit()) {
            numbered.push(configuration.name.clone());
        }
    }
    (!numbered.is_empty()).then(|| {
        format!(
            "runs of one name differ in their parameters, their program's files, their build or their results, so they \
             are kept apart as {}. The name without a number is that of the latest bench in the first folder.",
            first_few(&numbered)
        )
    })
}

/// Earlier releases let an outside program run on past its limit.
fn late_plans(results: &Results) -> Option<String> {
    let is_late = |run: &Run| {
        let found_at = run.seconds_to(run.gap()).unwrap_or(0.0);
        run.record.key.limits.time_limit.is_some_and(|limit| found_at > LATE * limit + 0.1)
    };
    let mut late = results.contestants();
    late.retain(|&configuration| results.runs_of(configuration).any(is_late));
    let names: Vec<String> = late.iter().map(|&configuration| results.name(configuration).to_owned()).collect();
    (!names.is_empty())
        .then(|| format!("plans of {} came long after the time limit, yet count in the gap.", first_few(&names)))
}

fn estimates(results: &Results) -> Option<String> {
    let count = results.all_runs().filter(|run| run.meter == Meter::WorkFromClock && run.objective().is_some()).count();
    (count > 0).then(|| {
        format!("work was not counted in {}, so there it is estimated from the clock.", counted(count, "runs"))
    })
}
