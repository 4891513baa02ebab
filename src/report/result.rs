//! A race's result, for the terminal.

use super::gap;
use super::table::{Cell, Table, row};
use crate::family::Family;
use crate::io::output::printable;
use crate::io::plan_file::{PlanStatus, Summary};

pub(crate) fn to_text<F: Family>(instance: &F, summary: &Summary, plan: Option<&F::Plan>) -> String {
    let mut text = format!("{}: {}\n", printable(instance.name()), verdict(summary, F::OBJECTIVE));
    if let Some(baseline) = &summary.baseline {
        let share = 100.0 * baseline.saving.0 / baseline.objective.0.max(f64::MIN_POSITIVE);
        text += &format!("saving {} ({share:.1}%) against the baseline's {}\n", baseline.saving, baseline.objective);
    }
    if let Some(plan) = plan {
        let figures: Vec<_> = instance.figures(plan).iter().map(|&(label, value)| counted(value, label)).collect();
        text += &format!("{}\n\n{}", figures.join(", "), instance.overview(plan).to_text());
    }
    if !summary.engines.is_empty() {
        text += &format!("\n{}", engine_table(summary).to_text());
    }
    text
}

/// Such as "2 units short", or "1 unit short".
pub(crate) fn counted(value: impl std::fmt::Display, label: &str) -> String {
    let (value, label) = (value.to_string(), format!("{label} "));
    let plural = if label.contains("xes ") { "es " } else { "s " };
    format!("{value} {}", label.replacen(plural, " ", usize::from(value == "1")).trim_end())
}

/// What is known, in a sentence.
pub(crate) fn verdict(summary: &Summary, objective_name: &str) -> String {
    let seconds = summary.seconds;
    match (summary.status, summary.objective, summary.bound) {
        (PlanStatus::Infeasible, ..) => "infeasible".to_owned(),
        (_, None, _) => format!("no plan found in {seconds:.2} s"),
        (PlanStatus::Optimal, Some(objective), _) => {
            format!("{objective_name} {objective}, proven optimal in {seconds:.2} s")
        }
        (_, Some(objective), None) => format!("{objective_name} {objective}, not proven optimal"),
        (_, Some(objective), Some(bound)) => {
            let gap = gap(objective.0, bound.0);
            format!(
                "{objective_name} {objective}, not proven optimal (bound {bound}, gap {gap:.1}%) after {seconds:.2} s"
            )
        }
    }
}

pub(crate) fn engine_table(summary: &Summary) -> Table {
    let title = format!("Engines (MILP back end: {})", summary.backend);
    let mut table = Table::new(title, ["engine", "best", "found at (s)", "bound", "core time (s)", "ended"]);
    for engine in &summary.engines {
        let mut ended = engine.reason.as_ref().map_or(engine.ended.clone(), |why| format!("{}: {why}", engine.ended));
        if summary.winner.as_ref() == Some(&engine.name) {
            ended += ", winner";
        }
        let found = engine.seconds_to_best.map(|seconds| Cell::Rounded(seconds, 3));
        table.push(row![
            &engine.name,
            engine.objective,
            found,
            engine.bound,
            Cell::Rounded(engine.core_seconds, 2),
            ended
        ]);
    }
    table
}
