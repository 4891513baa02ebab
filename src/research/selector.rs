//! A nearest-neighbour selector of methods.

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

impl Selector {
    /// The one that comes with the library.
    pub fn built_in() -> Result<Self> {
        json::parse(BUILT_IN).map_err(Error::failed)
    }

    /// Reads one that was saved as JSON.
    pub fn read(source: &Source) -> Result<Self> {
        json::read(source)
    }

    /// The contents of its JSON file.
    pub fn to_json(&self) -> Vec<u8> {
        json::to_bytes(self)
    }

    /// Learns from the results in these bench folders. Outside solvers are left out: they cannot be recommended by
    /// name.
    pub fn train(benches: &[impl AsRef<Path>]) -> Result<Self> {
        let short = |value: f64| format!("{value:.3e}").parse().unwrap_or(value);
        let (mut configurations, mut examples) = (Vec::new(), Vec::new());
        for folder in benches {
            let results = Results::read(folder.as_ref())?;
            let own = || {
                results.configurations.iter().enumerate().filter(|(_, configuration)| configuration.engine.is_some())
            };
            let fresh: Vec<Configuration> =
                own().map(|(_, own)| own.clone()).filter(|own| !configurations.contains(own)).collect();
            configurations.extend(fresh);
            for (instance, runs) in results.instances.iter().zip(&results.runs) {
                let proven = own().any(|(column, _)| runs[column].iter().any(has_proof));
                let ran = own()
                    .filter(|&(column, _)| runs[column].iter().all(|run| run.record.result.state != State::Skipped));
                let scores = ran.map(|(column, configuration)| {
                    Some((configuration.name.clone(), short(mean(runs[column].iter().map(|run| score(run, proven)))?)))
                });
                // An instance with runs missing is left out.
                examples.extend(scores.collect::<Option<_>>().map(|scores| Example {
                    name: instance.name.clone(),
                    group: instance.group.clone(),
                    problem: instance.problem,
                    features: instance.features.iter().map(|(name, &value)| (name.clone(), short(value))).collect(),
                    proven,
                    scores,
                }));
            }
        }
        Ok(Self { version: Version, configurations, examples })
    }

    pub(super) fn examples_of(&self, problem: ProblemKind) -> Vec<&Example> {
        self.examples.iter().filter(|example| example.problem == problem).collect()
    }

    /// The `allowed` configurations that the predictor knows, from best to worst.
    pub(super) fn rank<'a>(
        &self,
        predictor: &Predictor<'a>,
        allowed: &dyn Fn(&Configuration) -> bool,
    ) -> Vec<(&Configuration, Prediction<'a>)> {
        let predicted = self.configurations.iter().filter_map(|own| Some((own, predictor.predict(&own.name)?)));
        let mut ranking: Vec<_> = predicted.filter(|(own, _)| allowed(own)).collect();
        let margin = |own: &Configuration| if own.name == predictor.usual_best { 0.0 } else { MARGIN };
        ranking.sort_by(|a, b| (a.1.excess + margin(a.0)).total_cmp(&(b.1.excess + margin(b.0))));
        ranking.dedup_by(|a, b| a.0.name == b.0.name);
        ranking
    }
}

fn has_proof(run: &Run) -> bool {
    let result = &run.record.result;
    run.is_optimal && result.bound.map(|bound| bound.0) == run.objective()
}

/// As [`Example::scores`] has it.
fn score(run: &Run, is_proven: bool) -> f64 {
    match is_proven {
        true if has_proof(run) => (run.record.result.seconds / run.horizon.max(1e-9)).min(1.0),
        _ => f64::from(u8::from(is_proven)) + run.normalised_integral(),
    }
}
