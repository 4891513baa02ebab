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
use crate::planning::selection::examples::{BUILT_IN, Example, Prediction, Predictor};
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
}

/// A configuration in a ranking, with how well it is predicted to do.
pub(super) struct Ranked<'selector, 'examples> {
    pub configuration: &'selector Configuration,
    pub prediction: Prediction<'examples>,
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

    /// Learns from the results in these bench folders. Outside solvers are left out: they cannot be recommended by
    /// name.
    pub fn train(benches: &[impl AsRef<Path>]) -> Result<Self> {
        let mut configurations = Vec::new();
        let mut examples = Vec::new();
        for folder in benches {
            let results = Results::read(folder.as_ref())?;
            for configuration in &results.configurations {
                if configuration.engine.is_some() && !configurations.contains(configuration) {
                    configurations.push(configuration.clone());
                }
            }
            examples.extend((0..results.instances.len()).filter_map(|instance| example(&results, instance)));
        }
        Ok(Self { version: Version, configurations, examples })
    }

    pub(super) fn examples_of(&self, problem: ProblemKind) -> Vec<&Example> {
        self.examples.iter().filter(|example| example.problem == problem).collect()
    }

    /// The allowed configurations that the predictor knows, from best to worst.
    pub(super) fn rank<'a>(
        &self,
        predictor: &Predictor<'a>,
        is_allowed: &dyn Fn(&Configuration) -> bool,
    ) -> Vec<Ranked<'_, 'a>> {
        let mut ranking = Vec::new();
        for configuration in &self.configurations {
            if let Some(prediction) = predictor.predict(&configuration.name)
                && is_allowed(configuration)
            {
                ranking.push(Ranked { configuration, prediction });
            }
        }
        let handicapped_score = |ranked: &Ranked<'_, '_>| {
            let margin = if ranked.configuration.name == predictor.usual_best { 0.0 } else { MARGIN };
            ranked.prediction.excess + margin
        };
        ranking.sort_by(|a, b| handicapped_score(a).total_cmp(&handicapped_score(b)));
        ranking.dedup_by(|a, b| a.configuration.name == b.configuration.name);
        ranking
    }
}

/// What one instance of a bench teaches: the mean score of each engine that supports it. None if runs are missing.
fn example(results: &Results, index: usize) -> Option<Example> {
    let instance = &results.instances[index];
    let runs_by_engine = || {
        results
            .configurations
            .iter()
            .zip(&results.runs[index])
            .filter(|(configuration, _)| configuration.engine.is_some())
    };
    let proven = runs_by_engine().any(|(_, runs)| runs.iter().any(has_proof));
    let mut scores = BTreeMap::new();
    for (configuration, runs) in runs_by_engine() {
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
