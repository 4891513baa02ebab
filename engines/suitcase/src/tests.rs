//! The checker, the bound and every engine, against enumeration on tiny instances.

use prepack_race::{Ending, Outcome, Problem, Race, Status};
use rand::prelude::*;

use crate::engines;
use crate::generate::Kind;
use crate::model::{Definition, Instance, Item, Placement, Plan};
use crate::random::Random;

/// Four random items for a suitcase of at most 5 by 4. With an even seed they are squares.
fn tiny(seed: u64) -> Definition {
    let mut random = Random::seed_from_u64(seed);
    let width = random.random_range(2..=5);
    let height = random.random_range(2..=4);
    let weight_limit = random.random_range(4..14_u32).into();
    let item = |index: u32| {
        let [width, height, price, weight, copies] = [4, 3, 9, 4, 2].map(|most| random.random_range(1..=most));
        let size = if seed.is_multiple_of(2) { [width, width] } else { [width, height] };
        Item { copies, ..Item::new(index.to_string(), size, price.into(), weight.into()) }
    };
    Definition { name: String::new(), width, height, weight_limit, items: (0..4).map(item).collect() }
}

/// The most that the `copies` can add, by trying every place for each. `taken` has a bit for each cell, 8 to a row.
fn optimum(definition: &Definition, copies: &[&Item], taken: u64, weight: f64) -> i64 {
    let Some((item, rest)) = copies.split_first() else { return 0 };
    let mut best = optimum(definition, rest, taken, weight);
    let weight_with = weight + item.weight.to_f64();
    for left in 0..(definition.width + 1).saturating_sub(item.width) {
        for bottom in 0..(definition.height + 1).saturating_sub(item.height) {
            let cells = (bottom..bottom + item.height)
                .fold(0, |cells, row| cells | ((1 << item.width) - 1) << (8 * row + left));
            if cells & taken == 0 && weight_with <= definition.weight_limit.to_f64() {
                best = best.max(item.price.scaled(1) + optimum(definition, rest, taken | cells, weight_with));
            }
        }
    }
    best
}

/// Runs the engine called `name` alone, on one thread, and asserts that it does not fail.
fn solve(definition: &Definition, name: &str, settings: &[(&str, &str)], work: u64) -> Outcome<Plan> {
    let entrant = engines().into_iter().find(|entrant| entrant.engine().name() == name).unwrap();
    let entrant = settings.iter().fold(entrant, |entrant, (key, value)| entrant.set(key, value).unwrap());
    let outcome = Race::new(Instance::new(definition.clone()).unwrap(), [entrant]).threads(1).work_limit(work).run();
    assert!(!matches!(outcome.standings.engines[0].ending, Ending::Failed(_)), "{name}: {:?}", outcome.standings);
    outcome
}

#[test]
fn the_exact_engines_prove_the_enumerated_optimum_and_search_finds_it() {
    for seed in 0..80 {
        let definition = tiny(seed);
        let copies: Vec<&Item> = definition.items.iter().flat_map(|item| vec![item; item.copies as usize]).collect();
        let expected = optimum(&definition, &copies, 0, 0.0);
        assert!(Instance::new(definition.clone()).unwrap().bound().unwrap() >= expected, "seed {seed}");
        for name in ["milp-relative", "milp-grid", "selections"] {
            let outcome = solve(&definition, name, &[], 100_000_000);
            assert_eq!(
                (outcome.status, outcome.standings.objective),
                (Status::Optimal, Some(expected)),
                "{name} {seed}"
            );
        }
        assert_eq!(solve(&definition, "search", &[], 20_000).standings.objective, Some(expected), "seed {seed}");
    }
}

#[test]
fn selections_agree_with_the_grid_model_on_tight_packings() {
    for seed in 0..60 {
        let mut random = Random::seed_from_u64(seed);
        let item = |index: u32| {
            let [width, height, bonus, copies] = [6, 5, 3, 2].map(|most| random.random_range(1..=most));
            Item { copies, ..Item::new(index.to_string(), [width, height], (width * height + bonus).into(), 0.into()) }
        };
        let definition = Definition { width: 7, height: 6, items: (0..7).map(item).collect(), ..Definition::default() };
        let [selections, grid] = ["selections", "milp-grid"].map(|name| solve(&definition, name, &[], 1_000_000_000));
        assert_eq!(
            (selections.status, selections.standings.objective),
            (Status::Optimal, grid.standings.objective),
            "seed {seed}"
        );
    }
}

#[test]
fn a_pinwheel_is_found_though_no_cut_divides_it() {
    let item = |name: &str, size, copies| Item { copies, ..Item::new(name, size, 1.into(), 0.into()) };
    let items = vec![item("wide", [700, 300], 2), item("tall", [300, 700], 2), item("hub", [400, 400], 1)];
    let outcome =
        solve(&Definition { width: 1000, height: 1000, items, ..Definition::default() }, "selections", &[], 1_000_000);
    assert_eq!((outcome.status, outcome.standings.objective), (Status::Optimal, Some(5)));
}

#[test]
fn the_checker_refuses_exactly_the_pairs_that_overlap() {
    let items = vec![Item::new("wide", [3, 2], 1.into(), 1.into()), Item::new("tall", [1, 3], 1.into(), 1.into())];
    let instance =
        Instance::new(Definition { name: String::new(), width: 7, height: 8, weight_limit: 2.into(), items }).unwrap();
    for (left, bottom) in (0..8).flat_map(|left| (0..7).map(move |bottom| (left, bottom))) {
        let plan = Plan::new(vec![Placement::new(0, 2, 3), Placement::new(1, left, bottom)]);
        let overlaps = (2..5).contains(&left) && (1..5).contains(&bottom);
        let outside = left > 6 || bottom > 5;
        assert_eq!(instance.check(&plan).is_err(), overlaps || outside, "{left} {bottom}");
    }
    let twice = Plan::new(vec![Placement::new(0, 0, 0), Placement::new(0, 4, 4)]);
    assert!(instance.check(&twice).unwrap_err().to_string().contains("more often"));
}

#[test]
fn local_search_mends_what_a_poor_score_leaves_and_grasp_does_no_worse() {
    let knapsack = Kind::Knapsack.generate(20, 1).unwrap();
    let price =
        |name, settings: &[_]| solve(knapsack.definition(), name, settings, 100_000).standings.objective.unwrap();
    let greedy = price("greedy", &[("score", "side")]);
    for repack in ["no", "yes"] {
        assert!(price("local-search", &[("score", "side"), ("repack", repack)]) > greedy);
    }
    assert!(price("grasp", &[("score", "price-per-weight")]) >= price("greedy", &[("score", "price-per-weight")]));
}

#[test]
fn search_recovers_a_generated_tiling() {
    let tiling = Kind::BinPacking.generate(20, 1).unwrap();
    assert_eq!(solve(tiling.definition(), "search", &[], 20_000_000).standings.objective, Some(800));
}

#[test]
fn a_huge_suitcase_in_which_nothing_fits_is_bounded_at_once() {
    let items = vec![Item::new("anvil", [1, 1], 1.into(), 2.into())];
    let huge = Definition { name: String::new(), width: 1_000_000, height: 1_000_000, weight_limit: 1.into(), items };
    assert_eq!(Instance::new(huge).unwrap().bound().unwrap(), 0);
}
