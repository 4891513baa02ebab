//! The engines against enumeration, under the vendor's and the warehouse's terms in any mix with the other rules.

use prepack_race::{Ending, Problem, Status};
use rand::prelude::*;

use crate::generate::Recipe;
use crate::instance::Instance;
use crate::model::{Definition, FixedPack, Uncertainty};
use crate::packs::Random;
use crate::rules::Rule;
use crate::testing::{TERMS, add_rule, definition, engine, optimum, random_definition, solve};

fn under_random_terms(seed: u64) -> Definition {
    let mut random = Random::seed_from_u64(seed);
    let rules = (0..TERMS.start).sample(&mut random, seed as usize % 5);
    // Loose units multiply what there is to enumerate.
    let (items, types) = if rules.contains(&2) { (2, 1) } else { (random.random_range(2..=3), 2) };
    let stores = random.random_range(1..=3);
    let mut definition = random_definition(&mut random, stores, items, types, 3);
    for rule in rules.into_iter().chain(TERMS.sample(&mut random, 1 + seed as usize % 3)) {
        add_rule(&mut definition, rule, &mut random);
    }
    // Where excess is free, every further copy may pay, and the enumeration has to stop somewhere.
    if definition.is_uncertain() && (0..items).any(|item| definition.overstock_cost_of(item) == 0.into()) {
        definition.max_copies = definition.max_copies.or(Some(6));
    }
    definition
}

/// Counts the instances that have a plan, and those whose best `search` finds. `milp` takes one in so many.
fn agreement(seeds: std::ops::Range<u64>, milp_every: u64) -> [u32; 2] {
    let mut counts = [0; 2];
    for seed in seeds {
        let definition = under_random_terms(seed);
        let expected = optimum(&Instance::new(definition.clone()).unwrap());
        let status = if expected.is_some() { Status::Optimal } else { Status::Infeasible };
        for name in ["bounds", "copies", "lagrangian"].into_iter().chain((seed % milp_every == 0).then_some("milp")) {
            let outcome = solve(&definition, engine(name), 60_000_000);
            let ending = &outcome.standings.engines[0].ending;
            let gave_up =
                matches!(ending, Ending::Skipped(_)) || (outcome.status == Status::Unknown && expected.is_none());
            if matches!(name, "bounds" | "milp") || !gave_up {
                assert_eq!(
                    (outcome.standings.objective, outcome.status),
                    (expected, status),
                    "{name} {seed} {definition:?}"
                );
            }
        }
        let outcome = solve(&definition, engine("search"), 60_000);
        let is_sound = outcome.standings.bound <= expected && outcome.status != Status::Infeasible;
        assert!(expected.is_none() || is_sound, "{seed} {definition:?}");
        counts[0] += u32::from(expected.is_some());
        counts[1] += u32::from(expected.is_some() && outcome.standings.objective == expected);
    }
    counts
}

#[test]
fn the_exact_engines_prove_the_enumerated_optimum_and_search_finds_it() {
    let [feasible, found] = agreement(0..300, 3);
    assert!((150..290).contains(&feasible) && 100 * found >= 97 * feasible, "{found} of {feasible}");
}

#[test]
fn a_design_may_copy_a_dearer_given_pack_that_is_then_not_paid_for() {
    assert_eq!(agreement(3_768..3_769, 1)[0], 1);
}

#[test]
#[ignore = "it takes some minutes"]
fn no_engine_makes_a_false_claim_on_ten_thousand_instances() {
    let other = std::thread::spawn(|| agreement(6_000..11_000, 5));
    let halves = [agreement(1_000..6_000, 5), other.join().unwrap()];
    let [feasible, found] = [0, 1].map(|count| halves[0][count] + halves[1][count]);
    println!("search found the best plan of {found} of the {feasible} that have one");
}

#[test]
fn search_designs_fewer_and_larger_orders_under_a_minimum() {
    let mut own = Recipe { stores: 80, pack_types: 8, ..Recipe::default() }.chain().unwrap().definition().clone();
    let orders = |own: &Definition| {
        let outcome = solve(own, engine("search"), 1_000_000);
        let plan = outcome.plan.unwrap();
        let order = |pack: usize| plan.allocation.iter().map(|row| row[pack]).sum::<u32>();
        (outcome.standings.objective.unwrap(), (0..plan.packs.len()).map(order).collect::<Vec<_>>())
    };
    let (three_types, _) = orders(&Definition { max_pack_types: 3, ..own.clone() });
    let (_, free) = orders(&own);
    own.min_order = Some(free.iter().sum::<u32>() / 5);
    let (cost, ordered) = orders(&own);
    assert!(free.iter().min() < own.min_order.as_ref() && ordered.len() < free.len(), "{free:?} {ordered:?}");
    assert!(cost < three_types, "{cost} against {three_types}");
}

#[test]
fn search_meets_a_total_beside_a_supply_a_budget_and_loose_units() {
    let recipe = Recipe {
        stores: 60,
        colours: 3,
        pack_types: 6,
        supply: Some(0.95),
        overstock_limit: None,
        ..Recipe::default()
    };
    let base = recipe.chain().unwrap();
    let supply: u32 = base.definition().items.iter().filter_map(|item| item.supply).sum();
    let mut own =
        Definition { ship_without_demand: true, uncertainty: Some(Uncertainty::Poisson), ..base.definition().clone() };
    (own.min_total_units, own.unit_cost) = (Some(u64::from(supply) * 90 / 100), Some("2.5".parse().unwrap()));
    own.budget = Some((supply * 96 / 40).into());
    let packed = solve(&own, engine("search"), 1_000_000).standings;
    own.loose_cost = Some(3.into());
    let loose = solve(&own, engine("search"), 1_000_000).standings;
    assert!(100 * packed.objective.unwrap() < 115 * packed.bound.unwrap(), "{packed:?}");
    assert!(1_000 * loose.objective.unwrap() < 1_003 * packed.objective.unwrap(), "{loose:?} {packed:?}");
}

