//! Quick first plans for a chain that is large or whose stores are tied, where the search's first round of tasks would
//! take long. The packs come from a brief search on a sample of the stores, and are then allocated to all.

mod greedy;

use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::annealing::rough_solution;
use super::decomposition::{Decomposition, WHOLE};
use super::main_loop::MainLoop;
use super::parameters::{InitialParameters, Parameters};
use super::portfolio::Portfolio;
use super::pricing::{Pricing, is_ruled_by_supply};
use super::solution::{INFEASIBLE, Solution};
use crate::chain::Chain;
use crate::engines::common::offer_if_allowed;
use crate::instance::Instance;
use crate::meter::Meter;
use crate::packs::{Pack, Random};
use greedy::allocate_greedily;

/// How much a chain gets of the search on a sample.
struct Schedule {
    sampled_stores: usize,
    /// The work of the first stage. Each later one has twice that of the one before.
    first_work: u64,
    stages: u32,
    /// Whether the stages end at the first plan that breaks no row.
    stops_when_feasible: bool,
}

impl Schedule {
    /// None if the main search's first plan comes as soon.
    fn of(chain: &Chain, parameters: &InitialParameters) -> Option<Self> {
        let is_tied = chain.ties_stores();
        let is_large = chain.cell_count() >= parameters.least_cells
            || is_tied && chain.weights.len() >= parameters.many_tied_stores;
        if !is_large && !is_tied {
            return None;
        }
        Some(Self {
            sampled_stores: if is_large { parameters.sampled_stores } else { parameters.tied_stores },
            first_work: if is_tied { parameters.tied_work * chain.free_types as u64 } else { parameters.work },
            stages: if is_tied { parameters.tied_stages } else { parameters.stages },
            stops_when_feasible: !is_large,
        })
    }
}

/// Offers a plan after each stage that improves on the last. It does nothing for a small chain that is not tied.
pub(super) fn offer_first_plans(
    instance: &Instance,
    groups: &[Vec<usize>],
    parameters: &Parameters,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let chain = &instance.chain;
    let Some(schedule) = Schedule::of(chain, &parameters.initial) else { return Ok(()) };
    let effort =
        if chain.has_tables() { parameters.pricing.first_effort_with_tables } else { parameters.pricing.first_effort };
    let mut pricing = if chain.ties_stores() { Some(Pricing::new(chain, &parameters.pricing, context)?) } else { None };
    let is_pooled = is_ruled_by_supply(chain, &parameters.pricing);
    let sample = match &pricing {
        Some(pricing) if is_pooled => pricing.pooled(chain, random),
        Some(pricing) => pricing.for_fresh_packs(&chain.sample(schedule.sampled_stores, random), random),
        None => chain.sample(schedule.sampled_stores, random),
    };
    let mut decomposition = Decomposition::new(&sample, groups.to_vec());
    decomposition.is_pooled = is_pooled;
    let mut main_loop = MainLoop::new(parameters, Portfolio::new(context.settings()), random.fork());

    let mut best_cost = i64::MAX;
    for stage in 0..schedule.stages {
        main_loop.run_until(context.work() + (schedule.first_work << stage), &mut decomposition, context)?;
        let packs = decomposition.best_solution(WHOLE, chain.free_types).packs;
        let allocated = match &mut pricing {
            Some(pricing) => pricing.allocate(chain, &packs, best_cost, effort, random, context)?.into_solution(),
            None => allocate_quickly(chain, packs, &parameters.initial, context)?,
        };
        if let Some(solution) = allocated
            && solution.cost < best_cost
        {
            best_cost = solution.cost;
            offer_if_allowed(instance, solution.to_plan(chain), context)?;
            context.spend(chain.cell_count() / 20)?;
        }
        if schedule.stops_when_feasible && best_cost < INFEASIBLE {
            break;
        }
    }
    Ok(())
}

/// The best allocation to stores that are not tied if it is found soon, and otherwise a greedy one where that is safe.
fn allocate_quickly(
    chain: &Chain,
    packs: Vec<Pack>,
    parameters: &InitialParameters,
    meter: &mut dyn Meter,
) -> Result<Option<Solution>, Halt> {
    let budget = Solution::ample_budget(chain) / parameters.budget_divisor;
    if let Some(exact) = Solution::allocated(chain, &packs, budget, meter)? {
        return Ok(Some(exact));
    }
    // A greedy allocation would use up a store's types, or its room for what it must get.
    if chain.terms.types_per_store.is_some() || chain.terms.penalty > 0 {
        return Ok(None);
    }
    let greedy = allocate_greedily(chain, rough_solution(chain, packs), parameters.first_step_divisor, meter)?;
    Ok(Some(Solution::new(chain, greedy.packs, greedy.allocation)))
}
