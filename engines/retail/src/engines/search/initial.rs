//! A quick first plan, for a chain that is large or whose stores are tied, where the search's first round of tasks
//! would take long.

use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::annealing::rough_solution;
use super::decomposition::Decomposition;
use super::main_loop::MainLoop;
use super::parameters::{InitialParameters, Parameters};
use super::pricing::{Pricing, is_ruled_by_supply};
use super::solution::{INFEASIBLE, Solution};
use crate::chain::{Chain, Curve};
use crate::engines::common::offer_if_allowed;
use crate::instance::Instance;
use crate::meter::Meter;
use crate::packs::{Pack, Random};

/// Searches briefly on a sample of the stores, and allocates the packs to all.
pub(super) fn offer_first_plans(
    instance: &Instance,
    groups: &[Vec<usize>],
    parameters: &Parameters,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let (chain, own) = (&instance.chain, &parameters.initial);
    let is_large = chain.cell_count() >= own.least_cells;
    if !(is_large || chain.ties_stores()) {
        return Ok(());
    }
    let is_long = is_large || chain.weights.len() >= own.many_tied_stores;
    let stores = if is_long { own.sampled_stores } else { own.tied_stores };
    let (work, stages) = match chain.ties_stores() {
        true => (own.tied_work * chain.free_types as u64, own.tied_stages),
        false => (own.work, own.stages),
    };
    let effort =
        if chain.has_tables() { parameters.pricing.first_effort_with_tables } else { parameters.pricing.first_effort };
    let mut pricing = chain.ties_stores().then(|| Pricing::new(chain, &parameters.pricing, context)).transpose()?;
    let is_pooled = is_ruled_by_supply(chain, &parameters.pricing);
    let sample = match &pricing {
        Some(pricing) if is_pooled => pricing.pooled(chain, random),
        Some(pricing) => pricing.for_fresh_packs(&chain.sample(stores, random), random),
        None => chain.sample(stores, random),
    };
    let (mut decomposition, mut main_loop) = (
        Decomposition::new(&sample, groups.to_vec()),
        MainLoop::new(parameters, super::portfolio::Portfolio::new(context.settings()), random.fork()),
    );
    decomposition.is_pooled = is_pooled;
    let mut best = i64::MAX;
    for stage in 0..stages {
        main_loop.run_until(context.work() + (work << stage), &mut decomposition, context)?;
        let packs = decomposition.best_solution(0, chain.free_types).packs;
        let solution = match &mut pricing {
            Some(pricing) => pricing.allocate(chain, &packs, best, effort, random, context)?.into_solution(),
            None => allocate_quickly(chain, packs, own, context)?,
        };
        if let Some(solution) = solution.filter(|own| own.cost < best) {
            best = solution.cost;
            offer_if_allowed(instance, solution.to_plan(chain), context)?;
            context.spend(chain.cell_count() / 20)?;
        }
        if !is_long && best < INFEASIBLE {
            break;
        }
    }
    Ok(())
}

fn allocate_quickly(
    chain: &Chain,
    packs: Vec<Pack>,
    parameters: &InitialParameters,
    meter: &mut dyn Meter,
) -> Result<Option<Solution>, Halt> {
    let solution =
        Solution::allocated(chain, &packs, Solution::ample_budget(chain) / parameters.budget_divisor, meter)?;
    // A greedy allocation would use up a store's types, or its room for what it must get.
    if solution.is_some() || chain.terms.types_per_store.is_some() || chain.terms.penalty > 0 {
        return Ok(solution);
    }
    let greedy = allocate_greedily(chain, rough_solution(chain, packs), parameters.first_step_divisor, meter)?;
    Ok(Some(Solution::new(chain, greedy.packs, greedy.allocation)))
}

/// Gives each store the packs in turn, in ever smaller steps, while that lowers its cost. It reads only the items that
/// the packs hold, and leaves the cost unknown.
fn allocate_greedily(
    chain: &Chain,
    mut solution: Solution,
    first_step_divisor: u32,
    meter: &mut dyn Meter,
) -> Result<Solution, Halt> {
    let held: Vec<usize> =
        (0..chain.item_count()).filter(|&item| solution.packs.iter().any(|pack| pack[item] > 0)).collect();
    let contents: Vec<Vec<(usize, i64)>> = (solution.packs.iter())
        .map(|pack| held.iter().map(|&item| i64::from(pack[item])).enumerate().filter(|entry| entry.1 > 0).collect())
        .collect();
    for store in chain.stores() {
        let mut shipped: Vec<(Curve<'_>, i64)> = held.iter().map(|&item| (chain.curve(store, item), 0)).collect();
        let copies = &mut solution.allocation[store];
        let mut step = (copies.iter().max().unwrap_or(&0) / first_step_divisor).max(1);
        copies.fill(0);
        while step > 0 {
            let mut added = false;
            for (pack, entries) in contents.iter().enumerate() {
                let change = |&(place, units): &(usize, i64)| {
                    let (curve, before) = &shipped[place];
                    Some(curve.at(before + units * i64::from(step))? - curve.at(*before)?)
                };
                let handling = chain.handling(pack).saturating_mul(step.into());
                let total = entries.iter().map(change).try_fold(handling, |sum, more| Some(sum.saturating_add(more?)));
                if total.is_some_and(|total| total < 0) && i64::from(copies[pack] + step) <= chain.terms.most_copies() {
                    entries.iter().for_each(|&(place, units)| shipped[place].1 += units * i64::from(step));
                    copies[pack] += step;
                    added = true;
                }
            }
            step = if added { step } else { step / 2 };
        }
        meter.spend(1 + held.len() as u64 / 20)?;
    }
    Ok(solution)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meter::Unmetered;
    use crate::testing::{STORE_RULES, add_rule, random_definition};

    #[test]
    fn the_greedy_allocation_stays_under_the_ceilings_and_stops_only_when_no_further_pack_pays() {
        let mut shipping = 0;
        for seed in 0..300 {
            let mut random = Random::seed_from_u64(seed);
            let mut definition = random_definition(&mut random, 3, 3, 3, [4, 90][seed as usize % 2]);
            add_rule(&mut definition, seed as usize % STORE_RULES, &mut random);
            definition.max_types_per_store = None;
            let chain = Instance::new(definition).unwrap().chain;
            let designed = (0..chain.free_types).map(|_| chain.rules.random_pack(&mut random));
            let packs: Vec<_> = chain.fixed_packs().into_iter().chain(designed).collect();
            let allocation =
                allocate_greedily(&chain, rough_solution(&chain, packs.clone()), 8, &mut Unmetered).unwrap().allocation;

            let cost = Solution::new(&chain, packs.clone(), allocation.clone()).cost;
            assert!(cost <= Solution::empty(&chain).cost, "seed {seed}");
            shipping += u32::from(cost < Solution::empty(&chain).cost);
            for (store, pack) in chain.stores().flat_map(|store| (0..packs.len()).map(move |pack| (store, pack))) {
                let mut more = allocation.clone();
                more[store][pack] += u32::from(i64::from(allocation[store][pack]) < chain.terms.most_copies());
                assert!(Solution::new(&chain, packs.clone(), more).cost >= cost, "seed {seed}");
            }
        }
        assert!(shipping > 200, "{shipping}");
    }
}
