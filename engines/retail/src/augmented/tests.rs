//! The augmented Lagrangian against the plain checker, and its audit.

use prepack_race::Problem;
use rand::prelude::*;

use super::{Assignment, Augmented};
use crate::chain::Chain;
use crate::generate::Mix;
use crate::instance::Instance;
use crate::packs::{Pack, Random, size};
use crate::testing::instance;

/// The chain's fixed packs, and random ones for all its other types.
fn random_packs(chain: &Chain, random: &mut Random) -> Vec<Pack> {
    let mut packs = chain.fixed_packs();
    for _ in 0..chain.free_types {
        let profile: Vec<f64> = (0..chain.item_count()).map(|_| random.random()).collect();
        let pack = chain.rules.shaped(&profile, chain.rules.random_capacity(random), random);
        packs.push(pack.unwrap_or_else(|| vec![0; chain.item_count()]));
    }
    packs
}

/// Everyday instances without loose units, whose costs are not scaled by a penalty on required units.
fn everyday(seed: u64) -> Option<Instance> {
    let instance = Mix { stores: Some(20), seed, ..Mix::default() }.everyday().unwrap();
    (instance.chain.terms.loose.is_none() && instance.chain.terms.penalty == 0).then_some(instance)
}

#[test]
fn an_allocation_that_meets_the_rows_is_valid_and_costs_what_the_checker_says() {
    let mut random = Random::seed_from_u64(1);
    let mut valid_plans = 0;
    for instance in (0..80).filter_map(everyday) {
        let chain = &instance.chain;
        let mut augmented = Augmented::new(chain);
        let mut packs = random_packs(chain, &mut random);
        let mut assignment = augmented.unshipped(&packs);
        // Each change of packs is audited as it settles.
        for _ in 0..5 {
            augmented.settle(&mut assignment, f64::INFINITY);
            let others = random_packs(chain, &mut random);
            let place = random.random_range(0..packs.len());
            packs[place].clone_from(&others[place]);
            augmented.repack(&assignment.clone(), &packs, &mut assignment);
        }
        augmented.settle(&mut assignment, f64::INFINITY);
        let Some(cost) = augmented.meet_rows(&mut assignment) else { continue };

        let plan = chain.plan(&packs, &augmented.allocation(&assignment));
        let unused_types = (0..packs.len())
            .filter(|&place| size(&packs[place]) > 0 && assignment.total_copies(place) == 0)
            .count() as i64;
        let checked = instance.check(&plan).unwrap() + unused_types * chain.terms.pack_type;
        let error = (cost + augmented.least_cost()) / checked as f64 - 1.0;
        assert!(error.abs() < 1e-3, "{}: {error}", instance.definition().name);
        valid_plans += 1;
    }
    assert!(valid_plans > 40, "{valid_plans}");
}

#[test]
fn a_short_supply_goes_to_the_stores_that_gain_most() {
    let mut definition = instance(1, &[2], &[&[4, 0], &[4, 4], &[2, 2]]).definition().clone();
    definition.ship_without_demand = true;
    definition.items[0].supply = Some(6);
    let instance = Instance::new(definition).unwrap();
    let mut augmented = Augmented::new(&instance.chain);
    let packs = [vec![1, 1]];
    let mut assignment = augmented.unshipped(&packs);
    augmented.settle(&mut assignment, f64::INFINITY);
    assert!(augmented.meet_rows(&mut assignment).is_some());
    assert_eq!(instance.chain.plan(&packs, &augmented.allocation(&assignment)).allocation, [[0], [4], [2]]);
}

#[test]
fn packs_that_cannot_add_up_to_an_exact_total_are_worth_less_than_those_that_can() {
    let mut definition = instance(1, &[2, 4], &[&[6, 6], &[4, 4], &[2, 2]]).definition().clone();
    definition.min_total_units = Some(22);
    definition.max_total_units = Some(22);
    let instance = Instance::new(definition).unwrap();
    let mut augmented = Augmented::new(&instance.chain);
    let mut settled = |pack: Pack| {
        let mut assignment = augmented.unshipped(&[pack]);
        let value = augmented.settle(&mut assignment, f64::INFINITY);
        (value, augmented.meet_rows(&mut assignment))
    };
    let (value_of_pairs, cost_of_pairs) = settled(vec![1, 1]);
    let (value_of_fours, cost_of_fours) = settled(vec![2, 2]);
    assert_eq!((cost_of_pairs, cost_of_fours), (Some(20.0), None));
    assert!(value_of_fours > 2.0 * value_of_pairs, "{value_of_fours} against {value_of_pairs}");
}

#[test]
fn a_minimum_far_above_a_deep_demand_takes_no_store_past_its_table() {
    let mut definition = instance(1, &[2], &[&[400, 1]]).definition().clone();
    definition.items[1].overstock_limit = Some(300.into());
    definition.items[0].overstock_limit = None;
    definition.min_order = Some(350);
    let instance = Instance::new(definition).unwrap();
    let mut augmented = Augmented::new(&instance.chain);
    let mut assignment = augmented.unshipped(&[vec![1, 1]]);
    augmented.settle(&mut assignment, f64::INFINITY);
    assert_eq!((augmented.meet_rows(&mut assignment), assignment.total_copies(0)), (None, 301));
}

fn settle_after(fault: fn(&mut Assignment)) {
    let chain = instance(2, &[3], &[&[4, 5, 3], &[9, 2, 6]]).chain;
    let mut augmented = Augmented::new(&chain);
    let mut assignment = augmented.unshipped(&[vec![1, 1, 1], vec![2, 0, 1]]);
    augmented.settle(&mut assignment, f64::INFINITY);
    fault(&mut assignment);
    augmented.settle(&mut assignment, f64::INFINITY);
}

#[test]
#[should_panic(expected = "audit failed: a store's units")]
fn the_audit_catches_copies_that_changed_without_their_units() {
    settle_after(|assignment| assignment.copies[0][1] += 1);
}

#[test]
#[should_panic(expected = "audit failed: the steps with a wrong cost")]
fn the_audit_catches_a_stale_step() {
    settle_after(|assignment| assignment.blocks[0].costs[0][0].0[0] += 50.0);
}
