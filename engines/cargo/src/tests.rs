//! The checker on each constraint, the engines against each other, and cases from people who load containers.

use prepack_race::{Ending, Outcome, Problem, Race, Status};
use rand::prelude::*;

use crate::container::Container;
use crate::engines;
use crate::model::{BoxType, Definition, Instance, Load, Placement, Plan};
use crate::random::Random;

fn boxes(sizes: &[[u32; 3]]) -> Vec<BoxType> {
    sizes.iter().enumerate().map(|(index, &size)| BoxType::new(index.to_string(), size, 10.into())).collect()
}

fn definition(boxes: Vec<BoxType>, containers: Vec<Container>) -> Definition {
    Definition { name: String::new(), boxes, containers }
}

/// One type of container: a cuboid that takes a weight of 1,000.
fn plain(size: [u32; 3], count: Option<u32>) -> Vec<Container> {
    vec![Container { count, ..Container::new("plain", size, 1_000.into()) }]
}

/// Runs the engine called `name` alone, on one thread, and asserts that it does not fail.
fn solve(definition: &Definition, name: &str, settings: &[(&str, &str)], work: u64) -> Outcome<Plan> {
    let entrant = engines().into_iter().find(|entrant| entrant.engine().name() == name).unwrap();
    let entrant = settings.iter().fold(entrant, |entrant, (key, value)| entrant.set(key, value).unwrap());
    let outcome = Race::new(Instance::new(definition.clone()).unwrap(), [entrant]).threads(1).work_limit(work).run();
    assert!(!matches!(outcome.standings.engines[0].ending, Ending::Failed(_)), "{name}: {:?}", outcome.standings);
    outcome
}

/// The checker's message for one container of the first type, with each box unturned at its corner. Empty if valid.
fn fault(definition: &Definition, corners: &[[u32; 3]]) -> String {
    let place = |(kind, &min): (usize, &[u32; 3])| {
        Placement::new(kind, min, [0, 1, 2].map(|axis| min[axis] + definition.boxes[kind].size[axis]))
    };
    let plan = Plan::new(vec![Load::new(0, corners.iter().enumerate().map(place).collect())]);
    Instance::new(definition.clone()).unwrap().check(&plan).err().map(|fault| fault.to_string()).unwrap_or_default()
}

fn random_boxes(count: usize, largest: u32, random: &mut Random) -> Vec<BoxType> {
    let kind = |index: usize| BoxType {
        upright: [random.random(), random.random(), true],
        fragile: random.random_bool(0.25),
        ..BoxType::new(
            index.to_string(),
            [(); 3].map(|()| random.random_range(largest / 4..=largest)),
            random.random_range(5..400_u32).into(),
        )
    };
    (0..count).map(kind).collect()
}

#[test]
fn the_standard_containers_have_their_published_volumes() {
    let volumes: Vec<i64> = Container::standard().iter().map(Container::volume).collect();
    assert_eq!(volumes, [5_338_146_658, 7_919_351_700, 31_793_619_832, 20_014_815_825, 9_849_023_990, 23_198_728_050]);
}

#[test]
fn the_checker_enforces_each_constraint() {
    let mut two = definition(boxes(&[[40, 40, 10], [20, 20, 10]]), plain([100, 100, 100], None));
    let stacked = [[30, 30, 0], [50, 50, 10]];
    assert_eq!(fault(&two, &stacked), "");
    assert!(fault(&two, &stacked[..1]).contains("placed 0 times"));
    assert!(fault(&two, &[[30, 30, 0], [50, 50, 0]]).contains("overlap"));
    assert!(fault(&two, &[[30, 30, 0], [51, 50, 10]]).contains("without support"));
    assert!(fault(&two, &[[30, 30, 0], [50, 50, 11]]).contains("without support"));
    assert!(fault(&two, &[[61, 30, 0], [0, 0, 0]]).contains("sticks out"));
    for (axis, limit) in [(0, 5), (1, 5), (2, 10)] {
        two.containers[0].balance[axis] = limit - 1;
        assert!(fault(&two, &stacked).contains("centre of gravity"));
        two.containers[0].balance[axis] = limit;
        assert_eq!(fault(&two, &stacked), "");
    }
    two.containers[0].max_weight = 19.into();
    assert!(fault(&two, &stacked).contains("weigh 20"));
    two.boxes[0].fragile = true;
    assert!(fault(&two, &stacked).contains("fragile"));
    two.boxes[0].upright = [true, true, false];
    assert!(fault(&two, &stacked).contains("orientation"));
}

