//! Tests of whole engines: against enumeration on tiny instances, and against planted or proven optima on larger ones.

use prepack_race::{Ending, Problem, Race, Status};
use rand::prelude::*;

use crate::generate::{Recipe, disguised};
use crate::instance::Instance;
use crate::model::{Definition, FixedPack};
use crate::packs::Random;
use crate::testing::{
    TestRule, add_rule, definition, engine, optimum, packing_rules, random_definition, sample_rules, solve,
    tiny_definition,
};

/// Two or three items, or only two if the `rules` to be added allow loose units, which multiply the enumeration.
pub(super) fn random_item_count(rules: &[TestRule], random: &mut Random) -> usize {
    let most = if rules.contains(&TestRule::LooseUnits) { 2 } else { 3 };
    random.random_range(2..=most)
}

/// A base problem that is still small enough to enumerate with these `rules` and a few rules of buying or terms added.
pub(super) fn definition_to_enumerate(rules: &[TestRule], random: &mut Random) -> Definition {
    let has_loose_units = rules.contains(&TestRule::LooseUnits);
    let items = if has_loose_units { 2 } else { random.random_range(2..=3) };
    let types = if has_loose_units { 1 } else { 2 };
    let stores = random.random_range(1..=3);
    random_definition(random, stores, items, types, 3)
}

/// The status that an exact engine must reach on an instance with this optimum, or with none.
pub(super) fn proven_status(optimum: Option<i64>) -> Status {
    if optimum.is_some() { Status::Optimal } else { Status::Infeasible }
}

#[test]
fn complete_engines_prove_the_enumerated_optimum() {
    let mut beyond_the_quick_bound = 0;
    for seed in 0..150 {
        let definition = tiny_definition(&mut Random::seed_from_u64(seed));
        let instance = Instance::new(definition.clone()).unwrap();
        let expected = optimum(&instance).unwrap();
        assert!(instance.bound().unwrap() <= expected, "seed {seed}");
        beyond_the_quick_bound += u32::from(instance.bound().unwrap() < expected);
        for name in ["cp", "milp", "bounds", "copies"] {
            let outcome = solve(&definition, engine(name), 60_000_000);
            assert_eq!(
                (outcome.status, outcome.standings.objective),
                (Status::Optimal, Some(expected)),
                "{name} {seed}"
            );
            assert!(outcome.trace.iter().all(|step| step.bound <= expected), "{name} {seed}");
        }
    }
    assert!(beyond_the_quick_bound > 40, "the engines' own proofs must be what is tested");
}

#[test]
fn a_pack_may_hold_more_of_an_item_than_any_store_demands() {
    for name in ["cp", "milp"] {
        let outcome = solve(&definition(1, &[6], &[&[2, 2]]), engine(name), 10_000_000);
        assert_eq!((outcome.status, outcome.standings.objective), (Status::Optimal, Some(2)), "{name}");
    }
}

#[test]
fn cp_sits_out_where_its_sums_would_overflow() {
    let mut definition = definition(4, &[4, 6, 8, 10], &[&[21; 24]]);
    definition.understock_cost = "999999999.000001".parse().unwrap();
    definition.overstock_cost = definition.understock_cost;
    let standings = solve(&definition, engine("cp"), 10_000).standings;
    assert!(matches!(&standings.engines[0].ending, Ending::Skipped(reason) if reason.contains("64 bits")));
}

#[test]
fn every_heuristic_variant_finds_a_planted_optimum() {
    // Copies of (1, 2, 1) and (3, 0, 3).
    let definition = definition(2, &[4, 6], &[&[1, 2, 1], &[4, 2, 4], &[5, 4, 5], &[7, 2, 7], &[3, 0, 3]]);
    let cost = |entrant| solve(&definition, entrant, 20_000_000).standings.objective;
    for strategy in ["fast", "random", "most-dissimilar", "most-similar", "hybrid"] {
        assert_eq!(cost(engine("matheuristic").set("strategy", strategy).unwrap()), Some(0), "matheuristic {strategy}");
    }
    for phase in ["lns", "set-covering"] {
        assert_eq!(cost(engine("memetic").set("assignment", phase).unwrap()), Some(0), "memetic {phase}");
    }
}

#[test]
fn search_finds_the_enumerated_optimum() {
    for seed in 0..150 {
        let definition = tiny_definition(&mut Random::seed_from_u64(seed));
        let expected = optimum(&Instance::new(definition.clone()).unwrap());
        assert_eq!(solve(&definition, engine("search"), 30_000).standings.objective, expected, "seed {seed}");
    }
}

