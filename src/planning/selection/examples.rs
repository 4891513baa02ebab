//! The instances that a selector has learnt from, and what the nearest of them say of each configuration on another.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::family::interface::Racing;
use crate::schema::ProblemKind;

/// The selector that comes with the library.
pub(crate) const BUILT_IN: &str = include_str!("selector.json");

/// The number of nearest examples that a prediction goes by.
const NEIGHBOURS: usize = 7;

pub(crate) type Features = BTreeMap<String, f64>;

/// An instance that the selector has learnt from, with how each configuration did on it.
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
    /// A configuration's score. One that sat out scores as a run without a plan does.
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

/// Predicts how each configuration does on one instance, from its nearest neighbours among some examples.
pub(crate) struct Predictor<'a> {
    examples: Vec<PlacedExample<'a>>,
    /// The configuration that the others are compared with.
    usual_best: &'a str,
}

/// An example, and where it lies from the instance.
struct PlacedExample<'a> {
    example: &'a Example,
    /// For each feature, the logarithm of the example's value less that of the instance's.
    offsets: Vec<f64>,
}

impl<'a> Predictor<'a> {
    /// Compares each configuration with the usual best of all.
    pub fn new(examples: &[&'a Example], features: &Features) -> Self {
        let names = examples.iter().flat_map(|example| example.scores.keys()).map(String::as_str);
        Self::against(usual_best(examples, names).unwrap_or_default(), examples, features)
    }

    /// Compares each configuration with this one.
    pub fn against(usual_best: &'a str, examples: &[&'a Example], features: &Features) -> Self {
        let log = |value: f64| value.max(0.0).ln_1p();
        let place = |&example: &&'a Example| {
            let offset =
                |(name, &value): (&String, &f64)| example.features.get(name).copied().map_or(0.0, log) - log(value);
            PlacedExample { example, offsets: features.iter().map(offset).collect() }
        };
        Self { examples: examples.iter().map(place).collect(), usual_best }
    }

    /// Goes by the nearest examples that the configuration ran on. Returns `None` if it ran on none.
    pub fn predict(&self, configuration: &str) -> Option<Prediction<'a>> {
        let ran_on: Vec<&PlacedExample<'a>> =
            self.examples.iter().filter(|placed| placed.example.scores.contains_key(configuration)).collect();
        if ran_on.is_empty() {
            return None;
        }
        let excess = |example: &Example| example.score(configuration) - example.score(self.usual_best);
        let excesses = Deviations::of(ran_on.iter().map(|placed| excess(placed.example)).collect());
        let distances = squared_distances(&ran_on, &excesses);

        let mut nearest_first: Vec<usize> = (0..ran_on.len()).collect();
        nearest_first.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
        let neighbours: Vec<&Example> =
            nearest_first.into_iter().take(NEIGHBOURS).map(|index| ran_on[index].example).collect();
        let total_excess: f64 = neighbours.iter().map(|neighbour| excess(neighbour)).sum();
        Some(Prediction { excess: total_excess / neighbours.len() as f64, neighbours })
    }
}

/// The one of these configurations with the least sum of scores over the examples.
pub(crate) fn usual_best<'a>(examples: &[&Example], names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let names: BTreeSet<&str> = names.collect();
    let total_score = |name: &str| examples.iter().map(|example| example.score(name)).sum::<f64>();
    let totals = names.into_iter().map(|name| (name, total_score(name)));
    totals.min_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(name, _)| name)
}

/// How far each example is from the instance. There must be at least one, and an excess for each.
///
/// Whether an exact engine finishes turns on one or two features, which the others would drown. So each feature counts
/// by the fourth power of its correlation with the configuration's `excesses`.
fn squared_distances(examples: &[&PlacedExample<'_>], excesses: &Deviations) -> Vec<f64> {
    let mut distances = vec![0.0; examples.len()];
    for feature in 0..examples[0].offsets.len() {
        let offsets = Deviations::of(examples.iter().map(|placed| placed.offsets[feature]).collect());
        // A feature that is the same in all examples cannot tell them apart.
        if offsets.sum_of_squares > 1e-9 {
            // The small constant leaves the features equal weights if none correlates.
            let weight = (1e-9 + offsets.squared_correlation(excesses).powi(2)) / offsets.sum_of_squares;
            for (distance, placed) in distances.iter_mut().zip(examples) {
                *distance += weight * placed.offsets[feature].powi(2);
            }
        }
    }
    distances
}

/// Some values, each less their mean.
struct Deviations {
    values: Vec<f64>,
    sum_of_squares: f64,
}

impl Deviations {
    fn of(mut values: Vec<f64>) -> Self {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        for value in &mut values {
            *value -= mean;
        }
        let sum_of_squares = values.iter().map(|value| value * value).sum();
        Self { values, sum_of_squares }
    }

    /// The square of Pearson's correlation, which is 0 if either does not vary.
    fn squared_correlation(&self, other: &Self) -> f64 {
        let sum_of_products: f64 = self.values.iter().zip(&other.values).map(|(a, b)| a * b).sum();
        sum_of_products.powi(2) / (self.sum_of_squares * other.sum_of_squares + 1e-18)
    }
}
