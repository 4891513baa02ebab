//! `bench`, `analyse`, `recommend` and `irace`.

use std::collections::BTreeMap;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::sandbox::{Run, Sandbox, eventually};

/// Each stored run by its file's name.
fn runs(sandbox: &Sandbox, folder: &str) -> BTreeMap<String, Value> {
    let names = sandbox.list(&format!("{folder}/runs")).into_iter().filter(|name| name.ends_with(".json"));
    names.map(|name| (name.clone(), sandbox.json(&format!("{folder}/runs/{name}")))).collect()
}

fn plans(sandbox: &Sandbox, folder: &str) -> Vec<(String, Value)> {
    runs(sandbox, folder).into_iter().map(|(name, mut run)| (name, run["result"]["plan"].take())).collect()
}

#[test]
fn a_killed_bench_and_a_sharded_one_end_with_the_same_runs_as_a_whole_one() {
    let sandbox = Sandbox::new();
    let bench = |rest: &str| {
        format!("bench tees.json socks.json --engines cp,memetic:population=10 --seeds 4 --work-limit 100000 -o {rest}")
    };
    sandbox.run(&bench("whole")).ok();
    assert_eq!(runs(&sandbox, "whole").len(), 16);

    let mut child = sandbox.command(&bench("killed --jobs 1")).stderr(Stdio::null()).spawn().unwrap();
    eventually(|| (runs(&sandbox, "killed").len() >= 3).then_some(()));
    child.kill().and_then(|()| child.wait()).unwrap();
    let before = runs(&sandbox, "killed");
    sandbox.run(&bench("killed")).ok();
    assert_eq!(plans(&sandbox, "killed"), plans(&sandbox, "whole"));
    assert!(before.iter().all(|(name, run)| runs(&sandbox, "killed")[name] == *run), "no stored run is repeated");

    sandbox.run(&bench("shards --shard 2/2")).ok();
    sandbox.run(&bench("shards --merge")).fails(1, &["8 runs are missing"]);
    sandbox.run(&bench("shards --shard 1/2")).ok();
    sandbox.run(&bench("shards --merge")).ok();
    assert_eq!(plans(&sandbox, "shards"), plans(&sandbox, "whole"));
}

#[test]
fn outside_solvers_are_checked_and_their_failures_recorded() {
    let sandbox = Sandbox::new();
    let plan = |objective: u32| {
        json!({"packs": [[1, 2, 1]], "allocation": [[2], [2], [1], [0]], "objective": objective}).to_string()
    };
    sandbox.write("honest.json", plan(141));
    sandbox.write("boastful.json", plan(1));
    let commands = [
        ("honest", "cat honest.json"),
        ("boastful", "cat boastful.json"),
        ("crashing", "sh -c 'kill -SEGV $$'"),
        ("hanging", "sleep 600"),
        ("absent", "./absent"),
    ];
    let engines: Vec<Value> =
        commands.iter().map(|(name, command)| json!({"name": name, "command": command})).collect();
    sandbox.write(
        "peers.toml",
        json!({"instances": ["socks.json"], "time_limit": 1, "grace": 2, "engines": engines}).to_string(),
    );
    sandbox.run("bench peers.toml -o results").ok();
    let outcome = |run: Value| {
        (run["key"]["configuration"]["name"].to_string(), json!([run["result"]["state"], run["result"]["objective"]]))
    };
    let found: Vec<Value> =
        runs(&sandbox, "results").into_values().map(outcome).collect::<BTreeMap<_, _>>().into_values().collect();
    assert_eq!(
        json!(found),
        json!([["crashed", null], ["invalid", null], ["crashed", null], ["timeout", null], ["ok", 141]])
    );
}

#[test]
fn a_run_is_skipped_by_what_its_json_says_and_not_by_its_message() {
    let sandbox = Sandbox::new();
    let engines = json!([
        {"engine": "memetic"},
        {"name": "outside", "command": "sh -c 'echo presolve skipped: no time >&2; exit 3'"},
    ]);
    sandbox.write("skips.toml", json!({"instances": ["vendor.json"], "time_limit": 5, "engines": engines}).to_string());
    sandbox.run("bench skips.toml -o results").ok();
    let stored = runs(&sandbox, "results");
    let result_of = |is_engine: bool| {
        &stored.values().find(|run| run["key"]["configuration"]["engine"].is_string() == is_engine).unwrap()["result"]
    };
    let memetic = result_of(true);
    assert_eq!(memetic["state"], "skipped");
    assert!(memetic["message"].as_str().unwrap().contains("its method has no decimal demand"), "{memetic}");
    let outside = result_of(false);
    assert_eq!(outside["state"], "no-plan");
    assert_eq!(outside["message"], "presolve skipped: no time");
}

