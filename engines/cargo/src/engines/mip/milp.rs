//! `milp`: the whole formulation.
//!
//! It needs a list of candidate containers. The list for a *budget* holds every fleet that costs no more than that, so
//! what the solver proves holds up to the budget. The budget doubles until there is a plan within it.

use prepack_mip::{Conclusion, Event, Options, Solver};
use prepack_race::{Context, Engine, Fault, Halt, Parallelism, Problem};

use super::formulation::{Block, Formulation, Member};
use crate::fleet::{Fleets, stock};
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
        let containers = candidates(instance, instance.bound().unwrap_or(0).saturating_mul(2)).len();
        prepack_mip::check_memory(super::size::nonzeros(instance.parcels.len(), containers), memory_limit)
    }

    fn parallelism(&self) -> Parallelism {
        Parallelism::Single
    }

    fn run(&self, instance: &Instance, seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        let members: Vec<Member> = (0..instance.parcels.len())
            .map(|parcel| Member { parcel, relaxed: Block::default(), fixed: None })
            .collect();
        let (mut fleets, mut solver, mut options) = (Fleets::of_all(instance), Solver::default(), Options::default());
        options.seed = seed;
        loop {
            // With a plan in hand, the question is whether any is cheaper.
            let budget = context
                .best_objective()
                .map_or(i64::MAX, |best| best - 1)
                .min(context.bound().saturating_mul(2).max(1));
            let mut formulation = Formulation::new(instance, &candidates(instance, budget), &members, context)?;
            formulation.break_symmetry(0);
            // Lowering the limit to the dearest fleet within it keeps the solver's tolerance from letting the next one
            // in.
            let (within, is_all) = fleets.cheaper_than(budget + 1, u32::MAX);
            let dearest = within.first().filter(|_| is_all).map_or(budget, |fleet| fleets.cost(fleet));
            let costs = formulation
                .slots
                .iter()
                .map(|&(kind, used)| (used, instance.costs[kind] as f64 / formulation.unit as f64));
            formulation.model.at_most(costs.collect::<Vec<_>>(), dearest as f64 / formulation.unit as f64 + 1e-3);
            let mut prove =
                |lowest: i64, context: &mut Context<Instance>| match fleets.least_from(lowest.min(budget + 1)) {
                    Some(bound) => context.prove_bound(bound),
                    None => context.prove_infeasible(Fault::new(
                        "the containers that there are cannot take all boxes under the loading rules",
                    )),
                };
            let solved = solver.solve_observed(&formulation.model, &options, context, |event, context| {
                match event {
                    Event::Solution(solution) => match formulation.plan(solution) {
                        plan if instance.check(&plan).is_ok() => drop(context.offer(plan)?),
                        _ => {}
                    },
                    Event::Bound(bound) if bound.saturating_mul(formulation.unit) > context.bound() => {
                        prove(bound * formulation.unit, context)
                    }
                    _ => {}
                }
                Ok(())
            })?;
            if solved.conclusion != Conclusion::Infeasible {
                return solved.confirm(context);
            }
            prove(budget + 1, context);
            context.spend(1)?;
        }
    }
}

/// The type of each container that a fleet within the budget could have.
fn candidates(instance: &Instance, budget: i64) -> Vec<usize> {
    let copies = |(kind, available): (usize, u32)| {
        let takers = instance.parcels.iter().filter(|parcel| parcel.fits >> kind & 1 == 1).count();
        vec![
            kind;
            takers
                .min(available as usize)
                .min(budget.checked_div(instance.costs[kind]).unwrap_or(i64::MAX).max(0) as usize)
        ]
    };
    stock(instance).into_iter().enumerate().flat_map(copies).collect()
}
