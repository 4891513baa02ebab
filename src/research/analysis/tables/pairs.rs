//! Compares configurations two at a time: over the instances, and on each instance over the seeds.

use std::cmp::Reverse;

use crate::report::table::{Cell, row};
use crate::research::analysis::results::Results;
use crate::research::analysis::score::{FINAL_GAP, Measure, PRIMAL_INTEGRAL, Score, ranks};
use crate::research::analysis::section::{
    Prominence, SIGNIFICANCE, Section, interval_cell, p_value_cell, rounded, table_with_figures, yes_or_no,
};
use crate::research::analysis::statistics::{RankTest, holm, interval, mann_whitney, mean, wilcoxon};

/// Among more configurations than this, only the leader is compared with the others.
const MOST_FOR_ALL_PAIRS: usize = 20;

/// The pairs to compare among configurations that are in order from the best.
pub(super) fn pairs_of(best_first: &[usize]) -> Vec<(usize, usize)> {
    let leaders = if best_first.len() > MOST_FOR_ALL_PAIRS { 1 } else { best_first.len() };
    let mut pairs = Vec::new();
    for (position, &first) in best_first.iter().enumerate().take(leaders) {
        pairs.extend(best_first[position + 1..].iter().map(|&second| (first, second)));
    }
    pairs
}

/// The scores of two configurations, side by side.
pub(super) struct Paired {
    pub first: Vec<Score>,
    pub second: Vec<Score>,
}

impl Paired {
    /// The means of two configurations on each of some instances that both took part in.
    pub fn by_instance(results: &Results, shared: &[usize], first: usize, second: usize, measure: Measure) -> Self {
        let means = |configuration: usize| {
            shared.iter().filter_map(|&instance| results.mean_score(instance, configuration, measure)).collect()
        };
        Self { first: means(first), second: means(second) }
    }

    /// The scores of two configurations on one instance, for each seed that both ran with.
    pub fn by_seed(results: &Results, instance: usize, first: usize, second: usize, measure: Measure) -> Self {
        let mut paired = Self { first: Vec::new(), second: Vec::new() };
        for run in results.entered(instance, first) {
            let seed = run.record.key.seed;
            if let Some(rival) = results.entered(instance, second).find(|rival| rival.record.key.seed == seed) {
                paired.first.push((measure.score)(run));
                paired.second.push((measure.score)(rival));
            }
        }
        paired
    }

    /// By how much the first is better in each pair. A lead that noise could explain is 0.
    pub fn leads(&self) -> Vec<f64> {
        self.first.iter().zip(&self.second).map(|(&first, second)| second.minus(first)).collect()
    }

    /// The confidence interval of the mean lead, cut to what is possible. A score is at most 100%, and below 0 only if
    /// a record was beaten.
    pub fn interval(&self) -> Option<[f64; 2]> {
        let has_negative = self.first.iter().chain(&self.second).any(|score| score.value < 0.0);
        let greatest = if has_negative { 200.0 } else { 100.0 };
        Some(interval(&self.leads())?.map(|end| end.clamp(-greatest, greatest)))
    }
}

/// A row of a table that still lacks the cells which depend on the other tests of its family.
struct Tested {
    cells: Vec<Cell>,
    p_value: f64,
}

/// Completes the rows of a family of tests with the p-value, Holm's, and whether that is significant.
fn corrected(family: Vec<Tested>) -> Vec<Vec<Cell>> {
    let adjusted = holm(&family.iter().map(|test| test.p_value).collect::<Vec<_>>());
    let complete = |(Tested { cells, p_value }, adjusted): (Tested, f64)| {
        [cells, row![p_value_cell(p_value), p_value_cell(adjusted), yes_or_no(adjusted < SIGNIFICANCE)]].concat()
    };
    family.into_iter().zip(adjusted).map(complete).collect()
}

