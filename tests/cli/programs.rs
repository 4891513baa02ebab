//! Outside programs as engines of `race`, `solve` and `allocate`.

use serde_json::{Value, json};

use crate::sandbox::{Run, Sandbox, root};

/// A line with packs for `socks.json`, whose best allocation costs [`COST_OF_PACKS`].
pub const PACKS: &str = r#"{"packs": [[1, 2, 1]]}"#;
pub const COST_OF_PACKS: u32 = 141;

/// Runs the binary with `arguments` that are split at spaces, and with a `--command` for each of the `commands`.
pub fn run(sandbox: &Sandbox, arguments: &str, commands: &[&str]) -> Run {
    let mut command = sandbox.command(arguments);
    command.args(commands.iter().map(|text| format!("--command={text}")));
    Run::of(command.output().unwrap())
}

/// A command that runs our own binary with these `arguments`.
pub fn ourselves(name: &str, arguments: &str) -> String {
    format!("{name}={} {arguments}", shlex::try_quote(env!("CARGO_BIN_EXE_prepack")).unwrap())
}

/// The result of `solve` with a shell script as the program `mine`, whether or not it has a plan.
pub fn solve_with_script(sandbox: &Sandbox, arguments: &str, script: &str) -> Value {
    sandbox.write("mine.sh", script);
    let run = run(sandbox, &format!("solve {arguments} --json"), &["mine=sh mine.sh"]);
    serde_json::from_str(&run.stdout).expect(&run.stderr)
}

pub fn engine<'a>(plan: &'a Value, name: &str) -> &'a Value {
    plan["engines"].as_array().unwrap().iter().find(|engine| engine["name"] == name).unwrap()
}

fn sandbox_with_season() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("season.json", std::fs::read(root().join("tests/stored/c1e5cb4/season.json")).unwrap());
    sandbox
}

#[test]
fn our_own_binary_as_a_program_repeats_its_run_in_every_family() {
    let sandbox = sandbox_with_season();
    for file in ["tees.json", "season.json", "jewels.json", "freight.csv"] {
        let inside = sandbox.plan(&format!("solve {file} --engine search --seed 5"), 0.03);
        let arguments = "solve {instance} --engine search --seed {seed} --threads {threads} --work-limit 30000";
        for output in ["--json-lines", "--json"] {
            let program = ourselves("same", &format!("{arguments} {output}"));
            let solve = format!("solve {file} --seed 5 --threads 1 --time-limit 100 --json");
            let outside = run(&sandbox, &solve, &[&program]).json();
            for field in ["objective", "packs", "allocation", "styles", "placements", "containers"] {
                assert_eq!(outside[field], inside[field], "{field} of {file} with {output}");
            }
            assert_eq!(outside["winner"], "same");
        }
    }
}

#[test]
fn json_lines_improve_and_end_with_a_plan_file() {
    let sandbox = Sandbox::new();
    // No proof ends this race early, so it has news before its last line.
    sandbox.run("generate chain --stores 60 --sizes 8 --max-pack-types 5 -o noisy.json").ok();
    let printed =
        sandbox.run("solve noisy.json --engine search --work-limit 500000 --threads 1 --json-lines").ok().stdout;
    let lines: Vec<Value> = printed.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let costs: Vec<f64> = lines.iter().filter_map(|line| line["objective"].as_f64()).collect();
    assert!(costs.len() > 1 && costs.is_sorted_by(|earlier, later| earlier >= later), "{costs:?}");
    sandbox.write("last.json", lines.last().unwrap().to_string());
    sandbox.run("check noisy.json last.json").ok();

    let sitting_out = ourselves("same", "solve {instance} --engine memetic --json-lines");
    run(&sandbox, "solve vendor.json", &[&sitting_out]).fails(3, &["same skipped: ", "decimal demand"]);
}

#[test]
fn packs_alone_pay_for_the_time_of_their_allocation() {
    let sandbox = sandbox_with_season();
    let known = sandbox.plan("solve season.json --engine search", 0.03);
    let styles = known["styles"].as_array().unwrap().iter().map(|style| json!({"packs": style["packs"]}));
    sandbox.write("packs.json", json!({"styles": styles.collect::<Vec<_>>()}).to_string());
    // Printing takes no time to speak of, so nearly all of the race is the allocation. A busy machine may delay one run.
    let is_dated_late = |_| {
        let plan = solve_with_script(&sandbox, "season.json", "cat packs.json");
        engine(&plan, "mine")["seconds_to_best"].as_f64().unwrap() > plan["seconds"].as_f64().unwrap() / 2.0
    };
    assert!((0..3).any(is_dated_late));
}

