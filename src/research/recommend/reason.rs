//! Puts the evidence into words. They name no method but the candidates.

use super::advice::Training;
use super::probes::{Goal, Probe};
use super::standing::Standing;
use crate::report::words::{counted, rounded_cost};

/// Why the first of the `standings` is first. The `favourite` is the one that the selector alone ranked first.
pub(super) fn why_first(standings: &[Standing], favourite: Option<&str>, objective_name: &str) -> String {
    let [first, others @ ..] = standings else { return String::new() };
    let mut sentences = Vec::new();
    if others.is_empty() {
        sentences.push("It is the only candidate that takes this instance.".to_owned());
    }
    match first.best_probe() {
        Some(probe) if first.has_plan() || first.has_met_goal() => {
            sentences.push(format!("In a probe it {}.", result(probe, objective_name)));
            if let Some(second) = others.iter().find(|other| !other.probes.is_empty())
                && let Some(probe) = second.best_probe()
            {
                sentences.push(format!("The next best, {}, {}.", second.name(), result(probe, objective_name)));
            }
            if let Some(favourite) = favourite.filter(|&name| others.iter().any(|other| other.name() == name)) {
                sentences.push(format!("The training instances alone would have chosen {favourite}."));
            }
        }
        Some(probe) if probe.failure.is_some() => {
            sentences.push(format!("No probe gave a plan, and this one {}.", result(probe, objective_name)));
        }
        Some(_) => {
            let longest = first.probes.last().map(length).unwrap_or_default();
            sentences.push(format!("No probe of {longest} gave a plan, so allow it more than that."));
        }
        None if others.is_empty() => {}
        None => sentences.push(by_training(first, others)),
    }
    for standing in standings {
        if !standing.candidate.method.may_run {
            sentences.push(format!("{} is known only from the selector's file, so it is never run.", standing.name()));
        } else if standing.training.is_none() && standing.probes.is_empty() && first.training.is_some() {
            sentences.push(format!("Only a probe could tell how {} compares.", standing.name()));
        }
    }
    sentences.join(" ")
}

/// Why the selector put the `first` before the `others`.
fn by_training(first: &Standing, others: &[Standing]) -> String {
    let Some(Training { against, excess, instances }) = &first.training else {
        return "The selector cannot compare these candidates, so they are in the order given. Probes would rank them."
            .to_owned();
    };
    if others.iter().all(|other| other.training.is_none()) {
        return "The selector cannot compare it with any other candidate.".to_owned();
    }
    if against == first.name() {
        return "It is the best of these candidates over all training instances, and none was clearly better on the \
                most similar ones."
            .to_owned();
    }
    format!(
        "On the {} ({}) its mean score was {excess:+.4} against that of {against}, the best of these candidates \
         overall. A score is the time to a proof, or else the primal integral, so lower is better.",
        counted(instances.len(), "most similar training instances"),
        instances.join(", "),
    )
}

/// What is known of one candidate, for its row of the ranking.
pub(super) fn evidence(standing: &Standing, objective_name: &str) -> String {
    let mut parts = Vec::new();
    if let Some(probe) = standing.best_probe() {
        parts.push(result(probe, objective_name));
        parts.extend(claim(probe));
        let latest_failure = standing.probes.iter().rev().find_map(|probe| probe.failure.as_ref());
        if let Some(failure) = latest_failure.filter(|_| standing.has_plan()) {
            parts.push(format!("failed later: {failure}"));
        }
    }
    if !standing.candidate.method.may_run {
        parts.push(format!("not run, unless you give {}", standing.candidate.method.command_flags()));
    }
    parts.push(match &standing.training {
        Some(training) if training.against == standing.name() => "the usual best of these in training".to_owned(),
        Some(Training { against, excess, .. }) => format!("training score {excess:+.3} against {against}"),
        None => "not compared in training".to_owned(),
    });
    parts.join("; ")
}

/// What a probe did, such as "reached a cost of 352 under a limit of 2 s, with a bound of 42".
fn result(probe: &Probe, objective_name: &str) -> String {
    let taken = if probe.work_limit.is_some() { length(probe) } else { format!("{:.3} s", probe.seconds) };
    let Some(objective) = probe.objective.map(rounded_cost) else {
        return match &probe.failure {
            _ if probe.has_met_goal() => format!("ended with a proof that no plan exists, within {taken}"),
            Some(failure) => format!("failed: {failure}"),
            None => format!("found no plan under a limit of {}", length(probe)),
        };
    };
    let plan = format!("a {objective_name} of {objective}");
    match (probe.goal, probe.bound) {
        (Some(Goal::Proof), _) => format!("ended with a proof that {plan} is optimal, within {taken}"),
        (Some(Goal::Gap), _) => format!("closed the gap with {plan}, within {taken}"),
        (None, Some(bound)) => {
            format!("reached {plan} under a limit of {}, with a bound of {}", length(probe), rounded_cost(bound))
        }
        (None, None) => format!("reached {plan} under a limit of {}", length(probe)),
    }
}

/// What an outside program said of its own result, beyond having a plan.
fn claim(probe: &Probe) -> Option<String> {
    match (probe.claimed_status, probe.claimed_bound) {
        (Some(status @ ("optimal" | "infeasible")), _) => Some(format!("claims \"{status}\", which is not checked")),
        (_, Some(bound)) => Some(format!("claims a bound of {}, which is not checked", rounded_cost(bound))),
        _ => None,
    }
}

/// The limit of a probe, such as "0.125 s".
fn length(probe: &Probe) -> String {
    match probe.work_limit {
        Some(units) => counted(units, "work units"),
        None => format!("{} s", rounded_cost(probe.time_limit.unwrap_or_default())),
    }
}