#[test]
fn stored_results_of_version_1_give_the_hand_computed_analysis_in_every_format() {
    let sandbox = Sandbox::new();
    let record = |name: &str, trace: Value, objective: u32, bound: u32| {
        json!({
            "version": 1, "prepack": "0.1.0", "backend": "HiGHS",
            "hardware": {"processor": "test", "cores": 2, "memory_mib": 1, "system": "linux"},
            "key": {
                "instance": {"name": "a_b|<c>", "group": null, "problem": "prepack", "file": "a.json", "fingerprint": "0", "features": {"stores": 4}},
                "configuration": {"name": name, "engine": name, "parameters": {}, "command": []},
                "seed": 1, "limits": {"time_limit": 10, "work_limit": null, "threads": 1}
            },
            "result": {"state": "ok", "message": "", "objective": objective, "bound": bound, "seconds": 10, "trace": trace, "plan": null}
        })
    };
    // The gap of `cp` is 1 for one second and 0.5 for three more, so its primal integral is 2.5. That of the second
    // run is 2 + 8 x 0.2.
    sandbox.write(
        "old/runs/1.json",
        record("cp", json!([{"seconds": 1, "objective": 80}, {"seconds": 4, "objective": 40}]), 40, 40).to_string(),
    );
    sandbox.write("old/runs/2.json", record("milp", json!([{"seconds": 2, "objective": 50}]), 50, 0).to_string());
    sandbox.write("old/experiment.json", json!({"version": 1, "runs": ["1", "2"]}).to_string());
    sandbox.run("analyse old --report a.csv --report a.md --report a.tex --report a.html --aslib aslib").ok();
    assert!(sandbox.read("a.csv").contains("a_b|<c>,cp,40.00,1,0.00,10.00,4.00,2.500,0.2500,1,1,0\r\na_b|<c>,milp,50.00,1,20.00,10.00,2.00,3.600,0.3600,0,0,0"));
    assert!(
        sandbox.read("a.md").contains(r"| a\_b\|\<c\> | 40 | yes | cp |")
            && sandbox.read("a-convergence.svg").starts_with("<svg")
    );
    assert!(
        sandbox.read("a.tex").contains(r"a\_b|<c> & 40 & yes & cp \\")
            && sandbox.read("a.html").contains("a_b|&lt;c&gt;")
    );
    assert!(
        sandbox
            .read("aslib/quality/algorithm_runs.arff")
            .ends_with("@DATA\nx1_a_b__c_,1,x1_cp,0,ok\nx1_a_b__c_,1,x2_milp,0.2,ok\n")
    );
    assert!(
        sandbox.read("aslib/runtime/algorithm_runs.arff").ends_with("x1_cp,4,ok\nx1_a_b__c_,1,x2_milp,10,timeout\n")
    );

    sandbox.run("recommend --train old -o selector.json").ok();
    assert_eq!(sandbox.run("recommend socks.json --selector selector.json --probe 0 --json").json()["engine"], "cp");
    assert_eq!(
        sandbox.run("recommend socks.json --selector selector.json --engines milp --probe 0 --json").json()["engine"],
        "milp"
    );
    assert_eq!(
        sandbox.run("recommend vendor.json --selector selector.json --probe 0 --json").json()["engine"],
        "milp",
        "cp has no business rules"
    );
    sandbox.run("recommend --evaluate old --selector selector.json").fails(2, &["new to the selector"]);
}

#[test]
fn the_shipped_selector_names_an_engine_that_suits_each_regime() {
    let sandbox = Sandbox::new();
    let mut engines = std::collections::BTreeSet::new();
    for (arguments, is_provable) in [
        ("--stores 1 --sizes 20 --max-pack-types 2 --capacities 30 --depth 200 --no-overstock-limit", true),
        ("--stores 200 --sizes 4 --max-pack-types 5 --max-types-per-store 1", true),
        ("--stores 120 --sizes 5 --max-pack-types 2", true),
        ("--stores 500 --colours 3 --max-pack-types 12", false),
    ] {
        sandbox.run(&format!("generate chain {arguments} --seed 77 -o new.json")).ok();
        let engine = sandbox.run("recommend new.json --probe 0 --json").json()["engine"].as_str().unwrap().to_owned();
        let plan = sandbox.plan(&format!("solve new.json --engine {engine}"), if is_provable { 5.0 } else { 0.1 });
        assert_eq!(plan["status"] == "optimal", is_provable, "{engine} on {arguments}");
        engines.insert(engine);
    }
    assert!(engines.len() >= 3, "{engines:?}");
    let record = sandbox.run("recommend --cross-validate").ok().stdout;
    let row: Vec<&str> = record.lines().find(|line| line.contains("prepack")).unwrap().split_whitespace().collect();
    let [single, selector, ideal] = [3, 4, 5].map(|column| row[column].parse::<f64>().unwrap());
    assert!(ideal < selector && selector < single, "{record}");
}

