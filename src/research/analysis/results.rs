//! A bench's runs, each measured against the best on its instance.

use std::path::Path;

use prepack_race::{Problem, Sense};

use super::statistics::mean;
use crate::error::Result;
use crate::family::dispatch::with_family;
use crate::research::record::{Configuration, InstanceInfo, Record, Store};

/// A run, measured against the best that any run did on its instance.
pub(crate) struct Run {
    pub record: Record,
    /// The primal gap from each time on. It is 1 before the first.
    gaps: Vec<(f64, f64)>,
    /// The time up to which the gap is integrated.
    pub horizon: f64,
    pub is_optimal: bool,
}

/// Fischetti et al.'s (21), with the best known objective for the optimum.
fn primal_gap(objective: f64, best: f64) -> f64 {
    if objective == best { 0.0 } else { ((objective - best).abs() / objective.abs().max(best.abs())).min(1.0) }
}

impl Run {
    pub fn objective(&self) -> Option<f64> {
        self.record.result.objective.map(|objective| objective.0)
    }

    pub fn gap(&self) -> f64 {
        self.gaps.last().map_or(1.0, |last| last.1)
    }

    pub fn gap_at(&self, seconds: f64) -> f64 {
        self.gaps.iter().rfind(|step| step.0 <= seconds).map_or(1.0, |step| step.1)
    }

    /// When the gap first fell to `gap` or below.
    pub fn seconds_to(&self, gap: f64) -> Option<f64> {
        self.gaps.iter().find(|step| step.1 <= gap).map(|step| step.0)
    }

    /// In seconds.
    pub fn integral(&self) -> f64 {
        let steps = std::iter::once((0.0, 1.0)).chain(self.gaps.iter().copied());
        let ends = self.gaps.iter().map(|step| step.0).chain([self.horizon]);
        steps.zip(ends).map(|((start, gap), end)| gap * (end.min(self.horizon) - start).max(0.0)).sum()
    }

    /// From 0 to 1.
    pub fn normalised_integral(&self) -> f64 {
        if self.horizon > 0.0 { self.integral() / self.horizon } else { self.gap() }
    }
}

pub(crate) struct Results {
    pub instances: Vec<InstanceInfo>,
    pub configurations: Vec<Configuration>,
    /// Instance by configuration by seed.
    pub runs: Vec<Vec<Vec<Run>>>,
    /// The best objective of each instance, and whether it is proven optimal.
    pub best: Vec<Option<(f64, bool)>>,
    pub missing: usize,
}

impl Results {
    pub fn read(folder: &Path) -> Result<Self> {
        Store::read(folder).map(|(records, missing)| Self::new(records, missing))
    }

    fn new(records: Vec<Record>, missing: usize) -> Self {
        let (mut instances, mut configurations) = (Vec::<InstanceInfo>::new(), Vec::<Configuration>::new());
        let mut by_instance: Vec<Vec<(usize, Record)>> = Vec::new();
        for record in records {
            let (instance, configuration) = (&record.key.instance, &record.key.configuration);
            let row = place(&mut instances, instance, |known| known.name == instance.name);
            let column = place(&mut configurations, configuration, |known| known.name == configuration.name);
            by_instance.resize_with(instances.len(), Vec::new);
            by_instance[row].push((column, record));
        }
        let (runs, best) = instances
            .iter()
            .zip(by_instance)
            .map(|(instance, records)| measure(instance, records, configurations.len()))
            .unzip();
        Self { instances, configurations, runs, best, missing }
    }

    /// Every run of one configuration.
    pub fn column(&self, configuration: usize) -> impl Iterator<Item = &Run> + Clone {
        self.runs.iter().flat_map(move |row| &row[configuration])
    }

    /// Instance by configuration: the mean of a measure over the seeds. Instances with runs missing are left out.
    pub fn means(&self, measure: impl Fn(&Run) -> f64) -> Vec<(&InstanceInfo, Vec<f64>)> {
        let means =
            |row: &Vec<Vec<Run>>| row.iter().map(|runs| mean(runs.iter().map(&measure))).collect::<Option<Vec<f64>>>();
        self.instances.iter().zip(&self.runs).filter_map(|(instance, row)| Some((instance, means(row)?))).collect()
    }
}

/// The position of the first entry that `is_same`, once `new` is added if there is none.
pub(super) fn place<T: Clone>(list: &mut Vec<T>, new: &T, is_same: impl Fn(&T) -> bool) -> usize {
    list.iter().rposition(is_same).unwrap_or_else(|| {
        list.push(new.clone());
        list.len() - 1
    })
}

pub(crate) fn maximises(instance: &InstanceInfo) -> bool {
    with_family!(instance.problem, F => F::SENSE == Sense::Maximise)
}

fn measure(
    instance: &InstanceInfo,
    records: Vec<(usize, Record)>,
    columns: usize,
) -> (Vec<Vec<Run>>, Option<(f64, bool)>) {
    let results = || records.iter().map(|(_, record)| &record.result);
    let objectives = results().filter_map(|result| Some(result.objective?.0));
    let best = objectives.reduce(if maximises(instance) { f64::max } else { f64::min });
    let best = best.map(|best| (best, results().any(|result| result.bound.is_some_and(|bound| bound.0 == best))));
    let longest = results().map(|result| result.seconds).fold(0.0, f64::max);
    let mut runs: Vec<Vec<Run>> = (0..columns).map(|_| Vec::new()).collect();
    for (column, record) in records {
        let gaps = record
            .result
            .trace
            .iter()
            .filter_map(|point| Some((point.seconds, primal_gap(point.objective?.0, best?.0))));
        runs[column].push(Run {
            gaps: gaps.collect(),
            horizon: record.key.limits.time_limit.unwrap_or(longest),
            is_optimal: record.result.objective.is_some_and(|objective| best == Some((objective.0, true))),
            record,
        });
    }
    (runs, best)
}
