//! The instances that a selector has learnt from, and what the nearest of them say of each configuration on another.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::family::interface::Racing;
use crate::schema::ProblemKind;

/// The selector that comes with the library.
pub(crate) const BUILT_IN: &str = include_str!("selector.json");

const NEIGHBOURS: usize = 7;

pub(crate) type Features = BTreeMap<String, f64>;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Example {
    pub name: String,
    /// Its family of instances, which cross-validation holds out together.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    pub problem: ProblemKind,
    pub features: Features,
    /// Whether some run proved the optimum.
    #[serde(default)]
    pub proven: bool,
    /// By configuration, and lower is better. If the instance was `proven`, it is the part of the time limit that a
    /// proof took, or without one 1 more than the normalised primal integral. Otherwise it is that integral. A
    /// configuration that sat out has none.
    pub scores: BTreeMap<String, f64>,
}

impl Example {
    /// Sitting out scores as a run without a plan.
    pub fn score(&self, configuration: &str) -> f64 {
        self.scores.get(configuration).copied().unwrap_or(if self.proven { 2.0 } else { 1.0 })
    }

    pub fn best_score(&self) -> f64 {
        self.scores.values().copied().fold(f64::INFINITY, f64::min)
    }
}

pub(crate) fn features_of(instance: &impl Racing) -> Features {
    instance.features().into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
}

/// What to expect of one configuration on an instance.
pub(crate) struct Prediction<'a> {
    /// How far its score was above the usual best configuration's, on average over the neighbours.
    pub excess: f64,
    pub neighbours: Vec<&'a Example>,
}

/// Some examples, as seen from one instance.
pub(crate) struct Predictor<'a> {
    /// Each example with the logarithms of its features, less the instance's.
    offsets: Vec<(&'a Example, Vec<f64>)>,
    /// The configuration with the least sum of scores.
    pub usual_best: &'a str,
}

impl<'a> Predictor<'a> {
    pub fn new(examples: &[&'a Example], features: &Features) -> Self {
        let log = |value: Option<&f64>| value.map_or(0.0, |value| value.max(0.0).ln_1p());
        let offsets = |example: &Example| {
            features.iter().map(|(name, own)| log(example.features.get(name)) - log(Some(own))).collect()
        };
        let names: BTreeSet<&String> = examples.iter().flat_map(|example| example.scores.keys()).collect();
        let totals =
            names.into_iter().map(|name| (name, examples.iter().map(|example| example.score(name)).sum::<f64>()));
        let usual_best = totals.min_by(|a, b| a.1.total_cmp(&b.1)).map_or("", |best| best.0);
        Self { offsets: examples.iter().map(|&example| (example, offsets(example))).collect(), usual_best }
    }

    /// Goes by the nearest examples that the configuration ran on; none if there are none.
    ///
    /// Whether an exact engine finishes turns on one or two features, which the others would drown. So each feature
    /// counts by the fourth power of its correlation with this configuration's excess.
    pub fn predict(&self, configuration: &str) -> Option<Prediction<'a>> {
        let ran: Vec<_> = self.offsets.iter().filter(|own| own.0.scores.contains_key(configuration)).collect();
        let excess = |example: &Example| example.score(configuration) - example.score(self.usual_best);
        let (excesses, excess_spread) = centred(ran.iter().map(|own| excess(own.0)).collect());
        let mut distances: Vec<(f64, &Example)> = ran.iter().map(|own| (0.0, own.0)).collect();
        for feature in 0..ran.first()?.1.len() {
            let (values, spread) = centred(ran.iter().map(|own| own.1[feature]).collect());
            if spread > 1e-9 {
                let covariance = values.iter().zip(&excesses).map(|(a, b)| a * b).sum::<f64>();
                let weight = (1e-9 + (covariance.powi(2) / (spread * excess_spread + 1e-18)).powi(2)) / spread;
                distances.iter_mut().zip(&ran).for_each(|(sum, own)| sum.0 += weight * own.1[feature].powi(2));
            }
        }
        distances.sort_by(|a, b| a.0.total_cmp(&b.0));
        let neighbours: Vec<&Example> = distances.into_iter().take(NEIGHBOURS).map(|own| own.1).collect();
        Some(Prediction {
            excess: neighbours.iter().map(|own| excess(own)).sum::<f64>() / neighbours.len() as f64,
            neighbours,
        })
    }
}

/// The values less their mean, and the sum of the squares of those.
fn centred(mut values: Vec<f64>) -> (Vec<f64>, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter_mut().for_each(|value| *value -= mean);
    let squares = values.iter().map(|value| value * value).sum();
    (values, squares)
}