#[test]
fn bounds_agrees_with_enumeration_over_several_blocks_of_stores() {
    for seed in 0..12 {
        let definition = random_definition(&mut Random::seed_from_u64(seed), 70, 3, 2, 6);
        let expected = optimum(&Instance::new(definition.clone()).unwrap()).unwrap();
        let outcome = solve(&definition, engine("bounds"), 60_000_000);
        assert_eq!((outcome.status, outcome.standings.objective), (Status::Optimal, Some(expected)), "seed {seed}");
        assert!(outcome.trace.iter().all(|step| step.bound <= expected), "seed {seed}");
    }
}

#[test]
fn search_matches_the_proven_optimum_of_a_noisy_chain() {
    let chain = Recipe { stores: 80, pack_types: 3, ..Recipe::default() }.chain().unwrap();
    let proof = solve(chain.definition(), engine("bounds"), 60_000_000);
    assert_eq!(proof.status, Status::Optimal);
    assert_eq!(solve(chain.definition(), engine("search"), 500_000).standings.objective, proof.standings.objective);
}

#[test]
fn search_recovers_planted_packs_without_names_or_groups() {
    let recipe =
        Recipe { stores: 100, sizes: 16, pack_types: 8, depth: 2.5, overstock_limit: Some(1), ..Recipe::default() };
    let planted = disguised(&recipe.planted().unwrap(), 1).unwrap();
    assert_eq!(solve(planted.definition(), engine("search"), 10_000_000).standings.objective, Some(0));
}

#[test]
fn search_keeps_to_valid_plans_on_deep_and_on_wide_instances() {
    let deep = Recipe { stores: 40, depth: 900.0, overstock_limit: None, ..Recipe::default() };
    let wide = Recipe { stores: 40, colours: 15, sizes: 10, pack_types: 40, ..Recipe::default() };
    for recipe in [deep, wide] {
        let instance = recipe.chain().unwrap();
        let idle_cost = instance.check(&instance.chain.empty_plan()).unwrap();
        let cost = solve(instance.definition(), engine("search"), 500_000).standings.objective.unwrap();
        assert!(5 * cost < idle_cost, "{cost} against {idle_cost}");
    }
}

#[test]
fn search_has_a_useful_plan_for_a_large_chain_after_little_work() {
    let instance = Recipe { stores: 4000, colours: 10, pack_types: 24, ..Recipe::default() }.chain().unwrap();
    let idle_cost = instance.check(&instance.chain.empty_plan()).unwrap();
    let cost = solve(instance.definition(), engine("search"), 250_000).standings.objective.unwrap();
    assert!(10 * cost < idle_cost, "{cost} against {idle_cost}");
}

#[test]
fn search_still_splits_the_colours_under_rules_that_tie_them() {
    let base = Recipe { stores: 400, colours: 6, pack_types: 18, ..Recipe::default() }.chain().unwrap();
    let run = |definition: &Definition| solve(definition, engine("search"), 800_000);
    let free = run(base.definition());
    let free_cost = free.standings.objective.unwrap();
    let limited = Definition { max_types_per_store: Some(15), ..base.definition().clone() };
    let mut given = base.definition().clone();
    let packs = free.plan.unwrap().packs.clone().into_iter().take(4).enumerate();
    given.fixed_packs = packs.map(|(index, units)| FixedPack::new(format!("given {index}"), units)).collect();
    let mut scarce = base.definition().clone();
    scarce.items[2].supply = Some((0.9 * base.chain.total_demand()[2]) as u32);
    for (rule, definition) in [("max_types_per_store", limited), ("fixed_packs", given), ("supply", scarce)] {
        let cost = run(&definition).standings.objective.unwrap();
        assert!(10 * cost < 13 * free_cost, "{rule}: {cost} against {free_cost}");
    }
}

#[test]
fn search_keeps_to_valid_plans_on_several_groups_under_many_rules() {
    let mut planned = 0;
    for seed in 0..60 {
        let mut random = Random::seed_from_u64(seed);
        let mut definition = random_definition(&mut random, 12, 6, 6, 4);
        for rule in sample_rules(&packing_rules(), 4, &mut random) {
            add_rule(&mut definition, rule, &mut random);
        }
        definition.max_types_per_store = Some(random.random_range(2..=6));
        definition.fixed_packs.push(FixedPack::new("within a group", vec![0, 0, 1, 1, 0, 0]));
        for (index, item) in definition.items.iter_mut().enumerate() {
            item.group = Some((index / 2).to_string());
        }
        planned += u32::from(solve(&definition, engine("search"), 100_000).plan.is_some());
    }
    assert!(planned > 40, "{planned}");
}

