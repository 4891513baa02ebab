//! The pricer, the repair and the exact allocator, on their own.

use rand::prelude::*;

use super::*;
use crate::chain::{Chain, Limit, Row, RowTerm};
use crate::instance::Instance;
use crate::meter::{Counted, Meter, Unmetered};
use crate::packs::{Pack, Random};
use crate::testing::{TestRule, add_rule, product, random_definition};

const EFFORT: Effort = Effort { rounds: 60, tolerance: 1e-5, width: 0.25 };

struct Repair {
    proven_bound: i64,
    /// None if no leaf could be repaired.
    cost: Option<i64>,
}

/// Repairs every leaf of the branching, and improves each by this many `passes` of the beam search.
fn repair(chain: &Chain, packs: &[Pack], passes: u32, meter: &mut dyn Meter) -> Repair {
    let mut branching = Branching::new(chain, packs, &vec![0.0; chain.rows.len()]);
    let mut cost: Option<i64> = None;
    let mut random = Random::seed_from_u64(1);
    while let Some(leaf) = branching.next_leaf(cost.unwrap_or(i64::MAX), EFFORT, meter).unwrap() {
        let mut exchange = Exchange::new(leaf, meter).unwrap();
        exchange.repair(&mut random, meter).unwrap();
        for _ in 0..passes {
            exchange.improve(50, 0.0, &mut random, meter).unwrap();
        }
        cost = cost.into_iter().chain(exchange.best_cost()).min();
    }
    Repair { proven_bound: branching.certify(meter).unwrap(), cost }
}

/// A row on one of two items or packs, over some of four stores.
fn random_row(random: &mut Random) -> Row {
    let first = random.random_range(0..4);
    let least = random.random_range(0..5);
    let stores = Some(first..random.random_range(first..4) + 1);
    let most = least + random.random_range(0..5);
    let terms = vec![RowTerm { index: random.random_range(0..2), coefficient: random.random_range(1..3) }];
    let (units, copies) = if random.random() { (terms, Vec::new()) } else { (Vec::new(), terms) };
    Row { stores, least, allows_zero: random.random(), ..Row::at_most(Limit::TotalUnits, units, copies, most) }
}

/// The cost of giving each store these copies of each pack; none if that breaks a rule.
fn cost_if_valid(chain: &Chain, packs: &[Pack], copies: &[Vec<u32>]) -> Option<i64> {
    for row in &chain.rows {
        let store_sum = |store: usize| {
            let counts: Vec<i64> = copies[store].iter().map(|&count| count.into()).collect();
            row.sum(&chain.packed_units(packs, &copies[store]), &counts)
        };
        if row.violation(row.stores.clone().unwrap().map(store_sum).sum()) != 0 {
            return None;
        }
    }
    chain.stores().map(|store| chain.store_cost(store, packs, &copies[store])).sum()
}

#[test]
fn rows_over_some_of_the_stores_agree_with_enumeration() {
    let mut feasible = 0;
    let mut repaired = 0;
    for seed in 0..150 {
        let mut random = Random::seed_from_u64(seed);
        let mut definition = random_definition(&mut random, 4, 2, 2, 4);
        let rules = [
            TestRule::DecimalDemand,
            TestRule::HandlingCost,
            TestRule::ShipWithoutDemand,
            TestRule::CostsByItem,
            TestRule::Distribution,
        ];
        add_rule(&mut definition, rules[seed as usize % 5], &mut random);
        definition.max_copies = Some(2);
        // A minimum keeps the stores apart, and their ceilings high enough for the random rows.
        definition.min_total_units = Some(50);
        let mut chain = Instance::new(definition).unwrap().chain;
        chain.rows = (0..3).map(|_| random_row(&mut random)).collect();
        let packs = [vec![1, 2], vec![2, 0]];

        let allocations = product(vec![product(vec![vec![0, 1, 2]; 2]); 4]);
        let expected = allocations.iter().filter_map(|copies| cost_if_valid(&chain, &packs, copies)).min();
        let problem = TiedProblem::new(&chain, &packs, chain.rows.clone());
        let found = match allocate_exactly(&problem, &[0.0; 3], i64::MAX, &mut Unmetered).unwrap() {
            Exact::Best(allocation) => Some(chain.cost(&packs, &allocation).cost),
            _ => None,
        };
        let Repair { proven_bound, cost } = repair(&chain, &packs, 5, &mut Unmetered);
        assert_eq!(found, expected, "seed {seed}");
        if let Some(optimum) = expected {
            assert!(proven_bound <= optimum && cost.is_none_or(|cost| cost >= optimum), "seed {seed}");
        }
        feasible += u32::from(expected.is_some());
        repaired += u32::from(cost.is_some());
    }
    assert!(feasible > 60 && repaired + 3 >= feasible, "{repaired} of {feasible}");
}

/// A chain with a limit on its total units, and a supply of the first item for each twentieth of its stores.
fn chain_with_regional_supplies(stores: usize) -> Chain {
    let mut definition = random_definition(&mut Random::seed_from_u64(1), 1_000, 3, 2, 6);
    definition.items.iter_mut().for_each(|item| item.overstock_limit = None);
    definition.stores[0].overstock_limit = None;
    definition.understock_cost = 10.into();
    definition.overstock_cost = 1.into();
    definition.ship_without_demand = true;
    definition.max_total_units = Some(1);
    let merged_into = (0..stores).map(|store| store % 1_000).collect();
    let mut chain = Chain { merged_into, ..Instance::new(definition).unwrap().chain }.unmerged();
    chain.rows[0].most = 6 * stores as i64;
    let region_size = stores / 20;
    for first in (0..stores).step_by(region_size) {
        let supply =
            Row::at_most(Limit::Supply(0), vec![RowTerm::counting(0)], Vec::new(), (region_size + first / 10) as i64);
        chain.rows.push(Row { stores: Some(first..first + region_size), ..supply });
    }
    chain
}

#[test]
fn the_work_on_rows_over_subsets_grows_no_faster_than_the_stores() {
    let work_for = |stores: usize| {
        let chain = chain_with_regional_supplies(stores);
        let mut unmetered = Unmetered;
        let mut meter = Counted::new(&mut unmetered);
        let Repair { proven_bound, cost } = repair(&chain, &[vec![2, 1, 1], vec![0, 1, 2]], 20, &mut meter);
        assert!(cost.unwrap() - proven_bound < proven_bound / 1_000, "{cost:?} against {proven_bound}");
        meter.work
    };
    let small_work = work_for(20_000);
    let large_work = work_for(200_000);
    assert!(large_work < 15 * small_work, "{large_work} against {small_work}");
}
