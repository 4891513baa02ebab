//! The verifier against enumeration, on tiny instances under any mix of rules, with fitted and altered multipliers.

use std::sync::atomic::AtomicBool;

use prepack_race::Problem;
use rand::prelude::*;

use super::claim_tests::under_any_rules;
use crate::instance::Instance;
use crate::model::{Definition, FixedPack};
use crate::packs::Random;
use crate::testing::{altered_multipliers, definition, optimum};
use crate::verifier::Multipliers;

const CASES: u64 = 2_000;
const ALTERATIONS: usize = 20;

fn fitted(instance: &Instance) -> Multipliers {
    instance.fit_multipliers(&AtomicBool::new(false))
}

#[derive(Debug, Default)]
struct Counts {
    feasible: u64,
    /// The verified bound is the optimum.
    proven: u64,
    /// The multipliers raise the bound.
    raised: u64,
    /// The verified bound is lower than the one that a race starts with.
    below_the_root: u64,
}

fn check_bounds(seeds: impl Iterator<Item = u64>) -> Counts {
    let mut counts = Counts::default();
    for seed in seeds {
        let instance = Instance::new(under_any_rules(seed)).unwrap();
        let definition = instance.definition();
        let multipliers = fitted(&instance);
        let verified = instance.verified_bound(&multipliers);
        let Some(optimum) = optimum(&instance) else { continue };
        assert!(verified <= optimum, "{seed}: {verified} > {optimum} by {multipliers:?} on {definition:?}");
        let mut random = Random::seed_from_u64(seed);
        for _ in 0..ALTERATIONS {
            let altered = altered_multipliers(definition, &multipliers, &mut random);
            assert!(instance.verified_bound(&altered) <= optimum, "{seed}: {altered:?} on {definition:?}");
        }
        counts.feasible += 1;
        counts.proven += u64::from(verified == optimum);
        counts.raised += u64::from(verified > instance.verified_bound(&Multipliers::default()));
        counts.below_the_root += u64::from((verified as f64) < 0.999 * instance.bound().unwrap() as f64);
    }
    counts
}

#[test]
fn no_multipliers_verify_more_than_the_optimum() {
    let other_thread = std::thread::spawn(|| check_bounds((1..CASES).step_by(2)));
    for counts in [check_bounds((0..CASES).step_by(2)), other_thread.join().unwrap()] {
        let Counts { feasible, proven, raised, below_the_root } = counts;
        assert!(4 * feasible > CASES && 3 * proven > feasible, "{counts:?}");
        assert!(20 * raised > feasible && 50 * below_the_root < feasible, "{counts:?}");
    }
}

#[test]
fn each_colour_needs_its_own_whole_packs_unless_a_pack_mixes_them() {
    let mut style = definition(3, &[4], &[&[3, 5]]);
    style.items[1].group = Some("red".to_owned());
    let bound = |style: &Definition| Instance::new(style.clone()).unwrap().verified_bound(&Multipliers::default());
    assert_eq!(bound(&style), 0);
    style.single_group_packs = true;
    assert_eq!(bound(&style), 1 + 3);
    style.fixed_packs = vec![FixedPack::new("both", vec![3, 1])];
    assert_eq!(bound(&style), 0);
}

#[test]
fn too_few_cartons_are_priced() {
    let mut style = definition(1, &[], &[&[4, 4], &[4, 4]]);
    style.fixed_packs = vec![FixedPack { available: Some(4), ..FixedPack::new("pair", vec![1, 1]) }];
    for (reserve, units_short) in [(None, 8), ("0.5".parse().ok(), 12)] {
        let instance = Instance::new(Definition { reserve, ..style.clone() }).unwrap();
        assert_eq!(instance.verified_bound(&fitted(&instance)), 10 * units_short);
    }
}

#[test]
fn the_largest_numbers_do_not_overflow() {
    let mut style = definition(1, &[9_999, 10_000], &[&[10_000_000, 9_999_999], &[1, 10_000_000]]);
    style.understock_cost = 1_000.into();
    style.unit_cost = Some(40.into());
    style.budget = Some(1_000_000_000.into());
    style.min_total_units = Some(1_000);
    style.max_total_units = Some(u64::MAX);
    style.items[0].supply = Some(u32::MAX);
    style.items.iter_mut().for_each(|item| item.overstock_limit = Some(1_000_000_000.into()));
    let instance = Instance::new(style).unwrap();
    let cost = instance.check(&crate::Plan::new(vec![vec![5_000, 5_000]], vec![vec![2_000], vec![0]])).unwrap();
    let multipliers = fitted(&instance);
    assert_eq!(instance.verified_bound(&multipliers), 5_000_000 * 1_000);
    let mut random = Random::seed_from_u64(1);
    for _ in 0..200 {
        assert!(
            instance.verified_bound(&altered_multipliers(instance.definition(), &multipliers, &mut random)) <= cost
        );
    }
}