#[test]
fn a_probe_overrules_a_selector_that_would_name_an_engine_without_a_proof() {
    let sandbox = Sandbox::new();
    let engines = ["memetic", "copies"]
        .map(|name| serde_json::json!({"name": name, "engine": name, "parameters": {}, "command": []}));
    let example = serde_json::json!({"name": "a", "problem": "prepack", "features": {}, "scores": {"memetic": 0.0, "copies": 1.0}});
    sandbox.write(
        "selector.json",
        serde_json::json!({"version": 1, "configurations": engines, "examples": [example]}).to_string(),
    );
    sandbox.run("generate chain --stores 1 --sizes 6 --max-pack-types 1 --capacities 9 --depth 90 --no-overstock-limit -o a.json").ok();
    let advice =
        |probe: u32| sandbox.run(&format!("recommend a.json --selector selector.json --probe {probe} --json")).json();
    assert_eq!(advice(0)["engine"], "memetic");
    let probed = advice(5);
    assert!(probed["engine"] == "copies" && probed["reason"].as_str().unwrap().contains("proof"), "{probed}");
}

#[test]
fn a_bench_ends_its_runs_at_a_gap_and_prints_no_points() {
    let sandbox = Sandbox::new();
    let printed = sandbox
        .run("bench tees.json --engines search --gap 99.99% --time-limit 600 -o runs --report all.csv")
        .ok()
        .stdout;
    assert!(printed.contains("a gap of 0.9999") && !printed.contains("Convergence"), "{printed}");
    assert!(sandbox.read("all.csv").contains("Convergence"));
}

#[test]
fn the_shipped_selector_gives_a_command_that_runs() {
    let sandbox = Sandbox::new();
    let advice = sandbox.run("recommend tees.json --engines matheuristic,memetic,cp,milp --probe 0 --json").json();
    let command = advice["command"].as_str().unwrap().replace("prepack ", "").replace("FILE", "tees.json");
    assert!(advice["engine"] != "search" && advice["reason"].as_str().unwrap().contains("most similar"));
    assert_eq!(sandbox.plan(&command, 0.1)["winner"], advice["engine"]);
}

#[test]
fn the_target_runner_prints_a_cost_and_nothing_else() {
    let sandbox = Sandbox::new();
    sandbox.run("irace setup tees.json socks.json --engine cp --work-limit 3000 --budget 120 -o tuning").ok();
    let call = Command::new(sandbox.path("tuning/target-runner"))
        .args(["1", "1", "7", "tees.json", "weight_decay=0.9"])
        .current_dir(sandbox.path(""))
        .output();
    let reply = Run::of(call.unwrap()).ok();
    assert!(reply.stdout.trim().parse::<f64>().is_ok() && reply.stderr.is_empty(), "irace parses both streams");
}

#[test]
fn the_target_runner_keeps_every_limit() {
    let sandbox = Sandbox::new();
    sandbox.run("irace setup socks.json --engine search --time-limit 2 --memory-limit 77 --seed 5 -o tuning").ok();
    let runner = sandbox.read("tuning/target-runner");
    assert!(runner.contains("--time-limit=2") && runner.contains("--memory-limit=77"), "{runner}");
    assert!(sandbox.read("tuning/scenario.txt").contains("seed = 5\n"));
    assert!(sandbox.read("tuning/parameters.txt").contains("reshape_temperature \"reshape_temperature=\" r (0, 0.1)"));
}

#[test]
fn an_unknown_placeholder_is_refused_before_any_run() {
    let sandbox = Sandbox::new();
    let run = sandbox.command("bench socks.json -o results --command").arg("peer=touch ran {second}").output();
    Run::of(run.unwrap()).fails(2, &["peer: unknown placeholder {second}; did you mean {seconds}?"]);
    assert!(!sandbox.path("ran").exists() && runs(&sandbox, "results").is_empty());
}
