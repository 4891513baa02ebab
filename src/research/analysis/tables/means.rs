//! The tables of each configuration's means and counts.

use crate::report::table::{Cell, Table, row};
use crate::research::analysis::results::Results;
use crate::research::analysis::run::{Run, WORK_PER_EFFORT};
use crate::research::analysis::score::{FINAL_GAP, Measure, PRIMAL_INTEGRAL};
use crate::research::analysis::section::{Prominence, Section, interval_cell, rounded, table_with_figures};
use crate::research::analysis::statistics::{interval, mean};

/// The header of a column of primal integrals, which are in the unit of the limit.
pub(super) fn integral_header(in_work: bool) -> &'static str {
    if in_work { "primal integral, work" } else { "primal integral, s" }
}

pub(super) fn integral_cell(integral: Option<f64>, in_work: bool) -> Cell {
    if in_work { rounded(integral.map(|effort| effort * WORK_PER_EFFORT), 0) } else { rounded(integral, 3) }
}

/// The columns of Fischetti et al.'s Tables 2 to 4, as means over the runs.
fn measure_headers(in_work: bool) -> [&'static str; 9] {
    [
        "runs",
        "gap, %",
        "time, s",
        "time to best, s",
        integral_header(in_work),
        "normalised",
        "best found",
        "optima found",
        "failed",
    ]
}

/// The cells under [`measure_headers`] for some runs.
fn measures<'a>(runs: impl Iterator<Item = &'a Run> + Clone, in_work: bool) -> Vec<Cell> {
    let average = |measure: fn(&Run) -> Option<f64>| mean(runs.clone().filter_map(measure));
    let count = |holds: fn(&&Run) -> bool| runs.clone().filter(holds).count();
    row![
        count(|_| true),
        rounded(average(|run| Some(100.0 * run.gap())), 2),
        rounded(average(|run| Some(run.record.result.seconds)), 2),
        rounded(average(|run| run.seconds_to(run.gap())), 2),
        integral_cell(average(|run| Some(run.integral())), in_work),
        rounded(average(|run| Some(run.normalised_integral())), 4),
        count(|run| run.gap() <= 0.0),
        count(|run| run.is_optimal),
        count(|run| run.has_failed()),
    ]
}

pub(super) fn by_instance(results: &Results) -> Section {
    let in_work = results.is_metered_in_work();
    let headers = ["instance", "configuration", "value"].into_iter().chain(measure_headers(in_work));
    let mut table = Table::new("By instance", headers);
    for group in results.groups() {
        for (index, configuration) in results.configurations.iter().enumerate() {
            let runs = group.instances.iter().flat_map(|&instance| results.entered(instance, index));
            let value = rounded(mean(runs.clone().filter_map(Run::objective)), 2);
            table.push([row![group.label, &configuration.name, value], measures(runs, in_work)].concat());
        }
    }
    Section::new(Prominence::Detail, table, "Means and counts of the runs on each instance, or on each group.")
}

pub(super) fn overall(results: &Results) -> Section {
    let in_work = results.is_metered_in_work();
    let mut table = Table::new("Overall", std::iter::once("configuration").chain(measure_headers(in_work)));
    for (index, configuration) in results.configurations.iter().enumerate() {
        table.push([row![&configuration.name], measures(results.runs_of(index), in_work)].concat());
    }
    Section::new(Prominence::Main, table, "Means and counts of all runs that did not sit out.")
}

/// What each configuration took part in, and its mean gap and integral with their confidence intervals.
pub(super) fn summary(results: &Results) -> Section {
    let headers = [
        "configuration",
        "instances",
        "sat out",
        "failed on",
        "best on",
        "proved",
        "gap, %",
        "gap's interval",
        "integral, %",
        "integral's interval",
    ];
    let mut table = table_with_figures("Summary", &headers, &["gap's interval", "integral's interval"]);
    let instances = 0..results.instances.len();
    let contestants = results.contestants();
    let best: Vec<Vec<usize>> =
        instances.clone().map(|index| results.unbeaten(index, &contestants, FINAL_GAP)).collect();
    for (index, configuration) in results.configurations.iter().enumerate() {
        let count = |holds: &dyn Fn(usize) -> bool| instances.clone().filter(|&instance| holds(instance)).count();
        let mut cells = row![
            &configuration.name,
            count(&|instance| results.took_part(instance, index)),
            count(&|instance| results.sat_out(instance, index)),
            count(&|instance| results.entered(instance, index).any(Run::has_failed)),
            count(&|instance| best[instance].contains(&index)),
            count(&|instance| results.entered(instance, index).any(Run::has_own_proof)),
        ];
        for measure in [FINAL_GAP, PRIMAL_INTEGRAL] {
            let values = sample(results, index, measure);
            cells.extend([rounded(mean(values.iter().copied()), 2), interval_cell(possible_interval(&values), 2)]);
        }
        table.push(cells);
    }

    let unit = if results.instances.len() == 1 { "seeds" } else { "instances" };
    let mut caption = format!(
        "Counts are of instances. Each configuration that ties for the least gap is best. An optimum that meets the \
         root bound is not counted as proved. The primal integral is in \
         per cent of the limit, and the intervals are of 95%, over the {unit}, cut to what is possible."
    );
    let shared = results.shared_instances(&contestants).len();
    if shared < results.instances.len() {
        caption += " Each row rests on the instances that it took part in, so compare rows by the paired comparisons.";
        if shared < 2 {
            caption += " Too few instances had every configuration take part for Friedman's test.";
        }
    }
    Section::new(Prominence::Main, table, caption)
}

/// A configuration's mean on each instance that it took part in, or in a bench of one instance its value for each seed.
fn sample(results: &Results, configuration: usize, measure: Measure) -> Vec<f64> {
    let scores = match results.instances.len() {
        1 => results.scores(0, configuration, measure),
        count => (0..count).filter_map(|instance| results.mean_score(instance, configuration, measure)).collect(),
    };
    scores.iter().map(|score| score.value).collect()
}

/// The confidence interval of a mean gap or integral, which is at most 100%, and below 0 only if a record was beaten.
fn possible_interval(values: &[f64]) -> Option<[f64; 2]> {
    let least = if values.iter().any(|&value| value < 0.0) { -100.0 } else { 0.0 };
    Some(interval(values)?.map(|end| end.clamp(least, 100.0)))
}
