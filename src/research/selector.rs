//! A nearest-neighbour selector of methods.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::analysis::{Results, Run, mean};
use super::record::{Configuration, State};
use crate::error::{Error, Result};
use crate::io::json;
use crate::io::source::Source;
use crate::io::version::Version;
use crate::planning::selection::examples::{BUILT_IN, Example, Features, Prediction, Predictor, usual_best};
use crate::report::words::{counted, first_few};
use crate::schema::ProblemKind;

/// The usual best configuration gives way only to one that is better by more than the noise in the scores.
const MARGIN: f64 = 0.02;

/// Chooses a method for an instance: the one that did best on the most similar instances that it was trained on.
#[derive(Serialize, Deserialize)]
#[serde(expecting = "a selector")]
pub struct Selector {
    version: Version,
    pub(super) configurations: Vec<Configuration>,
    pub(super) examples: Vec<Example>,
    #[serde(skip)]
    notes: Vec<String>,
}

/// Some configurations, by how well they are predicted to do on an instance.
pub(super) struct Ranking<'a> {
    /// The one that the others are compared with.
    pub usual_best: &'a str,
    pub best_first: Vec<Ranked<'a>>,
}

pub(super) struct Ranked<'a> {
    pub name: &'a str,
    pub prediction: Prediction<'a>,
}

impl Selector {
    /// The selector that comes with the library.
    pub fn built_in() -> Result<Self> {
        json::parse(BUILT_IN).map_err(Error::failed)
    }

    /// Reads a selector that was saved as JSON.
    pub fn read(source: &Source) -> Result<Self> {
        json::read(source)
    }

    /// The contents of the selector's JSON file.
    pub fn to_json(&self) -> Vec<u8> {
        json::to_bytes(self)
    }

    /// Learns from the results in these bench folders. [`Selector::notes`] tells what it left out.
    pub fn train(benches: &[impl AsRef<Path>]) -> Result<Self> {
        let mut selector =
            Self { version: Version, configurations: Vec::new(), examples: Vec::new(), notes: Vec::new() };
        for folder in benches {
            selector.learn(&Results::read(folder.as_ref())?, folder.as_ref());
        }
        for Configuration { name, .. } in &selector.configurations {
            if !selector.examples.iter().any(|example| example.scores.contains_key(name)) {
                selector.notes.push(format!("{name} ran on none of the training instances, so nothing is known of it"));
            }
        }
        Ok(selector)
    }

    /// What was left out or assumed in training it. Show these to the user. A selector's file does not keep them.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Adds the results of the bench in `folder`.
    fn learn(&mut self, results: &Results, folder: &Path) {
        let mut notes = Vec::new();
        for configuration in &results.configurations {
            if self.configurations.contains(configuration) {
                continue;
            }
            let name = &configuration.name;
            if results.instances.iter().any(|instance| self.knows(instance.problem, name)) {
                notes.push(format!("{name} has other settings than in an earlier bench, and both count as one method"));
            }
            self.configurations.push(configuration.clone());
        }
        let mut unfinished = Vec::new();
        for (index, instance) in results.instances.iter().enumerate() {
            match example(results, index) {
                Some(example) => self.examples.push(example),
                None => unfinished.push(instance.name.clone()),
            }
        }
        if results.missing > 0 {
            notes.push(format!("it still lacks {}", counted(results.missing, "runs")));
        }
        if !unfinished.is_empty() {
            notes.push(format!("left out {}, since some method has no run there", first_few(&unfinished)));
        }
        self.notes.extend(notes.iter().map(|note| format!("{}: {note}", folder.display())));
    }

    pub(super) fn examples_of(&self, problem: ProblemKind) -> Vec<&Example> {
        self.examples.iter().filter(|example| example.problem == problem).collect()
    }

    /// Whether the configuration of this name ran on some training instance of the family.
    pub(super) fn knows(&self, problem: ProblemKind, name: &str) -> bool {
        self.examples.iter().any(|example| example.problem == problem && example.scores.contains_key(name))
    }

    /// The names of the family's configurations that a user's `name` stands for: itself if it is known, and otherwise
    /// every configuration of the engine of that name. Without a name it is all of them.
    pub(super) fn names_for(&self, problem: ProblemKind, name: Option<&str>) -> Vec<&str> {
        let is_exact = name.is_some_and(|name| self.knows(problem, name));
        let mut names = Vec::new();
        for configuration in &self.configurations {
            let key = if is_exact { Some(configuration.name.as_str()) } else { configuration.engine.as_deref() };
            let is_named = name.is_none() || key == name;
            if is_named && self.knows(problem, &configuration.name) && !names.contains(&configuration.name.as_str()) {
                names.push(configuration.name.as_str());
            }
        }
        names
    }

    /// Ranks the configurations of these `names` among themselves, for an instance with these `features`. Each is
    /// compared with the usual best of them, on the `examples` that both ran on. One with no such example is left out.
    pub(super) fn rank<'a>(examples: &[&'a Example], features: &Features, names: &[&'a str]) -> Option<Ranking<'a>> {
        let has_run = |name: &&str| examples.iter().any(|example| example.scores.contains_key(*name));
        let usual_best = usual_best(examples, names.iter().copied().filter(has_run))?;
        let mut shared = examples.to_vec();
        shared.retain(|example| example.scores.contains_key(usual_best));
        let predictor = Predictor::against(usual_best, &shared, features);
        let mut best_first: Vec<Ranked<'a>> =
            names.iter().filter_map(|&name| Some(Ranked { name, prediction: predictor.predict(name)? })).collect();
        let handicapped_score = |ranked: &Ranked<'_>| {
            let margin = if ranked.name == usual_best { 0.0 } else { MARGIN };
            ranked.prediction.excess + margin
        };
        best_first.sort_by(|a, b| handicapped_score(a).total_cmp(&handicapped_score(b)));
        Some(Ranking { usual_best, best_first })
    }
}

/// What one instance of a bench teaches: the mean score of each method that supports it. None if runs are missing.
fn example(results: &Results, index: usize) -> Option<Example> {
    let instance = &results.instances[index];
    let proven = results.runs[index].iter().flatten().any(has_proof);
    let mut scores = BTreeMap::new();
    for (configuration, runs) in results.configurations.iter().zip(&results.runs[index]) {
        if runs.is_empty() {
            return None;
        }
        if runs.iter().all(|run| run.record.result.state != State::Skipped) {
            let mean_score = mean(runs.iter().map(|run| score(run, proven)))?;
            scores.insert(configuration.name.clone(), four_digits(mean_score));
        }
    }
    Some(Example {
        name: instance.name.clone(),
        group: instance.group.clone(),
        problem: instance.problem,
        features: instance.features.iter().map(|(name, &value)| (name.clone(), four_digits(value))).collect(),
        proven,
        scores,
    })
}

/// Rounds to four significant digits, which keeps a selector's file small.
fn four_digits(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}

/// Whether the run itself proved its plan optimal.
fn has_proof(run: &Run) -> bool {
    run.is_optimal && run.record.result.bound.map(|bound| bound.0) == run.objective()
}

/// A run's score; lower is better.
///
/// If no engine proved the instance, it is the normalised primal integral. If one did, it is the part of the time
/// limit that this run's proof took, or without a proof 1 more than the integral.
fn score(run: &Run, is_instance_proven: bool) -> f64 {
    if is_instance_proven && has_proof(run) {
        return (run.record.result.seconds / run.horizon.max(1e-9)).min(1.0);
    }
    let penalty = if is_instance_proven { 1.0 } else { 0.0 };
    penalty + run.normalised_integral()
}
