//! A race for each budget and each number of shared ratios, starting from the best plan that a tighter point has.

use std::sync::Arc;
use std::time::Instant;

use prepack_race::{Decimal, Outcome, Problem, Race, Status};
use prepack_retail::season::{Season, SeasonPlan};

use super::options::SweepOptions;
use super::result::SweepPoint;
use crate::error::{Error, Result};
use crate::family::interface::Family;
use crate::io::numbers::Real;
use crate::planning::control::{Control, Event};
use crate::planning::instance::Instance;
use crate::report::table::Cell;
use crate::report::words::counted;

/// Without a time limit, each point gets this part of a race's usual time.
const SHARE_OF_A_POINT: f64 = 0.3;

pub(super) fn points(
    instance: &Instance,
    options: &SweepOptions,
    started: Instant,
    control: &Control,
) -> Result<Vec<SweepPoint>> {
    let whole = as_season(instance)?;
    let grid = grid(&whole, options)?;
    let all = options.limits.lengthened((SHARE_OF_A_POINT * grid.len() as f64).max(1.0) * whole.time_factor());
    let (mut points, mut plans) = (Vec::new(), Vec::<(Option<i64>, Arc<SeasonPlan>)>::new());
    for (step, &(shared_packs, budget)) in grid.iter().enumerate() {
        let season = whole.clone().with_budget(budget).with_shared_packs(shared_packs).map_err(Error::input)?;
        let (mut limits, open) = (all.clone(), grid.len() - step);
        limits.time_limit =
            all.time_limit.map(|limit| (limit - started.elapsed().as_secs_f64()).max(0.0) / open as f64);
        limits.work_limit = all.work_limit.map(|limit| 1 + limit / grid.len() as u64);
        let mut race = limits.apply(Race::new(season.clone(), control.roster.all()), &control.stop);
        if let Some((_, plan)) = plans.iter().find(|own| season.check(&own.1).is_ok()) {
            race = race.start_from(SeasonPlan::clone(plan)).map_err(Error::failed)?;
        }
        let outcome = race.run();
        points.push(point(&season, &outcome));
        // A tighter point's plan is not this one's worth, if the race had no time even for a bound.
        let is_inherited = plans.iter().any(|own| own.0 == outcome.standings.objective);
        if is_inherited && outcome.status == Status::Feasible && outcome.standings.bound.is_none_or(|bound| bound == 0)
        {
            let point = &mut points[step];
            (point.status, point.objective, point.spending) = (Status::Unknown.into(), None, None);
        }
        let ratios = shared_packs.map(|most| counted(most, "ratios"));
        let name = Vec::from_iter(ratios.into_iter().chain(budget.map(|own| format!("a budget of {own}")))).join(", ");
        control.tell(Event::Step(&format!("{name}: {}", Cell::cost(points[step].objective))));
        plans.extend(outcome.plan.map(|plan| (outcome.standings.objective, plan)));
        plans.sort_by_key(|own| own.0);
    }
    Ok(points)
}

/// A single style's budget is swept as that of a season of one.
fn as_season(instance: &Instance) -> Result<Season> {
    if let Some(season) = instance.get::<Season>() {
        return Ok(season.clone());
    }
    let mut definition = instance.retail_for("a sweep")?.definition().clone();
    definition.budget = None;
    prepack_retail::Instance::new(definition)
        .and_then(|style| Season::new(instance.name(), vec![style]))
        .map_err(Error::input)
}

/// Each number of ratios with each budget, the tightest first.
fn grid(season: &Season, options: &SweepOptions) -> Result<Vec<(Option<usize>, Option<Decimal>)>> {
    let mut budgets: Vec<Option<Decimal>> = options.budgets.iter().copied().map(Some).collect();
    budgets.sort_unstable();
    budgets.dedup();
    let counts_ratios = budgets.is_empty() || options.from.is_some() || options.to.is_some();
    let ratios: Vec<Option<usize>> = match (options.from.unwrap_or(1), options.to.or(season.shared_packs())) {
        _ if !options.totals.is_empty() => {
            return Err(Error::input("totals: they cannot be swept in a season, or beside budgets"));
        }
        _ if !counts_ratios => vec![season.shared_packs()],
        (_, None) => {
            return Err(Error::input(
                "a season without shared packs is swept over budgets, or up to a given number of ratios",
            ));
        }
        (fewest, Some(most)) if fewest > most => {
            return Err(Error::input(format!("from: {fewest} is above the most ratios, {most}")));
        }
        (fewest, Some(most)) => (fewest..=most).map(Some).collect(),
    };
    budgets.extend(budgets.is_empty().then_some(season.budget()));
    Ok(ratios.into_iter().flat_map(|ratios| budgets.iter().map(move |&budget| (ratios, budget))).collect())
}

fn point(season: &Season, outcome: &Outcome<SeasonPlan>) -> SweepPoint {
    let (real, definitions) =
        (|objective| Real::of(objective, season.scale()), || season.styles().map(|style| style.definition()));
    SweepPoint {
        max_pack_types: definitions().map(|own| own.max_pack_types).max().unwrap_or(0),
        mix_groups: season.shared_packs().is_none() && definitions().any(|own| !own.single_group_packs),
        total_units: None,
        budget: season.budget().map(Decimal::to_f64),
        shared_packs: season.shared_packs(),
        spending: outcome.plan.as_ref().map(|plan| season.spending(plan)),
        status: outcome.status.into(),
        objective: outcome.standings.objective.map(real),
        bound: outcome.standings.bound.map(real),
        packs: Vec::new(),
    }
}
