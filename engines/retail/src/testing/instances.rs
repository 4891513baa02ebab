//! Tiny instances for tests.

use prepack_race::Decimal;
use rand::prelude::*;

use crate::instance::Instance;
use crate::model::{Definition, Item, Store};
use crate::packs::Random;

/// A base problem with a row of `demand` for each store. A unit short costs 10, and a unit over costs 1.
pub fn definition(types: usize, capacities: &[u32], demand: &[&[u32]]) -> Definition {
    Definition {
        max_pack_types: types,
        capacities: capacities.to_vec(),
        understock_cost: 10.into(),
        overstock_cost: 1.into(),
        items: (0..demand[0].len()).map(|item| Item::new(format!("i{item}"))).collect(),
        stores: demand.iter().enumerate().map(|(store, row)| Store::new(format!("s{store}"), row.to_vec())).collect(),
        ..Definition::default()
    }
}

/// A validated [`definition`].
pub fn instance(types: usize, capacities: &[u32], demand: &[&[u32]]) -> Instance {
    Instance::new(definition(types, capacities, demand)).unwrap()
}

/// A base problem with random costs, capacities and overstock limits, and demand of up to `depth` units an item.
pub fn random_definition(random: &mut Random, stores: usize, items: usize, types: usize, depth: u32) -> Definition {
    let rows: Vec<Vec<u32>> =
        (0..stores).map(|_| (0..items).map(|_| random.random_range(0..=depth)).collect()).collect();
    let capacities = *[&[2, 4][..], &[3], &[2, 3], &[4], &[3, 5]].choose(random).unwrap();
    let mut definition = definition(types, capacities, &rows.iter().map(Vec::as_slice).collect::<Vec<_>>());
    definition.understock_cost = [1, 3, 10].choose(random).copied().unwrap().into();
    definition.overstock_cost = [0, 1, 1, 1, 4].choose(random).copied().unwrap().into();
    let limit = |random: &mut Random| [None, Some(0), Some(1), Some(2)].choose(random).unwrap().map(Decimal::from);
    for item in &mut definition.items {
        item.overstock_limit = limit(random);
    }
    if random.random_bool(0.3) {
        definition.stores[0].overstock_limit = Some((0..items).map(|_| limit(random)).collect());
    }
    definition
}

/// A random base problem that is small enough for brute force.
pub fn tiny_definition(random: &mut Random) -> Definition {
    let stores = random.random_range(1..=4);
    let items = random.random_range(1..=3);
    let types = random.random_range(1..=2);
    random_definition(random, stores, items, types, 4)
}
