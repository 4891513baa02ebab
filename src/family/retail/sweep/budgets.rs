//! A season's sweep: a race for each budget and each number of shared ratios, the tightest first.
//!
//! Each race starts from the cheapest plan so far that keeps its rules.

use std::sync::Arc;

use prepack_race::{Decimal, Outcome, Problem, Status};
use prepack_retail::season::{Season, SeasonPlan};

use crate::error::{Error, Result};
use crate::family::interface::{Racing, SweepDriver, SweepPoint, SweepRace, SweepRange, WorkShare};
use crate::io::numbers::Real;
use crate::io::summary::PlanStatus;
use crate::report::words::counted;

/// Without a time limit, each point gets this part of a race's usual time.
const SHARE_OF_A_POINT: f64 = 0.3;

/// The rules of one point.
#[derive(Clone, Copy)]
struct Terms {
    shared_packs: Option<usize>,
    budget: Option<Decimal>,
}

impl Terms {
    /// Such as "2 ratios, a budget of 30000".
    fn describe(self) -> String {
        let mut parts = Vec::new();
        parts.extend(self.shared_packs.map(|most| counted(most, "ratios")));
        parts.extend(self.budget.map(|budget| format!("a budget of {budget}")));
        parts.join(", ")
    }
}

/// The best plan of an earlier point.
struct Found {
    objective: Option<i64>,
    plan: Arc<SeasonPlan>,
}

pub(crate) fn sweep(whole: &Season, range: &SweepRange<'_>, driver: &mut impl SweepDriver) -> Result<Vec<SweepPoint>> {
    let grid = grid(whole, range)?;
    driver.lengthen((SHARE_OF_A_POINT * grid.len() as f64).max(1.0) * whole.time_factor());
    let mut points = Vec::new();
    let mut cheapest_first: Vec<Found> = Vec::new();
    for (step, terms) in grid.iter().enumerate() {
        let season = whole.clone().with_budget(terms.budget).with_shared_packs(terms.shared_packs);
        let season = season.map_err(Error::input)?;
        let mut point = blank_point(&season);
        if !driver.is_over() {
            let start = cheapest_first.iter().find(|found| season.check(&found.plan).is_ok());
            let outcome = driver.race(SweepRace {
                instance: season.clone(),
                start: start.map(|found| SeasonPlan::clone(&found.plan)),
                races_left: grid.len() - step,
                work: WorkShare::OneOf(grid.len()),
                seed_offset: 0,
            })?;
            point.bound = outcome.standings.bound.map(|bound| Real::of(bound, season.scale()));
            if !is_only_inherited(&outcome, &cheapest_first) {
                point.status = outcome.status.into();
                point.objective = outcome.standings.objective.map(|cost| Real::of(cost, season.scale()));
                point.spending = outcome.plan.as_ref().map(|plan| season.spending(plan));
            }
            driver.report(&terms.describe(), point.objective);
            if let Some(plan) = outcome.plan {
                cheapest_first.push(Found { objective: outcome.standings.objective, plan });
                cheapest_first.sort_by_key(|found| found.objective);
            }
        }
        points.push(point);
    }
    Ok(points)
}

/// Whether the race had no time even for a bound, and only kept a tighter point's plan. That would understate what this
/// point is worth.
fn is_only_inherited(outcome: &Outcome<SeasonPlan>, earlier: &[Found]) -> bool {
    earlier.iter().any(|found| found.objective == outcome.standings.objective)
        && outcome.status == Status::Feasible
        && outcome.standings.bound.is_none_or(|bound| bound == 0)
}

/// Each number of ratios with each budget, the tightest first.
fn grid(season: &Season, range: &SweepRange<'_>) -> Result<Vec<Terms>> {
    if !range.totals.is_empty() {
        return Err(Error::input("totals: they cannot be swept in a season, or beside budgets"));
    }
    let mut budgets: Vec<Option<Decimal>> = range.budgets.iter().copied().map(Some).collect();
    budgets.sort_unstable();
    budgets.dedup();
    if budgets.is_empty() {
        budgets.push(season.budget());
    }
    let mut grid = Vec::new();
    for shared_packs in ratio_counts(season, range)? {
        grid.extend(budgets.iter().map(|&budget| Terms { shared_packs, budget }));
    }
    Ok(grid)
}

/// The numbers of shared ratios to try. A sweep over budgets alone keeps the season's.
fn ratio_counts(season: &Season, range: &SweepRange<'_>) -> Result<Vec<Option<usize>>> {
    if !range.budgets.is_empty() && range.from.is_none() && range.to.is_none() {
        return Ok(vec![season.shared_packs()]);
    }
    let Some(most) = range.to.or(season.shared_packs()) else {
        let cause = "a season without shared packs is swept over budgets, or up to a given number of ratios";
        return Err(Error::input(cause));
    };
    let fewest = range.from.unwrap_or(1);
    if fewest > most {
        return Err(Error::input(format!("from: {fewest} is above the most ratios, {most}")));
    }
    Ok((fewest..=most).map(Some).collect())
}

/// The season's point, of which nothing is known yet.
fn blank_point(season: &Season) -> SweepPoint {
    let styles = || season.styles().map(|style| style.definition());
    SweepPoint {
        max_pack_types: styles().map(|style| style.max_pack_types).max().unwrap_or(0),
        mix_groups: season.shared_packs().is_none() && styles().any(|style| !style.single_group_packs),
        total_units: None,
        budget: season.budget().map(Decimal::to_f64),
        shared_packs: season.shared_packs(),
        spending: None,
        status: PlanStatus::Unknown,
        objective: None,
        bound: None,
        packs: Vec::new(),
    }
}
