//! The quick proofs of infeasibility: their reasons, and against enumeration that none is false.

use prepack_race::Problem;
use rand::prelude::*;

use crate::instance::Instance;
use crate::model::{Definition, FixedPack};
use crate::packs::Random;
use crate::testing::{TestRule, add_rule, definition, optimum, random_definition, sample_rules};

/// Four colours in five sizes, for 24 stores that want two of each. There are six types of pack, of 6 to 12 units.
fn tees(change: impl FnOnce(&mut Definition)) -> Definition {
    let mut tees = definition(6, &[6, 7, 8, 9, 10, 11, 12], &[&[2; 20][..]; 24]);
    for (index, item) in tees.items.iter_mut().enumerate() {
        item.group = Some(format!("c{}", index / 5));
    }
    tees.unit_cost = Some(2.into());
    change(&mut tees);
    tees
}

/// The [`tees`], of which every store must get so many `units` of each item.
fn presented(units: u32, change: impl FnOnce(&mut Definition)) -> Definition {
    tees(|tees| {
        tees.items.iter_mut().for_each(|item| item.presentation_minimum = units);
        change(tees);
    })
}

fn reason(definition: &Definition) -> Option<String> {
    Instance::new(definition.clone()).unwrap().bound().err().map(|fault| fault.to_string())
}

/// Asserts the whole reason, and that there is none once the rules have been loosened just enough.
#[track_caller]
fn assert_conflict(mut definition: Definition, expected: &str, loosen: impl FnOnce(&mut Definition)) {
    assert_eq!(reason(&definition).as_deref(), Some(expected));
    loosen(&mut definition);
    assert_eq!(reason(&definition), None);
}

#[test]
fn each_colour_takes_a_type_if_packs_do_not_mix_them() {
    let three_types = presented(1, |tees| {
        tees.single_group_packs = true;
        tees.max_pack_types = 3;
    });
    let expected = "20 items must be shipped (presentation_minimum), which takes 4 pack types (mix_groups), but \
                    max_pack_types is 3";
    assert_conflict(three_types, expected, |tees| tees.max_pack_types = 4);
}

#[test]
fn a_stores_types_must_hold_all_its_items() {
    let expected = "store \"s0\" must get 20 items (presentation_minimum), which takes 2 pack types (capacities), but \
                    max_types_per_store is 1";
    let one_type = presented(1, |tees| tees.max_types_per_store = Some(1));
    assert_conflict(one_type.clone(), expected, |tees| tees.max_types_per_store = Some(2));
    assert_conflict(one_type.clone(), expected, |tees| tees.loose_cost = Some(1.into()));
    assert_conflict(one_type, expected, |tees| tees.fixed_packs = vec![FixedPack::new("all", vec![1; 20])]);
}

#[test]
fn few_copies_take_more_places() {
    let one_copy = presented(3, |tees| {
        tees.max_copies = Some(1);
        tees.max_pack_types = 4;
    });
    let expected = "20 items must be shipped (presentation_minimum) in 60 places in the packs (max_copies), which \
                    takes 5 pack types (capacities), but max_pack_types is 4";
    assert_conflict(one_copy, expected, |tees| tees.max_pack_types = 5);
}

#[test]
fn given_packs_leave_the_rest_to_the_designed_ones() {
    let with_cartons = presented(1, |tees| {
        let first_half = [[1; 10], [0; 10]].concat();
        tees.fixed_packs = vec![FixedPack { available: Some(23), ..FixedPack::new("half", first_half) }];
        tees.max_pack_types = 2;
    });
    let expected = "20 items must be shipped (presentation_minimum), which takes 2 pack types (capacities) beside the \
                    1 given, but max_pack_types is 2";
    assert_conflict(with_cartons, expected, |tees| tees.fixed_packs[0].available = Some(24));
}

#[test]
fn any_total_takes_one_colours_minimum() {
    let window = tees(|tees| {
        tees.min_group_units = Some(2000);
        tees.min_total_units = Some(800);
        tees.max_total_units = Some(900);
    });
    let expected = "the min of total_units is 800 and min_group_units is 2000, but the max of total_units is 900; it \
                    would take at least 2000";
    assert_conflict(window, expected, |tees| tees.max_total_units = Some(2000));
}

#[test]
fn a_total_takes_several_colours_if_each_is_limited() {
    let supplied = |min_group_units: u32| {
        tees(|tees| {
            tees.items.iter_mut().for_each(|item| item.supply = Some(120));
            tees.min_group_units = Some(min_group_units);
            tees.min_total_units = Some(800);
        })
    };
    let expected = "the min of total_units is 800 and min_group_units is 500 for each of the 2 colours that it takes \
                    (supply), but the max of total_units is 900; it would take at least 1000";
    let window = Definition { max_total_units: Some(900), ..supplied(500) };
    assert_conflict(window, expected, |tees| tees.max_total_units = Some(1000));
    let expected =
        "the min of total_units is 800 and min_group_units is 601, but no colour can be given that many (supply)";
    assert_conflict(supplied(601), expected, |tees| tees.min_group_units = Some(600));
}

