//! One style's sweep: a race for each number of pack types, or for each total to buy.
//!
//! It goes up from the fewest types, starting each race from the plan before. Then it comes down again, starting each
//! from the next larger plan less one pack.

use std::sync::Arc;

use prepack_race::{Outcome, Problem, Status};
use prepack_retail::{Definition, Instance, Plan, limits};

use crate::error::{Error, Result};
use crate::family::interface::{SweepDriver, SweepPoint, SweepRace, SweepRange, WorkShare};
use crate::family::retail::packs::packs_ordered;
use crate::io::numbers::Real;
use crate::io::summary::PlanStatus;

/// The rules of one point.
#[derive(Clone, Copy)]
struct Terms {
    pack_types: usize,
    mixes_colours: bool,
    total_units: Option<u64>,
}

#[derive(Clone)]
struct Incumbent {
    cost: i64,
    plan: Arc<Plan>,
}

/// One point of a curve, with the best that is known of it.
struct Point {
    terms: Terms,
    incumbent: Option<Incumbent>,
    /// None once the point is proven to have no plan.
    bound: Option<i64>,
}

pub(super) fn sweep(
    style: &Instance,
    range: &SweepRange<'_>,
    driver: &mut impl SweepDriver,
) -> Result<Vec<SweepPoint>> {
    let definition = style.definition();
    let grid = if range.totals.is_empty() { by_pack_types(definition, range)? } else { by_total(definition, range)? };
    let mut points: Vec<Point> =
        grid.into_iter().map(|terms| Point { terms, incumbent: None, bound: Some(0) }).collect();

    let visits: Vec<usize> = (0..points.len()).chain((0..points.len()).rev()).collect();
    for (step, &index) in visits.iter().enumerate() {
        if points[index].is_settled() || driver.is_over() {
            continue;
        }
        let terms = points[index].terms;
        let instance = terms.set_on(definition)?;
        let is_going_down = step >= points.len();
        let outcome = driver.race(SweepRace {
            start: starting_plan(&instance, &points, index, is_going_down),
            instance,
            races_left: visits[step..].iter().filter(|&&later| !points[later].is_settled()).count(),
            work: WorkShare::OfTheRest,
            seed_offset: step as u64,
        })?;
        share_result(&mut points, terms, &outcome);
        if let Some(incumbent) = &points[index].incumbent {
            driver.report(&terms.describe(), Some(Real::of(incumbent.cost, style.scale())));
        }
    }
    Ok(points.iter().map(|point| point.result(style.scale())).collect())
}

/// For each number of pack types, the single-colour point comes before the mixed one, which starts from its plan.
fn by_pack_types(style: &Definition, range: &SweepRange<'_>) -> Result<Vec<Terms>> {
    let fewest = style.fixed_packs.len().max(range.from.unwrap_or(1)).max(1);
    let most = range.to.unwrap_or(style.max_pack_types);
    if most > limits::PACK_TYPES {
        return Err(Error::input(format!("to: {most} is past the limit of {}", limits::PACK_TYPES)));
    }
    if fewest > most {
        return Err(Error::input(format!("from: {fewest} is above the most pack types, {most}")));
    }
    let has_colours = style.items.iter().any(|item| item.group != style.items[0].group);
    let mut grid = Vec::new();
    for pack_types in fewest..=most {
        if has_colours {
            grid.push(Terms { pack_types, mixes_colours: false, total_units: None });
        }
        grid.push(Terms { pack_types, mixes_colours: true, total_units: None });
    }
    Ok(grid)
}

fn by_total(style: &Definition, range: &SweepRange<'_>) -> Result<Vec<Terms>> {
    if range.from.is_some() {
        let cause = "a sweep is over totals or over pack types, so with totals it has no number to start from";
        return Err(Error::input(cause));
    }
    let mut totals = range.totals.to_vec();
    totals.sort_unstable();
    totals.dedup();
    if let Some(total) = totals.last().filter(|&&total| total > limits::TOTAL_UNITS) {
        return Err(Error::input(format!("totals: {total} is past the limit of {}", limits::TOTAL_UNITS)));
    }
    let pack_types = range.to.unwrap_or(style.max_pack_types);
    let mixes_colours = !style.single_group_packs;
    Ok(totals.into_iter().map(|total| Terms { pack_types, mixes_colours, total_units: Some(total) }).collect())
}

