//! A greedy allocation, for a chain that is too large to allocate exactly in time for a first plan.

use prepack_race::Halt;

use crate::chain::{Chain, Curve};
use crate::engines::search::solution::Solution;
use crate::meter::Meter;
use crate::packs::Pack;

/// The units of one item in a pack.
struct Content {
    /// The item's place among those that any pack holds.
    held_item: usize,
    units: i64,
}

/// One item in one store.
struct Stock<'a> {
    curve: Curve<'a>,
    shipped: i64,
}

/// Gives each store the packs in turn, in ever smaller steps, while that lowers its cost. A store's first step is its
/// most copies in the `rough` solution, divided by `first_step_divisor`. The cost is left unknown.
pub(super) fn allocate_greedily(
    chain: &Chain,
    rough: Solution,
    first_step_divisor: u32,
    meter: &mut dyn Meter,
) -> Result<Solution, Halt> {
    let mut solution = rough;
    let is_held = |&item: &usize| solution.packs.iter().any(|pack| pack[item] > 0);
    let held_items: Vec<usize> = (0..chain.item_count()).filter(is_held).collect();
    let contents: Vec<Vec<Content>> = solution.packs.iter().map(|pack| contents_of(pack, &held_items)).collect();
    for store in chain.stores() {
        let mut stocks: Vec<Stock<'_>> =
            held_items.iter().map(|&item| Stock { curve: chain.curve(store, item), shipped: 0 }).collect();
        let copies = &mut solution.allocation[store];
        let mut step = (copies.iter().max().unwrap_or(&0) / first_step_divisor).max(1);
        copies.fill(0);
        while step > 0 {
            let mut has_added = false;
            for (pack, contents) in contents.iter().enumerate() {
                let change = cost_of_adding(step, contents, chain.handling(pack), &stocks);
                let is_allowed = i64::from(copies[pack] + step) <= chain.terms.most_copies();
                if is_allowed && change.is_some_and(|change| change < 0) {
                    for content in contents {
                        stocks[content.held_item].shipped += content.units * i64::from(step);
                    }
                    copies[pack] += step;
                    has_added = true;
                }
            }
            if !has_added {
                step /= 2;
            }
        }
        meter.spend(1 + held_items.len() as u64 / 20)?;
    }
    Ok(solution)
}

fn contents_of(pack: &Pack, held_items: &[usize]) -> Vec<Content> {
    let contents =
        held_items.iter().enumerate().map(|(held_item, &item)| Content { held_item, units: pack[item].into() });
    contents.filter(|content| content.units > 0).collect()
}

/// What more `copies` of a pack add to a store's cost. None if they would exceed a ceiling.
fn cost_of_adding(copies: u32, contents: &[Content], handling: i64, stocks: &[Stock<'_>]) -> Option<i64> {
    let mut change = handling.saturating_mul(copies.into());
    for content in contents {
        let Stock { curve, shipped } = &stocks[content.held_item];
        let cost_after = curve.at(shipped + content.units * i64::from(copies))?;
        change = change.saturating_add(cost_after - curve.at(*shipped)?);
    }
    Some(change)
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::engines::search::annealing::rough_solution;
    use crate::instance::Instance;
    use crate::meter::Unmetered;
    use crate::packs::Random;
    use crate::testing::{STORE_RULES, add_rule, random_definition};

    #[test]
    fn the_greedy_allocation_stays_under_the_ceilings_and_stops_only_when_no_further_pack_pays() {
        let mut cases_that_ship = 0;
        for seed in 0..300 {
            let mut random = Random::seed_from_u64(seed);
            let mut definition = random_definition(&mut random, 3, 3, 3, [4, 90][seed as usize % 2]);
            add_rule(&mut definition, STORE_RULES[seed as usize % STORE_RULES.len()], &mut random);
            definition.max_types_per_store = None;
            let chain = Instance::new(definition).unwrap().chain;
            let designed = (0..chain.free_types).map(|_| chain.rules.random_pack(&mut random));
            let packs: Vec<Pack> = chain.fixed_packs().into_iter().chain(designed).collect();
            let rough = rough_solution(&chain, packs.clone());
            let allocation = allocate_greedily(&chain, rough, 8, &mut Unmetered).unwrap().allocation;

            let cost = Solution::new(&chain, packs.clone(), allocation.clone()).cost;
            assert!(cost <= Solution::empty(&chain).cost, "seed {seed}");
            cases_that_ship += u32::from(cost < Solution::empty(&chain).cost);
            for store in chain.stores() {
                for pack in 0..packs.len() {
                    let mut one_more = allocation.clone();
                    if i64::from(allocation[store][pack]) < chain.terms.most_copies() {
                        one_more[store][pack] += 1;
                    }
                    assert!(Solution::new(&chain, packs.clone(), one_more).cost >= cost, "seed {seed}");
                }
            }
        }
        assert!(cases_that_ship > 200, "{cases_that_ship}");
    }
}
