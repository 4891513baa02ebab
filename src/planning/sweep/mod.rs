//! Races for each number of pack types or each total to buy, each starting from what its neighbours found.

mod options;
mod result;
mod seasons;

use std::sync::Arc;
use std::time::Instant;

use prepack_race::{Outcome, Problem, Race, Status};
use prepack_retail::{Definition, Instance, Plan, limits};

pub use options::SweepOptions;
pub use result::{Sweep, SweepPoint};

use super::control::{Control, Event};
use super::limits::Limits;
use crate::error::{Error, Result};
use crate::family::retail::totals::packs_ordered;
use crate::io::numbers::Real;
use crate::io::summary::PlanStatus;
use crate::io::version::Version;
use crate::report::table::Cell;
use crate::schema::ProblemKind;

/// One point of a curve, with the best that is known of it.
struct Entry {
    types: usize,
    mixed: bool,
    total: Option<u64>,
    best: Option<(i64, Arc<Plan>)>,
    /// None once it is proven to have no plan.
    bound: Option<i64>,
}

impl Entry {
    fn is_settled(&self) -> bool {
        self.bound.is_none_or(|bound| self.best.as_ref().is_some_and(|best| best.0 == bound))
    }

    /// Whether every plan of `other` is a plan of this one.
    fn includes(&self, other: &Entry) -> bool {
        self.types >= other.types && self.mixed >= other.mixed && self.total == other.total
    }
}

/// Prices each number of pack types for a pre-pack instance. More types never cost more.
pub fn sweep(instance: &super::instance::Instance, options: &SweepOptions, control: &Control) -> Result<Sweep> {
    options.limits.validate()?;
    let made_with = instance.settings().with_limits(&options.limits);
    let started = options.started.unwrap_or_else(Instant::now);
    if instance.kind() == ProblemKind::Season || !options.budgets.is_empty() {
        let points = seasons::points(instance, options, started, control)?;
        return Ok(Sweep { version: Version, instance: instance.name(), points, made_with });
    }
    let instance = instance.retail_for("a sweep")?;
    let mut entries = entries(instance, options)?;

    // Up from the fewest types, each from the plan before; then down, each from the next plan less a pack.
    let visits: Vec<usize> = (0..entries.len()).chain((0..entries.len()).rev()).collect();
    let mut work = 0;
    for (step, &index) in visits.iter().enumerate() {
        let seconds_left = options.limits.seconds().map(|limit| (limit - started.elapsed().as_secs_f64()).max(0.0));
        if entries[index].is_settled() || control.stop.is_stopped() || (step > 0 && seconds_left == Some(0.0)) {
            continue;
        }
        let open = visits[step..].iter().filter(|&&later| !entries[later].is_settled()).count();
        // What a point does not use, as when it is proven, goes to those that are left.
        let mut limits = options.limits.clone();
        limits.work_limit = limits.work_limit.map(|limit| 1 + limit.saturating_sub(work) / open as u64);
        limits.time_limit = seconds_left.map(|left| left / open as f64);
        limits.seed = limits.seed.wrapping_add(step as u64);
        let outcome = race(instance, &entries, index, step >= entries.len(), &limits, control)?;
        work +=
            outcome.standings.engines.iter().map(|engine| engine.work).sum::<u64>().min(limits.work_limit.unwrap_or(0));
        spread(&mut entries, index, &outcome);
        if let Entry { types, mixed, total, best: Some((cost, _)), .. } = &entries[index] {
            let (curve, cost) =
                (if *mixed { "" } else { ", single-colour" }, Cell::cost(Real::of(*cost, instance.scale())));
            let point = total.map_or(format!("{types} types{curve}"), |units| format!("{units} units"));
            control.tell(Event::Step(&format!("{point}: {cost}")));
        }
    }
    let points = entries.iter().map(|entry| point(entry, instance.scale())).collect();
    Ok(Sweep { version: Version, instance: instance.definition().name.clone(), points, made_with })
}

/// The single-colour point of each size comes before the rainbow one, which starts from it.
fn entries(instance: &Instance, options: &SweepOptions) -> Result<Vec<Entry>> {
    let definition = instance.definition();
    if !options.totals.is_empty() {
        return entries_by_total(instance, options);
    }
    let fewest = definition.fixed_packs.len().max(options.from.unwrap_or(1)).max(1);
    let most = options.to.unwrap_or(definition.max_pack_types);
    if most > limits::PACK_TYPES {
        return Err(Error::input(format!("to: {most} is past the limit of {}", limits::PACK_TYPES)));
    } else if fewest > most {
        return Err(Error::input(format!("from: {fewest} is above the most pack types, {most}")));
    }
    let has_groups = definition.items.iter().any(|item| item.group != definition.items[0].group);
    let modes: &[bool] = if has_groups { &[false, true] } else { &[true] };
    let entry = |types| modes.iter().map(move |&mixed| Entry { types, mixed, total: None, best: None, bound: Some(0) });
    Ok((fewest..=most).flat_map(entry).collect())
}

