//! The pricer, the repair and the exact allocator, on their own.

use rand::prelude::*;

use super::*;
use crate::chain::{Chain, Limit, Row};
use crate::instance::Instance;
use crate::meter::{Counted, Meter, Unmetered};
use crate::packs::{Pack, Random};
use crate::testing::{add_rule, product, random_definition};

const EFFORT: Effort = Effort { rounds: 60, tolerance: 1e-5, width: 0.25 };

/// The proven bound, and the repaired cost if the repair succeeds.
fn bound_and_cost(chain: &Chain, packs: &[Pack], passes: u32, meter: &mut dyn Meter) -> (i64, Option<i64>) {
    let (mut branching, mut best) = (Branching::new(chain, packs, &vec![0.0; chain.rows.len()]), None::<i64>);
    let mut random = Random::seed_from_u64(1);
    while let Some(leaf) = branching.next_leaf(best.unwrap_or(i64::MAX), EFFORT, meter).unwrap() {
        let mut exchange = Exchange::new(leaf, meter).unwrap();
        exchange.repair(&mut random, meter).unwrap();
        (0..passes).for_each(|_| exchange.improve(50, 0.0, &mut random, meter).unwrap());
        best = best.into_iter().chain(exchange.best_cost()).min();
    }
    (branching.certify(meter).unwrap(), best)
}

#[test]
fn rows_over_some_of_the_stores_agree_with_enumeration() {
    let (mut feasible, mut repaired) = (0, 0);
    for seed in 0..150 {
        let mut random = Random::seed_from_u64(seed);
        let mut definition = random_definition(&mut random, 4, 2, 2, 4);
        add_rule(&mut definition, [0, 1, 4, 5, 16][seed as usize % 5], &mut random);
        // A minimum keeps the stores apart, and their ceilings high enough for the rows below.
        (definition.max_copies, definition.min_total_units) = (Some(2), Some(50));
        let (mut chain, packs) = (Instance::new(definition).unwrap().chain, [vec![1, 2], vec![2, 0]]);
        let row = |_| {
            let (first, least) = (random.random_range(0..4), random.random_range(0..5));
            let (stores, most) = (Some(first..random.random_range(first..4) + 1), least + random.random_range(0..5));
            let terms = vec![(random.random_range(0..2), random.random_range(1..3))];
            let (units, copies) = if random.random() { (terms, Vec::new()) } else { (Vec::new(), terms) };
            Row { stores, least, allows_zero: random.random(), ..Row::at_most(Limit::TotalUnits, units, copies, most) }
        };
        chain.rows = (0..3).map(row).collect();

        let cost = |copies: Vec<Vec<u32>>| {
            let sum = |row: &Row| {
                let own = |store: usize| {
                    row.sum(&chain.packed_units(&packs, &copies[store]), &[0, 1].map(|k| copies[store][k].into()))
                };
                row.stores.clone().unwrap().map(own).sum()
            };
            let cost: Option<i64> = chain.stores().map(|store| chain.store_cost(store, &packs, &copies[store])).sum();
            cost.filter(|_| chain.rows.iter().all(|row| row.violation(sum(row)) == 0))
        };
        let expected = product(vec![product(vec![vec![0, 1, 2]; 2]); 4]).into_iter().filter_map(cost).min();
        let problem = TiedProblem::new(&chain, &packs, chain.rows.clone());
        let found = match allocate_exactly(&problem, &[0.0; 3], i64::MAX, &mut Unmetered).unwrap() {
            Exact::Best(allocation) => Some(chain.cost(&packs, &allocation).0),
            _ => None,
        };
        let (bound, repair) = bound_and_cost(&chain, &packs, 5, &mut Unmetered);
        assert_eq!(found, expected, "seed {seed}");
        assert!(expected.is_none_or(|least| bound <= least && repair.is_none_or(|cost| cost >= least)), "seed {seed}");
        (feasible, repaired) = (feasible + u32::from(expected.is_some()), repaired + u32::from(repair.is_some()));
    }
    assert!(feasible > 60 && repaired + 3 >= feasible, "{repaired} of {feasible}");
}

#[test]
fn the_work_on_rows_over_subsets_grows_no_faster_than_the_stores() {
    let work = |stores: usize| {
        let mut definition = random_definition(&mut Random::seed_from_u64(1), 1_000, 3, 2, 6);
        definition.items.iter_mut().for_each(|item| item.overstock_limit = None);
        (definition.stores[0].overstock_limit, definition.understock_cost, definition.overstock_cost) =
            (None, 10.into(), 1.into());
        (definition.ship_without_demand, definition.max_total_units) = (true, Some(1));
        let chain = Chain {
            merged_into: (0..stores).map(|store| store % 1_000).collect(),
            ..Instance::new(definition).unwrap().chain
        };
        let (mut chain, part) = (chain.unmerged(), stores / 20);
        chain.rows[0].most = 6 * stores as i64;
        for first in (0..stores).step_by(part) {
            let supply = Row::at_most(Limit::Supply(0), vec![(0, 1)], Vec::new(), (part + first / 10) as i64);
            chain.rows.push(Row { stores: Some(first..first + part), ..supply });
        }
        let mut unmetered = Unmetered;
        let mut meter = Counted::new(&mut unmetered);
        let (bound, cost) = bound_and_cost(&chain, &[vec![2, 1, 1], vec![0, 1, 2]], 20, &mut meter);
        assert!(cost.unwrap() - bound < bound / 1_000, "{cost:?} against {bound}");
        meter.work
    };
    let (some, many) = (work(20_000), work(200_000));
    assert!(many < 15 * some, "{many} against {some}");
}
