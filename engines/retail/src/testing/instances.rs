//! Tiny instances for tests, and random business rules to add to them.

use std::ops::Range;

use prepack_race::Decimal;
use rand::prelude::*;

use crate::instance::Instance;
use crate::model::{Definition, FixedPack, Item, Store, Uncertainty};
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

/// For [`add_rule`], the rules with numbers below this concern one store at a time.
pub const STORE_RULES: usize = 9;
/// For [`add_rule`], the rules from [`STORE_RULES`] up to this number tie stores together or shape packs.
pub const RULES: usize = 14;
/// The numbers of the rules of buying. All concern one store at a time, but the last, which limits the total units.
pub const BUYING_RULES: Range<usize> = RULES..RULES + 5;
/// The numbers of the vendor's and the warehouse's terms.
pub const TERMS: Range<usize> = BUYING_RULES.end..BUYING_RULES.end + 7;

/// The number of the rule that allows loose units.
pub const LOOSE_UNITS: usize = 2;
const FIXED_PACK: usize = 8;
const SUPPLY: usize = 10;
const AVAILABLE_CARTONS: usize = 20;

/// Adds the rule with this number, with random values. A rule for a single item goes to a random one.
pub fn add_rule(definition: &mut Definition, rule: usize, random: &mut Random) {
    let item = random.random_range(0..definition.items.len());
    if rule < RULES {
        add_packing_rule(definition, rule, item, random);
    } else if BUYING_RULES.contains(&rule) {
        add_buying_rule(definition, rule, random);
    } else {
        add_term(definition, rule, item, random);
    }
}

/// A random multiple of a quarter, from 0 to `most`.
fn quarters(most: u32, random: &mut Random) -> Decimal {
    Decimal::try_from(f64::from(random.random_range(0..=4 * most)) / 4.0).unwrap()
}

fn add_packing_rule(definition: &mut Definition, rule: usize, item: usize, random: &mut Random) {
    let items = definition.items.len();
    match rule {
        0 => definition.stores.iter_mut().for_each(|store| store.demand[item] = quarters(4, random)),
        1 => definition.handling_cost = quarters(4, random),
        LOOSE_UNITS => definition.loose_cost = Some(quarters(6, random)),
        3 => definition.max_types_per_store = Some(1),
        4 => definition.ship_without_demand = true,
        5 => {
            definition.items[item].understock_cost = Some(quarters(8, random));
            definition.items[0].overstock_cost = Some(quarters(3, random));
        }
        6 => definition.items[item].understock_limit = Some(quarters(2, random)),
        7 => definition.stores[0].minimum = Some((0..items).map(|other| u32::from(other == item) * 2).collect()),
        FIXED_PACK => {
            let cost = Some(quarters(3, random)).filter(|&cost| cost > 1.into());
            let units = (0..items).map(|other| random.random_range(u32::from(other == item)..3)).collect();
            definition.fixed_packs = vec![FixedPack { cost, ..FixedPack::new("given", units) }];
        }
        9 => definition.pack_type_cost = quarters(12, random),
        SUPPLY => definition.items[item].supply = Some(random.random_range(0..6)),
        11 => {
            definition.single_group_packs = true;
            definition.items[item].group = Some("other".to_owned());
        }
        12 => definition.items[item].min_per_pack = 1,
        13 => definition.items[item].max_per_pack = Some(random.random_range(1..3)),
        _ => unreachable!("there is no packing rule {rule}"),
    }
}

fn add_buying_rule(definition: &mut Definition, rule: usize, random: &mut Random) {
    let items = definition.items.len();
    match rule {
        14 => definition.stores[0].on_hand = Some((0..items).map(|_| random.random_range(0..3)).collect()),
        15 => {
            let scenarios = (0..3).map(|_| (0..items).map(|_| quarters(4, random)).collect());
            definition.stores[0].scenarios = Some(scenarios.collect());
        }
        16 => {
            let distributions = [Uncertainty::Poisson, Uncertainty::NegativeBinomial(2.into())];
            definition.uncertainty = distributions.choose(random).copied();
        }
        17 => definition.max_copies = Some(random.random_range(1..3)),
        18 => {
            let least = random.random_range(1..12);
            let most = least + random.random_range(0..4);
            let windows = [(Some(least), None), (None, Some(most)), (Some(least), Some(most))];
            (definition.min_total_units, definition.max_total_units) = *windows.choose(random).unwrap();
        }
        _ => unreachable!("there is no buying rule {rule}"),
    }
}

fn add_term(definition: &mut Definition, rule: usize, item: usize, random: &mut Random) {
    match rule {
        19 => definition.items[item].presentation_minimum = random.random_range(1..3),
        AVAILABLE_CARTONS => {
            if definition.fixed_packs.is_empty() {
                add_rule(definition, FIXED_PACK, random);
            }
            definition.fixed_packs[0].available = Some(random.random_range(0..4));
        }
        21 => definition.min_order = Some(random.random_range(2..6)),
        22 => {
            definition.min_group_units = Some(random.random_range(2..8));
            definition.items[item].group = Some("other".to_owned());
        }
        23 => {
            definition.unit_cost = Some(quarters(2, random));
            definition.items[item].unit_cost = Some(quarters(3, random));
            definition.budget = Some(quarters(14, random));
        }
        24 => {
            for item in &mut definition.items {
                item.weight = quarters(2, random).max("0.25".parse().unwrap());
            }
            definition.max_pack_weight = Some(quarters(5, random));
        }
        _ => {
            definition.reserve = Some(quarters(1, random).max("0.1".parse().unwrap()));
            // A reserve needs a stock to hold back.
            add_rule(definition, *[SUPPLY, AVAILABLE_CARTONS].choose(random).unwrap(), random);
        }
    }
}
