//! Scores a selector on instances that it has not seen, in the terms of ASlib: against the single best
//! configuration, and against the best for each instance (the virtual best solver).

use std::collections::BTreeMap;
use std::path::Path;

use super::analysis::mean;
use super::selector::Selector;
use crate::error::{Error, Result};
use crate::planning::selection::examples::Example;
use crate::report::table::{Cell, Table, row};
use crate::schema::ProblemKind;

const HEADERS: [&str; 9] = [
    "family",
    "instances",
    "single best",
    "its score",
    "selector's score",
    "per-instance best",
    "selector right",
    "gap closed, %",
    "chosen",
];

/// An unseen instance, and what the selector may learn from before it chooses.
struct Trial<'a> {
    unseen: &'a Example,
    training: Vec<&'a Example>,
}

/// What the selector chose in a trial, and how that did.
struct Decision<'a> {
    unseen: &'a Example,
    chosen: &'a str,
    score: f64,
    /// The score of the best configuration that it could have chosen.
    best_score: f64,
}

/// The configuration with the best mean score over all trials.
struct SingleBest<'a> {
    name: &'a str,
    score: f64,
}

impl Selector {
    /// Scores its choices among `engines` on the results in these bench folders, without the instances that it knows.
    pub fn evaluate(&self, benches: &[impl AsRef<Path>], engines: &[String]) -> Result<Table> {
        let held_out = Self::train(benches)?;
        let mut trials = Vec::new();
        for unseen in &held_out.examples {
            let training = self.examples_of(unseen.problem);
            if !training.iter().any(|seen| seen.name == unseen.name && seen.features == unseen.features) {
                trials.push(Trial { unseen, training });
            }
        }
        self.score_table("Mean score on held-out instances", &trials, engines)?
            .ok_or_else(|| Error::input("no instance there is both new to the selector and run with its engines"))
    }

    /// Scores its choices among `engines` on the instances that it was trained on, leaving out one `group` at a time.
    pub fn cross_validate(&self, engines: &[String]) -> Result<Table> {
        let mut trials = Vec::new();
        for unseen in &self.examples {
            let mut training = self.examples_of(unseen.problem);
            training.retain(|seen| group_of(seen) != group_of(unseen));
            trials.push(Trial { unseen, training });
        }
        self.score_table("Mean score by cross-validation", &trials, engines)?
            .ok_or_else(|| Error::input("cross-validation needs two groups of instances that these engines ran on"))
    }

    /// A table with a row for each problem family. None if no trial had a configuration to choose.
    fn score_table(&self, title: &str, trials: &[Trial<'_>], engines: &[String]) -> Result<Option<Table>> {
        for name in engines {
            if ProblemKind::ALL.iter().all(|&kind| self.names_for(kind, Some(name)).is_empty()) {
                return Err(Error::input(format!("the selector knows no engine or configuration `{name}`")));
            }
        }
        let mut table = Table::new(title, HEADERS);
        for &kind in ProblemKind::ALL {
            let mut names = self.names_for(kind, None);
            if !engines.is_empty() {
                names.retain(|name| engines.iter().any(|given| self.names_for(kind, Some(given)).contains(name)));
            }
            let of_family = trials.iter().filter(|trial| trial.unseen.problem == kind);
            let decisions: Vec<Decision<'_>> = of_family.filter_map(|trial| decide(trial, &names)).collect();
            if let Some(single_best) = single_best(&decisions, &names) {
                table.push(family_row(kind, &decisions, &single_best));
            }
        }
        Ok(if table.rows.is_empty() { None } else { Some(table) })
    }
}

/// Chooses among the configurations of these `names` that ran on the trial's instance, if there are any.
fn decide<'a>(trial: &Trial<'a>, names: &[&'a str]) -> Option<Decision<'a>> {
    let unseen = trial.unseen;
    let mut candidates = names.to_vec();
    candidates.retain(|&name| unseen.scores.contains_key(name));
    let chosen = Selector::rank(&trial.training, &unseen.features, &candidates)?.best_first.first()?.name;
    let best_score = candidates.iter().map(|name| unseen.score(name)).fold(f64::INFINITY, f64::min);
    Some(Decision { unseen, chosen, score: unseen.score(chosen), best_score })
}

/// The single best is chosen with hindsight, which favours it over the selector.
fn single_best<'a>(decisions: &[Decision<'_>], names: &[&'a str]) -> Option<SingleBest<'a>> {
    let scored = names.iter().filter_map(|&name| {
        let score = mean(decisions.iter().map(|decision| decision.unseen.score(name)))?;
        Some(SingleBest { name, score })
    });
    scored.min_by(|a, b| a.score.total_cmp(&b.score))
}

/// An instance without a group is a group by itself.
fn group_of(example: &Example) -> &str {
    example.group.as_deref().unwrap_or(&example.name)
}

/// The cells under [`HEADERS`] for one problem family.
fn family_row(kind: ProblemKind, decisions: &[Decision<'_>], single_best: &SingleBest<'_>) -> Vec<Cell> {
    let selector_score = mean(decisions.iter().map(|decision| decision.score)).unwrap_or_default();
    let best_score = mean(decisions.iter().map(|decision| decision.best_score)).unwrap_or_default();
    let gap_closed = if single_best.score > best_score {
        Cell::Rounded(100.0 * (single_best.score - selector_score) / (single_best.score - best_score), 0)
    } else {
        Cell::Empty
    };
    let mut times_chosen = BTreeMap::<&str, usize>::new();
    for decision in decisions {
        *times_chosen.entry(decision.chosen).or_default() += 1;
    }
    let choices: Vec<String> = times_chosen.iter().map(|(name, count)| format!("{name} {count}")).collect();
    row![
        kind.name(),
        decisions.len(),
        single_best.name,
        Cell::Rounded(single_best.score, 4),
        Cell::Rounded(selector_score, 4),
        Cell::Rounded(best_score, 4),
        decisions.iter().filter(|decision| decision.score == decision.best_score).count(),
        gap_closed,
        choices.join(", ")
    ]
}