#[test]
fn packs_alone_are_allocated_under_every_kind_of_rule() {
    let sandbox = sandbox_with_season();
    let mut instances = vec!["vendor.json".to_owned(), "season.json".to_owned()];
    let rules = ["", "--total-units 150-160", "--pack-type-cost 40", "--unit-cost 2 --budget 300", "--min-order 9"];
    for (seed, rule) in rules.iter().enumerate() {
        sandbox
            .run(&format!("generate chain --stores 8 --sizes 4 --max-pack-types 3 --seed {seed} -o {seed}.json"))
            .ok();
        instances.push(format!("{seed}.json {rule}"));
    }
    for instance in instances {
        let whole = sandbox.plan(&format!("solve {instance} --engine search"), 0.05);
        let packs_of = |plan: &Value| json!({"packs": plan["packs"]});
        let line = match whole["styles"].as_array() {
            Some(styles) => json!({"styles": styles.iter().map(packs_of).collect::<Vec<_>>()}),
            None => packs_of(&whole),
        };
        let allocated = solve_with_script(&sandbox, &format!("{instance} --time-limit 100"), &format!("echo '{line}'"));
        let [found, known] = [&allocated, &whole].map(|plan| plan["objective"].as_f64().expect(&instance));
        assert!(found <= known * 1.001, "{instance}: {found} against {known}");
    }
}

