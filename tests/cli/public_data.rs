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
