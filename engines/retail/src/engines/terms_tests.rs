//! The engines against enumeration, under the vendor's and the warehouse's terms in any mix with the other rules.

use prepack_race::{Ending, Problem, Status};
use rand::prelude::*;

use super::tests::{definition_to_enumerate, proven_status};
use crate::generate::Recipe;
use crate::instance::Instance;
use crate::model::{Definition, FixedPack, Uncertainty};
use crate::packs::Random;
use crate::rules::Rule;
use crate::testing::{TERMS, add_rule, buying_rules, definition, engine, optimum, packing_rules, sample_rules, solve};

/// A tiny instance with one to three of the terms, and up to four other rules.
fn under_random_terms(seed: u64) -> Definition {
    let mut random = Random::seed_from_u64(seed);
    let rules = sample_rules(&[packing_rules(), buying_rules()].concat(), seed as usize % 5, &mut random);
    let mut definition = definition_to_enumerate(&rules, &mut random);
    let terms = sample_rules(TERMS, 1 + seed as usize % 3, &mut random);
    for rule in rules.into_iter().chain(terms) {
        add_rule(&mut definition, rule, &mut random);
    }
    limit_free_excess(&mut definition);
    definition
}

/// Where excess is free and demand is uncertain, every further copy may pay, and the enumeration has to stop somewhere.
pub(super) fn limit_free_excess(definition: &mut Definition) {
    let has_free_excess = (0..definition.items.len()).any(|item| definition.overstock_cost_of(item) == 0.into());
    if definition.is_uncertain() && has_free_excess {
        definition.max_copies = definition.max_copies.or(Some(6));
    }
}

/// Asserts that an exact engine proves the `expected` optimum, or that there is no plan. Only `bounds` and `milp` must
/// take every instance. The others may sit out, or fail to prove that there is no plan.
pub(super) fn assert_proves(name: &str, definition: &Definition, expected: Option<i64>, seed: u64) {
    let outcome = solve(definition, engine(name), 60_000_000);
    let sat_out = matches!(outcome.standings.engines[0].ending, Ending::Skipped(_));
    let gave_up = sat_out || (outcome.status == Status::Unknown && expected.is_none());
    if matches!(name, "bounds" | "milp") || !gave_up {
        let status = proven_status(expected);
        assert_eq!((outcome.standings.objective, outcome.status), (expected, status), "{name} {seed} {definition:?}");
    }
}

/// How `search` did on some instances.
struct SearchRecord {
    /// The instances that have a plan.
    feasible: u32,
    /// The instances whose best plan `search` found.
    found: u32,
}

/// Checks the engines' claims on an instance for each seed. `milp` takes only one seed in `milp_every`.
fn check_engines(seeds: std::ops::Range<u64>, milp_every: u64) -> SearchRecord {
    let mut record = SearchRecord { feasible: 0, found: 0 };
    for seed in seeds {
        let definition = under_random_terms(seed);
        let expected = optimum(&Instance::new(definition.clone()).unwrap());
        for name in ["bounds", "copies", "lagrangian"] {
            assert_proves(name, &definition, expected, seed);
        }
        if seed % milp_every == 0 {
            assert_proves("milp", &definition, expected, seed);
        }
        let outcome = solve(&definition, engine("search"), 60_000);
        if expected.is_some() {
            let is_sound = outcome.standings.bound <= expected && outcome.status != Status::Infeasible;
            assert!(is_sound, "{seed} {definition:?}");
            record.feasible += 1;
            record.found += u32::from(outcome.standings.objective == expected);
        }
    }
    record
}

#[test]
fn the_exact_engines_prove_the_enumerated_optimum_and_search_finds_it() {
    let SearchRecord { feasible, found } = check_engines(0..300, 3);
    assert!((150..290).contains(&feasible) && 100 * found >= 97 * feasible, "{found} of {feasible}");
}

#[test]
fn a_design_may_copy_a_dearer_given_pack_that_is_then_not_paid_for() {
    assert_eq!(check_engines(3_768..3_769, 1).feasible, 1);
}

#[test]
fn search_designs_fewer_and_larger_orders_under_a_minimum() {
    let base = Recipe { stores: 80, pack_types: 8, ..Recipe::default() }.chain().unwrap().definition().clone();
    let search = |definition: &Definition| solve(definition, engine("search"), 1_000_000);
    // The copies of each pack type, over all stores.
    let orders = |plan: &crate::Plan| -> Vec<u32> {
        (0..plan.packs.len()).map(|pack| plan.allocation.iter().map(|row| row[pack]).sum()).collect()
    };
    let three_types_cost = search(&Definition { max_pack_types: 3, ..base.clone() }).standings.objective.unwrap();
    let free = orders(&search(&base).plan.unwrap());
    let min_order = free.iter().sum::<u32>() / 5;
    let outcome = search(&Definition { min_order: Some(min_order), ..base });
    let cost = outcome.standings.objective.unwrap();
    let ordered = orders(&outcome.plan.unwrap());
    assert!(free.iter().min() < Some(&min_order) && ordered.len() < free.len(), "{free:?} {ordered:?}");
    assert!(cost < three_types_cost, "{cost} against {three_types_cost}");
}

