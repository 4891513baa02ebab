//! A selector's record on instances that it has not seen, in the terms of ASlib.

use std::collections::BTreeMap;
use std::path::Path;

use super::analysis::mean;
use super::recommend::allows;
use super::record::Configuration;
use super::selector::Selector;
use crate::error::{Error, Result};
use crate::planning::selection::examples::{Example, Predictor};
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

impl Selector {
    /// Scores its choices among `engines` on the results in these bench folders, without the instances that it knows.
    pub fn evaluate(&self, benches: &[impl AsRef<Path>], engines: &[String]) -> Result<Table> {
        let held_out = Self::train(benches)?;
        let trials = held_out.examples.iter().filter_map(|unseen| {
            let training = self.examples_of(unseen.problem);
            let is_new = training.iter().all(|seen| (&seen.name, &seen.features) != (&unseen.name, &unseen.features));
            is_new.then_some(Trial { unseen, training })
        });
        let nothing = "no instance there is both new to the selector and run with its engines";
        self.record("Mean score on held-out instances", trials.collect(), engines)?.ok_or(Error::input(nothing))
    }

    /// Scores its choices among `engines` on its own instances, each chosen for without any of the same `group`.
    pub fn cross_validate(&self, engines: &[String]) -> Result<Table> {
        let family = |example: &Example| example.group.clone().unwrap_or_else(|| example.name.clone());
        let trials = self.examples.iter().map(|unseen| {
            let others = self.examples_of(unseen.problem).into_iter().filter(|seen| family(seen) != family(unseen));
            Trial { unseen, training: others.collect() }
        });
        let nothing = "cross-validation needs two groups of instances that these engines ran on";
        self.record("Mean score by cross-validation", trials.collect(), engines)?.ok_or(Error::input(nothing))
    }

    fn record(&self, title: &str, trials: Vec<Trial<'_>>, engines: &[String]) -> Result<Option<Table>> {
        self.check_known(engines)?;
        let mut table = Table::new(title, HEADERS);
        for &kind in ProblemKind::ALL {
            let mut chosen = BTreeMap::<&str, usize>::new();
            let mut outcomes: Vec<(&Example, f64, f64)> = Vec::new();
            for Trial { unseen, training } in trials.iter().filter(|trial| trial.unseen.problem == kind) {
                let ran = |own: &Configuration| allows(engines, own) && unseen.scores.contains_key(&own.name);
                let ranking = self.rank(&Predictor::new(training, &unseen.features), &ran);
                let Some(&(choice, _)) = ranking.first() else { continue };
                let ideal = ranking.iter().map(|(own, _)| unseen.score(&own.name)).fold(f64::INFINITY, f64::min);
                outcomes.push((unseen, unseen.score(&choice.name), ideal));
                *chosen.entry(&choice.name).or_default() += 1;
            }
            // The single best is chosen with hindsight, which favours it.
            let total = |own: &Configuration| mean(outcomes.iter().map(|outcome| outcome.0.score(&own.name)));
            let singles = self.configurations.iter().filter(|own| allows(engines, own));
            let single = singles.filter_map(|own| Some((&own.name, total(own)?))).min_by(|a, b| a.1.total_cmp(&b.1));
            let Some((name, single)) = single else { continue };
            let own = mean(outcomes.iter().map(|outcome| outcome.1)).unwrap_or_default();
            let ideal = mean(outcomes.iter().map(|outcome| outcome.2)).unwrap_or_default();
            let chosen: Vec<String> = chosen.iter().map(|(name, count)| format!("{name} {count}")).collect();
            table.push(row![
                kind.name(),
                outcomes.len(),
                name,
                Cell::Rounded(single, 4),
                Cell::Rounded(own, 4),
                Cell::Rounded(ideal, 4),
                outcomes.iter().filter(|outcome| outcome.1 == outcome.2).count(),
                (single > ideal).then(|| Cell::Rounded(100.0 * (single - own) / (single - ideal), 0)),
                chosen.join(", ")
            ]);
        }
        Ok(Some(table).filter(|table| !table.rows.is_empty()))
    }
}
