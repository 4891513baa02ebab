//! What each engine adds to the race.

use serde_json::{Value, json};

use super::made_up::{Report, ended_at, with};

/// A race in which `search` finds plans of 200 and 100, and then `bounds` proves the second.
fn race(instance: &str, without: Option<&str>) -> Value {
    let mut trace = vec![json!({"seconds": 0.5, "engine": "search", "objective": 200, "bound": 0})];
    if without != Some("search") {
        trace.push(json!({"seconds": 1, "engine": "search", "objective": 100, "bound": 0}));
    }
    if !matches!(without, Some("search" | "bounds")) {
        trace.push(json!({"seconds": 2, "engine": "bounds", "objective": 100, "bound": 100}));
    }
    let last = trace.last().unwrap().clone();
    let name = without.map_or("race".to_owned(), |engine| format!("race:without={engine}"));
    let changes = [
        ("key.configuration.engine", json!("race")),
        ("key.configuration.parameters", without.map_or(json!({}), |engine| json!({"without": engine}))),
        ("result.bound", last["bound"].clone()),
        ("result.trace", json!(trace)),
        ("result.starters", json!(["search", "bounds", "cp"])),
    ];
    with(ended_at(instance, &name, last["objective"].as_f64().unwrap()), changes)
}

#[test]
fn leaving_an_engine_out_shows_what_it_adds_and_the_traces_show_what_it_did() {
    let races = |number| {
        [None, Some("search"), Some("bounds"), Some("cp"), Some("milp")]
            .map(|without| race(&format!("i{number}"), without))
    };
    let report = Report::of_runs(&(0..8).flat_map(races).collect::<Vec<_>>());
    assert_eq!(
        report.rows("What each engine adds", &["engine", "measure", "adds", "Holm's p", "verdict"]),
        [
            "search|final gap|50.00|0.031250|helps",
            "search|primal integral|45.00|0.031250|helps",
            "search|runs without proof|100.00|0.031250|helps",
            "bounds|final gap|0.00|1.000000|no change",
            "bounds|primal integral|0.00|1.000000|no change",
            "bounds|runs without proof|100.00|0.031250|helps",
            "cp|final gap|0.00|1.000000|no change",
            "cp|primal integral|0.00|1.000000|no change",
            "cp|runs without proof|0.00|1.000000|no change",
            "milp|final gap||1.000000|sat out",
            "milp|primal integral||1.000000|sat out",
            "milp|runs without proof||1.000000|sat out",
        ]
    );
    assert_eq!(
        report.rows(
            "Who improved the races",
            &["engine", "runs", "better plans", "final plans", "better bounds", "proofs"]
        ),
        ["search|8|16|8|0|0", "bounds|8|0|0|8|8", "cp|8|0|0|0|0"]
    );
}
