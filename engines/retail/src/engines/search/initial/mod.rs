//! Quick first plans for a large chain, where the search's first round of tasks would take long. The packs come from a
//! brief search on a sample of the stores, and are then allocated to all.

mod greedy;

use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::annealing::rough_solution;
use super::decomposition::{Decomposition, WHOLE};
use super::main_loop::MainLoop;
use super::parameters::{InitialParameters, Parameters};
use super::portfolio::Portfolio;
use super::pricing::Pricing;
use super::solution::Solution;
use crate::chain::Chain;
use crate::engines::common::offer_if_allowed;
use crate::instance::Instance;
use crate::meter::Meter;
use crate::packs::{Pack, Random};
use greedy::allocate_greedily;

/// Offers a plan after each stage that improves on the last. It does nothing for a small chain.
pub(super) fn offer_first_plans(
    instance: &Instance,
    groups: &[Vec<usize>],
    parameters: &Parameters,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let chain = &instance.chain;
    let InitialParameters { least_cells, least_tied_stores, sampled_stores, work, stages, .. } = parameters.initial;
    let is_large = chain.cell_count() >= least_cells || chain.ties_stores() && chain.weights.len() >= least_tied_stores;
    if !is_large {
        return Ok(());
    }
    let effort = parameters.pricing.first_effort;
    let mut pricing = if chain.ties_stores() { Some(Pricing::new(chain, &parameters.pricing, context)?) } else { None };
    let sample = chain.sample(sampled_stores, random);
    let mut decomposition = Decomposition::new(&sample, groups.to_vec());
    let mut main_loop = MainLoop::new(parameters, Portfolio::new(context.settings()), random.fork());

    let mut best_cost = i64::MAX;
    for stage in 0..stages {
        main_loop.run_until(context.work() + (work << stage), &mut decomposition, context)?;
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