#[test]
fn a_box_may_rest_on_two_slopes_within_two_millimetres() {
    let plank = definition(boxes(&[[3500, 1000, 300]]), vec![Container::standard().remove(4)]);
    assert_eq!(fault(&plank, &[[281, 267, 155]]), "");
    assert!(fault(&plank, &[[281, 267, 154]]).contains("sticks out"));
    assert!(fault(&plank, &[[281, 267, 158]]).contains("without support"));
    for name in ["search", "milp"] {
        assert_eq!(solve(&plank, name, &[], 5_000_000).status, Status::Optimal, "{name}");
    }
}

#[test]
fn milp_proves_optima_that_search_never_beats() {
    let mut matched = 0;
    for seed in 0..10 {
        let tiny = definition(random_boxes(3, 1500, &mut Random::seed_from_u64(seed)), Container::standard());
        let proof = solve(&tiny, "milp", &[], 200_000_000);
        let found = solve(&tiny, "search", &[], 100_000);
        assert_eq!(proof.status, Status::Optimal, "seed {seed}");
        assert!(found.standings.objective >= proof.standings.objective, "seed {seed}");
        matched += u32::from(found.standings.objective == proof.standings.objective);
    }
    assert!(matched >= 8, "{matched}");
}

#[test]
fn the_matheuristics_give_valid_loads_with_every_block() {
    let five = definition(random_boxes(5, 900, &mut Random::seed_from_u64(1)), Container::standard()[..2].to_vec());
    assert!(solve(&five, "insert-and-fix", &[], 200_000_000).plan.is_some());
    for name in ["relax-and-fix", "fractional-relax-and-fix"] {
        for block in ["p", "coord-p", "coord", "all"] {
            let settings = [("block", block), ("u", "3"), ("step_work", "200000")];
            assert!(solve(&five, name, &settings, 200_000_000).plan.is_some(), "{name} {block}");
        }
    }
}

#[test]
fn a_thousand_boxes_get_a_valid_plan() {
    let many = definition(random_boxes(1000, 1200, &mut Random::seed_from_u64(1)), Container::standard());
    assert!(solve(&many, "search", &[], 3_000_000).plan.is_some());
}

#[test]
fn equal_boxes_fill_their_containers_in_blocks_and_the_bound_proves_it() {
    // Five boxes of the first kind and four of the second fill a container exactly, though neither kind does alone.
    let mut kinds = boxes(&[[4, 6, 10], [5, 7, 10]]);
    kinds[0].quantity = 100;
    kinds[1].quantity = 80;
    let outcome = solve(&definition(kinds, plain([20, 13, 10], None)), "search", &[], 3_000_000);
    assert_eq!((outcome.status, outcome.plan.unwrap().loads.len()), (Status::Optimal, 20));
}

#[test]
fn loads_of_blocks_keep_to_balance_fragility_and_cut_corners() {
    for seed in 0..12 {
        let mut case = crate::generate(5, seed).unwrap().definition().clone();
        for box_type in &mut case.boxes {
            box_type.quantity = 12;
        }
        for container in &mut case.containers {
            container.balance[0] /= 1 + seed as u32 % 3;
        }
        case.containers[seed as usize % 6].count = Some(1);
        assert!(solve(&case, "search", &[], 200_000).plan.is_some(), "seed {seed}");
    }
}

