//! Several folders in one analysis, and the runs of earlier benches.

use serde_json::json;

use super::made_up::{Report, as_program, ended_at, store, with};
use crate::sandbox::Sandbox;

fn names(report: &Report) -> &[String] {
    &report.headers("Objectives")[2..]
}

#[test]
fn folders_join_by_instance_and_a_repeated_run_counts_once() {
    let sandbox = Sandbox::new();
    store(&sandbox, "one", &[ended_at("a", "x", 10.0), ended_at("b", "x", 20.0)]);
    let namesake = with(ended_at("b", "y", 7.0), [("key.instance.fingerprint", json!("other"))]);
    store(&sandbox, "two", &[ended_at("a", "x", 10.0), ended_at("c", "x", 30.0), ended_at("a", "y", 8.0), namesake]);
    let report = Report::of(&sandbox, "analyse one two");
    assert_eq!(
        report.rows("Objectives", &["instance", "x", "y"]),
        ["a|10|8", "b|20|not run", "c|30|not run", "b#2|not run|7"]
    );
    report.says("5 runs of 10 s");
    sandbox.run("analyse one two --aslib scenarios").fails(2, &["needs every run"]);
}

#[test]
fn runs_of_one_name_are_kept_apart_if_they_are_not_alike() {
    let sandbox = Sandbox::new();
    let tuned = |instance, size: &str| {
        with(ended_at(instance, "x", 10.0), [("key.configuration.parameters", json!({"size": size}))])
    };
    store(&sandbox, "small", &[tuned("a", "1")]);
    store(&sandbox, "large", &[tuned("b", "2")]);
    let report = Report::of(&sandbox, "analyse small large");
    assert_eq!(
        report.rows("Configurations", &["configuration", "folder", "definition"]),
        ["x|small|x size=1", "x#2|large|x size=2"]
    );
    report.says("kept apart as x#2");

    store(&sandbox, "rebuilt", &[with(tuned("a", "1"), [("result.objective", json!(9))])]);
    assert_eq!(names(&Report::of(&sandbox, "analyse small rebuilt")), ["x", "x#2"]);
}

#[test]
fn all_takes_earlier_runs_and_tells_them_by_their_program_and_their_limits() {
    let sandbox = Sandbox::new();
    let script = |instance, contents: &str| {
        with(as_program(ended_at(instance, "mine", 10.0)), [("key.configuration.files", json!({"peer": contents}))])
    };
    store(&sandbox, "made", &[script("a", "before"), script("b", "before"), ended_at("a", "x", 12.0)]);
    store(&sandbox, "made", &[script("b", "after")]);
    store(&sandbox, "made", &[script("a", "after")]);
    assert_eq!(names(&Report::of(&sandbox, "analyse made")), ["mine"]);
    let mut rows =
        Report::of(&sandbox, "analyse made --all").rows("Configurations", &["configuration", "runs", "bench"]);
    rows.sort();
    assert_eq!(rows, ["mine#2|2|earlier", "mine|2|latest", "x|1|earlier"]);

    let brief = |instance| with(ended_at(instance, "x", 15.0), [("key.limits.time_limit", json!(2))]);
    store(&sandbox, "long", &[ended_at("a", "x", 12.0)]);
    store(&sandbox, "elsewhere", &[brief("b")]);
    assert_eq!(names(&Report::of(&sandbox, "analyse long elsewhere")), ["x"]);
    store(&sandbox, "short", &[brief("a")]);
    let report = Report::of(&sandbox, "analyse long short");
    assert_eq!(names(&report), ["x (10 s)", "x (2 s)"]);
    report.says("run under different limits");
}
