//! A program that misbehaves is stopped alone, with its children and with a reason.

use serde_json::{Value, json};

use crate::programs::{COST_OF_PACKS, PACKS, engine, run, solve_with_script};
use crate::sandbox::Sandbox;

#[test]
fn each_fault_has_its_reason_and_leaves_the_race_its_other_plans() {
    let sandbox = Sandbox::new();
    sandbox.write("good.sh", format!("echo '{PACKS}'"));
    for (script, reason) in [
        ("echo 'KeyError: 7' >&2; exit 1", "it ended with code 1; its last line was: KeyError: 7"),
        ("kill -SEGV $$", "it was killed by SIGSEGV"),
        ("yes 'a line of a log that goes on and on'", "it flooded its output"),
        ("yes 'a line of a log that goes on and on' >&2", "it flooded its output"),
        ("cat /dev/zero", "it flooded its output"),
        ("printf '{\"packs\": \"'; tr '\\0' x < /dev/zero", "it flooded its output with an object of more than"),
        ("exec >&-; sleep 600", "it closed its output"),
        ("echo \"{'packs': [[1, 2, 1]]}\"", "with `packs`; its last line was: {'packs'"),
        (r#"echo '{"packs": [[1, 2, 1]], "bound": none}'"#, "invalid plan: malformed JSON"),
        (r#"echo '{"packs": [[1, NaN, 1]]}'"#, "invalid plan: packs[0][1]"),
        (r#"echo '{"packs": [[1, 2, 1]], "alocation": [[1], [0], [0], [0]]}'"#, "did you mean `allocation`?"),
        (r#"echo '{"packs": [[1, 2]]}'; sleep 600"#, "packs[0] has 2 entries for 3 items"),
        (r#"echo '{"packs": [[1, -2, 1]]}'"#, "packs[0][1]: -2 is negative"),
        (r#"echo '{"packs": [[1, 2, 1], [9, 9, 9]]}'"#, "packs[1] holds 27 units"),
        (r#"echo '{"packs": [[1, 2, 1], [0, 2, 2], [0, 4, 0]]}'"#, "max_pack_types is 2"),
        (r#"echo '{"packs": [[1, 2, 1]], "allocation": [[9], [0], [0], [0]]}'"#, "the overstock_limit is 0"),
    ] {
        sandbox.write("bad.sh", script);
        let race = "race socks.json --engines good,bad --time-limit 100 --json";
        let plan = run(&sandbox, race, &["good=sh good.sh", "bad=sh bad.sh"]).json();
        let bad = engine(&plan, "bad");
        assert!(bad["ended"] == "failed" && bad["reason"].as_str().unwrap().contains(reason), "{script}: {bad}");
        assert_eq!(json!([plan["objective"], plan["ended"]]), json!([COST_OF_PACKS, "engines done"]), "{script}");
    }
}

#[test]
fn a_log_is_no_fault_and_a_plan_counts_whatever_follows_it() {
    let sandbox = Sandbox::new();
    let log = r#"echo '[1] up'; echo '{"level": "info", "status": 200}'; echo '{ open'; printf '\377\n'"#;
    for (ending, ended) in [("", "finished"), ("exit 1", "failed"), (r#"echo '{"packs": [[7]]}'"#, "failed")] {
        let plan = solve_with_script(&sandbox, "socks.json", &format!("{log}; echo '{PACKS}'; {ending}"));
        assert_eq!(json!([plan["objective"], engine(&plan, "mine")["ended"]]), json!([COST_OF_PACKS, ended]));
    }
}

#[test]
fn a_program_that_misses_the_limit_or_sits_out_says_so() {
    let sandbox = Sandbox::new();
    for limit in ["--time-limit 0.2", "--work-limit 200000"] {
        run(&sandbox, &format!("solve socks.json {limit}"), &["mine=sleep 600"])
            .fails(3, &["stopped at the limit before it had printed a plan", "{seconds}"]);
    }
    let skipped = solve_with_script(&sandbox, "socks.json", r#"echo '{"status": "skipped", "reason": "no socks"}'"#);
    let row = engine(&skipped, "mine");
    assert_eq!(json!([row["ended"], row["reason"]]), json!(["skipped", "no socks"]));
}

#[test]
fn a_number_that_is_not_finite_is_no_claim() {
    let sandbox = Sandbox::new();
    for number in ["Infinity", "-Infinity", "NaN"] {
        sandbox.write("line.json", format!(r#"{{"note": "é \" NaN \\", "packs": [[1, 2, 1]], "bound":{number}}}"#));
        let plan = solve_with_script(&sandbox, "socks.json", "cat line.json");
        let row = engine(&plan, "mine");
        assert_eq!(json!([row["objective"], row["claimed_bound"]]), json!([COST_OF_PACKS, null]), "{row}");
    }
}

#[test]
fn a_claim_that_there_is_no_plan_is_stated_without_advice_to_wait_longer() {
    let ended = run(&Sandbox::new(), "solve socks.json", &[r#"mine=echo '{"status": "infeasible"}'"#]);
    assert!(!ended.stderr.contains("may find one"), "{}", ended.stderr);
    ended.fails(3, &["mine claims that the instance is infeasible"]);
}

#[test]
fn too_many_pack_types_are_explained_by_the_fixed_packs() {
    let sandbox = Sandbox::new();
    let mut instance = sandbox.json("socks.json");
    instance["fixed_packs"] = json!([{"name": "given", "units": [1, 1, 1]}]);
    sandbox.write("given.json", instance.to_string());
    run(&sandbox, "solve given.json", &[r#"mine=echo '{"packs": [[1, 2, 1], [0, 2, 2]]}'"#])
        .fails(3, &["3 pack types", "fixed packs count too"]);
}

#[test]
fn packs_without_a_valid_allocation_are_passed_over() {
    let sandbox = Sandbox::new();
    let solve = |script: &str| -> Value { solve_with_script(&sandbox, "socks.json --total-units 6", script) };
    let unfit = solve(&format!("echo '{PACKS}'"));
    assert!(engine(&unfit, "mine")["reason"].as_str().unwrap().contains("no allocation of its packs"), "{unfit}");
    assert_eq!(solve(&format!(r#"echo '{PACKS}'; echo '{{"packs": [[2, 3, 1]]}}'"#))["packs"], json!([[2, 3, 1]]));
}

#[test]
fn no_temporary_file_is_left_behind() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("temporary")).unwrap();
    for _ in 0..5 {
        let mut command = sandbox.command("solve example --command");
        command.arg("mine=cp {instance} {original} .").env("TMPDIR", sandbox.path("temporary")).output().unwrap();
    }
    assert!(sandbox.path("instance.json").exists());
    assert_eq!(sandbox.list("temporary"), [""; 0]);
}

/// Starts three children that note their ids: one in the program's process group, and two that leave it.
#[cfg(target_os = "linux")]
const CHILDREN: &str = "sleep 600 & echo $! > ids; setsid sleep 600 & echo $! >> ids
    (setsid sleep 600 & echo $! >> ids); sleep 0.1; mv ids children";

#[cfg(target_os = "linux")]
#[test]
fn no_child_outlives_a_program_that_ends_or_is_killed() {
    for ending in ["", "sleep 600"] {
        let sandbox = Sandbox::new();
        // The race ends at its target, and so not before the children are there.
        let target = if ending.is_empty() { 0 } else { COST_OF_PACKS };
        let script = format!("{CHILDREN}; echo '{PACKS}'; {ending}");
        let plan = solve_with_script(&sandbox, &format!("socks.json --time-limit 100 --target {target}"), &script);
        assert!(plan["seconds"].as_f64() < Some(100.0));
        assert_eq!(sandbox.read("children").lines().count(), 3);
        for id in sandbox.read("children").lines() {
            let is_alive =
                || std::fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(|stat| !stat.contains(") Z"));
            crate::sandbox::eventually(|| (!is_alive()).then_some(()));
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_program_and_its_children_are_paused_while_another_has_the_core() {
    let sandbox = Sandbox::new();
    sandbox.write("parent.sh", format!("{CHILDREN}; sleep 600"));
    let wait_until_paused = "for id in $(cat children); do until grep -q ') T' /proc/$id/stat; do :; done; done";
    sandbox.write("watcher.sh", format!("until [ -e children ]; do :; done; {wait_until_paused}; echo '{PACKS}'"));
    let race = format!("race socks.json --engines parent,watcher --threads 1 --target {COST_OF_PACKS} --json");
    let plan = run(&sandbox, &race, &["parent=sh parent.sh", "watcher=sh watcher.sh"]).json();
    assert_eq!(plan["ended"], "target");
}

#[test]
fn a_listener_that_never_reads_holds_up_no_one() {
    let sandbox = Sandbox::new();
    sandbox.run("generate chain --stores 20000 --sizes 3 --max-pack-types 2 -o large.json").ok();
    sandbox.write("deaf.sh", r#"echo '{"listen": true}'; sleep 600"#);
    let race = "race large.json --engines search,deaf --threads 1 --work-limit 600000 --time-limit 100 --json";
    let plan = run(&sandbox, race, &["deaf=sh deaf.sh"]).json();
    assert!(plan["winner"] == "search" && plan["ended"] != "time limit", "{}", plan["engines"]);
}
