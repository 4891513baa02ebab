//! The standard instances must follow from their recipes, and their best plans and bounds must hold.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::sandbox::{Sandbox, root};

/// Checks every instance in a folder of the library, and gives their records.
fn check_folder(folder: &str) -> Vec<Value> {
    let sandbox = Sandbox::new();
    sandbox.copy_folder(&root().join(folder), "library");
    let best = sandbox.json("library/best.json");
    let records = best.as_object().unwrap();

    let mut files: BTreeSet<String> = records.keys().map(|name| format!("{name}.json")).collect();
    assert_eq!(BTreeSet::from_iter(sandbox.list("library/plans")), files);
    files.insert("best.json".to_owned());
    assert_eq!(BTreeSet::from_iter(sandbox.list("library").into_iter().filter(|name| name.ends_with(".json"))), files);

    for (name, record) in records {
        check_recipe(&sandbox, name, record);
        check_figures(&sandbox, name, record);
    }
    records.values().cloned().collect()
}

fn check_recipe(sandbox: &Sandbox, name: &str, record: &Value) {
    sandbox.run(&format!("generate {} -o made.json", record["recipe"].as_str().unwrap())).ok();
    let mut made = sandbox.json("made.json");
    made["name"] = name.into();
    assert!(made == sandbox.json(&format!("library/{name}.json")), "{name} is not what its recipe makes");
}

fn check_figures(sandbox: &Sandbox, name: &str, record: &Value) {
    let checked = sandbox.run(&format!("check library/{name}.json library/plans/{name}.json --json")).json();
    let best = record["best"].as_f64().unwrap();
    let bound = record["bound"].as_f64().unwrap();
    assert_eq!(checked["objective"].as_f64(), Some(best), "{name}");
    assert!(checked["verified_bound"].as_f64().unwrap() <= bound && bound <= best, "{name}");
    assert_eq!(record["proven"], bound == best, "{name}");
}

#[test]
fn the_standard_instances_have_their_recipes_plans_and_bounds() {
    let records = check_folder("instances/library");
    let regimes: BTreeSet<&str> = records.iter().map(|record| record["regime"].as_str().unwrap()).collect();
    assert_eq!((records.len(), regimes.len()), (48, 12));
}

#[test]
fn so_do_the_standard_seasons() {
    assert_eq!(check_folder("instances/library/seasons").len(), 4);
}