#[test]
fn the_bound_counts_the_room_that_large_boxes_waste() {
    let mut kinds = boxes(&[[6, 6, 4]]);
    kinds[0].quantity = 60;
    let instance = Instance::new(definition(kinds, plain([10, 10, 9], None))).unwrap();
    let best = solve(instance.definition(), "search", &[], 300_000).standings.objective.unwrap();
    assert!((11 * 900..=best).contains(&instance.bound().unwrap()), "{best}");
}

#[test]
fn costs_and_counts_steer_the_choice() {
    let priced = |name, size, cost: u32, count| Container {
        cost: Some(cost.into()),
        count,
        ..Container::new(name, size, 1_000.into())
    };
    let containers = vec![priced("small", [10; 3], 5, None), priced("large", [20, 10, 10], 3, Some(1))];
    assert_eq!(
        solve(&definition(boxes(&[[10; 3]; 4]), containers), "search", &[], 100_000).standings.objective,
        Some(13)
    );
}

#[test]
fn user_case_7_three_boxes_that_were_reported_to_fit_do_not() {
    let mut case =
        definition(boxes(&[[213, 187, 180], [217, 170, 78], [129, 102, 71]]), plain([282, 222, 190], Some(1)));
    assert_eq!(solve(&case, "milp", &[], 50_000_000).status, Status::Infeasible);
    case.containers[0].count = None;
    assert_eq!(solve(&case, "search", &[], 100_000).plan.unwrap().loads.len(), 2);
}

#[test]
fn user_cases_8_and_9_fit_in_one_container() {
    for (size, quantity, room) in [([65, 66, 83], 27, [200, 200, 300]), ([40, 30, 30], 3, [90, 40, 30])] {
        let case = definition(vec![BoxType { quantity, ..BoxType::new("box", size, 1.into()) }], plain(room, None));
        assert_eq!(solve(&case, "search", &[], 3_000_000).plan.unwrap().loads.len(), 1, "{size:?}");
    }
}

#[test]
fn user_case_10_nothing_is_overloaded_and_nothing_is_dropped_in_silence() {
    let heavy = vec![BoxType { quantity: 10, ..BoxType::new("ingot", [10; 3], 300.into()) }];
    let outcome = solve(&definition(heavy, plain([100; 3], None)), "search", &[], 100_000);
    assert_eq!(outcome.plan.unwrap().loads.len(), 4);
    for (size, weight, reason) in [([101, 10, 10], 1, "too large"), ([10; 3], 1_001, "weighs 1001")] {
        let case = definition(vec![BoxType::new("piano", size, u32::into(weight))], plain([100; 3], None));
        let message = solve(&case, "search", &[], 1_000).infeasibility.unwrap().to_string();
        assert!(message.contains("\"piano\"") && message.contains(reason), "{message}");
    }
}

#[test]
fn a_top_heavy_box_is_named_unless_others_can_offset_it() {
    let pole = BoxType { upright: [false, false, true], ..BoxType::new("pole", [1000, 1000, 2600], 100.into()) };
    let mut case = definition(vec![pole], Container::standard());
    let message = solve(&case, "search", &[], 1_000).infeasibility.unwrap().to_string();
    assert!(message.contains("\"pole\"") && message.contains("too high"), "{message}");
    case.boxes.push(BoxType::new("plate", [300, 300, 100], 10.into()));
    assert_eq!(solve(&case, "search", &[], 1_000_000).plan.unwrap().loads.len(), 1);
}

#[test]
fn milp_proves_the_same_optimum_when_weights_have_six_decimals() {
    let mut case = definition(random_boxes(3, 1200, &mut Random::seed_from_u64(1)), Container::standard());
    let optima = ["45", "45.359237"].map(|weight| {
        for box_type in &mut case.boxes {
            box_type.weight = weight.parse().unwrap();
        }
        let outcome = solve(&case, "milp", &[], 200_000_000);
        assert_eq!(outcome.status, Status::Optimal);
        outcome.standings.objective
    });
    assert_eq!(optima[0], optima[1]);
}
