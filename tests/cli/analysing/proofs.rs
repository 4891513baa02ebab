//! Who proved what, and what becomes of outside programs' claims.

use serde_json::{Value, json};

use super::made_up::{Report, as_program, ended_at, run, store, with};
use crate::sandbox::Sandbox;

fn bounded(instance: &str, name: &str, objective: f64, bound: f64) -> Value {
    with(ended_at(instance, name, objective), [("result.bound", json!(bound))])
}

fn claiming(run: Value, status: &str, bound: Option<f64>) -> Value {
    with(as_program(run), [("result.claimed_status", json!(status)), ("result.claimed_bound", json!(bound))])
}

#[test]
fn a_claim_is_shown_as_a_claim_and_a_false_one_is_flagged() {
    let report = Report::of_runs(&[
        bounded("both", "ours", 40.0, 40.0),
        claiming(ended_at("both", "peer", 40.0), "optimal", None),
        bounded("theirs", "ours", 50.0, 30.0),
        claiming(ended_at("theirs", "peer", 45.0), "optimal", Some(45.0)),
        bounded("false-proof", "ours", 40.0, 30.0),
        claiming(ended_at("false-proof", "peer", 45.0), "optimal", None),
        bounded("false-bound", "ours", 40.0, 30.0),
        claiming(ended_at("false-bound", "peer", 60.0), "feasible", Some(41.0)),
        bounded("solvable", "ours", 40.0, 30.0),
        claiming(run("solvable", "peer", &[]), "infeasible", None),
    ]);
    let refuted = "REFUTED: ours found 40";
    assert_eq!(report.rows("Claims", &["verdict"]), ["confirmed", "not checked", refuted, refuted, refuted]);
    let proofs = report.rows("Bounds and proofs", &["bound", "bound by", "optimum proven by", "claimed by"]);
    assert_eq!(proofs[..3], ["40||ours|peer", "30|ours||peer", "30|ours||"]);
    assert_eq!(report.rows("Best per instance", &["proven"]), ["yes", "claimed", "no", "no", "no"]);
    assert_eq!(report.rows("Summary", &["proved"]), ["1", "0"]);
    report.says("WARNING: on false-proof, peer claims that 45 is optimal, which is REFUTED: ours found 40");
    report.says("WARNING: on solvable, peer claims that no plan exists");
    assert_eq!(report.rows("Warnings", &["warning"]).len(), 3);
}

#[test]
fn a_bound_of_one_run_proves_the_plan_of_another_unless_a_plan_beats_it() {
    let report = Report::of_runs(&[
        bounded("shared", "prover", 50.0, 40.0),
        bounded("shared", "finder", 40.0, 0.0),
        bounded("faulty", "prover", 50.0, 50.0),
        bounded("faulty", "finder", 40.0, 0.0),
    ]);
    let proofs = report.rows("Bounds and proofs", &["bound", "bound by", "optimum proven by"]);
    assert_eq!(proofs, ["40|prover|two runs together", "0|finder|"]);
    assert_eq!(report.rows("Overall", &["optima found"]), ["0", "1"]);
    report.says("WARNING: on faulty, the bound that prover proved is REFUTED: finder found 40");
}

#[test]
fn a_plan_that_came_long_after_the_limit_is_pointed_out() {
    Report::of_runs(&[ended_at("a", "ours", 9.0), as_program(run("a", "dawdler", &[(200.0, 5.0)]))])
        .says("plans of dawdler came long after the time limit");
}

#[test]
fn no_method_is_credited_with_the_root_bound() {
    let traced = |instance: &str, name: &str, bounds: &[f64]| {
        let point = |bound: &f64| json!({"seconds": 1, "engine": name, "objective": 40, "bound": bound});
        let trace: Value = bounds.iter().map(point).collect();
        with(bounded(instance, name, 40.0, bounds[bounds.len() - 1]), [("result.trace", trace)])
    };
    let report = Report::of_runs(&[
        traced("easy", "ours", &[40.0]),
        as_program(traced("easy", "cat", &[40.0])),
        traced("open", "ours", &[10.0]),
        as_program(traced("open", "cat", &[10.0])),
        traced("hard", "ours", &[10.0, 40.0]),
        as_program(traced("hard", "cat", &[10.0])),
    ]);
    let proofs = report.rows("Bounds and proofs", &["bound by", "optimum proven by"]);
    assert_eq!(proofs, ["|the root bound", "the root bound|", "|ours"]);
    assert_eq!(report.rows("Summary", &["proved"]), ["1", "0"]);
    assert_eq!(report.rows("Overall", &["optima found"]), ["2", "2"]);
}

#[test]
fn a_claim_agrees_with_a_record_only_if_that_is_proven() {
    let sandbox = Sandbox::new();
    let claim = |instance, objective| claiming(ended_at(instance, "peer", objective), "optimal", None);
    store(&sandbox, "made", &[claim("a", 578.6), claim("b", 36.0)]);
    sandbox.write("known.json", json!({"a": {"best": 578.6, "proven": true}, "b": {"best": 36}}).to_string());
    let report = Report::of(&sandbox, "analyse made --best-known known.json");
    let claims = report.rows("Claims", &["claimed bound", "verdict"]);
    assert_eq!(claims, ["578.60|agrees with the record", "36.00|not checked"]);
}
