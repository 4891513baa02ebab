//! `copies` on orders: against enumeration where they are small, and within a limit on work where they are not.

use prepack_race::{Context, Engine, Entrant, Halt, Race, Status, StopReason};
use rand::prelude::*;

use super::passes::deepen;
use crate::engines::proving::Prover;
use crate::instance::Instance;
use crate::model::Definition;
use crate::packs::Random;
use crate::testing::{TestRule, add_rule, definition, engine, optimum, packing_rules, sample_rules, solve};

/// One order with this `demand`, all of which must be covered.
fn covered_order(types: usize, capacities: &[u32], demand: &[u32]) -> Definition {
    let mut order = definition(types, capacities, &[demand]);
    for item in &mut order.items {
        item.understock_limit = Some(0.into());
    }
    order
}

#[test]
fn it_proves_the_enumerated_optimum_of_an_order_with_many_copies() {
    // Loose units would be too many to enumerate.
    let mut rules = packing_rules();
    rules.retain(|&rule| rule != TestRule::LooseUnits);
    let mut proven = 0;
    for seed in 0..120 {
        let mut random = Random::seed_from_u64(seed);
        let types = if seed % 4 == 0 { 3 } else { 2 };
        let most_demand = if types == 3 { 6 } else { 16 };
        let demand: Vec<u32> = (0..3).map(|_| random.random_range(1..=most_demand)).collect();
        let capacities: &[u32] = if types == 2 && random.random() { &[2, 3] } else { &[3] };
        let mut order = covered_order(types, capacities, &demand);
        if random.random() {
            order = definition(types, capacities, &[&demand]);
            order.understock_cost = random.random_range(1..5_u32).into();
        }
        for rule in sample_rules(&rules, seed as usize % 3, &mut random) {
            add_rule(&mut order, rule, &mut random);
        }
        let instance = Instance::new(order.clone()).unwrap();
        if engine("copies").engine().supports(&instance, u64::MAX).is_ok() {
            let expected = optimum(&instance);
            let outcome = solve(&order, engine("copies"), 10_000_000);
            assert_eq!((outcome.standings.objective, outcome.standings.bound), (expected, expected), "{order:?}");
            proven += u32::from(outcome.status == Status::Optimal);
        }
    }
    assert!(proven > 90, "{proven}");
}

#[test]
fn it_agrees_with_the_tree_of_plates_on_covered_orders() {
    for seed in 0..30 {
        let mut random = Random::seed_from_u64(seed);
        let demand: Vec<u32> = (0..5).map(|_| random.random_range(20..400)).collect();
        let mut order = covered_order(3, &[random.random_range(3..=5)], &demand);
        order.handling_cost = random.random_range(0..3_u32).into();
        order.pack_type_cost = (20 * random.random_range(0..3_u32)).into();
        let by_plates = solve(&order, engine("bounds"), 1_000_000).standings;
        let proof = solve(&order, engine("copies"), 1_000_000);
        assert_eq!(proof.status, Status::Optimal, "seed {seed}");
        let cost = proof.standings.objective;
        assert!(by_plates.bound <= cost && cost <= by_plates.objective, "seed {seed}");
    }
}

#[test]
fn a_race_soon_proves_an_order_of_fifty_items() {
    for seed in 0..8 {
        let mut random = Random::seed_from_u64(seed);
        let types = 2 + seed as usize % 2;
        let most_demand = if seed < 4 { 400 } else { 5_000 };
        let demand: Vec<u32> = (0..50).map(|_| random.random_range(most_demand / 8..most_demand)).collect();
        let instance = Instance::new(covered_order(types, &[40], &demand)).unwrap();
        // It has no opening share, as where the selector expects nothing of it.
        let entrants = [engine("search"), engine("copies").with_opening_share(0.0)];
        let outcome = Race::new(instance, entrants).threads(1).work_limit(1_000_000).run();
        assert_eq!(outcome.status, Status::Optimal, "seed {seed}: {:?}", outcome.standings);
    }
}

/// `copies` with room for only one state in each layer of its dynamic programme.
struct ShortOfMemory;

impl Engine<Instance> for ShortOfMemory {
    fn name(&self) -> &str {
        "short"
    }

    fn run(&self, instance: &Instance, _: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        deepen(instance, 1, &mut Prover::new(context))
    }
}

#[test]
fn a_pass_that_drops_states_proves_nothing() {
    let mut unproven = 0;
    for seed in 0..40 {
        let mut random = Random::seed_from_u64(seed);
        let mut draw_demand = || -> Vec<u32> { (0..6).map(|_| random.random_range(2..15)).collect() };
        // With one order, the covering bound would leave the programme little to prove.
        let orders = definition(2, &[10], &[&draw_demand(), &draw_demand()]);
        let proof = solve(&orders, engine("copies"), 1_000_000);
        assert_eq!(proof.status, Status::Optimal, "seed {seed}");
        let outcome = solve(&orders, Entrant::new(ShortOfMemory), 1_000_000);
        assert!(outcome.standings.bound <= proof.standings.objective, "seed {seed}");
        unproven += u32::from(outcome.stop_reason == StopReason::EnginesDone);
    }
    assert!(unproven > 0, "some passes must drop states");
}
