//! Integrals, ties, sitting out, and the statistical tests.

use serde_json::{Value, json};

use super::made_up::{Report, as_program, ended_at, run, with};
use crate::sandbox::Sandbox;

const VERDICT: [&str; 7] = ["measure", "first", "won", "tied", "lost", "Holm's p", "differ"];

/// On each of six instances, an engine and a program that finds the same plans `delay` seconds later.
fn twins(delay: f64) -> Report {
    let mut runs = Vec::new();
    for number in 1..=6 {
        let instance = format!("i{number}");
        let best_at = 0.05 * f64::from(number);
        runs.push(run(&instance, "inside", &[(0.001, 90.0), (best_at, 50.0)]));
        runs.push(as_program(run(&instance, "outside", &[(0.001 + delay, 90.0), (best_at + delay, 50.0)])));
    }
    Report::of_runs(&runs)
}

#[test]
fn a_few_milliseconds_are_no_difference_and_half_a_second_is_one() {
    let close = twins(0.008);
    assert_eq!(close.rows("Paired comparisons", &VERDICT)[1], "primal integral|inside|0|6|0|1.000000|no");
    assert_eq!(close.rows("Friedman's test", &["p"]), ["1.000000"; 2]);
    assert_eq!(close.rows("Best per instance", &["best configuration"]), ["inside, outside"; 6]);

    // Six wins of six have the chance 2 / 2^6.
    let apart = twins(0.5);
    assert_eq!(apart.rows("Paired comparisons", &VERDICT)[1], "primal integral|inside|6|0|0|0.031250|yes");
    assert_eq!(apart.rows("Conover's comparisons", &["p", "Holm's p"]), ["0.031250|0.031250"]);
    assert_eq!(apart.headers("Conover's comparisons")[4..], ["Holm's p", "differ at 5%"]);
}

#[test]
fn a_tiny_p_value_is_not_shown_as_zero() {
    let pair = |number: u32| {
        let instance = format!("i{number}");
        [ended_at(&instance, "good", 10.0), ended_at(&instance, "bad", f64::from(11 + number))]
    };
    let report = Report::of_runs(&(0..40).flat_map(pair).collect::<Vec<_>>());
    for title in ["Paired comparisons", "Friedman's test", "Conover's comparisons"] {
        assert_eq!(report.rows(title, &["p"]), ["<0.000001"; 2]);
    }
}

#[test]
fn under_a_work_limit_the_integral_is_over_work() {
    let limits = json!({"work_limit": 1000, "threads": 1});
    let counted = |name: &str, seconds: f64, work: u32| {
        let trace = json!([{"seconds": seconds, "work": work, "objective": 5}]);
        with(ended_at("a", name, 5.0), [("key.limits", limits.clone()), ("result.trace", trace)])
    };
    // An earlier release's run has no work in its trace. This one took 10 s, and had its plan after one.
    let uncounted = with(ended_at("a", "earlier", 5.0), [("key.limits", limits.clone())]);
    let report = Report::of_runs(&[counted("slow-machine", 9.0, 20), counted("fast-machine", 0.1, 250), uncounted]);
    assert_eq!(
        report.rows("Overall", &["primal integral, work", "normalised"]),
        ["20|0.0200", "250|0.2500", "100|0.1000"]
    );
    report.says("work was not counted in 1 run,");
}

#[test]
fn two_benches_under_a_work_limit_have_the_same_integrals() {
    let sandbox = Sandbox::new();
    let integrals = |folder: &str| {
        let bench = format!("bench tees.json --engines search,cp --seeds 2 --work-limit 60000 -o {folder}");
        Report::of(&sandbox, &bench).rows("Runs", &["primal integral, work"])
    };
    let first = integrals("first");
    assert_eq!(first, integrals("second"));
    assert!(first.iter().all(|work| (1..=60_000).contains(&work.parse::<u32>().unwrap())), "{first:?}");
}

