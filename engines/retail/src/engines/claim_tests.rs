//! No engine may claim a false plan, bound or proof, on tiny instances under any mix of all the rules.
//!
//! `PREPACK_CLAIM_CASES` sets the number of instances, for a longer run.

use prepack_race::{Problem, Status};
use rand::prelude::*;

use super::terms_tests::{assert_proves, limit_free_excess};
use super::tests::definition_to_enumerate;
use crate::instance::Instance;
use crate::model::Definition;
use crate::packs::Random;
use crate::testing::{add_rule, all_rules, engine, optimum, sample_rules, solve};

/// `milp` is slow, so it takes one instance in this many.
const MILP_EVERY: u64 = 5;

/// A tiny instance with up to six rules of any kind.
pub(super) fn under_any_rules(seed: u64) -> Definition {
    let mut random = Random::seed_from_u64(seed);
    let rule_count = random.random_range(0..=6);
    let drawn = sample_rules(&all_rules(), rule_count, &mut random);
    // In the order of the list, no rule replaces the given pack that an earlier one has limited.
    let mut rules = all_rules();
    rules.retain(|rule| drawn.contains(rule));
    let mut definition = definition_to_enumerate(&rules, &mut random);
    // Two kinds of instance have bounds of their own, and would seldom come up by chance: covered demand, and costs
    // whose steps have a common divisor.
    if random.random_bool(0.25) {
        for item in &mut definition.items {
            item.understock_limit = Some(0.into());
            item.overstock_limit = None;
        }
    }
    if random.random_bool(0.25) {
        definition.capacities = vec![*[2, 4].choose(&mut random).unwrap()];
        definition.understock_cost = 3.into();
        definition.overstock_cost = 1.into();
    }
    for rule in rules {
        add_rule(&mut definition, rule, &mut random);
    }
    limit_free_excess(&mut definition);
    definition
}

/// How many instances there were of the kinds that the test is for.
#[derive(Debug, Default)]
struct Counts {
    feasible: u64,
    /// The feasible instances whose bounds are rounded.
    rounded: u64,
}

/// Checks every claim on the instances of these seeds.
fn check_claims(seeds: impl Iterator<Item = u64>) -> Counts {
    let mut counts = Counts::default();
    for seed in seeds {
        let definition = under_any_rules(seed);
        let instance = Instance::new(definition.clone()).unwrap();
        let expected = optimum(&instance);
        for name in ["bounds", "copies", "lagrangian", "cp"] {
            assert_proves(name, &definition, expected, seed);
        }
        if seed % MILP_EVERY == 0 {
            assert_proves("milp", &definition, expected, seed);
        }
        let search = solve(&definition, engine("search"), 20_000);
        let Some(optimum) = expected else {
            assert!(search.plan.is_none(), "{seed} {definition:?}");
            continue;
        };
        assert_ne!(search.status, Status::Infeasible, "{seed} {definition:?}");
        assert!(search.standings.objective.is_none_or(|cost| cost >= optimum), "{seed} {definition:?}");
        assert!(search.standings.bound <= expected, "{seed} {definition:?}");
        assert_eq!(instance.round_bound(optimum), optimum, "{seed} {definition:?}");
        counts.feasible += 1;
        counts.rounded += u64::from(instance.cost_steps().is_some());
    }
    counts
}

#[test]
fn no_engine_makes_a_false_claim_under_any_mix_of_rules() {
    let cases: u64 = std::env::var("PREPACK_CLAIM_CASES").map_or(300, |cases| cases.parse().unwrap());
    let other_thread = std::thread::spawn(move || check_claims((1..cases).step_by(2)));
    let even = check_claims((0..cases).step_by(2));
    let odd = other_thread.join().unwrap();
    let feasible = even.feasible + odd.feasible;
    let rounded = even.rounded + odd.rounded;
    assert!(2 * feasible > cases && feasible < cases && 4 * rounded > cases, "{even:?} {odd:?}");
}
