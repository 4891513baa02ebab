use prepack_race::{Problem, Status};
use rand::prelude::*;

use super::{Annealer, Order};
use crate::instance::Instance;
use crate::meter::Unmetered;
use crate::model::Definition;
use crate::packs::Random;
use crate::testing::{definition, engine, optimum, solve};

fn order(types: usize, slots: u32, demand: &[u32], [plate, sheet, over]: [u32; 3]) -> Definition {
    let mut own = definition(types, &[slots], &[demand]);
    own.items.iter_mut().for_each(|item| (item.understock_limit, item.overstock_limit) = (Some(0.into()), None));
    (own.pack_type_cost, own.handling_cost, own.overstock_cost) = (plate.into(), sheet.into(), over.into());
    own
}

#[test]
fn the_bounds_and_the_plans_of_small_orders_agree_with_enumeration() {
    let mut proven = 0;
    for seed in 0..150 {
        let mut random = Random::seed_from_u64(seed);
        let demand: Vec<u32> = (0..3).map(|item| random.random_range(u32::from(item == 0)..9)).collect();
        let costs = [6, 4, 3].map(|most| random.random_range(0..most));
        let mut own = order(2, random.random_range(2..=4), &demand, costs);
        own.ship_without_demand = random.random();
        let instance = Instance::new(own.clone()).unwrap();
        let (expected, plain) = (optimum(&instance), Order::of(&instance.chain).unwrap());
        let mut annealer = Annealer::new(plain);
        let printing = annealer.run(0, &mut random, &mut Unmetered).unwrap();
        let (packs, copies) = annealer.order.packs(&printing);
        assert_eq!(instance.check(&instance.chain.plan(&packs, &copies)), Ok(printing.cost), "{own:?}");
        let proof = solve(&own, engine("bounds"), 1_000_000);
        assert!(proof.standings.bound <= expected && instance.bound().ok() <= expected, "{own:?}");
        proven += u32::from(proof.status == Status::Optimal);
        assert_eq!(solve(&own, engine("search"), 30_000).standings.objective, expected, "{own:?}");
    }
    assert_eq!(proven, 150);
}

#[test]
fn search_comes_near_the_plates_that_an_order_was_made_from() {
    // Five plates of four slots, printed 9,000, 5,200, 3,100, 1,300 and 700 times.
    let demand = [18_000, 14_200, 9_000, 10_400, 8_300, 3_100, 6_200, 2_600, 2_000, 1_300, 1_400, 700];
    let found = solve(&order(12, 4, &demand, [500, 1, 0]), engine("search"), 300_000);
    assert!(found.standings.objective <= Some((5 * 500 + 19_300) * 102 / 100), "{:?}", found.standings);
    assert!(found.standings.bound >= Some(3 * 500 + 19_300), "{:?}", found.standings);
}

#[test]
fn an_order_under_another_rule_is_left_to_the_other_methods() {
    let rules: [fn(&mut Definition); 5] = [
        |own| own.items[0].overstock_limit = Some(3.into()),
        |own| own.items[0].understock_limit = Some(1.into()),
        |own| own.items[0].overstock_cost = Some(7.into()),
        |own| own.items[0].max_per_pack = Some(1),
        |own| own.capacities.push(5),
    ];
    for rule in rules {
        let mut own = order(2, 4, &[90, 40, 20], [5, 1, 1]);
        rule(&mut own);
        assert!(Order::of(&Instance::new(own).unwrap().chain).is_none());
    }
}

#[test]
fn an_order_of_any_size_gets_at_least_its_items_cut_into_full_plates() {
    for (items, slots, depth) in [(201_u32, 4, 9_000), (150, 2, 50_000), (30, 200, 9_000), (100, 4, 90), (700, 90, 500)]
    {
        let mut demand: Vec<u32> = (0..items).map(|item| 1 + item * 7_919 % depth).collect();
        let mut own = crate::testing::definition(items.div_ceil(slots) as usize, &[slots], &[&demand]);
        own.items.iter_mut().for_each(|item| item.understock_limit = Some(0.into()));
        demand.sort_unstable_by(|a, b| b.cmp(a));
        let printed: u32 = demand.iter().step_by(slots as usize).map(|sheets| sheets * slots).sum();
        let cost = crate::testing::solve(&own, crate::testing::engine("search"), 60_000).standings.objective;
        assert!(cost.is_some_and(|cost| cost <= (printed - demand.iter().sum::<u32>()).into()), "{items}: {cost:?}");
        if own.max_pack_types > 1 {
            own.max_pack_types -= 1;
            let fault = prepack_race::Problem::bound(&crate::Instance::new(own).unwrap()).unwrap_err();
            assert!(fault.to_string().starts_with(&format!("{items} items must be shipped")), "{fault}");
        }
    }
}
