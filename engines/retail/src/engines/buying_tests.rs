//! The engines against enumeration, under uncertain demand, stock, and limits on the copies and the total.

use std::collections::BTreeMap;

use prepack_race::{Ending, Problem};
use rand::prelude::*;

use super::tests::{definition_to_enumerate, proven_status};
use crate::instance::Instance;
use crate::model::{Definition, Uncertainty};
use crate::packs::Random;
use crate::testing::{
    add_rule, buying_rules, definition, engine, optimum, packing_rules, random_definition, sample_rules, solve,
};

/// A tiny instance with one to four of the rules of buying, and up to two other rules.
fn under_random_rules(seed: u64) -> Definition {
    let mut random = Random::seed_from_u64(seed);
    let rules = sample_rules(&packing_rules(), seed as usize % 3, &mut random);
    let mut definition = definition_to_enumerate(&rules, &mut random);
    let rules_of_buying = sample_rules(&buying_rules(), 1 + seed as usize % 4, &mut random);
    for rule in rules.into_iter().chain(rules_of_buying) {
        add_rule(&mut definition, rule, &mut random);
    }
    definition
}

#[test]
fn the_exact_engines_prove_the_enumerated_optimum_and_search_finds_it() {
    let mut proofs = BTreeMap::from([("bounds", 0), ("copies", 0), ("lagrangian", 0), ("milp", 0)]);
    let mut found = 0;
    for seed in 0..240 {
        let definition = under_random_rules(seed);
        let expected = optimum(&Instance::new(definition.clone()).unwrap());
        let status = proven_status(expected);
        for (&name, count) in &mut proofs {
            // `milp` is slow, so it takes a third of the instances.
            if name == "milp" && seed % 3 != 1 {
                continue;
            }
            let outcome = solve(&definition, engine(name), 60_000_000);
            if !matches!(outcome.standings.engines[0].ending, Ending::Skipped(_)) {
                assert_eq!((outcome.standings.objective, outcome.status), (expected, status), "{name} {definition:?}");
                *count += 1;
            }
        }
        let standings = solve(&definition, engine("search"), 60_000).standings;
        assert!(expected.is_none() || standings.bound <= expected, "{definition:?}");
        found += u32::from(standings.objective == expected);
    }
    assert!(proofs["bounds"] > 220 && proofs["copies"] > 90 && proofs["lagrangian"] > 10, "{proofs:?}");
    assert_eq!(proofs["milp"], 80);
    assert!(found >= 232, "{found}");
}

#[test]
fn search_meets_an_exact_total_on_a_chain_within_a_little_of_the_proven_cost() {
    for (seed, total) in [(1, 300), (2, 702), (3, 1_500)] {
        let mut definition = Definition {
            capacities: vec![4, 6],
            overstock_cost: 1.into(),
            ship_without_demand: true,
            uncertainty: Some(Uncertainty::NegativeBinomial(2.into())),
            min_total_units: Some(total),
            max_total_units: Some(total),
            ..random_definition(&mut Random::seed_from_u64(seed), 60, 4, 2, 5)
        };
        for item in &mut definition.items {
            item.overstock_limit = None;
        }
        definition.stores[0].overstock_limit = None;
        let cost = solve(&definition, engine("search"), 400_000).standings.objective.unwrap();
        let bound = solve(&definition, engine("bounds"), 20_000_000).standings.bound.unwrap();
        assert!(bound <= cost && cost - bound < bound / 200, "seed {seed}: {cost} {bound}");
    }
}

#[test]
fn an_impossible_total_has_its_reason() {
    let with_total = |least: u64, most: u64| Definition {
        min_total_units: Some(least),
        max_total_units: Some(most),
        ..definition(1, &[4, 6], &[&[2, 2], &[3, 0]])
    };
    let reason = |definition: Definition| Instance::new(definition).unwrap().bound().unwrap_err().to_string();
    assert!(reason(with_total(7, 7)).contains("no sum of pack sizes"));

    let few_copies = Definition { max_copies: Some(1), ..with_total(20, 30) };
    assert!(reason(few_copies).contains("only 12 (max_copies"));

    let mut short_supply = with_total(20, 30);
    for item in &mut short_supply.items {
        item.supply = Some(4);
    }
    assert!(reason(short_supply).contains("only 8 (supply"));

    let mut high_minimum = with_total(0, 3);
    high_minimum.stores[0].minimum = Some(vec![2, 2]);
    assert!(reason(high_minimum).contains("must get 4"));
}
