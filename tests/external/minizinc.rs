//! The MiniZinc model, solved by Gecode.

use std::process::Command;

use prepack::planning::{self, Instance};
use serde_json::{Value, json};

use crate::sandbox::{Run, Sandbox, tiny};

/// Runs MiniZinc on the instance's model, with `more` of a model appended.
fn gecode(sandbox: &Sandbox, instance: &Instance, more: &str) -> Run {
    sandbox.write("model.mzn", [instance.render("mzn").unwrap(), more.into()].concat());
    let mut minizinc = Command::new("minizinc");
    minizinc.args(["--solver", "gecode", "model.mzn"]).current_dir(sandbox.path(""));
    Run::of(minizinc.output().unwrap()).ok()
}

/// The cost of the plan that Gecode proves optimal, by our checker. `None` if it proves that there is no plan.
fn proven_cost(sandbox: &Sandbox, instance: &Instance) -> Option<f64> {
    let output = gecode(sandbox, instance, "").stdout;
    if output == "=====UNSATISFIABLE=====\n" {
        return None;
    }
    let line = output.strip_suffix("\n----------\n==========\n").unwrap_or_else(|| panic!("{instance:?}: {output}"));
    assert!(!line.contains('\n'), "{output}");
    let cost = planning::check(instance, &tiny::file("plan.json", line)).unwrap().objective().unwrap();
    let plan: Value = serde_json::from_str(line).unwrap();
    let stated = plan["objective"].as_f64().or(plan["rounded_objective"].as_f64()).unwrap();
    assert!((stated - cost).abs() <= 1e-5 * cost, "{instance:?}: {line}");
    Some(cost)
}

pub fn gecode_finds_the_enumerated_optimum_under_mixed_rules() {
    let sandbox = Sandbox::new();
    let mut infeasible = 0;
    for seed in 0..100 {
        let json = tiny::instance_json(seed);
        let instance = tiny::read(&json);
        let optimum = tiny::optimum(&instance).map(|(_, cost)| cost);
        assert_eq!(proven_cost(&sandbox, &instance), optimum, "{json}");
        infeasible += usize::from(optimum.is_none());
    }
    assert!((1..25).contains(&infeasible), "{infeasible}");
}

fn order(demand: [u32; 2], understock_cost: f64) -> Value {
    json!({
        "max_pack_types": 1, "capacities": [3], "understock_cost": understock_cost, "overstock_cost": 1,
        "items": [{"name": "S"}, {"name": "M"}], "stores": [{"name": "Leeds", "demand": demand}],
    })
}

pub fn a_number_beyond_32_bits_is_refused_by_name_or_kept_out_of_the_model() {
    let sandbox = Sandbox::new();
    // Shipping nothing costs 3e10 in hundredths, but the optimum fits.
    let deep = tiny::read(&order([1000, 2001], 99_999.99));
    assert_eq!(proven_cost(&sandbox, &deep), Some(2.0));
    assert!(gecode(&sandbox, &deep, "").stderr.contains("more than most_cost"));

    // Expected costs of this size fit only if they are rounded.
    let mut uncertain = order([20, 40], 75.25);
    uncertain["uncertainty"] = json!({"distribution": "poisson"});
    sandbox.write("uncertain.json", uncertain.to_string());
    let raced = sandbox.plan("race uncertain.json", 5.0);
    assert_eq!(raced["status"], "optimal");
    assert_eq!(proven_cost(&sandbox, &tiny::read(&uncertain)), raced["objective"].as_f64());

    let mut rich = order([1, 2], 1.0);
    rich["budget"] = json!(900_000_000);
    rich["unit_cost"] = json!(0.01);
    sandbox.write("rich.json", rich.to_string());
    sandbox.run("convert rich.json -o rich.mzn").fails(2, &["the budget comes to 90000000000", "Gecode"]);
}

pub fn names_stay_text() {
    let names = ["a \"quoted\" \\(1 div 0) name\\", "größe 小 % /* ;", "two\nlines\"]; constraint false;"];
    let mut json = order([1, 2], 1.0);
    json["items"][0]["name"] = json!(names[0]);
    json["stores"][0]["name"] = json!(names[1]);
    json["name"] = json!(names[2]);
    let show_names = r#"output [item_names[1], "|", store_names[1], "|", instance_name, "\n"];"#;
    let output = gecode(&Sandbox::new(), &tiny::read(&json), show_names).stdout;
    assert!(output.contains("\"objective\": 0,"), "{output}");
    assert!(output.contains(&names.join("|").replace('\n', "\\n")), "{output}");
}
