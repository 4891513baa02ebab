//! The exact engines and their bounds against enumeration, under the business rules.

use std::collections::BTreeMap;

use prepack_race::{Ending, Status};
use rand::prelude::*;

use super::tests::random_item_count;
use crate::generate::Recipe;
use crate::instance::Instance;
use crate::model::{Definition, FixedPack};
use crate::packs::Random;
use crate::testing::{
    TestRule, add_rule, allocation_optimum, engine, optimum, packing_rules, random_definition, sample_rules, solve,
};

/// Asserts that the engine proves the `expected` optimum, unless it sits out. Returns whether it took the instance and
/// proved an optimum that the root bound does not.
fn proves(name: &str, definition: &Definition, expected: Option<i64>) -> bool {
    let outcome = solve(definition, engine(name), 60_000_000);
    if matches!(outcome.standings.engines[0].ending, Ending::Skipped(_)) {
        return false;
    }
    assert_eq!(outcome.standings.objective, expected, "{name} {definition:?}");
    assert!(expected.is_none() || outcome.status == Status::Optimal, "{name} {definition:?}");
    expected.is_some() && outcome.standings.engines[0].bound == expected
}

/// An instance of up to three stores, with one to five business rules.
fn under_random_rules(seed: u64) -> Definition {
    let mut random = Random::seed_from_u64(seed);
    let rules = sample_rules(&packing_rules(), 1 + seed as usize % 5, &mut random);
    let items = random_item_count(&rules, &mut random);
    let stores = random.random_range(1..=3);
    let mut definition = random_definition(&mut random, stores, items, 2, 3);
    for rule in rules {
        add_rule(&mut definition, rule, &mut random);
    }
    definition
}

#[test]
fn each_proves_the_enumerated_optimum_under_any_rules() {
    let mut proofs = BTreeMap::from([("bounds", 0), ("copies", 0), ("lagrangian", 0)]);
    for seed in 0..500 {
        let definition = under_random_rules(seed);
        let expected = optimum(&Instance::new(definition.clone()).unwrap());
        for (name, count) in &mut proofs {
            *count += u32::from(proves(name, &definition, expected));
        }
    }
    assert!(proofs["bounds"] > 200 && proofs["copies"] > 150 && proofs["lagrangian"] > 30, "{proofs:?}");
}

#[test]
fn lagrangian_agrees_with_bounds_where_it_must_branch() {
    for seed in 0..25 {
        let mut random = Random::seed_from_u64(seed);
        let mut definition = random_definition(&mut random, 40, 4, 3, 7);
        let rules = [
            TestRule::HandlingCost,
            TestRule::CostsByItem,
            TestRule::FixedPack,
            TestRule::PackTypeCost,
            TestRule::MinPerPack,
        ];
        add_rule(&mut definition, rules[seed as usize % 5], &mut random);
        definition.max_types_per_store = Some(1);
        definition.ship_without_demand = true;
        let proof = solve(&definition, engine("bounds"), 60_000_000);
        assert_eq!(proof.status, Status::Optimal);
        assert!(proves("lagrangian", &definition, proof.standings.objective), "seed {seed}");
    }
}

#[test]
fn bounds_add_up_over_groups_that_do_not_mix() {
    // The optimum is the best split of the types between the two groups, each of which is small enough to enumerate.
    for seed in 0..6 {
        let mut random = Random::seed_from_u64(seed);
        let mut whole = random_definition(&mut random, 9, 6, 3, 4);
        whole.stores[0].overstock_limit = None;
        whole.single_group_packs = true;
        for (index, item) in whole.items.iter_mut().enumerate() {
            item.group = Some((index / 3).to_string());
        }
        let cost = |group: usize, types: usize| {
            let items = 3 * group..3 * group + 3;
            let mut part = whole.clone();
            part.items = whole.items[items.clone()].to_vec();
            part.max_pack_types = types.max(1);
            for store in &mut part.stores {
                store.demand = store.demand[items.clone()].to_vec();
            }
            let part = Instance::new(part).unwrap();
            let least_cost = if types == 0 { allocation_optimum(&part, &[]) } else { optimum(&part) };
            least_cost.unwrap()
        };
        let expected = (0..=3).map(|types| cost(0, types) + cost(1, 3 - types)).min();
        assert!(proves("bounds", &whole, expected), "seed {seed}");
    }
    // Taken as a whole, this chain has too many sets of packs for a proof.
    let recipe = Recipe { stores: 40, colours: 5, sizes: 4, pack_types: 9, ..Recipe::default() };
    let mut definition = recipe.chain().unwrap().definition().clone();
    definition.single_group_packs = true;
    assert_eq!(solve(&definition, engine("bounds"), 20_000_000).status, Status::Optimal);
}

#[test]
fn copies_agrees_with_bounds_on_deep_orders() {
    for seed in 0..16 {
        let stores = 1 + seed as usize % 2;
        let cover = seed % 4 < 2;
        let shape = Recipe { stores, cover, seed, sizes: 5, pack_types: 2, depth: 60.0, ..Recipe::default() };
        let instance = Recipe { capacities: vec![7, 9], overstock_limit: None, ..shape }.chain().unwrap();
        let proof = solve(instance.definition(), engine("bounds"), 60_000_000);
        assert_eq!(proof.status, Status::Optimal, "seed {seed}");
        proves("copies", instance.definition(), proof.standings.objective);
        let found = solve(instance.definition(), engine("search"), 400_000);
        assert_eq!(found.standings.objective, proof.standings.objective, "seed {seed}");
    }
}

#[test]
fn given_packs_under_a_supply_get_the_enumerated_cost_and_a_bound_near_it() {
    let mut above_the_root = 0;
    for seed in 0..40 {
        let mut random = Random::seed_from_u64(seed);
        let mut definition = random_definition(&mut random, 14, 3, 2, 6);
        let rules = [
            TestRule::DecimalDemand,
            TestRule::HandlingCost,
            TestRule::TypesPerStore,
            TestRule::ShipWithoutDemand,
            TestRule::CostsByItem,
        ];
        add_rule(&mut definition, rules[seed as usize % 5], &mut random);
        let packs = vec![vec![1, 2, 0], vec![1, random.random_range(0..2), 2]];
        definition.fixed_packs =
            packs.iter().map(|units| FixedPack::new(format!("{units:?}"), units.clone())).collect();
        definition.ship_without_demand = true;
        for item in &mut definition.items[..2] {
            item.supply = Some(random.random_range(5..25));
        }
        let expected = allocation_optimum(&Instance::new(definition.clone()).unwrap(), &packs);
        let outcome = solve(&definition, engine("search"), 200_000);
        assert_eq!(outcome.standings.objective, expected, "seed {seed}");
        assert!(100 * outcome.standings.bound.unwrap() >= 95 * expected.unwrap(), "seed {seed}");
        above_the_root += u32::from(outcome.standings.bound > Some(outcome.trace[0].bound));
    }
    assert!(above_the_root > 25, "{above_the_root}");
}
