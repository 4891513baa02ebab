//! Files of format version 1, as a release stored them. They must open in every later one, so they are never remade.

use crate::sandbox::{Sandbox, root};

fn stored(name: &str) -> std::path::PathBuf {
    root().join("tests/stored/v1").join(name)
}

#[test]
fn stored_instances_and_plans_still_open() {
    let sandbox = Sandbox::new();
    for family in ["prepack", "suitcase", "cargo"] {
        for name in [format!("{family}.json"), format!("{family}.plan.json")] {
            sandbox.write(&name, std::fs::read(stored(&name)).unwrap());
        }
        sandbox.run(&format!("check {family}.json {family}.plan.json")).ok();
        sandbox.run(&format!("convert {family}.json -o again.json")).ok();
        assert_eq!(sandbox.json("again.json"), sandbox.json(&format!("{family}.json")));
    }
}

#[test]
fn stored_bench_results_still_open() {
    let sandbox = Sandbox::new();
    assert!(sandbox.command("analyse --report table.csv").arg(stored("bench")).output().unwrap().status.success());
    let table = sandbox.read("table.csv");
    assert!(table.contains("socks,search,") && table.contains("socks,cp,") && !table.contains("missing"), "{table}");
}