#[test]
fn packs_may_leave_out_the_fixed_ones_or_be_none_at_all() {
    let sandbox = sandbox_with_season();
    let given_only = sandbox.plan("allocate vendor.json", 0.1);
    assert_eq!(
        solve_with_script(&sandbox, "vendor.json", r#"echo '{"packs": []}'"#)["objective"],
        given_only["objective"]
    );
    let nothing = solve_with_script(&sandbox, "socks.json", r#"echo '{"packs": []}'"#);
    assert_eq!((&nothing["objective"], &nothing["packs"]), (&json!(330), &json!([])));
    let styles = vec![json!({"packs": []}); sandbox.json("season.json")["styles"].as_array().unwrap().len()];
    let season = solve_with_script(&sandbox, "season.json", &format!("echo '{}'", json!({"styles": styles})));
    assert_eq!(season["styles"][0]["packs"], json!([]), "{season}");
}

#[test]
fn claims_are_shown_and_decide_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.sh", r#"echo '{"packs": [[1, 2, 1]], "bound": 141, "status": "optimal"}'"#);
    let alone = run(&sandbox, "solve socks.json -o plan.json", &["mine=sh mine.sh"]).ok().stdout;
    assert!(alone.contains("not proven optimal") && alone.contains("claims optimal and a bound of 141"), "{alone}");
    let plan = sandbox.json("plan.json");
    assert!(plan["status"] == "feasible" && plan["bound"].as_f64() < Some(141.0), "{plan}");
    let row = engine(&plan, "mine");
    assert_eq!(json!([row["bound"], row["claimed_bound"], row["claimed_status"]]), json!([null, 141, "optimal"]));

    // The rival goes on only once it has been sent the plan that came with the claims.
    sandbox.write("rival.sh", r#"echo '{"listen": true}'; read plan; echo '{"packs": [[1, 2, 1], [0, 2, 2]]}'"#);
    let raced = run(&sandbox, "race socks.json --engines mine,rival --json", &["mine=sh mine.sh", "rival=sh rival.sh"]);
    assert!(raced.stderr.contains("mine claims optimal and a bound of 141, which a plan of"), "{}", raced.stderr);
    assert_eq!(raced.json()["winner"], "rival");

    let denial = solve_with_script(&sandbox, "socks.json", r#"echo '{"status": "infeasible"}'"#);
    assert_eq!(json!([denial["status"], engine(&denial, "mine")["claimed_status"]]), json!(["unknown", "infeasible"]));
}

#[test]
fn a_listener_is_sent_the_races_plan_unless_the_race_is_independent() {
    let sandbox = Sandbox::new();
    sandbox.write("first.sh", format!("echo '{PACKS}'"));
    sandbox.write("second.sh", r#"echo '{"listen": true}'; read -r plan; echo "$plan" > heard.json; echo "$plan""#);
    let commands = ["first=sh first.sh", "second=sh second.sh"];
    run(&sandbox, "race socks.json --engines first,second --independent --time-limit 0.5", &commands).ok();
    assert!(!sandbox.path("heard.json").exists());
    let plan = run(&sandbox, "race socks.json --engines first,second --time-limit 100 --json", &commands).json();
    assert_eq!(sandbox.json("heard.json")["allocation"], plan["allocation"]);
    assert_eq!(json!([plan["winner"], engine(&plan, "second")["objective"]]), json!(["first", null]));
}

#[test]
fn each_line_has_its_own_time_and_none_counts_after_the_limit() {
    let sandbox = Sandbox::new();
    let better = r#"{"packs": [[1, 2, 1], [0, 2, 2]]}"#;
    let script =
        format!("echo starting; echo '{{\"packs\": []}}'; sleep 0.3; echo '{PACKS}'; sleep 5; echo '{better}'");
    let plan = solve_with_script(&sandbox, "socks.json --time-limit 1.5", &script);
    let times: Vec<f64> =
        plan["trace"].as_array().unwrap().iter().filter_map(|step| step["seconds"].as_f64()).collect();
    assert!(times.len() == 2 && times[1] >= 0.3 && times[0] < times[1] - 0.1, "{times:?}");
    assert_eq!(json!([plan["objective"], engine(&plan, "mine")["ended"]]), json!([COST_OF_PACKS, "stopped"]));
}

#[test]
fn a_program_that_uses_all_its_seconds_gets_its_one_plan_in() {
    let sandbox = Sandbox::new();
    sandbox.write("plan.json", format!("{:#}", json!({"packs": [[1, 2, 1]], "allocation": [[2], [2], [1], [0]]})));
    for limit in ["--time-limit 1.5", "--work-limit 1500000"] {
        let command = "slow=sh -c 'sleep {seconds}; cat plan.json'";
        let plan = run(&sandbox, &format!("solve socks.json {limit} --json"), &[command]).json();
        assert!(plan["objective"] == COST_OF_PACKS && plan["seconds"].as_f64() > Some(1.0), "{plan}");
    }
}

#[test]
fn placeholders_and_parameters_reach_the_command_line() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.sh", format!("cp $1 instance.json; cp $2 original; shift 2; echo $@ > words; echo '{PACKS}'"));
    let command =
        "mine=sh mine.sh {instance} {original} {seed} {threads} a,b {tabu=7:1..50} {start=greedy|random} {tabu}";
    run(&sandbox, "solve socks.json --understock-cost 3 --seed 4 --threads 2 --set tabu=9", &[command]).ok();
    assert_eq!(sandbox.read("words"), "4 2 a,b 9 greedy 9\n");
    assert_eq!(sandbox.json("instance.json")["understock_cost"], 3);
    assert_eq!(sandbox.read("original"), sandbox.read("socks.json"));
    run(&sandbox, "solve socks.json --set tabu=99", &[command])
        .fails(2, &["`tabu` must be a whole number from 1 to 50"]);
}

#[test]
fn a_program_joins_the_engines_of_a_race_or_an_allocation() {
    let sandbox = Sandbox::new();
    let names = |arguments: &str| -> Vec<Value> {
        let plan = run(&sandbox, &format!("{arguments} --work-limit 20000 --json"), &["mine=true"]).json();
        plan["engines"].as_array().unwrap().iter().map(|engine| engine["name"].clone()).collect()
    };
    assert_eq!(names("race socks.json --engines search"), ["search", "mine"]);
    for arguments in ["race socks.json", "allocate vendor.json"] {
        let names = names(arguments);
        assert!(names.contains(&json!("mine")) && names.contains(&json!("search")), "{names:?}");
    }
}

#[test]
fn a_bad_command_is_refused_before_anything_runs() {
    let sandbox = Sandbox::new();
    for (commands, phrase) in [
        (&["mine=./absent"][..], "mine: the program `./absent` was not found"),
        (&["mine=socks.json"], "a file `socks.json` is here"),
        (&["python3 mine.py"], "is not NAME=COMMAND"),
        (&["python3 mine.py --depth=3"], "is not NAME=COMMAND"),
        (&["mine="], "is empty or has an open quote"),
        (&["mine=true {second}"], "did you mean {seconds}?"),
        (&["mine=true {tabu=1..9}"], "{tabu=7:1..50}"),
        (&["mine=true", "mine=false"], "two programs are named `mine`"),
        (&["a=true", "b=true"], "solve runs one engine"),
    ] {
        run(&sandbox, "solve socks.json", commands).fails(2, &[phrase]);
    }
    run(&sandbox, "solve socks.json --engine search", &["mine=true"]).fails(2, &["solve runs one engine"]);
}

#[test]
fn no_file_that_someone_was_sent_runs_a_command() {
    let sandbox = Sandbox::new();
    let command = "x=touch ran";
    sandbox.write("sent.toml", format!("command = [{command:?}]"));
    sandbox.write("nested.toml", format!("[read.demand]\ncommand = {command:?}"));
    sandbox.write("sent.json", json!({"command": command}).to_string());
    for settings in ["sent.toml", "nested.toml", "sent.json"] {
        sandbox.run(&format!("race socks.json --settings {settings}")).fails(2, &["runs a program"]);
    }
    sandbox.edit("socks.json", "field.json", |instance| instance["command"] = json!([command]));
    sandbox.run("race field.json").fails(2, &["unknown field `command`"]);
    sandbox.edit("socks.json", "history.json", |instance| {
        instance["made_with"] = json!({"settings": {"command": command}});
    });
    sandbox.plan("race history.json -o plan.json", 0.02);
    sandbox.edit("plan.json", "plan.json", |plan| plan["command"] = json!([command]));
    sandbox.plan("race socks.json --baseline plan.json", 0.02);
    sandbox.run("check socks.json plan.json").ok();
    assert!(!sandbox.path("ran").exists());

    let mut request = prepack::planning::Request::new();
    request.set("command", command).unwrap();
    assert!(!request.settings_file().unwrap().contains("touch"));
}
