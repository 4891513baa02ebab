//! Outside programs and races as a bench's configurations, and programs under irace.

use std::collections::BTreeMap;
use std::process::Command;

use serde_json::{Value, json};

use crate::programs::{COST_OF_PACKS, PACKS, ourselves, run};
use crate::sandbox::{Run, Sandbox, root};

/// The runs of the folder's latest bench, by the names of their configurations.
fn runs(sandbox: &Sandbox, folder: &str) -> BTreeMap<String, Vec<Value>> {
    let mut runs = BTreeMap::<String, Vec<Value>>::new();
    for id in sandbox.json(&format!("{folder}/experiment.json"))["runs"].as_array().unwrap() {
        let run = sandbox.json(&format!("{folder}/runs/{}.json", id.as_str().unwrap()));
        runs.entry(run["key"]["configuration"]["name"].as_str().unwrap().to_owned()).or_default().push(run);
    }
    runs
}

fn seconds_to_best(run: &Value) -> f64 {
    let result = &run["result"];
    let mut trace = result["trace"].as_array().unwrap().iter();
    trace.find(|step| step["objective"] == result["objective"]).unwrap()["seconds"].as_f64().unwrap()
}

#[test]
fn one_engine_inside_and_as_a_program_has_the_same_costs_and_nearly_the_same_times() {
    let sandbox = Sandbox::new();
    let arguments =
        "solve {instance} --engine search --seed {seed} --threads {threads} --work-limit 10000 --json-lines";
    let bench =
        "bench tees.json socks.json --engines search --seeds 5 --work-limit 10000 --time-limit 100 --jobs 1 -o out";
    run(&sandbox, bench, &[&ourselves("same", arguments)]).ok();
    let runs = runs(&sandbox, "out");
    let mut delays = Vec::new();
    for (inside, outside) in runs["search"].iter().zip(&runs["same"]) {
        assert_eq!(outside["result"]["objective"], inside["result"]["objective"]);
        assert_eq!(outside["result"]["state"], "ok");
        delays.push(seconds_to_best(outside) - seconds_to_best(inside));
    }
    // A busy machine delays single runs of either kind, so the median is judged.
    delays.sort_by(f64::total_cmp);
    assert!(delays.len() == 10 && delays[4] < 0.02 && delays[5] > -0.02, "{delays:?}");
}

#[test]
fn a_run_is_made_again_once_a_file_that_its_command_names_has_changed() {
    let sandbox = Sandbox::new();
    let script = format!("#!/bin/sh\necho run >> log; echo '{PACKS}'\n");
    for file in ["solver", "script.sh", "options.txt", "inner.txt", "unnamed.txt"] {
        sandbox.write(file, &script);
    }
    Command::new("chmod").arg("+x").arg(sandbox.path("solver")).status().unwrap();
    let commands = ["a=./solver --options=options.txt", "b=sh script.sh", "c=sh -c '. ./inner.txt; echo x >> marks'"];
    let runs_so_far = || {
        run(&sandbox, "bench socks.json -o out --jobs 1", &commands).ok();
        sandbox.read("log").lines().count()
    };
    assert_eq!([runs_so_far(), runs_so_far()], [3, 3]);
    for (file, runs) in [("unnamed.txt", 3), ("solver", 4), ("script.sh", 5), ("options.txt", 6), ("inner.txt", 7)] {
        sandbox.write(file, format!("{script}# edited"));
        assert_eq!(runs_so_far(), runs, "{file}");
    }
}

#[test]
fn a_run_is_made_again_once_the_module_that_it_runs_has_changed() {
    let sandbox = Sandbox::new();
    sandbox.write("python.sh", format!("echo run >> log; echo '{PACKS}'"));
    std::fs::create_dir_all(sandbox.path("package/inner")).unwrap();
    let commands = ["a=sh python.sh -m module", "b=sh -c 'sh python.sh -m package.main; true'"];
    for (file, runs) in [("other.py", 2), ("module.py", 3), ("package/inner/x.py", 4), ("package/x.pyc", 4)] {
        sandbox.write(file, "edited");
        run(&sandbox, "bench socks.json -o out --jobs 1", &commands).ok();
        assert_eq!(sandbox.read("log").lines().count(), runs, "{file}");
    }
}

