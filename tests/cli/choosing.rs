//! `recommend`, with configurations, seasons and outside programs.

use serde_json::{Value, json};

use crate::sandbox::{Run, Sandbox};

fn names(methods: &Value) -> Vec<&str> {
    methods.as_array().unwrap().iter().map(|method| method["configuration"].as_str().unwrap()).collect()
}

fn method<'a>(methods: &'a Value, name: &str) -> &'a Value {
    methods.as_array().unwrap().iter().find(|method| method["configuration"] == name).unwrap()
}

/// Runs the binary with these arguments, and each of the `commands` after `--command`.
fn with_programs(sandbox: &Sandbox, arguments: &str, commands: &[&str]) -> Run {
    let mut command = sandbox.command(arguments);
    command.args(commands.iter().flat_map(|text| ["--command", text]));
    Run::of(command.output().unwrap())
}

#[test]
fn every_configuration_is_ranked_with_a_command_that_runs_just_that() {
    let sandbox = Sandbox::new();
    let engines = "cp:lns_rate=0.5,memetic,race:engines=search+bounds:independent=true,race:without=milp+matheuristic";
    let advice =
        sandbox.run(&format!("recommend socks.json --engines {engines} --work-limit 30000 --threads 1 --json"));
    let ranking = &advice.json()["ranking"];
    assert_eq!(names(ranking).len(), 4);
    let engines_run_by = |name: &str| {
        let command = method(ranking, name)["command"].as_str().unwrap();
        let plan = sandbox.run(&format!("{} --json", command.replace("prepack ", "").replace("FILE", "socks.json")));
        let rows = plan.json()["engines"].take();
        rows.as_array().unwrap().iter().map(|row| row["name"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(engines_run_by("cp:lns_rate=0.5"), ["cp"]);
    assert_eq!(engines_run_by("race:engines=search+bounds:independent=true"), ["search", "bounds"]);
    assert_eq!(engines_run_by("race:without=milp+matheuristic").len(), 6);
    assert!(method(ranking, "cp:lns_rate=0.5")["command"].as_str().unwrap().contains("--set lns_rate=0.5"));
    assert!(method(ranking, "cp:lns_rate=0.5")["training"].is_null());
}

#[test]
fn a_configuration_that_spells_out_a_default_has_its_engines_training() {
    let sandbox = Sandbox::new();
    let advice = sandbox.run("recommend tees.json --engines matheuristic:strategy=fast,cp --probe 0 --json").json();
    assert!(method(&advice["ranking"], "matheuristic:strategy=fast")["training"].is_object(), "{advice}");
}

#[test]
fn those_that_sit_out_are_listed_with_the_reason_and_bad_names_are_refused() {
    let sandbox = Sandbox::new();
    let text = sandbox.run("recommend vendor.json --engines cp,search,greedy --probe 0").ok().stdout;
    assert!(text.starts_with("Use search") && text.contains("Sitting out"), "{text}");
    assert!(text.contains("its method has no decimal demand") && text.contains("greedy"), "{text}");
    sandbox
        .run("recommend vendor.json --engines cp,memetic")
        .fails(2, &["cp sits out: its method", "memetic sits out"]);
    sandbox.run("recommend tees.json --engines serch,cp").fails(2, &["did you mean `search`"]);
    sandbox.run("recommend tees.json --engines cp:rate=1").fails(2, &["unknown parameter `rate`"]);
    sandbox.run("recommend tees.json --engines race:engines=serch").fails(2, &["serch"]);
}

#[test]
fn a_season_gets_advice_from_probes_or_from_a_selector_of_seasons() {
    let sandbox = Sandbox::new();
    sandbox.run("generate season --styles 2 --stores 30 --seed 4 -o season.json").ok();
    let probed = sandbox.run("recommend season.json --work-limit 50000 --threads 1 --json").json();
    assert!(probed["engine"] == "search" && probed["ranking"][0]["probes"][0]["work_limit"].is_u64(), "{probed}");

    sandbox.run("bench season.json --engines search,race:independent=true --work-limit 50000 -o runs").ok();
    sandbox.run("recommend --train runs -o selector.json").ok();
    let trained = sandbox.run("recommend season.json --selector selector.json --probe 0 --json").json();
    assert!(method(&trained["ranking"], "race:independent=true")["training"].is_object(), "{trained}");
    let example = &sandbox.json("selector.json")["examples"][0];
    assert_eq!((&example["features"]["styles"], &example["features"]["stores"]), (&json!(2.0), &json!(30.0)));
}

#[test]
fn a_program_is_ranked_by_its_plans_and_never_by_its_claims() {
    let sandbox = Sandbox::new();
    sandbox.write("good.json", format!("{}\n", json!({"packs": [[1, 2, 1]]})));
    sandbox.write("boast.json", format!("{}\n", json!({"packs": [[0, 4, 0]], "status": "optimal"})));
    sandbox.write("skip.json", format!("{}\n", json!({"status": "skipped", "reason": "it has no socks"})));
    let programs = ["crash=sh -c 'exit 9'", "boast=cat boast.json", "shy=cat skip.json", "good=cat good.json"];
    let advice =
        with_programs(&sandbox, "recommend socks.json --engines boast --time-limit 60 --json", &programs).json();
    assert_eq!(names(&advice["ranking"]), ["good", "boast", "crash"]);
    assert_eq!(advice["sitting_out"], json!([{"configuration": "shy", "reason": "it has no socks"}]));
    assert!(advice["command"].as_str().unwrap().contains("--command 'good=cat good.json'"), "{advice}");
    let boast = &advice["ranking"][1];
    assert!(boast["probes"][0]["status"] == "feasible" && boast["probes"][0]["claimed_status"] == "optimal", "{boast}");
    assert!(advice["ranking"][2]["evidence"].as_str().unwrap().starts_with("failed"), "{advice}");
}

#[test]
fn a_selector_keeps_a_program_and_runs_it_only_if_it_is_given_again() {
    let sandbox = Sandbox::new();
    sandbox.write("good.json", format!("{}\n", json!({"packs": [[1, 2, 1]]})));
    sandbox.write("skip.json", format!("{}\n", json!({"status": "skipped", "reason": "it has no socks"})));
    let peer = "peer=sh -c 'touch ran; cat good.json'";
    with_programs(&sandbox, "bench socks.json --engines cp --time-limit 5 -o runs", &[peer, "shy=cat skip.json"]).ok();
    let warnings = sandbox.run("recommend --train runs -o selector.json").ok().stderr;
    assert!(warnings.contains("shy ran on none") && !warnings.contains("peer"), "{warnings}");
    std::fs::remove_file(sandbox.path("ran")).unwrap();

    let recommend = "recommend socks.json --selector selector.json --json";
    let advice = sandbox.run(recommend).json();
    let stored = method(&advice["ranking"], "peer");
    assert!(stored["command"].as_str().unwrap().contains("touch ran") && stored["training"].is_object(), "{stored}");
    assert!(stored["probes"] == json!([]) && !sandbox.path("ran").exists());

    let advice = with_programs(&sandbox, recommend, &[peer]).json();
    let given = method(&advice["ranking"], "peer");
    assert!(given["probes"][0]["objective"].is_number() && given["training"].is_object(), "{given}");
    assert!(sandbox.path("ran").exists());
}

#[test]
fn training_reports_the_instances_that_it_leaves_out() {
    let sandbox = Sandbox::new();
    sandbox.run("bench socks.json tees.json --engines cp,memetic --work-limit 2000 -o runs").ok();
    let is_lost = |name: &String| {
        let key = sandbox.json(&format!("runs/runs/{name}"))["key"].take();
        key["instance"]["name"] == "socks" && key["configuration"]["name"] == "cp"
    };
    let lost = sandbox.list("runs/runs").into_iter().filter(|name| name.ends_with(".json")).find(is_lost).unwrap();
    std::fs::remove_file(sandbox.path(&format!("runs/runs/{lost}"))).unwrap();
    let warnings = sandbox.run("recommend --train runs -o selector.json").ok().stderr;
    assert!(warnings.contains("lacks 1 run") && warnings.contains("left out socks"), "{warnings}");
    assert_eq!(sandbox.json("selector.json")["examples"].as_array().unwrap().len(), 1);
}

#[test]
fn a_round_with_a_program_is_as_long_for_every_candidate() {
    let sandbox = Sandbox::new();
    sandbox.write("good.json", format!("{}\n", json!({"packs": [[1, 2, 1]]})));
    let recommend = "recommend socks.json --engines search --time-limit 1 --probe 0.2 --json";
    let advice = with_programs(&sandbox, recommend, &["peer=cat good.json"]).json();
    for name in ["search", "peer"] {
        let probes = method(&advice["ranking"], name)["probes"].as_array().unwrap();
        assert!(probes.len() == 1 && probes[0]["time_limit"] == 1.0, "{advice}");
    }
    let evidence = method(&advice["ranking"], "peer")["evidence"].as_str().unwrap();
    assert!(evidence.contains("under a limit of 1 s"), "{evidence}");
}
