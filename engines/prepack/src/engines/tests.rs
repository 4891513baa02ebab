//! Every engine against enumeration.

use prepack_race::{Problem, Status};
use rand::prelude::*;

use crate::model::Instance;
use crate::packs::Random;
use crate::testing::{definition, engine, optimum, solve, tiny_definition};

#[test]
fn complete_engines_prove_the_enumerated_optimum() {
    let mut beyond_the_quick_bound = 0;
    for seed in 0..150 {
        let definition = tiny_definition(&mut Random::seed_from_u64(seed));
        let instance = Instance::new(definition.clone()).unwrap();
        let expected = optimum(&instance).unwrap();
        assert!(instance.bound().unwrap() <= expected, "seed {seed}");
        beyond_the_quick_bound += u32::from(instance.bound().unwrap() < expected);
        for name in ["cp", "milp"] {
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
fn every_heuristic_variant_finds_a_planted_optimum() {
    // Copies of (1, 2, 1) and (3, 0, 3).
    let definition = definition(2, &[4, 6], &[&[1, 2, 1], &[4, 2, 4], &[5, 4, 5], &[7, 2, 7], &[3, 0, 3]]);
    let strategies = ["fast", "random", "most-dissimilar", "most-similar", "hybrid"];
    let variants = strategies.map(|strategy| ("matheuristic", "strategy", strategy)).into_iter();
    for (name, key, value) in variants.chain(["lns", "set-covering"].map(|phase| ("memetic", "assignment", phase))) {
        let outcome = solve(&definition, engine(name).set(key, value).unwrap(), 20_000_000);
        assert_eq!(outcome.standings.objective, Some(0), "{name} {value}");
    }
}
