//! The engines against enumeration, under uncertain demand, stock, and limits on the copies and the total.

use prepack_race::{Ending, Problem, Status};
use rand::prelude::*;

use crate::instance::Instance;
use crate::model::{Definition, Uncertainty};
use crate::packs::Random;
use crate::testing::{BUYING_RULES, RULES, add_rule, definition, engine, optimum, random_definition, solve};

fn under_random_rules(seed: u64) -> Definition {
    let mut random = Random::seed_from_u64(seed);
    let rules = (0..RULES).sample(&mut random, seed as usize % 3);
    // Loose units multiply what there is to enumerate.
    let (items, types) = if rules.contains(&2) { (2, 1) } else { (random.random_range(2..=3), 2) };
    let stores = random.random_range(1..=3);
    let mut definition = random_definition(&mut random, stores, items, types, 3);
    for rule in rules.into_iter().chain(BUYING_RULES.sample(&mut random, 1 + seed as usize % 4)) {
        add_rule(&mut definition, rule, &mut random);
    }
    definition
}

#[test]
fn the_exact_engines_prove_the_enumerated_optimum_and_search_finds_it() {
    let (mut proofs, mut found) = ([("bounds", 0), ("copies", 0), ("lagrangian", 0), ("milp", 0)], 0);
    for seed in 0..240 {
        let definition = under_random_rules(seed);
        let expected = optimum(&Instance::new(definition.clone()).unwrap());
        for (name, count) in proofs.iter_mut().filter(|own| own.0 != "milp" || seed % 3 == 1) {
            let outcome = solve(&definition, engine(name), 60_000_000);
            if !matches!(outcome.standings.engines[0].ending, Ending::Skipped(_)) {
                let status = if expected.is_some() { Status::Optimal } else { Status::Infeasible };
                assert_eq!((outcome.standings.objective, outcome.status), (expected, status), "{name} {definition:?}");
                *count += 1;
            }
        }
        let standings = solve(&definition, engine("search"), 60_000).standings;
        assert!(expected.is_none() || standings.bound <= expected, "{definition:?}");
        found += u32::from(standings.objective == expected);
    }
    assert!(proofs[0].1 > 220 && proofs[1].1 > 90 && proofs[2].1 > 10 && proofs[3].1 == 80, "{proofs:?}");
    assert!(found >= 232, "{found}");
}

#[test]
fn search_meets_an_exact_total_on_a_chain_within_a_little_of_the_proven_cost() {
    for (seed, total) in [(1, 300), (2, 702), (3, 1_500)] {
        let mut own = random_definition(&mut Random::seed_from_u64(seed), 60, 4, 2, 5);
        own.items.iter_mut().for_each(|item| item.overstock_limit = None);
        own.stores[0].overstock_limit = None;
        (own.capacities, own.overstock_cost, own.ship_without_demand) = (vec![4, 6], 1.into(), true);
        own.uncertainty = Some(Uncertainty::NegativeBinomial(2.into()));
        (own.min_total_units, own.max_total_units) = (Some(total), Some(total));
        let (found, proof) = (solve(&own, engine("search"), 400_000), solve(&own, engine("bounds"), 20_000_000));
        let (cost, bound) = (found.standings.objective.unwrap(), proof.standings.bound.unwrap());
        assert!(bound <= cost && cost - bound < bound / 200, "seed {seed}: {cost} {bound}");
    }
}

#[test]
fn an_impossible_total_has_its_reason() {
    let reason = |least: u64, most: u64, rule: fn(&mut Definition)| {
        let mut own = definition(1, &[4, 6], &[&[2, 2], &[3, 0]]);
        (own.min_total_units, own.max_total_units) = (Some(least), Some(most));
        rule(&mut own);
        Instance::new(own).unwrap().bound().unwrap_err().to_string()
    };
    assert!(reason(7, 7, |_| {}).contains("no sum of pack sizes"));
    assert!(reason(20, 30, |own| own.max_copies = Some(1)).contains("only 12 (max_copies"));
    assert!(
        reason(20, 30, |own| own.items.iter_mut().for_each(|item| item.supply = Some(4))).contains("only 8 (supply")
    );
    assert!(reason(0, 3, |own| own.stores[0].minimum = Some(vec![2, 2])).contains("must get 4"));
}
