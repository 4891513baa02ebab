//! The tables of Friedman's test of all configurations at once, and of Conover's comparisons after it.

use super::pairs::pairs_of;
use crate::report::table::{Cell, Table, row};
use crate::report::words::first_few;
use crate::research::analysis::results::Results;
use crate::research::analysis::score::{FINAL_GAP, PRIMAL_INTEGRAL, Score, ranks};
use crate::research::analysis::section::{
    Prominence, SIGNIFICANCE, Section, p_value_cell, table_with_figures, yes_or_no,
};
use crate::research::analysis::statistics::{Friedman, holm};

/// The instances are the blocks, and a configuration's value in a block is its mean over the seeds.
pub(super) fn sections(results: &Results) -> [Section; 3] {
    let test_headers = ["measure", "instances", "statistic", "p", "differences at 5%"];
    let mut tests = table_with_figures("Friedman's test", &test_headers, &["p"]);
    let mut mean_ranks = Table::new("Mean ranks", ["measure", "configuration", "mean rank"]);
    let pair_headers = ["measure", "better", "worse", "p", "Holm's p", "differ at 5%"];
    let mut comparisons = table_with_figures("Conover's comparisons", &pair_headers, &["p", "Holm's p"]);

    let contestants = results.contestants();
    let shared = results.shared_instances(&contestants);
    let name = |treatment: usize| results.name(contestants[treatment]);
    for measure in [FINAL_GAP, PRIMAL_INTEGRAL] {
        let block = |&instance: &usize| {
            let means = contestants.iter().filter_map(|&other| results.mean_score(instance, other, measure));
            ranks(&means.collect::<Vec<Score>>())
        };
        let Some(test) = Friedman::test(&shared.iter().map(block).collect::<Vec<_>>()) else { continue };
        let is_significant = test.p_value < SIGNIFICANCE;
        let statistic = Cell::Rounded(test.statistic, 3);
        tests.push(row![measure.name, shared.len(), statistic, p_value_cell(test.p_value), yes_or_no(is_significant)]);

        let mut best_first: Vec<usize> = (0..contestants.len()).collect();
        best_first.sort_by(|&a, &b| test.mean_ranks[a].total_cmp(&test.mean_ranks[b]));
        for &treatment in &best_first {
            mean_ranks.push(row![measure.name, name(treatment), Cell::Rounded(test.mean_ranks[treatment], 2)]);
        }
        if !is_significant {
            continue;
        }
        let pairs = pairs_of(&best_first);
        let p_values: Vec<f64> = pairs.iter().map(|&(better, worse)| test.conover(better, worse)).collect();
        for (index, adjusted) in holm(&p_values).into_iter().enumerate() {
            let (better, worse) = pairs[index];
            comparisons.push(row![
                measure.name,
                name(better),
                name(worse),
                p_value_cell(p_values[index]),
                p_value_cell(adjusted),
                yes_or_no(adjusted < SIGNIFICANCE),
            ]);
        }
    }
    [
        Section::new(
            Prominence::Main,
            tests,
            format!("Whether any configurations differ. {}", basis(results, &shared)),
        ),
        Section::new(Prominence::Detail, mean_ranks, "The ranks in Friedman's test. The best is 1."),
        Section::new(
            Prominence::Detail,
            comparisons,
            "Pairs by their ranks in Friedman's test. They differ by Holm's p.",
        ),
    ]
}

/// Says on which instances the test rests.
fn basis(results: &Results, shared: &[usize]) -> String {
    let (included, left_out): (Vec<usize>, Vec<usize>) =
        (0..results.instances.len()).partition(|instance| shared.contains(instance));
    let names = |instances: &[usize]| {
        first_few(&instances.iter().map(|&instance| results.instances[instance].name.clone()).collect::<Vec<_>>())
    };
    if left_out.is_empty() {
        "It rests on every instance.".to_owned()
    } else if left_out.len() <= included.len() {
        format!("It leaves out {}, where not all took part.", names(&left_out))
    } else {
        format!("It rests only on {}, where all took part.", names(&included))
    }
}
