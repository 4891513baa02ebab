//! Cover-printing orders: their plans and bounds, and which instances count as one.

use prepack_race::{Problem, Status};
use rand::prelude::*;

use super::{Annealer, Order};
use crate::instance::Instance;
use crate::meter::Unmetered;
use crate::model::Definition;
use crate::packs::Random;
use crate::testing::{engine, optimum, solve};

struct Costs {
    plate: u32,
    sheet: u32,
    excess_unit: u32,
}

/// One store whose demand must be met in full, with any excess allowed.
fn order(types: usize, slots: u32, demand: &[u32], costs: Costs) -> Definition {
    let mut definition = crate::testing::definition(types, &[slots], &[demand]);
    for item in &mut definition.items {
        item.understock_limit = Some(0.into());
        item.overstock_limit = None;
    }
    definition.pack_type_cost = costs.plate.into();
    definition.handling_cost = costs.sheet.into();
    definition.overstock_cost = costs.excess_unit.into();
    definition
}

#[test]
fn the_bounds_and_the_plans_of_small_orders_agree_with_enumeration() {
    let mut proven = 0;
    for seed in 0..150 {
        let mut random = Random::seed_from_u64(seed);
        let demand: Vec<u32> = (0..3).map(|item| random.random_range(u32::from(item == 0)..9)).collect();
        let costs = Costs {
            plate: random.random_range(0..6),
            sheet: random.random_range(0..4),
            excess_unit: random.random_range(0..3),
        };
        let mut definition = order(2, random.random_range(2..=4), &demand, costs);
        definition.ship_without_demand = random.random();
        let instance = Instance::new(definition.clone()).unwrap();
        let expected = optimum(&instance);
        let mut annealer = Annealer::new(Order::of(&instance.chain).unwrap());
        let printing = annealer.run(0, &mut random, &mut Unmetered).unwrap();
        let printed = annealer.order.packs(&printing);
        let plan = instance.chain.plan(&printed.packs, &printed.copies);
        assert_eq!(instance.check(&plan), Ok(printing.cost), "{definition:?}");
        let proof = solve(&definition, engine("bounds"), 1_000_000);
        assert!(proof.standings.bound <= expected && instance.bound().ok() <= expected, "{definition:?}");
        proven += u32::from(proof.status == Status::Optimal);
        assert_eq!(solve(&definition, engine("search"), 30_000).standings.objective, expected, "{definition:?}");
    }
    assert_eq!(proven, 150);
}

#[test]
fn search_comes_near_the_plates_that_an_order_was_made_from() {
    // Five plates of four slots, printed 9,000, 5,200, 3,100, 1,300 and 700 times.
    let demand = [18_000, 14_200, 9_000, 10_400, 8_300, 3_100, 6_200, 2_600, 2_000, 1_300, 1_400, 700];
    let found =
        solve(&order(12, 4, &demand, Costs { plate: 500, sheet: 1, excess_unit: 0 }), engine("search"), 300_000);
    assert!(found.standings.objective <= Some((5 * 500 + 19_300) * 102 / 100), "{:?}", found.standings);
    assert!(found.standings.bound >= Some(3 * 500 + 19_300), "{:?}", found.standings);
}

#[test]
fn an_order_under_another_rule_is_left_to_the_other_methods() {
    let rules: [fn(&mut Definition); 5] = [
        |definition| definition.items[0].overstock_limit = Some(3.into()),
        |definition| definition.items[0].understock_limit = Some(1.into()),
        |definition| definition.items[0].overstock_cost = Some(7.into()),
        |definition| definition.items[0].max_per_pack = Some(1),
        |definition| definition.capacities.push(5),
    ];
    for rule in rules {
        let mut definition = order(2, 4, &[90, 40, 20], Costs { plate: 5, sheet: 1, excess_unit: 1 });
        rule(&mut definition);
        assert!(Order::of(&Instance::new(definition).unwrap().chain).is_none());
    }
}

#[test]
fn an_order_of_any_size_gets_at_least_its_items_cut_into_full_plates() {
    for (items, slots, depth) in [(201_u32, 4, 9_000), (150, 2, 50_000), (30, 200, 9_000), (100, 4, 90), (700, 90, 500)]
    {
        let mut demand: Vec<u32> = (0..items).map(|item| 1 + item * 7_919 % depth).collect();
        let mut definition = crate::testing::definition(items.div_ceil(slots) as usize, &[slots], &[&demand]);
        definition.items.iter_mut().for_each(|item| item.understock_limit = Some(0.into()));
        demand.sort_unstable_by(|a, b| b.cmp(a));
        let printed: u32 = demand.iter().step_by(slots as usize).map(|sheets| sheets * slots).sum();
        let cost = solve(&definition, engine("search"), 60_000).standings.objective;
        assert!(cost.is_some_and(|cost| cost <= (printed - demand.iter().sum::<u32>()).into()), "{items}: {cost:?}");
        if definition.max_pack_types > 1 {
            definition.max_pack_types -= 1;
            let fault = Instance::new(definition).unwrap().bound().unwrap_err();
            assert!(fault.to_string().starts_with(&format!("{items} items must be shipped")), "{fault}");
        }
    }
}
