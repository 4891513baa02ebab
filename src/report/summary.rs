//! A race's summary, in words and as a table.

use super::claims::{other_problem, scope, unverified_claim};
use super::table::{Cell, Table, row};
use super::words::{counted, gap};
use crate::io::summary::{Evidence, PlanStatus, Summary};

/// The result of a race in a phrase, such as "cost 12, proven optimal in 0.31 s".
pub(crate) fn verdict(summary: &Summary, objective_name: &str) -> String {
    let seconds = summary.seconds;
    if summary.status == PlanStatus::Infeasible {
        return "infeasible".to_owned();
    }
    let Some(objective) = summary.objective else { return format!("no plan found in {seconds:.2} s") };
    let result = format!("{objective_name} {}", Cell::cost(objective));
    let scope = scope(summary.proven_restrictions());
    let is_stored = summary.verified.is_some();
    match (summary.proven_status(), summary.proven_bound().map(Cell::cost)) {
        (PlanStatus::Optimal, _) if is_stored => format!("{result}, proven optimal{scope} by the checker"),
        (PlanStatus::Optimal, _) => format!("{result}, proven optimal{scope} in {seconds:.2} s"),
        (_, None) => format!("{result}, not proven optimal{scope}"),
        (_, Some(bound)) if is_stored => format!("{result}, not proven optimal{scope} (verified bound {bound})"),
        (_, Some(bound)) => format!("{result}, not proven optimal{scope} (bound {bound}) after {seconds:.2} s"),
    }
}

/// What the bound does and does not tell, and what else a stored plan claims.
pub(crate) fn meaning_of_bound(summary: &Summary, objective_name: &str) -> Option<String> {
    let mut sentences = Vec::from_iter(meaning_of_proven_bound(summary, objective_name));
    if let Some(claim) = unverified_claim(summary) {
        sentences.push(format!("The run that made the plan claims that {claim}, which could not be verified."));
    }
    if let Some(origin) = other_problem(summary) {
        sentences.push(format!("The plan {origin}."));
    }
    if sentences.is_empty() { None } else { Some(sentences.join(" ")) }
}

/// It is for a reader who takes a wide gap for a bad plan.
fn meaning_of_proven_bound(summary: &Summary, objective_name: &str) -> Option<String> {
    let objective = summary.objective?;
    let bound = summary.proven_bound()?;
    let gap = gap(objective.0, bound.0);
    let bound = Cell::cost(bound);
    let scope = scope(summary.proven_restrictions());
    Some(match summary.proven_status() {
        PlanStatus::Optimal if scope.is_empty() => {
            format!("No plan under these settings has a better {objective_name}.")
        }
        PlanStatus::Optimal => format!("No plan{scope} has a better {objective_name}. Other plans may."),
        _ if gap <= 10.0 => format!(
            "No plan{scope} can beat the bound, so none is more than {:.1}% better than this one.",
            (10.0 * gap).ceil() / 10.0
        ),
        _ => format!(
            "No plan's {objective_name}{scope} can beat {bound}. That bound may be far from any real plan, so its \
             distance is no measure of this one."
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
    let source = if summary.verified.is_some() { ", as the run claims them" } else { "" };
    let title = format!("Details of the engines{source} (MILP back end: {})", summary.backend);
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