/// A valid plan for the point at `index`. On the way down, the next larger point's plan less a pack comes first.
fn starting_plan(instance: &Instance, points: &[Point], index: usize, is_going_down: bool) -> Option<Plan> {
    let terms = points[index].terms;
    let mut candidates = Vec::new();
    if is_going_down {
        let is_next_larger = |other: &&Point| {
            other.terms.mixes_colours == terms.mixes_colours && other.terms.pack_types == terms.pack_types + 1
        };
        if let Some(larger) = points.iter().find(is_next_larger).and_then(|point| point.incumbent.as_ref()) {
            candidates.extend(without_rarest_pack(&larger.plan, instance.definition().fixed_packs.len()));
        }
    }
    if let Some(incumbent) = &points[index].incumbent {
        candidates.push(Plan::clone(&incumbent.plan));
    }
    candidates.into_iter().find(|plan| instance.check(plan).is_ok())
}

/// The plan without its least ordered designed pack. Its first `given_packs` packs stay.
fn without_rarest_pack(plan: &Plan, given_packs: usize) -> Option<Plan> {
    let designed = packs_ordered(plan).into_iter().enumerate().skip(given_packs);
    let (rarest, _) = designed.min_by_key(|&(_, ordered)| ordered)?;
    let mut plan = plan.clone();
    plan.packs.remove(rarest);
    for copies in &mut plan.allocation {
        copies.remove(rarest);
    }
    Some(plan)
}

/// A plan serves every freer point too, which keeps the curves from rising. A bound serves every tighter point.
fn share_result(points: &mut [Point], raced: Terms, outcome: &Outcome<Plan>) {
    let found = outcome.standings.objective.zip(outcome.plan.clone()).map(|(cost, plan)| Incumbent { cost, plan });
    let found_bound = if outcome.status == Status::Infeasible { None } else { outcome.standings.bound };
    for point in points {
        if let Some(found) = &found
            && point.terms.allows_all_of(raced)
            && point.incumbent.as_ref().is_none_or(|incumbent| found.cost < incumbent.cost)
        {
            point.incumbent = Some(found.clone());
        }
        if raced.allows_all_of(point.terms) {
            point.bound = point.bound.zip(found_bound).map(|(earlier, found)| earlier.max(found));
        }
    }
}

impl Terms {
    /// Whether every plan under the `other` terms is a plan under these.
    fn allows_all_of(self, other: Terms) -> bool {
        self.pack_types >= other.pack_types
            && (self.mixes_colours || !other.mixes_colours)
            && self.total_units == other.total_units
    }

    /// The style under these terms. A plan ships the total, or falls short by less than the smallest shipment.
    fn set_on(self, style: &Definition) -> Result<Instance> {
        let mut definition = style.clone();
        definition.max_pack_types = self.pack_types;
        definition.single_group_packs = !self.mixes_colours;
        if let Some(total) = self.total_units {
            definition.min_total_units = Some((total + 1).saturating_sub(smallest_shipment(&definition)));
            definition.max_total_units = Some(total);
        }
        Instance::new(definition).map_err(Error::input)
    }

    fn describe(self) -> String {
        match self.total_units {
            Some(units) => format!("{units} units"),
            None if self.mixes_colours => format!("{} types", self.pack_types),
            None => format!("{} types, single-colour", self.pack_types),
        }
    }
}

/// The fewest units that can be added to a plan: those of the smallest pack, or one loose unit.
fn smallest_shipment(style: &Definition) -> u64 {
    let mut sizes: Vec<u32> = style.fixed_packs.iter().map(|pack| pack.units.iter().sum()).collect();
    if style.max_pack_types > style.fixed_packs.len() {
        sizes.extend(&style.capacities);
    }
    if style.loose_cost.is_some() {
        sizes.push(1);
    }
    sizes.into_iter().min().unwrap_or(1).into()
}

impl Point {
    /// Whether its plan is proven optimal, or it is proven to have none.
    fn is_settled(&self) -> bool {
        self.bound.is_none_or(|bound| self.incumbent.as_ref().is_some_and(|incumbent| incumbent.cost == bound))
    }

    fn result(&self, scale: u64) -> SweepPoint {
        let status = match (&self.incumbent, self.is_settled()) {
            (Some(_), true) => PlanStatus::Optimal,
            (Some(_), false) => PlanStatus::Feasible,
            (None, true) => PlanStatus::Infeasible,
            (None, false) => PlanStatus::Unknown,
        };
        SweepPoint {
            max_pack_types: self.terms.pack_types,
            mix_groups: self.terms.mixes_colours,
            total_units: self.terms.total_units,
            budget: None,
            shared_packs: None,
            spending: None,
            status,
            objective: self.incumbent.as_ref().map(|incumbent| Real::of(incumbent.cost, scale)),
            bound: self.bound.map(|bound| Real::of(bound, scale)),
            packs: self.incumbent.as_ref().map(|incumbent| incumbent.plan.packs.clone()).unwrap_or_default(),
        }
    }
}