#[test]
fn only_a_crash_without_a_plan_is_tried_again() {
    let sandbox = Sandbox::new();
    sandbox.write("early.sh", "cat library");
    sandbox.write("late.sh", format!("echo run >> log; echo '{PACKS}'; exit 1"));
    let bench = || run(&sandbox, "bench socks.json -o out", &["early=sh early.sh", "late=sh late.sh"]);
    bench();
    assert_eq!(runs(&sandbox, "out")["early"][0]["result"]["state"], "crashed");
    sandbox.write("library", PACKS);
    let said = bench().ok().stderr;
    assert!(said.contains("1 run is stored already; 1 to go") && said.contains("1 run is made again"), "{said}");
    assert_eq!(runs(&sandbox, "out")["early"][0]["result"]["objective"], COST_OF_PACKS);
    assert_eq!(sandbox.read("log"), "run\n");
}

#[test]
fn a_program_cannot_have_the_name_of_the_race() {
    run(&Sandbox::new(), "bench socks.json -o out", &["race=true"]).fails(2, &["cannot be named `race`"]);
}

#[test]
fn a_record_has_a_programs_claims_apart_from_our_bound_and_says_why_it_has_no_plan() {
    let sandbox = Sandbox::new();
    sandbox.write("claim.json", r#"{"packs": [[1, 2, 1]], "bound": 141, "status": "optimal"}"#);
    sandbox.write("skip.json", r#"{"status": "skipped", "reason": "no socks"}"#);
    let commands = ["claiming=cat claim.json", "skipping=cat skip.json", "late=sh -c 'sleep 8; cat claim.json'"];
    run(&sandbox, "bench socks.json --time-limit 1 -o out", &commands).ok();
    let runs = runs(&sandbox, "out");
    let [claiming, skipping, late] = ["claiming", "skipping", "late"].map(|name| &runs[name][0]["result"]);
    assert_eq!(json!([claiming["claimed_bound"], claiming["claimed_status"]]), json!([141, "optimal"]));
    assert!(claiming["objective"] == COST_OF_PACKS && claiming["bound"].as_f64() < Some(141.0), "{claiming}");
    assert!(skipping["state"] == "skipped" && skipping["message"] == "no socks", "{skipping}");
    assert!(late["state"] == "timeout" && late["message"].as_str().unwrap().contains("{seconds}"), "{late}");
    assert_eq!(late["objective"], Value::Null);
}

#[test]
fn a_programs_parameters_make_configurations_and_its_original_is_the_users_file() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.sh", r#"echo "$1" > original; echo "{\"packs\": [[1, $2, 1]]}""#);
    let command = "mine=sh mine.sh {original} {medium=2|4}";
    run(&sandbox, "bench socks.json --engines mine,mine:medium=4 -o out", &[command]).ok();
    let runs = runs(&sandbox, "out");
    let packs: Vec<_> = runs.iter().map(|(name, runs)| json!([name, runs[0]["result"]["plan"]["packs"]])).collect();
    assert_eq!(json!(packs), json!([["mine", [[1, 2, 1]]], ["mine:medium=4", [[1, 4, 1]]]]));
    assert_eq!(sandbox.read("original"), "socks.json\n");
    run(&sandbox, "bench socks.json --engines mine:medium=3 -o out", &[command]).fails(2, &["one of 2, 4"]);
}

#[test]
fn a_race_with_settings_is_the_race_that_its_flags_give() {
    let sandbox = Sandbox::new();
    let races = [
        ("race:engines=cp+memetic", "--engines cp,memetic"),
        ("race:engines=cp+memetic:independent=true", "--engines cp,memetic --independent"),
        ("race:engines=cp+memetic+search:without=search", "--engines cp,memetic"),
    ];
    let names = races.map(|(name, _)| name).join(",");
    sandbox.run(&format!("bench tees.json --engines {names} --work-limit 60000 -o out")).ok();
    let runs = runs(&sandbox, "out");
    let steps = |trace: &Value| -> Vec<Value> {
        trace.as_array().unwrap().iter().map(|step| json!([step["engine"], step["objective"]])).collect()
    };
    for (name, flags) in races {
        let plan = sandbox.plan(&format!("race tees.json {flags} --seed 1"), 0.06);
        assert_eq!(steps(&runs[name][0]["result"]["trace"]), steps(&plan["trace"]), "{name}");
    }
    for (race, phrase) in [
        ("race:engine=cp", "did you mean `engines`?"),
        ("race:without=serach", "did you mean `search`?"),
        ("race:independent=maybe", "true or false"),
        ("race:engines=cp:without=cp", "no engine is left"),
        ("race:without=mine", "with=mine"),
    ] {
        run(&sandbox, &format!("bench tees.json --engines {race} -o out"), &["mine=true"]).fails(2, &[phrase]);
    }
}

#[test]
fn each_engine_or_program_is_left_out_in_turn() {
    let sandbox = Sandbox::new();
    let commands = [format!("a=echo '{PACKS}'"), r#"b=echo '{"packs": []}'"#.to_owned()];
    run(&sandbox, "bench socks.json --engines race:engines=a+b:without=each -o out", &[&commands[0], &commands[1]])
        .ok();
    let costs: Vec<_> =
        runs(&sandbox, "out").iter().map(|(name, runs)| json!([name, runs[0]["result"]["objective"]])).collect();
    let expected = json!([
        ["a", COST_OF_PACKS],
        ["b", 330],
        ["race:engines=a+b", COST_OF_PACKS],
        ["race:engines=a+b:without=a", 330],
        ["race:engines=a+b:without=b", COST_OF_PACKS],
    ]);
    assert_eq!(json!(costs), expected);
}

#[test]
fn one_bench_takes_every_family_each_with_its_own_engines() {
    let sandbox = Sandbox::new();
    sandbox.write("season.json", std::fs::read(root().join("tests/stored/c1e5cb4/season.json")).unwrap());
    let program = ourselves("same", "solve {instance} --engine search --work-limit 20000 --json-lines");
    let bench = "bench socks.json season.json jewels.json freight.csv --work-limit 200000 --time-limit 100";
    run(&sandbox, &format!("{bench} --engines race -o all"), &[&program]).ok();
    let all = runs(&sandbox, "all");
    let states: Vec<&Value> = all.values().flatten().map(|run| &run["result"]["state"]).collect();
    assert_eq!(states, ["ok"; 8]);

    sandbox.run("bench season.json jewels.json --engines race,race:without=each --work-limit 5000 -o each").ok();
    let each = runs(&sandbox, "each");
    let counts = ["race", "race:without=search", "race:without=greedy"].map(|name| each[name].len());
    assert_eq!(counts, [2, 2, 1]);
}

#[test]
fn irace_tunes_the_parameters_that_a_command_declares() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.sh", r#"echo "{\"packs\": [[1, $1, 1]]}""#);
    let setup = "irace setup socks.json --time-limit 100 -o tuning";
    run(&sandbox, setup, &["mine=sh mine.sh 2"]).fails(2, &["declare one in its command"]);
    run(&sandbox, setup, &["mine=sh mine.sh {medium=2|4} {heat=0.5:0..1}"]).ok();
    let parameters = sandbox.read("tuning/parameters.txt");
    assert!(parameters.contains(r#"medium "medium=" c ("2", "4")"#) && parameters.contains("r (0, 1)"), "{parameters}");
    let cost = |setting: &str| {
        let mut runner = Command::new(sandbox.path("tuning/target-runner"));
        runner.args(["1", "1", "7", "instances/1.json", setting]).current_dir(sandbox.path("tuning"));
        Run::of(runner.output().unwrap()).ok().stdout.trim().parse::<u32>().unwrap()
    };
    assert_eq!(cost("medium=2"), COST_OF_PACKS);
    assert_ne!(cost("medium=4"), COST_OF_PACKS);
}
