//! Gaps against best known values, and where those come from.

use serde_json::json;

use super::made_up::{Report, ended_at, run, store, with};
use crate::sandbox::Sandbox;

const BENCH: &str = "--engines cp --work-limit 5000";

/// A sandbox whose folder `set` has two instances and a `best.json`, which names one by its file and one by its name.
fn with_set() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("set/first.json", sandbox.read("socks.json"));
    sandbox.write("set/second.json", sandbox.read("tees.json"));
    let best =
        json!({"first": {"best": 2, "regime": "small", "recipe": "by hand"}, "tees": {"best": 3, "regime": "small"}});
    sandbox.write("set/best.json", best.to_string());
    sandbox.write("set/plans/first.json", "{}");
    sandbox
}

#[test]
fn a_best_json_among_the_instances_gives_their_values_and_stays_with_the_results() {
    let sandbox = with_set();
    let values = |arguments: &str| Report::of(&sandbox, arguments).rows("Best per instance", &["best known"]);
    assert_eq!(values(&format!("bench set {BENCH} -o folder")), ["2", "3"]);
    assert_eq!(values(&format!("bench set/best.json set/first.json {BENCH} -o named")), ["2"]);
    assert_eq!(values(&format!("bench set/second.json {BENCH} -o beside")), ["3"]);

    sandbox.run("batch set -o plans --work-limit 5000").ok();
    sandbox.run("irace setup set --engine cp --work-limit 3000 -o tuning").ok();
    assert_eq!(sandbox.list("tuning/instances").len(), 2);
    sandbox.run("irace setup set/best.json --engine cp --work-limit 3000 -o none").fails(2, &["no instances"]);

    std::fs::remove_dir_all(sandbox.path("set")).unwrap();
    let report = Report::of(&sandbox, "analyse folder");
    assert_eq!(report.rows("Best per instance", &["best known"]), ["2", "3"]);
    assert_eq!(report.rows("Gap by group", &["group", "instances"]), ["small|2"]);
}

#[test]
fn a_chosen_file_comes_first_and_is_no_instance() {
    let sandbox = with_set();
    sandbox.write("set/records.json", json!({"socks": {"best": 1}}).to_string());
    sandbox.write("set/trial.toml", "instances = ['.']\nbest_known = 'records.json'");
    for input in ["set --best-known set/records.json -o flag", "set/trial.toml -o key"] {
        let report = Report::of(&sandbox, &format!("bench {input} {BENCH}"));
        assert_eq!(report.rows("Best per instance", &["best known"]), ["1", "3"]);
    }
}

#[test]
fn a_value_is_not_taken_for_an_instance_that_options_change() {
    let sandbox = with_set();
    let bench = sandbox.run(&format!("bench set/first.json --understock-cost 77 {BENCH} -o runs")).ok();
    assert!(bench.stderr.contains("options change socks"), "{}", bench.stderr);
    assert!(bench.stdout.contains("Gaps are to the best objective of any run"), "{}", bench.stdout);
}

#[test]
fn a_bad_file_of_values_is_refused_by_its_field() {
    let sandbox = with_set();
    sandbox.write("set/best.json", json!({"first": {"bset": 2}}).to_string());
    sandbox.run(&format!("bench set {BENCH} -o runs")).fails(2, &["best.json", "first", "missing field `best`"]);
    let beside = sandbox.run(&format!("bench set/first.json {BENCH} -o runs")).ok();
    assert!(beside.stderr.contains("no best known values are taken"), "{}", beside.stderr);
    sandbox.write("others.json", json!({"other": {"best": 2}}).to_string());
    sandbox.run("analyse runs --best-known others.json").fails(2, &["names none of the instances"]);
}

#[test]
fn a_new_method_leaves_the_other_gaps_alone_even_if_it_beats_the_record() {
    let sandbox = Sandbox::new();
    sandbox.write("known.json", json!({"a": {"best": 80}}).to_string());
    let gaps = || Report::of(&sandbox, "analyse made --all --best-known known.json");
    store(&sandbox, "made", &[ended_at("a", "old", 100.0)]);
    assert_eq!(gaps().rows("Overall", &["configuration", "gap, %", "normalised"]), ["old|20.00|0.2800"]);

    store(&sandbox, "made", &[ended_at("a", "new", 60.0)]);
    let report = gaps();
    assert_eq!(
        report.rows("Overall", &["configuration", "gap, %", "normalised"]),
        ["new|-25.00|-0.1250", "old|20.00|0.2800"]
    );
    assert_eq!(report.rows("Objectives", &["best known", "new", "old"]), ["80|60 !|100"]);
    report.says("Note: runs beat the best known value, and have negative gaps: on a, new found 60 against 80");
    assert!(!report.printed.contains("WARNING"));

    sandbox.write("known.json", json!({"a": {"best": 80, "proven": true}}).to_string());
    let report = gaps();
    report.says("WARNING: on a, new found 60, which BEATS THE PROVEN OPTIMUM of 80");
    assert_eq!(report.rows("Best per instance", &["proven"]), ["no"]);
}

#[test]
fn a_gap_is_right_for_a_best_of_zero_for_a_maximum_and_for_a_rounded_record() {
    let sandbox = Sandbox::new();
    let suitcase = |name, value| with(ended_at("bag", name, value), [("key.instance.problem", json!("suitcase"))]);
    let runs = [
        ended_at("zero", "x", 0.0),
        ended_at("zero", "y", 3.0),
        run("zero", "z", &[]),
        suitcase("x", 40.0),
        suitcase("y", 100.0),
        ended_at("rounded", "x", 873.0362),
        ended_at("rounded", "y", 873.0449),
    ];
    store(&sandbox, "made", &runs);
    let known = json!({"zero": {"best": 0}, "bag": {"best": 50}, "rounded": {"best": 873.04, "proven": true}});
    sandbox.write("known.json", known.to_string());
    let report = Report::of(&sandbox, "analyse made --best-known known.json");
    let gaps: Vec<f64> = report.rows("Runs", &["gap, %"]).iter().map(|gap| gap.parse().unwrap()).collect();
    assert_eq!(gaps, [0.0, 75.0, 100.0, 20.0, -50.0, 0.0, 0.0]);
    assert_eq!(report.rows("Best per instance", &["best configuration"]), ["x", "y", "x, y"]);
    assert!(!report.printed.contains("WARNING"), "{}", report.printed);
}
