//! The evaluator against brute force, in every element width, instruction set and method.

use fearless_simd::Level;
use prepack_race::Problem;
use proptest::prelude::{any, proptest};
use rand::prelude::*;

use super::benchmark::instruction_sets;
use super::element::Width;
use super::evaluate::Evaluator;
use super::kernel::Limits;
use super::reference;
use crate::chain::Chain;
use crate::instance::Instance;
use crate::meter::Unmetered;
use crate::model::Definition;
use crate::packs::{Pack, Random};
use crate::testing::{
    STORE_BUYING_RULES, STORE_RULES, TestRule, add_rule, allocation_optimum, cases, random_definition, sample_rules,
};

fn random_packs(chain: &Chain, random: &mut Random) -> Vec<Pack> {
    [chain.fixed_packs(), (0..chain.free_types).map(|_| chain.rules.random_pack(random)).collect()].concat()
}

/// Every variant must give `expected`, with an allocation that the checker prices the same.
fn assert_all_variants(instance: &Instance, packs: &[Pack], expected: Option<i64>) {
    let chain = &instance.chain;
    let assert_variant = |width: Width, level: Level, depth_first_nodes: u64| {
        let limits = Limits { depth_first_nodes: Some(depth_first_nodes), ..Limits::EXACT };
        let mut evaluator = Evaluator::with(chain, width, level, limits);
        let cost = evaluator.cost(packs, &mut Unmetered).unwrap();
        let checked = instance.check(&evaluator.plan(packs, &mut Unmetered).unwrap()).ok();
        assert_eq!(checked, expected, "{width:?} {depth_first_nodes} {packs:?} {:?}", instance.definition());
        assert_eq!(expected.unwrap_or(cost), cost);
    };
    for width in [Width::Narrow, Width::Wide, Width::Full].into_iter().filter(|&width| width >= Width::needed_by(chain))
    {
        for instructions in instruction_sets() {
            assert_variant(width, instructions.level, u64::MAX);
        }
    }
    // With no nodes for the depth-first search, the stores go to branch and bound.
    assert_variant(Width::Full, Level::new(), 0);
}

fn assert_brute_force(definition: Definition, random: &mut Random) {
    let instance = Instance::new(definition).unwrap();
    let packs = random_packs(&instance.chain, random);
    assert_all_variants(&instance, &packs, allocation_optimum(&instance, &packs));
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn it_equals_brute_force(seed in any::<u64>(), stores in 1..40_usize, items in 1..6_usize, types in 1..4_usize) {
        let mut random = Random::seed_from_u64(seed);
        assert_brute_force(random_definition(&mut random, stores, items, types, 6), &mut random);
    }

    #[test]
    fn it_equals_brute_force_under_business_rules(seed in any::<u64>(), items in 1..4_usize, types in 1..4_usize) {
        let mut random = Random::seed_from_u64(seed);
        let mut definition = random_definition(&mut random, 3, items, types, 4);
        for rule in sample_rules(STORE_RULES, 3, &mut random) {
            add_rule(&mut definition, rule, &mut random);
        }
        assert_brute_force(definition, &mut random);
    }

    #[test]
    fn it_equals_brute_force_on_expected_costs(seed in any::<u64>(), stores in 1..20_usize, types in 1..4_usize) {
        let mut random = Random::seed_from_u64(seed);
        let rules = sample_rules(STORE_RULES, 2, &mut random);
        // Brute force tries every row of loose units too, so with those the instance must be tiny.
        let (stores, items) = if rules.contains(&TestRule::LooseUnits) { (2, 2) } else { (stores, 3) };
        let mut definition = random_definition(&mut random, stores, items, types.min(items), 3);
        for rule in rules.into_iter().chain(sample_rules(STORE_BUYING_RULES, 2, &mut random)) {
            add_rule(&mut definition, rule, &mut random);
        }
        assert_brute_force(definition, &mut random);
    }

    #[test]
    fn it_equals_brute_force_when_unlinked_packs_share_a_limit_on_types(seed in any::<u64>(), limit in 1..5_usize) {
        let mut random = Random::seed_from_u64(seed);
        let mut definition = random_definition(&mut random, 2, 5, 5, 4);
        definition.max_types_per_store = Some(limit);
        definition.capacities = vec![1, 2, 3];
        let instance = Instance::new(definition).unwrap();
        let random_pack_of = |items: std::ops::Range<usize>| {
            let mut pack = vec![0; 5];
            for _ in 0..random.random_range(1..=3) {
                pack[random.random_range(items.clone())] += 1;
            }
            pack
        };
        let packs = [0..2, 2..4, 0..2, 4..5, 2..4].map(random_pack_of);
        assert_all_variants(&instance, &packs, allocation_optimum(&instance, &packs));
    }

    #[test]
    fn it_equals_brute_force_on_deep_demand(seed in any::<u64>(), items in 1..5_usize) {
        let mut random = Random::seed_from_u64(seed);
        assert_brute_force(random_definition(&mut random, 1, items, 2, 200), &mut random);
    }

    #[test]
    fn it_equals_brute_force_when_costs_need_64_bits(seed in any::<u64>()) {
        let mut random = Random::seed_from_u64(seed);
        let mut definition = random_definition(&mut random, 5, 3, 3, 6);
        definition.understock_cost = 900_000_000.into();
        assert_brute_force(definition, &mut random);
    }

    #[test]
    fn it_equals_the_plain_search_on_many_items_and_packs(seed in any::<u64>(), items in 4..150_usize) {
        let mut random = Random::seed_from_u64(seed);
        let mut definition = random_definition(&mut random, 6, items, 8, 3);
        definition.overstock_cost = 1.into();
        definition.items.iter_mut().for_each(|item| item.overstock_limit = Some(1.into()));
        let instance = Instance::new(definition).unwrap();
        let packs = random_packs(&instance.chain, &mut random);
        assert_all_variants(&instance, &packs, Some(reference::cost(&instance.chain, &packs)));
    }
}

#[test]
fn elements_widen_with_the_numbers() {
    let width = |demand: u32| Width::needed_by(&crate::testing::instance(1, &[4], &[&[demand]]).chain);
    assert_eq!([width(100), width(10_000)], [Width::Narrow, Width::Wide]);
}
