//! A race's summary, in words and as a table.

use super::table::{Cell, Table, row};
use super::words::{counted, gap};
use crate::io::summary::{Evidence, PlanStatus, Summary};

/// The result of a race in a phrase, such as "cost 12, proven optimal in 0.31 s".
pub(crate) fn verdict(summary: &Summary, objective_name: &str) -> String {
    let seconds = summary.seconds;
    match (summary.status, summary.objective.map(Cell::cost), summary.bound.map(Cell::cost)) {
        (PlanStatus::Infeasible, ..) => "infeasible".to_owned(),
        (_, None, _) => format!("no plan found in {seconds:.2} s"),
        (PlanStatus::Optimal, Some(objective), _) => {
            format!("{objective_name} {objective}, proven optimal in {seconds:.2} s")
        }
        (_, Some(objective), None) => format!("{objective_name} {objective}, not proven optimal"),
        (_, Some(objective), Some(bound)) => {
            format!("{objective_name} {objective}, not proven optimal (bound {bound}) after {seconds:.2} s")
        }
    }
}

/// What the bound does and does not tell, for a reader who takes a wide gap for a bad plan.
pub(crate) fn meaning_of_bound(summary: &Summary, objective_name: &str) -> Option<String> {
    let objective = summary.objective?;
    let bound = summary.bound?;
    let gap = gap(objective.0, bound.0);
    let bound = Cell::cost(bound);
    Some(match summary.status {
        PlanStatus::Optimal => format!("No plan under these settings has a better {objective_name}."),
        _ if gap <= 10.0 => format!(
            "No plan can beat the bound, so none is more than {:.1}% better than this one.",
            (10.0 * gap).ceil() / 10.0
        ),
        _ => format!(
            "No plan's {objective_name} can beat {bound}. That bound may be far from any real plan, so its distance is no \
             measure of this one."
        ),
    })
}

/// How far a plan without a proof has been put to the test.
pub(crate) fn evidence(summary: &Summary, objective_name: &str) -> Option<String> {
    let &Evidence { restarts, restarts_at_objective, .. } = summary.evidence.as_ref()?;
    let seconds_to_best = summary.trace.iter().find(|step| step.objective == summary.objective)?.seconds;
    let since = (summary.seconds - seconds_to_best).max(0.0);
    let found = format!("found after {seconds_to_best:.2} s, and not improved in the {since:.2} s since");
    let all_restarts = counted(restarts, "independent restarts");
    Some(match restarts {
        0 => found,
        _ => format!("{found}; {restarts_at_objective} of {all_restarts} ended at this {objective_name}"),
    })
}

/// A row for each engine: its best plan and bound, its time, and how it ended.
pub(crate) fn engine_table(summary: &Summary) -> Table {
    let title = format!("Details of the engines (MILP back end: {})", summary.backend);
    let mut table = Table::new(title, ["engine", "best", "found at (s)", "bound", "core time (s)", "ended"]);
    for engine in &summary.engines {
        let mut ended = match &engine.reason {
            Some(reason) => format!("{}: {reason}", engine.ended),
            None => engine.ended.clone(),
        };
        if summary.winner.as_ref() == Some(&engine.name) {
            ended += ", winner";
        }
        if let Some(claims) = engine.claims() {
            ended += &format!("; {claims}, unchecked");
        }
        let found_at = engine.seconds_to_best.map(|seconds| Cell::Rounded(seconds, 3));
        table.push(row![
            &engine.name,
            Cell::cost(engine.objective),
            found_at,
            Cell::cost(engine.bound),
            Cell::Rounded(engine.core_seconds, 2),
            ended
        ]);
    }
    table
}
