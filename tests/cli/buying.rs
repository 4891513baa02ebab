//! Uncertain demand, stock on hand, and a total to buy.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// One store that wants 2 of one item, in packs of 1, at 3 a unit short and 1 a unit over.
fn one_cell(sandbox: &Sandbox, store: Value) {
    let mut instance = json!({
        "max_pack_types": 1, "capacities": [1], "understock_cost": 3, "overstock_cost": 1,
        "items": [{"name": "M"}], "stores": [store],
    });
    (instance["stores"][0]["name"], instance["stores"][0]["demand"]) = (json!("Leeds"), json!([2]));
    sandbox.write("one.json", instance.to_string());
}

fn shipped_and_cost(sandbox: &Sandbox, flags: &str) -> (u64, f64) {
    let plan = sandbox.plan(&format!("race one.json {flags}"), 1.0);
    assert_eq!(plan["status"], "optimal");
    (plan["allocation"][0][0].as_u64().unwrap_or(0), (plan["objective"].as_f64().unwrap() * 1e3).round() / 1e3)
}

#[test]
fn one_cell_gets_the_newsvendors_quantity() {
    let sandbox = Sandbox::new();
    one_cell(&sandbox, json!({}));
    // With 3 units the Poisson leftover is 9/e², and the shortage is 1 less.
    assert_eq!(shipped_and_cost(&sandbox, "--uncertainty poisson"), (3, 1.872));
    sandbox.write("stock.csv", "store,M\nLeeds,3\n");
    assert_eq!(shipped_and_cost(&sandbox, "--uncertainty poisson --stock stock.csv"), (0, 0.654));
    one_cell(&sandbox, json!({"scenarios": [[0], [5]], "on_hand": [1]}));
    assert_eq!(shipped_and_cost(&sandbox, ""), (4, 2.0));
}

#[test]
fn the_window_and_the_cap_bind_and_an_impossible_window_says_why() {
    let sandbox = Sandbox::new();
    one_cell(&sandbox, json!({}));
    for (flags, wanted) in
        [("--total-units 5-", (5, 3.0)), ("--total-units -1", (1, 3.0)), ("--max-copies 1", (1, 3.0))]
    {
        assert_eq!(shipped_and_cost(&sandbox, flags), wanted, "{flags}");
    }
    sandbox.run("race one.json --capacities 4 --total-units 5-7").fails(3, &["infeasible", "total_units"]);
    sandbox.run("race one.json --total-units 7-5").fails(2, &["min of 7 is above its max of 5"]);
    sandbox.run("race one.json --uncertainty negative-binomial").fails(2, &["negative-binomial:SHAPE"]);
}

#[test]
fn the_new_fields_survive_a_conversion() {
    let sandbox = Sandbox::new();
    one_cell(&sandbox, json!({"scenarios": [[0.5]], "on_hand": [1]}));
    sandbox.run("convert one.json --uncertainty negative-binomial:2 --total-units 1-9 --max-copies 4 -o a.json").ok();
    sandbox.run("convert a.json -o b.json").ok();
    let instance = sandbox.json("b.json");
    assert_eq!(instance["uncertainty"], json!({"distribution": "negative-binomial", "shape": 2}));
    assert_eq!((&instance["total_units"], &instance["max_copies"]), (&json!({"min": 1, "max": 9}), &json!(4)));
    assert_eq!(instance["stores"], sandbox.json("one.json")["stores"]);
}

#[test]
fn a_sweep_prices_each_total() {
    let sandbox = Sandbox::new();
    one_cell(&sandbox, json!({}));
    let sweep = sandbox.plan("sweep one.json --totals 1-5:2", 3.0);
    let points: Vec<_> =
        sweep["points"].as_array().unwrap().iter().map(|point| [&point["total_units"], &point["objective"]]).collect();
    assert_eq!(json!(points), json!([[1, 3], [3, 1], [5, 3]]));
}
