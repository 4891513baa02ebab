//! Allocates the packs that an outside program offers for a style or a season.

use prepack_race::{Context, Entrant, Fault, Halt, InvalidInstance, Problem, Race, StopHandle};
use prepack_retail::season::{self, Season, SeasonPlan};
use prepack_retail::{Allocator, Definition, FixedPack, Instance, Plan};
use serde_json::{Value, json};

use super::dimensions::{cell_count, season_cell_count};
use crate::family::interface::Exchanging;

/// Where stores are tied, the search for one allocation gets this much work, and [`WORK_PER_CELL`].
const LEAST_WORK: u64 = 100_000;
/// The further work for each store and item.
const WORK_PER_CELL: u64 = 20;

/// That search ends within this part of the time that the race has left, so that its plan still counts.
const PART_OF_TIME_LEFT: f64 = 0.7;

impl Exchanging for Instance {
    const PLAN_FIELD: &'static str = "packs";

    fn check_spelling(plan: &Value) -> Result<(), String> {
        // Both fields are lists, so a program's other notes on its plan cannot be meant for them.
        let lists = plan.as_object().into_iter().flatten().filter(|(_, value)| value.is_array());
        for (name, _) in lists {
            for field in ["allocation", "loose"] {
                let is_near = strsim::osa_distance(&name.to_lowercase(), field) <= 1 + field.len() / 6;
                if is_near && plan.get(field).is_none() {
                    return Err(format!("unknown field `{name}`; did you mean `{field}`?"));
                }
            }
        }
        Ok(())
    }

    fn add_empty_allocation(plan: &mut Value) -> bool {
        let lacks_allocation = plan.is_object() && plan["allocation"].is_null();
        if lacks_allocation {
            plan["allocation"] = json!([]);
        }
        lacks_allocation
    }

    fn check_packs_of(&self, plan: &Plan) -> Result<(), Fault> {
        let definition = self.definition();
        let fixed_count = definition.fixed_packs.len();
        self.check_packs(&plan.packs).map_err(|fault| {
            if fixed_count > 0 && fault.to_string().contains("max_pack_types") {
                fault.text(format!("; the instance's fixed packs count too, listed or not, and it has {fixed_count}"))
            } else {
                fault
            }
        })
    }

    fn allocate_packs_of(&self, plan: &Plan, context: &mut Context<Self>) -> Result<Option<Plan>, Halt> {
        let definition = self.definition();
        let mut packs: Vec<Vec<u32>> = definition.fixed_packs.iter().map(|pack| pack.units.clone()).collect();
        packs.extend(designed_packs(definition, plan));
        if !packs.is_empty() {
            // The evaluator leaves out the rows and the cost of pack types. Its cost is a bound, and often the optimum.
            let mut allocator = Allocator::new(self);
            let least_cost = allocator.cost(&packs, context)?;
            if !context.wants(least_cost) {
                return Ok(None);
            }
            let apart = allocator.plan(&packs, context)?;
            match self.check(&apart) {
                Ok(_) if definition.pack_type_cost == 0.into() => return Ok(Some(apart)),
                Err(_) if !self.ties_stores() => return Ok(None),
                _ => {}
            }
        }
        let restricted = with_only_packs_of(definition, plan).map_err(unallocatable)?;
        let mut engines = prepack_retail::engines();
        engines.retain(|entrant| ["search", "bounds"].contains(&entrant.engine().name()));
        let found = search(restricted, engines, cell_count(definition), context)?;
        Ok(found.map(|plan| without_idle_packs(definition, plan)))
    }
}

impl Exchanging for Season {
    const PLAN_FIELD: &'static str = "styles";

    fn require_plain_json(&self) -> Result<(), String> {
        match self.kept_from() {
            Some(_) => Err("a season's JSON cannot tell a program what is kept".to_owned()),
            None => Ok(()),
        }
    }

    fn check_spelling(plan: &Value) -> Result<(), String> {
        plan["styles"].as_array().into_iter().flatten().try_for_each(Instance::check_spelling)
    }

    fn add_empty_allocation(plan: &mut Value) -> bool {
        let mut lacks_allocation = false;
        for style in plan["styles"].as_array_mut().into_iter().flatten() {
            lacks_allocation |= Instance::add_empty_allocation(style);
        }
        lacks_allocation
    }