fn entries_by_total(instance: &Instance, options: &SweepOptions) -> Result<Vec<Entry>> {
    let mut totals = options.totals.clone();
    totals.sort_unstable();
    totals.dedup();
    if options.from.is_some() {
        return Err(Error::input(
            "a sweep is over totals or over pack types, so with totals it has no number to start from",
        ));
    } else if let Some(total) = totals.last().filter(|&&total| total > limits::TOTAL_UNITS) {
        return Err(Error::input(format!("totals: {total} is past the limit of {}", limits::TOTAL_UNITS)));
    }
    let definition = instance.definition();
    let (types, mixed) = (options.to.unwrap_or(definition.max_pack_types), !definition.single_group_packs);
    Ok(totals.into_iter().map(|total| Entry { types, mixed, total: Some(total), best: None, bound: Some(0) }).collect())
}

fn smallest_shipment(definition: &Definition) -> u64 {
    let fixed = definition.fixed_packs.iter().map(|pack| pack.units.iter().sum());
    let designed =
        definition.capacities.iter().copied().filter(|_| definition.max_pack_types > definition.fixed_packs.len());
    fixed.chain(designed).chain(definition.loose_cost.map(|_| 1)).min().unwrap_or(1).into()
}

fn race(
    whole: &Instance,
    entries: &[Entry],
    index: usize,
    downward: bool,
    limits: &Limits,
    control: &Control,
) -> Result<Outcome<Plan>> {
    let (entry, mut definition) = (&entries[index], whole.definition().clone());
    (definition.max_pack_types, definition.single_group_packs) = (entry.types, !entry.mixed);
    if let Some(total) = entry.total {
        definition.min_total_units = Some((total + 1).saturating_sub(smallest_shipment(&definition)));
        definition.max_total_units = Some(total);
    }
    let instance = Instance::new(definition).map_err(Error::input)?;
    let larger = entries.iter().find(|other| downward && other.mixed == entry.mixed && other.types == entry.types + 1);
    let reduced =
        larger.and_then(|larger| without_a_pack(&larger.best.as_ref()?.1, whole.definition().fixed_packs.len()));
    let start = reduced
        .into_iter()
        .chain(entry.best.iter().map(|best| Plan::clone(&best.1)))
        .find(|plan| instance.check(plan).is_ok());
    let race = limits.apply(Race::new(instance, control.roster.all()), &control.stop);
    Ok(match start {
        Some(plan) => race.start_from(plan).map_err(Error::failed)?.run(),
        None => race.run(),
    })
}

/// The plan without its least ordered designed pack.
fn without_a_pack(plan: &Plan, fixed: usize) -> Option<Plan> {
    let (rarest, _) = packs_ordered(plan).into_iter().enumerate().skip(fixed).min_by_key(|&(_, count)| count)?;
    let mut plan = plan.clone();
    plan.packs.remove(rarest);
    plan.allocation.iter_mut().for_each(|row| _ = row.remove(rarest));
    Some(plan)
}

/// A plan serves every freer point too, which keeps the curves from rising. A bound serves every tighter one.
fn spread(entries: &mut [Entry], index: usize, outcome: &Outcome<Plan>) {
    let best = outcome.standings.objective.zip(outcome.plan.clone());
    let bound = outcome.standings.bound.filter(|_| outcome.status != Status::Infeasible);
    let found = Entry { best, bound, ..entries[index] };
    for entry in entries {
        if let Some((cost, _)) = &found.best
            && entry.includes(&found)
            && entry.best.as_ref().is_none_or(|best| *cost < best.0)
        {
            entry.best.clone_from(&found.best);
        }
        if found.includes(entry) {
            entry.bound = entry.bound.zip(found.bound).map(|(own, other)| own.max(other));
        }
    }
}

fn point(entry: &Entry, scale: u64) -> SweepPoint {
    SweepPoint {
        max_pack_types: entry.types,
        mix_groups: entry.mixed,
        total_units: entry.total,
        budget: None,
        shared_packs: None,
        spending: None,
        status: match (&entry.best, entry.is_settled()) {
            (Some(_), true) => PlanStatus::Optimal,
            (Some(_), false) => PlanStatus::Feasible,
            (None, true) => PlanStatus::Infeasible,
            (None, false) => PlanStatus::Unknown,
        },
        objective: entry.best.as_ref().map(|best| Real::of(best.0, scale)),
        bound: entry.bound.map(|bound| Real::of(bound, scale)),
        packs: entry.best.as_ref().map(|best| best.1.packs.clone()).unwrap_or_default(),
    }
}