#[test]
fn each_store_takes_a_whole_pack_of_each_colour() {
    let by_colour = presented(1, |tees| tees.single_group_packs = true);
    let expected = "the stores must get 480 units (presentation_minimum), which is 576 in whole packs (mix_groups), \
                    but the budget is 1151; it would take at least 1152";
    let budget = Definition { budget: Some(1151.into()), ..by_colour.clone() };
    assert_conflict(budget, expected, |tees| tees.budget = Some(1152.into()));

    let mut supplied = by_colour;
    supplied.items[5..10].iter_mut().for_each(|item| item.supply = Some(28));
    let expected = "the stores must get 120 units of \"c1\" (presentation_minimum), which is 144 in whole packs \
                    (mix_groups), but the stores can be given only 140 (supply)";
    assert_conflict(supplied, expected, |tees| tees.items[5].supply = Some(48));
}

#[test]
fn each_type_that_is_needed_takes_a_minimum_order() {
    let orders = presented(1, |tees| {
        tees.min_order = Some(100);
        tees.max_total_units = Some(1000);
    });
    let expected = "the stores must get 480 units (presentation_minimum) and min_order is 100, which is 1200 in whole \
                    packs (capacities), but the max of total_units is 1000; it would take at least 1200";
    assert_conflict(orders, expected, |tees| tees.max_total_units = Some(2000));
}

/// The rules that the proofs count with.
const COUNTED_RULES: &[TestRule] = &[
    TestRule::TypesPerStore,
    TestRule::UnderstockLimit,
    TestRule::StoreMinimum,
    TestRule::FixedPack,
    TestRule::PackTypeCost,
    TestRule::Supply,
    TestRule::SingleGroupPacks,
    TestRule::MinPerPack,
    TestRule::MaxPerPack,
    TestRule::OnHand,
    TestRule::MaxCopies,
    TestRule::TotalUnits,
    TestRule::AvailableCartons,
    TestRule::MinOrder,
    TestRule::MinGroupUnits,
    TestRule::Budget,
    TestRule::PackWeight,
    TestRule::Reserve,
];

/// A tiny instance that must ship something, under a few more rules.
fn obliged_definition(random: &mut Random) -> Definition {
    let stores = random.random_range(1..=2);
    let items = random.random_range(2..=3);
    let types = random.random_range(1..=2);
    let mut definition = random_definition(random, stores, items, types, 3);
    definition.capacities = [vec![2], vec![3], vec![2, 3]].choose(random).unwrap().clone();
    definition.ship_without_demand = true;
    let has_room = random.random_bool(0.7);
    let is_presented = random.random_bool(0.7);
    for item in &mut definition.items {
        item.overstock_limit = item.overstock_limit.filter(|_| !has_room);
        item.presentation_minimum = if is_presented { random.random_range(0..=2) } else { 0 };
    }
    if !is_presented {
        definition.min_total_units = Some(random.random_range(1..8));
    }
    // With more types or items, loose units would make the enumeration too long.
    if types == 1 && items == 2 && random.random_bool(0.2) {
        add_rule(&mut definition, TestRule::LooseUnits, random);
    }
    for rule in sample_rules(COUNTED_RULES, random.random_range(2..=5), random) {
        add_rule(&mut definition, rule, random);
    }
    definition
}

#[test]
fn no_instance_with_a_plan_is_called_infeasible() {
    let cases = std::env::var("PREPACK_CONFLICT_CASES").map_or(3_000, |text| text.parse().unwrap());
    let mut reasons = Vec::new();
    for seed in 0..cases {
        let definition = obliged_definition(&mut Random::seed_from_u64(seed));
        let instance = Instance::new(definition.clone()).unwrap();
        match instance.bound() {
            Err(fault) => {
                assert_eq!(optimum(&instance), None, "seed {seed}: {fault} in {definition:?}");
                reasons.push(fault.to_string());
            }
            // The count of types is also a part of the bound.
            Ok(bound) if instance.chain.terms.pack_type > 0 => {
                assert!(optimum(&instance).is_none_or(|best| bound <= best), "seed {seed}: {definition:?}");
            }
            Ok(_) => {}
        }
    }
    for words in [
        "but max_pack_types is",
        "but max_types_per_store is",
        "places in the packs",
        "given, but",
        "but it may get only",
        "in whole packs (mix_groups)",
        "and min_order is",
        "and min_group_units is",
        "but the stores can be given only",
        "can reach the smallest",
    ] {
        assert!(reasons.iter().any(|reason| reason.contains(words)), "no reason has {words:?}");
    }
}
