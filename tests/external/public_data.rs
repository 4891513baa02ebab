//! Tests on the published instances, which run where that data is at hand.

use std::process::Command;

use serde_json::json;

use crate::sandbox::samples::workbook;
use crate::sandbox::{Run, Sandbox};

pub fn the_race_proves_the_real_optima_and_the_independent_checker_agrees() {
    let sandbox = Sandbox::new();
    let optima =
        [("black58", 58), ("blue58", 0), ("red58", 160), ("green58", 0), ("blackblue10", 10), ("blackblue58", 58)];
    for (name, optimum) in optima {
        sandbox.borrow(&format!("prepack/real/{name}.json"), "real.json");
        sandbox.borrow("check_plan.py", "check.py");
        let plan = sandbox.plan("race real.json -o plan.json", 100.0);
        assert_eq!((&plan["status"], &plan["objective"]), (&json!("optimal"), &json!(optimum)), "{name}");
        let output = Command::new("python3")
            .args(["check.py", "real.json", "plan.json"].map(|file| sandbox.path(file)))
            .output()
            .unwrap();
        assert_eq!(Run::of(output).ok().stdout.trim(), optimum.to_string());
    }
}

pub fn allcolor58_as_a_workbook_of_either_shape_gives_42() {
    let sandbox = Sandbox::new();
    sandbox.borrow("prepack/real/allcolor58.json", "real.json");
    sandbox.run("convert real.json -o wide.xlsx").ok();
    let instance = sandbox.json("real.json");
    let mut rows = vec![["Store", "Colour", "Size", "Quantity"].map(str::to_owned).to_vec()];
    for store in instance["stores"].as_array().unwrap() {
        for (item, units) in instance["items"].as_array().unwrap().iter().zip(store["demand"].as_array().unwrap()) {
            let (colour, size) = item["name"].as_str().unwrap().split_once('-').unwrap();
            rows.push([store["name"].as_str().unwrap(), colour, size, &units.to_string()].map(str::to_owned).to_vec());
        }
    }
    sandbox.write("long.xlsx", workbook(&[("Demand", rows)]));
    sandbox.edit("real.json", "settings.json", |settings| drop(settings["stores"].take()));
    for shape in ["wide", "long"] {
        let plan = sandbox.plan(&format!("race {shape}.xlsx --settings settings.json"), 100.0);
        assert_eq!((&plan["status"], &plan["objective"]), (&json!("optimal"), &json!(42)), "{shape}");
    }
}

pub fn check_verifies_allcolor58_and_nearly_all_of_the_bounds_of_forecasts_and_seasons() {
    let sandbox = Sandbox::new();
    let checked = |name: &str, flags: &str, work: f64| {
        sandbox.borrow(&format!("prepack/{name}.json"), "case.json");
        sandbox.plan(&format!("race case.json -o plan.json {flags}"), work);
        sandbox.run("check case.json plan.json --json").json()
    };
    let allcolor58 = checked("real/allcolor58", "", 100.0);
    assert_eq!((&allcolor58["verified_bound"], &allcolor58["verified_optimal"]), (&json!(42), &json!(true)));

    let forecasts = ["kids-deep", "kids-four", "kids-one", "men-deep", "men-four", "men-one"];
    for name in forecasts.map(|name| format!("forecasts/{name}")).into_iter().chain(["season/men".to_owned()]) {
        // `bounds` proves this one's optimum by branching, which `check` cannot follow. It verifies 99.44% of that.
        let flags = if name == "forecasts/kids-one" { "--engines search" } else { "" };
        let result = checked(&name, flags, 1.0);
        let [verified, claimed, objective] =
            ["verified_bound", "claimed_bound", "objective"].map(|field| result[field].as_f64().unwrap());
        assert!(claimed > 0.9 * objective && verified >= 0.995 * claimed && verified <= objective, "{name}: {result}");
    }
}

pub fn miplibs_model_gives_the_same_figures_as_the_json() {
    let sandbox = Sandbox::new();
    sandbox.borrow("prepack/real/allcolor58.mps.gz", "model.mps.gz");
    sandbox.borrow("prepack/real/allcolor58.json", "real.json");
    let without_names = |file: &str| {
        sandbox.run(&format!("convert {file} -o out.json")).ok();
        let mut instance = sandbox.json("out.json");
        instance["items"].as_array_mut().unwrap().iter_mut().for_each(|item| *item = item["overstock_limit"].take());
        instance
    };
    assert_eq!(without_names("model.mps.gz"), without_names("real.json"));
}

pub fn the_authors_containers_are_the_built_in_ones() {
    let sandbox = Sandbox::new();
    sandbox.borrow("cargo/uld.csv", "uld.csv");
    sandbox.borrow("cargo/boxes/n20sample0.csv", "boxes.csv");
    sandbox.run("convert boxes.csv --containers uld.csv -o theirs.json").ok();
    sandbox.run("convert boxes.csv -o ours.json").ok();
    assert_eq!(sandbox.json("theirs.json"), sandbox.json("ours.json"));
}

pub fn the_race_proves_the_ten_reference_optima() {
    let sandbox = Sandbox::new();
    for (number, optimum) in [8, 11, 11, 10, 16, 15, 17, 13, 35, 30].into_iter().enumerate() {
        sandbox.borrow(&format!("suitcase/reference/project.{number}.dat"), "case.dat");
        let plan = sandbox.plan("race case.dat", 100.0);
        assert_eq!((&plan["status"], &plan["objective"]), (&json!("optimal"), &json!(optimum)), "project.{number}");
    }
}