    fn check_packs_of(&self, plan: &SeasonPlan) -> Result<(), Fault> {
        if plan.styles.len() != self.styles().len() {
            let cause = format!("styles has {} entries for {} styles", plan.styles.len(), self.styles().len());
            return Err(Fault::new(cause));
        }
        for (style, style_plan) in self.styles().zip(&plan.styles) {
            let in_style = |fault| Fault::new(format!("style {:?}: ", style.definition().name)).followed_by(&fault);
            style.check_packs_of(style_plan).map_err(in_style)?;
        }
        Ok(())
    }

    /// All styles are allocated afresh, since the budget ties them. The shared ratios are left to the checker.
    fn allocate_packs_of(&self, plan: &SeasonPlan, context: &mut Context<Self>) -> Result<Option<SeasonPlan>, Halt> {
        let mut styles = Vec::new();
        for (style, style_plan) in self.styles().zip(&plan.styles) {
            styles.push(with_only_packs_of(style.definition(), style_plan).map_err(unallocatable)?);
        }
        let restricted = Season::new(self.name(), styles).map_err(unallocatable)?.with_budget(self.budget());
        let Some(found) = search(restricted, season::engines(), season_cell_count(self), context)? else {
            return Ok(None);
        };
        let plans = self.styles().zip(found.styles).map(|(style, plan)| without_idle_packs(style.definition(), plan));
        Ok(Some(SeasonPlan::new(plans.collect())))
    }
}

/// The plan's distinct packs that stand for no fixed pack.
fn designed_packs(definition: &Definition, plan: &Plan) -> Vec<Vec<u32>> {
    let mut designed = Vec::new();
    for (pack, fixed) in plan.packs.iter().zip(definition.match_fixed_packs(&plan.packs)) {
        // Under a limit on the copies of one type, a second type with the same contents is of use.
        if fixed.is_none() && (definition.max_copies.is_some() || !designed.contains(pack)) {
            designed.push(pack.clone());
        }
    }
    designed
}

/// The style in which the plan's packs are fixed too, and no more can be designed.
fn with_only_packs_of(definition: &Definition, plan: &Plan) -> Result<Instance, InvalidInstance> {
    let mut restricted = definition.clone();
    restricted.fixed_packs.extend(designed_packs(definition, plan).into_iter().map(|units| FixedPack::new("", units)));
    if restricted.fixed_packs.is_empty() {
        // An instance needs a pack type, so it gets one of which there are no cartons.
        let mut unavailable = FixedPack::new("", vec![0; definition.items.len()]);
        unavailable.units[0] = 1;
        unavailable.available = Some(0);
        restricted.fixed_packs.push(unavailable);
    }
    for (index, pack) in restricted.fixed_packs.iter_mut().enumerate() {
        pack.name = format!("P{}", index + 1);
    }
    restricted.max_pack_types = restricted.fixed_packs.len();
    Instance::new(restricted)
}

fn unallocatable(invalid: InvalidInstance) -> Halt {
    Halt::Failed(format!("its packs cannot be allocated: {invalid}"))
}

/// The plan without the packs that no store gets, except those that the style itself has fixed.
fn without_idle_packs(definition: &Definition, mut plan: Plan) -> Plan {
    let fixed_packs = definition.match_fixed_packs(&plan.packs);
    for pack in (0..plan.packs.len()).rev() {
        if fixed_packs[pack].is_none() && plan.ordered(pack) == 0 {
            plan.packs.remove(pack);
            for copies in &mut plan.allocation {
                copies.remove(pack);
            }
        }
    }
    plan
}

/// The best plan of a short race on one thread, which has the core of the `context` and is charged to it.
fn search<P: Problem<Plan: Clone>>(
    restricted: P,
    engines: Vec<Entrant<P>>,
    cells: usize,
    context: &mut Context<P>,
) -> Result<Option<P::Plan>, Halt> {
    let stop = StopHandle::new();
    let mut work_limit = LEAST_WORK + WORK_PER_CELL * cells as u64;
    if let Some(work_left) = context.work_left() {
        work_limit = work_limit.min((work_left as f64 * PART_OF_TIME_LEFT) as u64);
    }
    let mut race = Race::new(restricted, engines).threads(1).work_limit(work_limit).stopped_by(&stop);
    if let Some(time_left) = context.time_left() {
        race = race.time_limit(time_left.mul_f64(PART_OF_TIME_LEFT));
    }
    let outcome = race.run_observed(|_| {
        if context.is_over() {
            stop.stop();
        }
    });
    context.spend(outcome.standings.engines.iter().map(|engine| engine.work).sum())?;
    Ok(outcome.plan.as_deref().cloned())
}