/// On a tiny instance with these rules, `milp` must prove the enumerated answer, `search` must find it, and no engine's
/// bound may exceed it. Returns whether the instance has a plan.
fn agrees_with_enumeration(rules: &[TestRule], seed: u64) -> bool {
    let mut random = Random::seed_from_u64(seed);
    let stores = random.random_range(2..=3);
    let items = random_item_count(rules, &mut random);
    let mut definition = random_definition(&mut random, stores, items, 2, 3);
    for &rule in rules {
        add_rule(&mut definition, rule, &mut random);
    }
    let expected = optimum(&Instance::new(definition.clone()).unwrap());

    let proof = solve(&definition, engine("milp"), 60_000_000);
    let status = proven_status(expected);
    assert_eq!((proof.status, proof.standings.objective), (status, expected), "{rules:?} {seed} {definition:?}");

    let work = if expected.is_some() { 3_000_000 } else { 5_000 };
    let race = Race::new(Instance::new(definition.clone()).unwrap(), [engine("search")]).threads(1).work_limit(work);
    let found = race.target(expected.unwrap_or(0)).run().standings.objective;
    assert_eq!(found, expected, "search {rules:?} {seed} {definition:?}");

    for name in ["search", "bounds", "cp", "memetic"] {
        let standings = solve(&definition, engine(name), 10_000).standings;
        assert!(
            expected.is_none() || (standings.bound.is_some() && standings.bound <= expected),
            "{name} {rules:?} {seed}"
        );
    }
    expected.is_some()
}

#[test]
fn each_business_rule_agrees_with_enumeration() {
    for rule in packing_rules() {
        let feasible = (0..12).filter(|&seed| agrees_with_enumeration(&[rule], seed)).count();
        assert!(feasible >= 4, "{rule:?} is mostly tested on instances without a plan");
    }
}

#[test]
fn business_rules_agree_with_enumeration_in_combination() {
    let rules = |seed| sample_rules(&packing_rules(), 2 + seed as usize % 5, &mut Random::seed_from_u64(seed));
    let feasible = (0..150).filter(|&seed| agrees_with_enumeration(&rules(seed), seed)).count();
    assert!((80..150).contains(&feasible), "{feasible}");
}

#[test]
fn restarts_count_as_evidence_only_at_the_best_cost() {
    let chain = Recipe { stores: 30, pack_types: 2, ..Recipe::default() }.chain().unwrap();
    let proof = solve(chain.definition(), engine("bounds"), 60_000_000).standings;
    let standings = solve(chain.definition(), engine("search"), 400_000).standings;
    assert_eq!((standings.objective, proof.restarts), (proof.objective, 0));
    assert!((3..=standings.restarts).contains(&standings.restarts_at_objective), "{standings:?}");
}

#[test]
fn search_recovers_planted_packs_from_a_few_deep_orders() {
    let shape =
        Recipe { stores: 3, sizes: 12, pack_types: 3, depth: 200.0, overstock_limit: None, ..Recipe::default() };
    let planted = Recipe { capacities: vec![20], ..shape }.planted().unwrap();
    assert_eq!(solve(planted.definition(), engine("search"), 10_000_000).standings.objective, Some(0));
}

#[test]
fn a_prover_that_closes_the_gap_gets_the_core_and_one_that_does_not_gives_it_up() {
    let share_of_bounds = |pack_types| {
        let instance = Recipe { stores: 150, pack_types, ..Recipe::default() }.chain().unwrap();
        let race = Race::new(instance, [engine("search"), engine("bounds")]).threads(1).work_limit(1_500_000);
        let engines = race.run().standings.engines;
        engines[1].work as f64 / (engines[0].work + engines[1].work) as f64
    };
    let near_a_proof = share_of_bounds(3);
    let far_from_a_proof = share_of_bounds(5);
    assert!(near_a_proof > 0.4 && far_from_a_proof < 0.25, "{near_a_proof} {far_from_a_proof}");
}

#[test]
fn milp_reports_the_optimum_that_presolve_makes_of_its_start() {
    let mut definition = definition(1, &[5, 7, 8], &[&[1, 7, 1], &[5, 7, 6]]);
    definition.understock_cost = 1.into();
    definition.overstock_cost = 2.into();
    definition.max_types_per_store = Some(2);
    definition.ship_without_demand = true;
    definition.fixed_packs = vec![FixedPack::new("given", vec![1, 2, 3])];
    for (item, group) in definition.items.iter_mut().zip(["g0", "g1", "g0"]) {
        item.group = Some(group.to_owned());
    }
    definition.items[1].min_per_pack = 1;
    definition.items[2].supply = Some(7);
    let outcome = solve(&definition, engine("milp"), 60_000_000);
    assert_eq!((outcome.status, outcome.standings.objective), (Status::Optimal, Some(15)));
}

#[test]
fn cp_goes_on_improving_in_neighbourhoods() {
    let chain = Recipe { stores: 30, colours: 2, pack_types: 6, ..Recipe::default() }.chain().unwrap();
    let cost = |entrant| solve(chain.definition(), entrant, 1_000_000).standings.objective.unwrap();
    let with_lns = cost(engine("cp"));
    let without_lns = cost(engine("cp").set("lns_rate", "0").unwrap());
    assert!(3 * with_lns < 2 * without_lns, "{with_lns} against {without_lns}");
}
