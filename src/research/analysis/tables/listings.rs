//! The tables that list things as they are: absences, failures, configurations and runs.

use super::means::{integral_cell, integral_header};
use crate::report::table::{Table, row};
use crate::research::analysis::merge::describe_limits;
use crate::research::analysis::results::Results;
use crate::research::analysis::run::Run;
use crate::research::analysis::section::{Prominence, Section, rounded};
use crate::research::record::{InstanceInfo, Record};

/// Every run, with its instance and the name of its configuration.
fn named_runs(results: &Results) -> Vec<(&InstanceInfo, &str, &Run)> {
    let mut named = Vec::new();
    for (instance, runs_by_configuration) in results.instances.iter().zip(&results.runs) {
        for (configuration, runs) in runs_by_configuration.iter().enumerate() {
            named.extend(runs.iter().map(|run| (instance, results.name(configuration), run)));
        }
    }
    named
}

pub(super) fn sat_out(results: &Results) -> Section {
    let mut table = Table::new("Sat out", ["instance", "configuration", "reason"]);
    for (instance, name, run) in named_runs(results) {
        if run.sat_out() {
            // The message of one of our engines begins by saying that there is no plan, and who was skipped.
            let message = &run.record.result.message;
            let reason = message.split_once(" skipped: ").map_or(message.as_str(), |(_, reason)| reason);
            table.push(row![&instance.name, name, reason]);
        }
    }
    table.rows.dedup();
    let caption = "A configuration that does not support an instance has not failed on it. It has no gap there, and the \
        instance is left out of its means and comparisons.";
    Section::new(Prominence::Detail, table, caption)
}

pub(super) fn failures(results: &Results) -> Section {
    let mut table = Table::new("Failed runs", ["instance", "configuration", "seed", "state", "message"]);
    for (instance, name, run) in named_runs(results) {
        if run.has_failed() {
            let Record { key, result, .. } = &run.record;
            table.push(row![&instance.name, name, key.seed, result.state.word(), &result.message]);
        }
    }
    Section::new(Prominence::Abridged, table, "A run that ends without a plan has a gap of 100%.")
}

/// Where each configuration comes from. It has no rows if all come from one bench.
pub(super) fn configurations(results: &Results) -> Section {
    let mut table = Table::new("Configurations", ["configuration", "runs", "limits", "folder", "bench", "definition"]);
    let is_one_bench = results.origins.iter().all(|origin| origin.is_latest && *origin == results.origins[0]);
    for (index, configuration) in results.configurations.iter().enumerate().filter(|_| !is_one_bench) {
        let runs: Vec<&Run> = results.runs.iter().flat_map(|by_configuration| &by_configuration[index]).collect();
        let mut limits: Vec<String> = runs.iter().map(|run| describe_limits(&run.record.key.limits, true)).collect();
        limits.sort();
        limits.dedup();
        let origin = &results.origins[index];
        let definition = match &configuration.engine {
            Some(engine) => [vec![engine.clone()], differing_settings(results, index)].concat(),
            None => configuration.command.clone(),
        };
        table.push(row![
            &configuration.name,
            runs.len(),
            limits.join("; "),
            origin.folder.display().to_string(),
            if origin.is_latest { "latest" } else { "earlier" },
            definition.join(" "),
        ]);
    }
    let caption = "The first folder that holds each configuration, and whether its latest bench asked for it. Only the \
        parameters that tell two configurations of an engine apart are given.";
    Section::new(Prominence::Main, table, caption)
}

/// Those of a configuration's settings that another configuration of its engine does not have.
fn differing_settings(results: &Results, index: usize) -> Vec<String> {
    let configuration = &results.configurations[index];
    let mut settings = configuration.settings();
    settings.retain(|setting| {
        let mut siblings = results.configurations.iter().filter(|other| other.engine == configuration.engine);
        siblings.any(|other| !other.settings().contains(setting))
    });
    settings
}

/// A row for each run, for an analysis of the user's own.
pub(super) fn runs(results: &Results) -> Section {
    let in_work = results.is_metered_in_work();
    let headers = [
        "instance",
        "group",
        "configuration",
        "seed",
        "state",
        "objective",
        "bound",
        "claimed bound",
        "claimed status",
        "gap, %",
        "time, s",
        "time to best, s",
        integral_header(in_work),
        "normalised",
    ];
    let mut table = Table::new("Runs", headers);
    for (instance, name, run) in named_runs(results) {
        let Record { key, result, .. } = &run.record;
        let measured = |value: f64| if run.sat_out() { None } else { Some(value) };
        table.push(row![
            &instance.name,
            instance.group.as_ref(),
            name,
            key.seed,
            result.state.word(),
            result.objective,
            result.bound,
            result.claimed_bound,
            result.claimed_status.map(|status| status.word()),
            rounded(measured(100.0 * run.gap()), 6),
            rounded(result.seconds, 6),
            rounded(run.seconds_to(run.gap()), 6),
            integral_cell(measured(run.integral()), in_work),
            rounded(measured(run.normalised_integral()), 6),
        ]);
    }
    Section::new(Prominence::Data, table, "")
}
