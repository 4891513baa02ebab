//! `milp`: the whole formulation of Paquay et al., given to a MILP solver.
//!
//! The model needs a list of candidate containers. The list for a *budget* holds every fleet that costs no more than
//! that, so what the solver proves holds up to the budget. The budget doubles until there is a plan within it.

use prepack_mip::{Conclusion, Event, Options, Solver};
use prepack_race::{Context, Engine, Fault, Halt, Parallelism, Problem};

use super::formulation::{Block, Formulation, ModelledBox, estimated_nonzeros};
use crate::fleet::{FleetSearch, stock};
use crate::model::Instance;

pub(crate) struct Milp;

impl Engine<Instance> for Milp {
    fn name(&self) -> &str {
        "milp"
    }

    fn summary(&self) -> &str {
        "The whole MILP of Paquay et al.; proves bounds, and optima for a few boxes"
    }

    fn supports(&self, instance: &Instance, memory_limit: u64) -> Result<(), String> {
        let candidates = candidate_types(instance, instance.bound().unwrap_or(0).saturating_mul(2)).len();
        prepack_mip::check_memory(estimated_nonzeros(instance.parcels.len(), candidates), memory_limit)
    }

    fn parallelism(&self) -> Parallelism {
        Parallelism::Single
    }

    fn run(&self, instance: &Instance, seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        let boxes: Vec<ModelledBox<'_>> = instance
            .parcels
            .iter()
            .map(|parcel| ModelledBox { parcel, relaxed: Block::default(), fixed: None })
            .collect();
        let mut fleet_search = FleetSearch::for_instance(instance);
        let mut solver = Solver::default();
        let mut options = Options::default();
        options.seed = seed;
        loop {
            let budget = next_budget(context);
            let mut formulation = Formulation::new(instance, &candidate_types(instance, budget), &boxes, context)?;
            formulation.break_symmetry(0);
            formulation.limit_cost(dearest_fleet_within(&mut fleet_search, budget));
            let solved = solver.solve_observed(&formulation.model, &options, context, |event, context| {
                match event {
                    Event::Solution(solution) => {
                        let plan = formulation.plan(solution);
                        if instance.check(&plan).is_ok() {
                            context.offer(plan)?;
                        }
                    }
                    Event::Bound(bound) if bound.saturating_mul(formulation.cost_unit) > context.bound() => {
                        // The model says nothing about plans that cost more than the budget.
                        prove_bound(&mut fleet_search, (bound * formulation.cost_unit).min(budget + 1), context);
                    }
                    _ => {}
                }
                Ok(())
            })?;
            if solved.conclusion != Conclusion::Infeasible {
                return solved.confirm(context);
            }
            prove_bound(&mut fleet_search, budget + 1, context);
            context.spend(1)?;
        }
    }
}

/// Twice the race's bound, but less than the incumbent's cost, since only a cheaper plan is of interest.
fn next_budget(context: &Context<Instance>) -> i64 {
    let below_incumbent = context.best_objective().map_or(i64::MAX, |incumbent| incumbent - 1);
    let doubled_bound = context.bound().saturating_mul(2).max(1);
    below_incumbent.min(doubled_bound)
}

/// The cost of the dearest fleet within the budget, or the budget itself if there is none or too many to list.
///
/// With this as the limit on cost, the solver's tolerance cannot let in a fleet that is just over the budget.
fn dearest_fleet_within(fleet_search: &mut FleetSearch<'_>, budget: i64) -> i64 {
    let list = fleet_search.cheaper_than(budget + 1, u32::MAX);
    match list.fleets.first() {
        Some(dearest) if list.is_complete => fleet_search.cost(dearest),
        _ => budget,
    }
}

/// Reports `bound`, rounded up to the cost of a fleet. If no fleet costs that much, the instance is infeasible.
fn prove_bound(fleet_search: &mut FleetSearch<'_>, bound: i64, context: &mut Context<Instance>) {
    match fleet_search.round_up_bound(bound) {
        Some(bound) => context.prove_bound(bound),
        None => context.prove_infeasible(Fault::new(
            "the containers that there are cannot take all boxes under the loading rules",
        )),
    }
}

/// The type of each container that a fleet within the budget could have.
fn candidate_types(instance: &Instance, budget: i64) -> Vec<usize> {
    let mut types = Vec::new();
    for (container_type, available) in stock(instance).into_iter().enumerate() {
        let fitting_boxes = instance.parcels.iter().filter(|parcel| parcel.fits(container_type)).count();
        let affordable = budget.checked_div(instance.costs[container_type]).unwrap_or(i64::MAX).max(0) as usize;
        types.extend(std::iter::repeat_n(container_type, fitting_boxes.min(available as usize).min(affordable)));
    }
    types
}