/// Wilcoxon's test of each pair, on the instances that both took part in.
pub(super) fn over_instances(results: &Results) -> Section {
    let headers = [
        "measure",
        "first",
        "second",
        "instances",
        "won",
        "tied",
        "lost",
        "lead",
        "interval",
        "effect",
        "p",
        "Holm's p",
        "differ",
    ];
    let mut table = table_with_figures("Paired comparisons", &headers, &["interval", "p", "Holm's p"]);
    let order = by_wins(results);
    let mut rows = Vec::new();
    for measure in [FINAL_GAP, PRIMAL_INTEGRAL] {
        let mut family = Vec::new();
        let mut positions = Vec::new();
        for (position, (first, second)) in pairs_of(&order).into_iter().enumerate() {
            let shared = results.shared_instances(&[first, second]);
            let paired = Paired::by_instance(results, &shared, first, second, measure);
            let leads = paired.leads();
            if leads.len() < 2 {
                continue;
            }
            let RankTest { p_value, effect } = wilcoxon(&leads);
            let count = |holds: fn(&&f64) -> bool| leads.iter().filter(holds).count();
            let cells = row![
                measure.name,
                results.name(first),
                results.name(second),
                leads.len(),
                count(|&&lead| lead > 0.0),
                count(|&&lead| lead == 0.0),
                count(|&&lead| lead < 0.0),
                rounded(mean(leads.iter().copied()), 2),
                interval_cell(paired.interval(), 2),
                rounded(effect, 2),
            ];
            family.push(Tested { cells, p_value });
            positions.push(position);
        }
        rows.extend(positions.into_iter().zip(corrected(family)));
    }
    // The leader's pairs come first in both measures, since a terminal shows only the first rows.
    rows.sort_by_key(|&(position, _)| position);
    rows.into_iter().for_each(|(_, cells)| table.push(cells));
    let caption = "Wilcoxon's signed-rank test, on the instances that both took part in. The lead is the first's mean \
        advantage in percentage points, with its 95% interval, and the effect is the rank-biserial correlation. What the \
        clock's noise could explain is a tie. Two differ if Holm's p, corrected over the pairs of a measure, is below 5%.";
    Section::new(Prominence::Abridged, table, caption).split_on_paper(3, "effect")
}

/// The contestants, from the one that wins the most instances.
fn by_wins(results: &Results) -> Vec<usize> {
    let mut order = results.contestants();
    let mut wins = vec![0; results.configurations.len()];
    for instance in 0..results.instances.len() {
        for winner in results.winners(instance, &order) {
            wins[winner] += 1;
        }
    }
    order.sort_by_key(|&configuration| Reverse(wins[configuration]));
    order
}

/// Mann and Whitney's test on each instance, of configurations that ran with two seeds or more.
pub(super) fn on_each_instance(results: &Results) -> Section {
    let headers = ["instance", "measure", "first", "second", "runs", "lead", "effect", "p", "Holm's p", "differ"];
    let mut table = table_with_figures("Tests on each instance", &headers, &["p", "Holm's p"]);
    let is_alone = results.instances.len() == 1;
    for instance in 0..results.instances.len() {
        for measure in [FINAL_GAP, PRIMAL_INTEGRAL] {
            let mut best_first = results.contestants();
            best_first.retain(|&configuration| results.entered(instance, configuration).count() > 1);
            let value =
                |configuration| results.mean_score(instance, configuration, measure).map_or(0.0, |mean| mean.value);
            best_first.sort_by(|&a, &b| value(a).total_cmp(&value(b)));
            let family = pairs_of(&best_first).into_iter().map(|pair| test_seeds(results, instance, pair, measure));
            // The leader is known only afterwards, so its pairs are corrected as some among all.
            let shown = if is_alone { usize::MAX } else { best_first.len().saturating_sub(1) };
            corrected(family.collect()).into_iter().take(shown).for_each(|cells| table.push(cells));
        }
    }
    let mut caption =
        "Mann and Whitney's test over the seeds. The effect is Vargha and Delaney's A: the chance that a \
        run of the first beats one of the second. Holm's p is corrected over the pairs of an instance and measure."
            .to_owned();
    if !is_alone {
        caption += " Only the pairs with each instance's leader are listed.";
    }
    Section::new(if is_alone { Prominence::Abridged } else { Prominence::Detail }, table, caption)
}

fn test_seeds(results: &Results, instance: usize, (first, second): (usize, usize), measure: Measure) -> Tested {
    let first_scores = results.scores(instance, first, measure);
    let second_scores = results.scores(instance, second, measure);
    let lead = Score::mean(&second_scores).zip(Score::mean(&first_scores)).map(|(second, first)| second.minus(first));
    let pooled = [first_scores.as_slice(), second_scores.as_slice()].concat();
    let RankTest { p_value, effect } = mann_whitney(&ranks(&pooled), first_scores.len());
    let cells = row![
        &results.instances[instance].name,
        measure.name,
        results.name(first),
        results.name(second),
        pooled.len(),
        rounded(lead, 2),
        rounded(effect, 2),
    ];
    Tested { cells, p_value }
}