/// Asserts that two small stores have no plan once `add_rules` has changed them, for a reason that has these words.
#[track_caller]
fn assert_conflict(expected: &str, add_rules: impl FnOnce(&mut Definition)) {
    let mut definition = definition(1, &[4, 6], &[&[2, 2], &[3, 1]]);
    definition.unit_cost = Some("2.5".parse().unwrap());
    add_rules(&mut definition);
    let reason = solve(&definition, engine("bounds"), 60_000_000).infeasibility.unwrap().to_string();
    assert!(reason.contains(expected), "{reason}");
}

#[test]
fn a_conflict_with_the_budget_names_its_numbers_and_what_it_would_take() {
    let expected = "the stores must get 6 of \"i0\" (presentation_minimum), which is 8 in whole packs, but the budget \
                    is 14; it would take at least 20";
    assert_conflict(expected, |definition| {
        definition.items[0].presentation_minimum = 3;
        definition.budget = Some(14.into());
    });
    assert_conflict("the min of total_units is 8, but the budget is 19; it would take at least 20", |definition| {
        definition.min_total_units = Some(8);
        definition.budget = Some(19.into());
    });
    assert_conflict("; there is a plan with budget at 30 in place of 20", |definition| {
        definition.items[0].presentation_minimum = 1;
        definition.items[1].min_per_pack = 4;
        definition.budget = Some(20.into());
    });
    assert_conflict("and min_group_units is 8, but the budget is 30; it would take at least 40", |definition| {
        for item in &mut definition.items {
            item.group = Some(item.name.clone());
            item.presentation_minimum = 1;
        }
        definition.min_group_units = Some(8);
        definition.budget = Some(30.into());
    });
}

#[test]
fn a_conflict_with_a_limit_on_units_names_its_numbers_and_what_it_would_take() {
    let expected = "the stores must get 2 of \"i1\" (presentation_minimum), but the available cartons hold only 1; it \
                    would take 1 more";
    assert_conflict(expected, |definition| {
        definition.fixed_packs = vec![FixedPack { available: Some(1), ..FixedPack::new("A", vec![1, 1]) }];
        definition.items[1].presentation_minimum = 1;
    });
    let expected =
        "the min of total_units is 4 and min_order is 5, but the stores can take only 4 packs of a type (max_copies)";
    assert_conflict(expected, |definition| {
        definition.min_total_units = Some(4);
        definition.min_order = Some(5);
        definition.max_copies = Some(2);
    });
    let expected = "and min_group_units is 20, but the max of total_units is 16; it would take at least 20";
    assert_conflict(expected, |definition| {
        definition.items[0].presentation_minimum = 1;
        definition.min_group_units = Some(20);
        definition.max_total_units = Some(16);
    });
    let expected = "which is 6 in whole packs, but the reserve lets out only 4; it would take at least 6";
    assert_conflict(expected, |definition| {
        definition.fixed_packs = vec![FixedPack { available: Some(4), ..FixedPack::new("A", vec![2, 1]) }];
        definition.items[0].presentation_minimum = 1;
        definition.reserve = Some("0.6".parse().unwrap());
    });
}

#[test]
fn a_limit_s_cost_is_near_what_loosening_it_saves() {
    let base = Recipe { stores: 120, overstock_limit: None, ..Recipe::default() }.chain().unwrap();
    let with_budget = |budget: u32| {
        let definition = Definition {
            fixed_packs: vec![
                FixedPack::new("A", vec![1, 1, 2, 2, 1, 1]),
                FixedPack { available: Some(100_000), ..FixedPack::new("B", vec![0, 1, 1, 1, 1, 0]) },
            ],
            max_pack_types: 2,
            ship_without_demand: true,
            uncertainty: Some(Uncertainty::Poisson),
            unit_cost: Some("0.5".parse().unwrap()),
            budget: Some(budget.into()),
            ..base.definition().clone()
        };
        let plan = solve(&definition, engine("search"), 200_000).plan.unwrap();
        (Instance::new(definition).unwrap(), plan)
    };
    let (tight, tight_plan) = with_budget(800);
    let (looser, looser_plan) = with_budget(820);
    let difference = tight.check(&tight_plan).unwrap() - looser.check(&looser_plan).unwrap();
    let saved_per_unit = difference as f64 / tight.scale() as f64 / 20.0;
    let [cost] = &tight.limit_costs(&tight_plan)[..] else { panic!("only the budget binds") };
    assert_eq!((cost.rule, cost.limit, cost.used), (Rule::Budget, 800.0, 800.0));
    assert!((cost.saving.unwrap() / saved_per_unit - 1.0).abs() < 0.05, "{cost:?} against {saved_per_unit}");
}

#[test]
fn lopsided_costs_keep_their_precision() {
    let mut definition = definition(1, &[4], &[&[2]]);
    definition.understock_cost = "12345.678".parse().unwrap();
    definition.uncertainty = Some(Uncertainty::Poisson);
    let instance = Instance::new(definition).unwrap();
    let twelve_units = crate::Plan::new(vec![vec![4]], vec![vec![3]]);
    let cost = instance.check(&twelve_units).unwrap() as f64 / instance.scale() as f64;
    // Demand is Poisson with mean 2, so the expected overstock is 10 more than the expected shortage.
    let chance = |demand: u32| (-2.0_f64).exp() * (1..=demand).map(|n| 2.0 / f64::from(n)).product::<f64>();
    let shortage: f64 = (13..60).map(|demand| f64::from(demand - 12) * chance(demand)).sum();
    assert!((cost / (12_346.678 * shortage + 10.0) - 1.0).abs() < 1e-5, "{cost}");
}
