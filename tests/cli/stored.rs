//! Files of format version 1, as release 0.1 stored them. They must open in every later one, so they are never remade.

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

#[test]
fn a_stored_batch_resumes_without_solving_again() {
    let sandbox = Sandbox::new();
    sandbox.copy_folder(&stored("batch"), "batch");
    sandbox.write("in/a.json", std::fs::read(stored("prepack.json")).unwrap());
    let run = sandbox.run("batch in -o batch --time-limit 0.3 --seed 4 --engines search,milp").ok();
    assert!(run.stdout.starts_with("0 solved, 1 already done"), "{}", run.stdout);
}

/// The stored runs of `search` name only the three parameters that it had then.
#[test]
#[cfg(feature = "highs")]
fn a_stored_bench_resumes_without_running_again() {
    let sandbox = Sandbox::new();
    sandbox.copy_folder(&stored("bench"), "bench");
    let (before, bench) =
        (sandbox.json("bench/experiment.json"), "bench socks.json -o bench --work-limit 20000 --merge");
    sandbox.run(&format!("{bench} --engines search,cp")).ok();
    assert_eq!(sandbox.json("bench/experiment.json"), before);
    sandbox.run(&format!("{bench} --engines search:elite_size=3,cp")).fails(1, &["1 runs are missing"]);
}