#[test]
fn each_conflict_names_its_numbers_and_what_it_would_take() {
    let reason = |rules: fn(&mut Definition)| {
        let mut own = definition(1, &[4, 6], &[&[2, 2], &[3, 1]]);
        own.unit_cost = Some("2.5".parse().unwrap());
        rules(&mut own);
        solve(&own, engine("bounds"), 60_000_000).infeasibility.unwrap().to_string()
    };
    type Rules = fn(&mut Definition);
    let cases: [(Rules, &str); 8] = [
        (
            |own| (own.items[0].presentation_minimum, own.budget) = (3, Some(14.into())),
            "the stores must get 6 of \"i0\" (presentation_minimum), which is 8 in whole packs, but the budget is 14; it would take at least 20",
        ),
        (
            |own| (own.min_total_units, own.budget) = (Some(8), Some(19.into())),
            "the min of total_units is 8, but the budget is 19; it would take at least 20",
        ),
        (
            |own| {
                own.fixed_packs = vec![FixedPack { available: Some(1), ..FixedPack::new("A", vec![1, 1]) }];
                own.items[1].presentation_minimum = 1;
            },
            "the stores must get 2 of \"i1\" (presentation_minimum), but the available cartons hold only 1; it would take 1 more",
        ),
        (
            |own| (own.min_total_units, own.min_order, own.max_copies) = (Some(4), Some(5), Some(2)),
            "the min of total_units is 4 and min_order is 5, but the stores can take only 4 packs of a type (max_copies)",
        ),
        (
            |own| {
                (own.items[0].presentation_minimum, own.min_group_units, own.max_total_units) = (1, Some(20), Some(16))
            },
            "and min_group_units is 20, but the max of total_units is 16; it would take at least 20",
        ),
        (
            |own| {
                (own.items[0].presentation_minimum, own.budget) = (1, Some(20.into()));
                own.items[1].min_per_pack = 4;
            },
            "; there is a plan with budget at 30 in place of 20",
        ),
        (
            |own| {
                own.items
                    .iter_mut()
                    .for_each(|item| (item.group, item.presentation_minimum) = (Some(item.name.clone()), 1));
                (own.min_group_units, own.budget) = (Some(8), Some(30.into()));
            },
            "and min_group_units is 8, but the budget is 30; it would take at least 40",
        ),
        (
            |own| {
                own.fixed_packs = vec![FixedPack { available: Some(4), ..FixedPack::new("A", vec![2, 1]) }];
                (own.items[0].presentation_minimum, own.reserve) = (1, Some("0.6".parse().unwrap()));
            },
            "which is 6 in whole packs, but the reserve lets out only 4; it would take at least 6",
        ),
    ];
    for (rules, expected) in cases {
        assert!(reason(rules).contains(expected), "{}", reason(rules));
    }
}

#[test]
fn a_limit_s_cost_is_near_what_loosening_it_saves() {
    let mut own =
        Recipe { stores: 120, overstock_limit: None, ..Recipe::default() }.chain().unwrap().definition().clone();
    own.fixed_packs = vec![FixedPack::new("A", vec![1, 1, 2, 2, 1, 1]), FixedPack::new("B", vec![0, 1, 1, 1, 1, 0])];
    (own.max_pack_types, own.ship_without_demand, own.uncertainty) = (2, true, Some(Uncertainty::Poisson));
    (own.unit_cost, own.fixed_packs[1].available) = (Some("0.5".parse().unwrap()), Some(100_000));
    let mut plan = |budget: u32| {
        own.budget = Some(budget.into());
        (Instance::new(own.clone()).unwrap(), solve(&own, engine("search"), 200_000).plan.unwrap())
    };
    let [(tight, plan), (looser, other)] = [plan(800), plan(820)];
    let saved = (tight.check(&plan).unwrap() - looser.check(&other).unwrap()) as f64 / tight.scale() as f64 / 20.0;
    let [cost] = &tight.limit_costs(&plan)[..] else { panic!("only the budget binds") };
    assert_eq!((cost.rule, cost.limit, cost.used), (Rule::Budget, 800.0, 800.0));
    assert!((cost.saving.unwrap() / saved - 1.0).abs() < 0.05, "{cost:?} against {saved}");
}

#[test]
fn lopsided_costs_keep_their_precision() {
    let mut own = definition(1, &[4], &[&[2]]);
    (own.understock_cost, own.uncertainty) = ("12345.678".parse().unwrap(), Some(Uncertainty::Poisson));
    let instance = Instance::new(own).unwrap();
    let chance = |draw: u32| (-2.0_f64).exp() * (1..=draw).map(|n| 2.0 / f64::from(n)).product::<f64>();
    let short: f64 = (13..60).map(|draw| f64::from(draw - 12) * chance(draw)).sum();
    let cost =
        instance.check(&crate::Plan::new(vec![vec![4]], vec![vec![3]])).unwrap() as f64 / instance.scale() as f64;
    assert!((cost / (12_346.678 * short + 10.0) - 1.0).abs() < 1e-5, "{cost}");
}
