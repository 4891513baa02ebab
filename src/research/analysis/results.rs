//! A bench's runs, each measured against the best on its instance.

use std::path::Path;

use prepack_race::{Problem, Sense};

use super::statistics::mean;
use crate::error::Result;
use crate::family::dispatch::with_family;
use crate::research::record::{Configuration, InstanceInfo, Record};
use crate::research::store::{Store, StoredRuns};

/// A run, measured against the best that any run did on its instance.
pub(crate) struct Run {
    pub record: Record,
    /// The primal gap after each improvement. Before the first it is 1.
    gaps: Vec<GapStep>,
    /// The time, in seconds, up to which the gap is integrated.
    pub horizon: f64,
    /// Whether the run's objective was proven optimal, by this run or by another.
    pub is_optimal: bool,
}

/// A run's primal gap from some time on.
#[derive(Clone, Copy)]
struct GapStep {
    seconds: f64,
    gap: f64,
}

/// The best objective of any run on an instance.
#[derive(Clone, Copy)]
pub(crate) struct BestKnown {
    pub objective: f64,
    /// Whether some run's bound meets it.
    pub is_proven: bool,
}

/// The primal gap, from 0 to 1: Fischetti et al.'s equation (21), with the best known objective for the optimum.
fn primal_gap(objective: f64, best: f64) -> f64 {
    if objective == best { 0.0 } else { ((objective - best).abs() / objective.abs().max(best.abs())).min(1.0) }
}

impl Run {
    /// Measures a stored run. `longest_seconds` is its horizon if it had no time limit.
    fn new(record: Record, best: Option<BestKnown>, longest_seconds: f64) -> Self {
        let gaps = record.result.trace.iter().filter_map(|point| {
            Some(GapStep { seconds: point.seconds, gap: primal_gap(point.objective?.0, best?.objective) })
        });
        let is_optimal = match (record.result.objective, best) {
            (Some(objective), Some(best)) => best.is_proven && objective.0 == best.objective,
            _ => false,
        };
        Self {
            gaps: gaps.collect(),
            horizon: record.key.limits.time_limit.unwrap_or(longest_seconds),
            is_optimal,
            record,
        }
    }

    pub fn objective(&self) -> Option<f64> {
        self.record.result.objective.map(|objective| objective.0)
    }

    /// The primal gap at the end of the run.
    pub fn gap(&self) -> f64 {
        self.gaps.last().map_or(1.0, |step| step.gap)
    }

    pub fn gap_at(&self, seconds: f64) -> f64 {
        self.gaps.iter().rfind(|step| step.seconds <= seconds).map_or(1.0, |step| step.gap)
    }

    /// When the gap first fell to `gap` or below.
    pub fn seconds_to(&self, gap: f64) -> Option<f64> {
        self.gaps.iter().find(|step| step.gap <= gap).map(|step| step.seconds)
    }

    /// The primal integral: the area under the gap up to the horizon, in seconds.
    pub fn integral(&self) -> f64 {
        let steps = std::iter::once(GapStep { seconds: 0.0, gap: 1.0 }).chain(self.gaps.iter().copied());
        let ends = self.gaps.iter().map(|step| step.seconds).chain([self.horizon]);
        steps.zip(ends).map(|(step, end)| step.gap * (end.min(self.horizon) - step.seconds).max(0.0)).sum()
    }

    /// The primal integral as a part of the horizon, from 0 to 1.
    pub fn normalised_integral(&self) -> f64 {
        if self.horizon > 0.0 { self.integral() / self.horizon } else { self.gap() }
    }
}

/// All the stored runs of a bench.
pub(crate) struct Results {
    pub instances: Vec<InstanceInfo>,
    pub configurations: Vec<Configuration>,
    /// The runs, as `[instance][configuration][seed]`.
    pub runs: Vec<Vec<Vec<Run>>>,
    /// For each instance, the best objective. None if no run found a plan.
    pub best: Vec<Option<BestKnown>>,
    /// The number of runs that are not stored yet.
    pub missing: usize,
}

/// A stored run, with the index of its configuration.
struct IndexedRecord {
    configuration: usize,
    record: Record,
}

impl Results {
    pub fn read(folder: &Path) -> Result<Self> {
        Store::read(folder).map(Self::new)
    }

    fn new(StoredRuns { records, missing }: StoredRuns) -> Self {
        let mut instances: Vec<InstanceInfo> = Vec::new();
        let mut configurations: Vec<Configuration> = Vec::new();
        let mut records_by_instance: Vec<Vec<IndexedRecord>> = Vec::new();
        for record in records {
            let key = &record.key;
            let instance = find_or_add(&mut instances, &key.instance, |known| known.name == key.instance.name);
            let configuration =
                find_or_add(&mut configurations, &key.configuration, |known| known.name == key.configuration.name);
            records_by_instance.resize_with(instances.len(), Vec::new);
            records_by_instance[instance].push(IndexedRecord { configuration, record });
        }

        let mut runs = Vec::new();
        let mut best = Vec::new();
        for (instance, records) in instances.iter().zip(records_by_instance) {
            let best_known = best_known(instance, &records);
            runs.push(measure_runs(records, best_known, configurations.len()));
            best.push(best_known);
        }
        Self { instances, configurations, runs, best, missing }
    }

    pub fn all_runs(&self) -> impl Iterator<Item = &Run> {
        self.runs.iter().flatten().flatten()
    }

    /// Every run of one configuration.
    pub fn runs_of(&self, configuration: usize) -> impl Iterator<Item = &Run> + Clone {
        self.runs.iter().flat_map(move |by_configuration| &by_configuration[configuration])
    }

    /// A measure's mean over the seeds, as `[instance][configuration]`. An instance that lacks a mean is left out.
    pub fn means(&self, measure: impl Fn(&Run) -> f64) -> Vec<Vec<f64>> {
        let means_of_instance = |by_configuration: &Vec<Vec<Run>>| -> Option<Vec<f64>> {
            by_configuration.iter().map(|runs| mean(runs.iter().map(&measure))).collect()
        };
        self.runs.iter().filter_map(means_of_instance).collect()
    }
}

/// The index of the element that `is_same`, after adding `new` if there is none.
pub(super) fn find_or_add<T: Clone>(list: &mut Vec<T>, new: &T, is_same: impl Fn(&T) -> bool) -> usize {
    list.iter().rposition(is_same).unwrap_or_else(|| {
        list.push(new.clone());
        list.len() - 1
    })
}

fn best_known(instance: &InstanceInfo, records: &[IndexedRecord]) -> Option<BestKnown> {
    let results = || records.iter().map(|indexed| &indexed.record.result);
    let maximises = with_family!(instance.problem, F => F::SENSE == Sense::Maximise);
    let objectives = results().filter_map(|result| Some(result.objective?.0));
    let objective = objectives.reduce(if maximises { f64::max } else { f64::min })?;
    let is_proven = results().any(|result| result.bound.is_some_and(|bound| bound.0 == objective));
    Some(BestKnown { objective, is_proven })
}

/// The runs of one instance, as `[configuration][seed]`.
fn measure_runs(records: Vec<IndexedRecord>, best: Option<BestKnown>, configurations: usize) -> Vec<Vec<Run>> {
    let longest_seconds = records.iter().map(|indexed| indexed.record.result.seconds).fold(0.0, f64::max);
    let mut runs: Vec<Vec<Run>> = (0..configurations).map(|_| Vec::new()).collect();
    for IndexedRecord { configuration, record } in records {
        runs[configuration].push(Run::new(record, best, longest_seconds));
    }
    runs
}
