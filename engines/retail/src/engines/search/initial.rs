//! A quick first plan for a chain so large that the search's first round of tasks would take seconds.

use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::anneal::rough;
use super::decomposition::Decomposition;
use super::main_loop::MainLoop;
use super::parameters::Parameters;
use super::restarts;
use super::solution::Solution;
use super::supply::rounds;
use crate::chain::{Chain, Curve};
use crate::engines::common::offer_if_allowed;
use crate::instance::Instance;
use crate::meter::Meter;
use crate::packs::Random;

/// Searches briefly on a sample of the stores, and allocates the packs to all.
pub(super) fn offer(
    instance: &Instance,
    groups: &[Vec<usize>],
    parameters: &Parameters,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let (chain, own) = (&instance.chain, &parameters.initial);
    if chain.has_supply() && chain.weights.len() >= own.least_supplied_stores {
        return offer_supplied(instance, groups, parameters, random, context);
    } else if chain.cell_count() < own.least_cells || chain.has_supply() {
        return Ok(());
    }
    let sample = chain.sample(own.sampled_stores, random);
    let (mut decomposition, mut main_loop) =
        (Decomposition::new(&sample, groups.to_vec()), MainLoop::new(parameters, random.fork()));
    let mut best: Option<Solution> = None;
    for stage in 0..own.stages {
        main_loop.run_until(context.work() + (own.work << stage), &mut decomposition, context)?;
        let packs = decomposition.merged(0, chain.free_types).packs;
        let mut solution =
            Solution::allocated(chain, &packs, Solution::ample_budget(chain) / own.budget_divisor, context)?;
        // A greedy allocation would use up a store's types, or its room for what it must get.
        if solution.is_none() && chain.terms.types_per_store.is_none() && chain.terms.penalty == 0 {
            let greedy = allocate_greedily(chain, rough(chain, packs), own.first_step_divisor, context)?;
            solution = Some(Solution::new(chain, greedy.packs, greedy.allocation));
        }
        if let Some(solution) = solution.filter(|own| best.as_ref().is_none_or(|best| own.cost < best.cost)) {
            offer_if_allowed(instance, best.insert(solution).to_plan(chain), context)?;
            context.spend(chain.cell_count() / 20)?;
        }
    }
    Ok(())
}

/// The same under a supply, where each part's packs are allocated alone, and only when they have changed.
fn offer_supplied(
    instance: &Instance,
    groups: &[Vec<usize>],
    parameters: &Parameters,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let (chain, own) = (&instance.chain, &parameters.initial);
    // Pricing every part takes a second or so, and until then some would ship nothing.
    if groups.len() > 1 {
        rounds::search(instance, groups, parameters, 1, random.fork(), context)?;
    }
    let sample = chain.sample(own.sampled_stores * own.supplied_sample_factor, random);
    let [mut sampled, mut whole] = [&sample, chain].map(|chain| Decomposition::new(chain, groups.to_vec()));
    let (mut main_loop, mut priced) = (MainLoop::new(parameters, random.fork()), Vec::new());
    for stage in 0..own.supplied_stages {
        main_loop.run_until(context.work() + (own.work << stage), &mut sampled, context)?;
        for (part, types) in sampled.split(sampled.all(), chain.free_types) {
            let choice = (sampled.parts[part].groups, sampled.merged(part, types).packs);
            if priced.contains(&choice) {
                continue;
            }
            let (part, packs) = (whole.part(choice.0), &choice.1);
            let (known, own) = (whole.cost(choice.0, types), &*whole.parts[part].chain);
            let solution = match own.has_supply() {
                true => {
                    let mut multipliers = main_loop.operators.multipliers(choice.0, own).clone();
                    multipliers.allocate(own, packs, known, &parameters.supply, random, context)?.ok()
                }
                false => Solution::allocated(own, packs, Solution::ample_budget(own), context)?,
            };
            solution.into_iter().for_each(|solution| whole.record(part, solution));
            priced.push(choice);
            restarts::offer(instance, &mut whole, context)?;
        }
    }
    Ok(())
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
                allocate_greedily(&chain, rough(&chain, packs.clone()), 8, &mut Unmetered).unwrap().allocation;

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
