//! The verifier against enumeration on tiny seasons, with fitted and with altered multipliers.

use std::sync::atomic::AtomicBool;

use prepack_race::Problem;
use rand::prelude::*;

use super::Season;
use super::tests::{optimum, solve, tiny_season};
use crate::packs::Random;
use crate::testing::{altered_multiplier, altered_multipliers};
use crate::verifier::SeasonMultipliers;

const CASES: u64 = 500;
const ALTERATIONS: usize = 20;

/// The bound from the fitted multipliers. Neither it nor that from any altered ones may be above `cost`.
fn checked_bound(season: &Season, cost: i64, seed: u64) -> i64 {
    let fitted = season.fit_multipliers(&AtomicBool::new(false));
    let verified = season.verified_bound(&fitted);
    assert!(verified <= cost, "{seed}: {verified} > {cost} by {fitted:?}");
    let mut random = Random::seed_from_u64(seed);
    for _ in 0..ALTERATIONS {
        let mut altered = fitted.clone();
        altered.budget = altered_multiplier(fitted.budget, &mut random);
        for definition in season.styles().map(|style| style.definition()) {
            let of_style = altered.styles.entry(definition.name.clone()).or_default();
            if random.random_bool(0.5) {
                *of_style = altered_multipliers(definition, of_style, &mut random);
            }
        }
        assert!(season.verified_bound(&altered) <= cost, "{seed}: {altered:?}");
    }
    verified
}

#[test]
fn no_multipliers_verify_more_than_a_season_s_optimum() {
    let mut feasible = 0;
    let mut raised = 0;
    for seed in 0..CASES {
        let season = tiny_season(seed);
        let Some(optimum) = optimum(&season) else { continue };
        feasible += 1;
        raised +=
            u64::from(checked_bound(&season, optimum, seed) > season.verified_bound(&SeasonMultipliers::default()));
    }
    assert!(2 * feasible > CASES && 4 * raised > feasible, "{raised} of {feasible}");
}

#[test]
fn kept_deliveries_raise_the_bound_but_not_past_a_plan_that_keeps_them() {
    let mut raised = 0;
    for seed in 0..60 {
        let season = tiny_season(seed);
        let poorer = season.clone().with_budget(Some(6.into()));
        let Some(earlier) = solve(&poorer, &["enumeration"], 5_000_000).plan else { continue };
        let keeping = season.clone().keeping(&earlier, |_, store| store == 0).unwrap();
        let Some(plan) = solve(&keeping, &["search"], 20_000).plan else { continue };
        let bound = checked_bound(&keeping, keeping.check(&plan).unwrap(), seed);
        raised += u64::from(bound > checked_bound(&season, season.check(&plan).unwrap(), seed));
    }
    assert!(raised > 10, "{raised}");
}
