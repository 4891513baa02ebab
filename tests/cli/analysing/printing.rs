//! The main table and the figures, in each format.

use std::collections::BTreeSet;

use serde_json::json;

use super::made_up::{Report, ended_at, run, store, with};
use crate::sandbox::Sandbox;

/// Twelve methods on three instances. The first sits out and the second finds nothing, so some figures lack them.
fn dozen() -> Sandbox {
    let mut runs = Vec::new();
    for instance in ["a_1", "b&c", "d"] {
        runs.push(with(run(instance, "m0", &[]), [("result.state", json!("skipped"))]));
        runs.push(run(instance, "m1", &[]));
        runs.extend((2..12).map(|method| ended_at(instance, &format!("m{method}"), f64::from(998 + method))));
    }
    let sandbox = Sandbox::new();
    store(&sandbox, "made", &runs);
    sandbox
}

#[test]
fn the_main_table_comes_first_and_has_the_best_in_bold() {
    let sandbox = dozen();
    let report = Report::of(&sandbox, "analyse made --report a.md --report a.html --report a.xlsx --latex parts");
    assert_eq!(report.printed.lines().nth(2), Some("Objectives"));
    report.says("a_1 1000 sat out no plan *1000 1001");
    assert!(sandbox.read("a.md").contains(r"| a\_1 | 1000 | sat out | no plan | **1000** | 1001 |"));
    assert!(sandbox.read("a.html").contains("<b>1000</b>"));
    let fragment = sandbox.read("parts/objectives.tex");
    assert!(fragment.starts_with(r"\begin{table}") && fragment.contains(r"\label{tab:objectives}"), "{fragment}");
    assert!(fragment.contains(r"b\&c & 1000 & sat out & no plan & \textbf{1000} & 1001"), "{fragment}");
    assert!(sandbox.read("tables.csv").starts_with("By instance"), "scripts find the sheets where they were");
}

#[test]
fn each_method_has_a_style_of_its_own_and_keeps_it_in_every_figure() {
    let sandbox = dozen();
    sandbox.run("analyse made --latex parts").ok();
    let mut styles = BTreeSet::new();
    for figure in ["convergence", "performance-profile", "time-to-target"] {
        for plot in sandbox.read(&format!("parts/{figure}.tex")).split(r"\addplot[").skip(1) {
            let (style, _) = plot.split_once(", mark options").unwrap();
            let (_, legend) = plot.split_once(r"\addlegendentry{").unwrap();
            styles.insert((legend.split('}').next().unwrap().to_owned(), style.to_owned()));
        }
    }
    let looks_in_grey: BTreeSet<&str> = styles.iter().map(|(_, style)| style.split_once(',').unwrap().1).collect();
    assert_eq!((styles.len(), looks_in_grey.len()), (11, 11), "{styles:?}");
    assert!(styles.iter().all(|(name, style)| style.starts_with(&format!("prepack{},", &name[1..]))));
    let first_box = sandbox.read("parts/time-to-best.tex").split_once(r"\addplot[draw=").unwrap().1.to_owned();
    assert!(first_box.starts_with("prepack2,"), "{first_box}");
}

#[test]
fn a_table_too_wide_for_a_page_goes_on_in_another_panel() {
    let sandbox = Sandbox::new();
    let name = |number: u32| format!("a-method-with-a-long-name-{number}");
    store(&sandbox, "made", &[1, 2, 3, 4, 5].map(|number| ended_at("a", &name(number), f64::from(10 - number))));
    sandbox.run("analyse made --latex parts").ok();
    let fragment = sandbox.read("parts/objectives.tex");
    let (first, second) = fragment.split_once("Objectives, continued").unwrap();
    assert!(first.contains(r"a & 5 & 9 & 8 & 7 \\") && second.contains(r"a & 5 & 6 & \textbf{5} \\"), "{fragment}");
}

#[test]
fn the_main_table_has_one_number_of_decimals_and_no_star_for_a_lone_method() {
    let report = Report::of_runs(&[ended_at("a", "x", 578.6), ended_at("b", "x", 36.0), ended_at("c", "x", 0.0)]);
    assert_eq!(report.rows("Objectives", &["x"])[..3], ["578.60", "36.00", "0.00"]);
    assert!(!report.printed.contains('*'), "{}", report.printed);
}

#[test]
fn wide_tables_are_wrapped_or_split_for_a_paper() {
    let sandbox = dozen();
    sandbox.run("analyse made --latex parts").ok();
    assert!(sandbox.read("parts/summary.tex").contains(r"failed\\on"));
    let pairs = sandbox.read("parts/paired-comparisons.tex");
    assert!(pairs.contains(r"lead & interval \\") && pairs.contains("measure & first & second & effect"), "{pairs}");
}