#[test]
fn sitting_out_is_neither_a_failure_nor_a_gap() {
    let mut runs = Vec::new();
    for instance in ["a", "b", "c", "d"] {
        runs.push(ended_at(instance, "general", 100.0));
        runs.push(if instance == "d" { run(instance, "frail", &[]) } else { ended_at(instance, "frail", 100.0) });
        let skipped = [("result.state", json!("skipped")), ("result.message", json!("no budgets"))];
        runs.push(if instance == "a" {
            with(run(instance, "choosy", &[]), skipped)
        } else {
            ended_at(instance, "choosy", 100.0)
        });
    }
    let report = Report::of_runs(&runs);
    let summary = report.rows("Summary", &["configuration", "instances", "sat out", "failed on", "gap, %"]);
    assert_eq!(summary, ["general|4|0|0|0.00", "frail|4|0|1|25.00", "choosy|3|1|0|0.00"]);
    assert_eq!(
        report.rows("Objectives", &["frail", "choosy"]),
        ["100|sat out", "100|100", "100|100", "no plan|100", "33.33|0.00"]
    );
    assert_eq!(report.rows("Failed runs", &["configuration"]), ["frail"]);
    assert_eq!(report.rows("Sat out", &["instance", "configuration", "reason"]), ["a|choosy|no budgets"]);
    let pairs = report.rows("Paired comparisons", &["first", "second", "instances"]);
    assert!(
        pairs.contains(&"general|frail|4".to_owned()) && pairs.contains(&"general|choosy|3".to_owned()),
        "{pairs:?}"
    );
    report.says("It leaves out a, where not all took part");
}

#[test]
fn one_instance_is_tested_over_its_seeds() {
    let seeded = |name: &str, objectives: [f64; 5]| -> Vec<Value> {
        let run = |(seed, objective)| with(ended_at("a", name, objective), [("key.seed", json!(seed))]);
        (1..).zip(objectives).map(run).collect()
    };
    let runs = [seeded("x", [10.0, 11.0, 12.0, 13.0, 14.0]), seeded("y", [20.0; 5]), seeded("z", [20.0; 5])];
    let report = Report::of_runs(&runs.concat());
    assert_eq!(report.rows("Objectives", &["x", "y"]), ["12.0 ± 1.6|20.0"]);
    report.says("*12.0 ± 1.6 20.0 20.0");
    // Two of the 252 ways to part ten runs are as extreme, and there are three pairs.
    let tests = report.rows("Tests on each instance", &["first", "second", "effect", "p", "Holm's p", "differ"]);
    assert_eq!(
        tests[..3],
        ["x|y|1.00|0.007937|0.023810|yes", "x|z|1.00|0.007937|0.023810|yes", "y|z|0.50|1.000000|1.000000|no"]
    );
}

/// Instances with 1 to 24 stores, on which `small` wins where `small_wins` says, and `large` on the others.
fn tree_of(small_wins: fn(u32) -> bool) -> Report {
    let mut runs = Vec::new();
    for stores in 1..=24 {
        for name in ["small", "large"] {
            let objective = if small_wins(stores) == (name == "small") { 10.0 } else { 20.0 };
            let features = json!({"items": stores % 5, "stores": stores});
            runs.push(with(ended_at(&format!("i{stores}"), name, objective), [("key.instance.features", features)]));
        }
    }
    Report::of_runs(&runs)
}

#[test]
fn the_tree_finds_a_planted_rule_and_does_not_boast_of_chance() {
    let planted = tree_of(|stores| stores <= 12);
    let rules = planted.rows("Winners by features", &["if", "then", "instances", "it wins"]);
    assert_eq!(rules, ["stores is at most 12|small|12|12", "stores is above 12|large|12|12"]);
    assert_eq!(planted.rows("How well the features predict", &["tree is better"]), ["yes"]);

    let by_chance = tree_of(|stores| stores.wrapping_mul(2_654_435_761).count_ones().is_multiple_of(2));
    assert_ne!(by_chance.rows("How well the features predict", &["tree is better"]), ["yes"]);
    assert!(!twins(0.5).has("Winners by features"), "six instances are too few");
}

#[test]
fn an_engine_that_the_work_limit_stopped_beside_a_program_is_warned_of() {
    let report = |engine_seconds: f64, rival: fn(Value) -> Value| {
        let limited = |name, seconds: f64| {
            with(ended_at("a", name, 5.0), [("key.limits.work_limit", json!(1000)), ("result.seconds", json!(seconds))])
        };
        Report::of_runs(&[limited("ours", engine_seconds), rival(limited("slow", 6.0))])
    };
    report(1.0, as_program).says("WARNING: the comparison is UNEQUAL: the work limit stopped ours before");
    assert!(!report(10.0, as_program).printed.contains("WARNING"));
    assert!(!report(1.0, |engine| engine).printed.contains("WARNING"));
}

#[test]
fn a_lead_is_never_more_than_is_possible() {
    let pair = |(instance, objective)| [ended_at(instance, "good", 1.0), ended_at(instance, "bad", objective)];
    let report = Report::of_runs(&[("a", 20.0), ("b", 900.0), ("c", 1000.0)].map(pair).concat());
    let intervals = report.rows("Paired comparisons", &["interval"]);
    assert!(intervals[0].ends_with(", 100.00]"), "{intervals:?}");
}
