//! The published instances, where they are at hand.

use std::process::Command;

use serde_json::json;

use crate::sandbox::{Run, Sandbox, skip};

#[test]
fn the_race_proves_the_real_optima_and_the_independent_checker_agrees() {
    let sandbox = Sandbox::new();
    let optima =
        [("black58", 58), ("blue58", 0), ("red58", 160), ("green58", 0), ("blackblue10", 10), ("blackblue58", 58)];
    for (name, optimum) in optima {
        if !sandbox.borrow(&format!("prepack/real/{name}.json"), "real.json")
            || !sandbox.borrow("check_plan.py", "check.py")
        {
            return;
        }
        let plan = sandbox.plan("race real.json -o plan.json", 100.0);
        assert_eq!((&plan["status"], &plan["objective"]), (&json!("optimal"), &json!(optimum)), "{name}");
        match Command::new("python3")
            .args(["check.py", "real.json", "plan.json"].map(|file| sandbox.path(file)))
            .output()
        {
            Ok(output) => assert_eq!(Run::of(output).ok().stdout.trim(), optimum.to_string()),
            Err(_) => skip("python3 is not there"),
        }
    }
}

#[test]
fn allcolor58_as_a_workbook_of_either_shape_gives_42() {
    let sandbox = Sandbox::new();
    if !sandbox.borrow("prepack/real/allcolor58.json", "real.json") {
        return;
    }
    sandbox.run("convert real.json -o wide.xlsx").ok();
    let instance = sandbox.json("real.json");
    let mut rows = vec![["Store", "Colour", "Size", "Quantity"].map(str::to_owned).to_vec()];
    for store in instance["stores"].as_array().unwrap() {
        for (item, units) in instance["items"].as_array().unwrap().iter().zip(store["demand"].as_array().unwrap()) {
            let (colour, size) = item["name"].as_str().unwrap().split_once('-').unwrap();
            rows.push([store["name"].as_str().unwrap(), colour, size, &units.to_string()].map(str::to_owned).to_vec());
        }
    }
    sandbox.write("long.xlsx", crate::spreadsheets::workbook(&[("Demand", rows)]));
    sandbox.edit("real.json", "settings.json", |settings| drop(settings["stores"].take()));
    for shape in ["wide", "long"] {
        let plan = sandbox.plan(&format!("race {shape}.xlsx --settings settings.json"), 100.0);
        assert_eq!((&plan["status"], &plan["objective"]), (&json!("optimal"), &json!(42)), "{shape}");
    }
}
