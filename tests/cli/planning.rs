//! `allocate`, baselines, `sweep` and infeasible rules.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// The proven best allocation of `packs` to one store.
/// `top` has the instance's rules, and `item_rules` every item's.
fn allocate(demand: &[u32], packs: &[(&[u32], u32)], top: Value, item_rules: Value) -> Value {
    let (sandbox, mut instance) = (Sandbox::new(), top);
    let item = |index: usize| {
        let mut item = item_rules.clone();
        item["name"] = json!(index.to_string());
        item
    };
    instance["items"] = (0..demand.len()).map(item).collect();
    instance["stores"] = json!([{"name": "store", "demand": demand}]);
    instance["fixed_packs"] = packs
        .iter()
        .enumerate()
        .map(|(index, (units, cost))| json!({"name": index.to_string(), "units": units, "cost": cost}))
        .collect();
    sandbox.write("case.json", instance.to_string());
    let plan = sandbox.plan("allocate case.json -o plan.json", 10.0);
    sandbox.run("check case.json plan.json").ok();
    assert_eq!(plan["status"], "optimal");
    plan
}

fn costs(under: u32, over: u32) -> Value {
    json!({"understock_cost": under, "overstock_cost": over})
}

#[test]
fn user_case_1_three_packs_for_six_sizes() {
    let packs: [(&[u32], u32); 3] =
        [(&[20, 10, 8, 2, 0, 30], 0), (&[13, 5, 15, 0, 15, 20], 0), (&[25, 10, 0, 3, 18, 20], 0)];
    for (under, best) in [(1, 39), (10, 93)] {
        assert_eq!(allocate(&[100, 45, 45, 15, 40, 150], &packs, costs(under, 1), json!({}))["objective"], best);
    }
}

#[test]
fn user_case_2_cover_with_packs_and_loose_units() {
    let plan = allocate(
        &[15, 10],
        &[(&[10, 10], 20), (&[15, 50], 65)],
        json!({"overstock_cost": 0, "loose_cost": 2}),
        json!({"understock_limit": 0}),
    );
    assert_eq!(plan["objective"], 30);
}

#[test]
fn user_case_3_cover_deep_demand_with_least_overstock() {
    let packs: [(&[u32], u32); 3] = [(&[32, 30, 24, 0], 0), (&[1, 22, 13, 55], 0), (&[55, 21, 1, 7], 0)];
    assert_eq!(
        allocate(&[4311, 700, 443, 321], &packs, costs(0, 1), json!({"understock_limit": 0}))["objective"],
        1481
    );
}

#[test]
fn user_case_4_an_exact_total_where_largest_first_fails() {
    let plan = allocate(
        &[13],
        &[(&[3], 5), (&[5], 9), (&[9], 16)],
        json!({}),
        json!({"understock_limit": 0, "overstock_limit": 0}),
    );
    assert_eq!((&plan["objective"], &plan["allocation"]), (&json!(23), &json!([[1, 2, 0]])));
}

#[test]
fn user_cases_5_and_6_exact_fits_are_found() {
    assert_eq!(allocate(&[3], &[(&[1], 0), (&[2], 0)], costs(1, 1), json!({}))["objective"], 0);
    assert_eq!(
        allocate(&[125, 250, 375, 375, 250, 125], &[(&[1, 2, 3, 3, 2, 1], 0)], costs(1, 1), json!({}))["allocation"],
        json!([[125]])
    );
}

#[test]
fn decimal_demand_and_costs_are_exact_and_other_engines_sit_out() {
    let sandbox = Sandbox::new();
    let (allocated, solved) =
        (sandbox.plan("allocate vendor.json", 10.0), sandbox.plan("solve vendor.json --engine milp", 60.0));
    assert_eq!((&allocated["status"], &allocated["objective"]), (&solved["status"], &solved["objective"]));
    assert!(allocated["objective"].to_string().len() <= 5 && allocated["loose"].is_array(), "{allocated}");
    sandbox.run("solve vendor.json --engine memetic").fails(3, &["memetic skipped: its method has no decimal demand"]);
}

#[test]
fn a_baseline_is_allocated_afresh_and_its_items_matched_by_name() {
    let sandbox = Sandbox::new();
    sandbox.write("old.json", json!({"items": ["M", "S", "L"], "packs": [[2, 1, 1]], "allocation": []}).to_string());
    assert_eq!(sandbox.plan("allocate socks.json --packs old.json", 10.0)["objective"], 141);
    let plan = sandbox.plan("race socks.json --baseline old.json", 10.0);
    assert_eq!(plan["baseline"], json!({"objective": 141, "saving": 141 - plan["objective"].as_i64().unwrap()}));
    assert_eq!(plan["trace"][0]["objective"], 141);
}

#[test]
fn a_race_is_never_worse_than_a_baseline_that_is_still_valid() {
    let sandbox = Sandbox::new();
    sandbox.run("generate everyday --seed 3 --rules supply,min_order -o style.json").ok();
    let earlier = sandbox.plan("race style.json -o earlier.json", 0.3);
    // This is too little work to allocate the baseline's packs afresh.
    let plan = sandbox.plan("race style.json --baseline earlier.json", 0.0001);
    assert_eq!(plan["objective"], earlier["objective"]);
}

#[test]
fn sweep_curves_never_rise_and_rainbow_packs_are_never_worse() {
    let sweep = Sandbox::new().plan("sweep tees.json --from 2 --to 7", 0.6);
    let curve = |mixed: bool| {
        let points = sweep["points"].as_array().unwrap().iter().filter(|point| point["mix_groups"] == mixed);
        points.map(|point| point["objective"].as_i64().unwrap()).collect::<Vec<i64>>()
    };
    let (rainbow, single) = (curve(true), curve(false));
    assert!(rainbow.len() == 6 && rainbow[5] < rainbow[0] && rainbow[0] < single[0], "{rainbow:?} {single:?}");
    assert!(rainbow.is_sorted_by(|a, b| a >= b) && single.is_sorted_by(|a, b| a >= b), "{rainbow:?} {single:?}");
    assert!(rainbow.iter().zip(&single).all(|(a, b)| a <= b));
}

#[test]
fn an_infeasible_instance_names_the_rule_and_the_store_or_item() {
    let sandbox = Sandbox::new();
    let cases: [(Value, &[&str]); 5] = [
        (
            json!({"stores": [{"name": "Leeds", "minimum": [3, 0, 0]}]}),
            &["\"Leeds\" must get 3 of \"S\" (minimum)", "overstock_limit allows only 2"],
        ),
        (json!({"stores": [{"name": "Bath", "minimum": [1, 0, 0]}]}), &["\"Bath\"", "ship_without_demand"]),
        (json!({"items": [{"name": "M", "understock_limit": 0, "supply": 9}]}), &["16 of \"M\"", "supply is 9"]),
        (json!({"items": [{"name": "L", "understock_limit": 1, "max_per_pack": 0}]}), &["\"L\"", "max_per_pack is 0"]),
        (
            json!({"max_pack_types": 1, "stores": [{"name": "Leeds", "minimum": [1, 0, 0]}, {"name": "Bath", "minimum": [0, 1, 0]}]}),
            &["max_pack_types", "\"Leeds\" 1 of \"S\" (minimum)", "\"Bath\""],
        ),
    ];
    for (rules, phrases) in cases {
        sandbox.write("rules.json", rules.to_string());
        let run = sandbox
            .run("race socks.json --settings rules.json --json --threads 1 --work-limit 60000000")
            .fails(3, phrases);
        assert_eq!(serde_json::from_str::<Value>(&run.stdout).unwrap()["status"], "infeasible");
    }
}
