//! The runs of some benches by instance and configuration, each measured against the best known objective.

use std::path::{Path, PathBuf};

use super::merge::{Merged, Method, Origin, merge};
use super::reference::Reference;
use super::run::{Meter, Rivals, Run};
use super::score::{FINAL_GAP, Measure, PRIMAL_INTEGRAL, Score};
use crate::error::{Error, Result};
use crate::research::best_known::{BestKnownByFingerprint, BestKnownFile};
use crate::research::record::{Configuration, InstanceInfo, Record};
use crate::research::store::Store;

/// Which runs to analyse, and against what.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AnalysisOptions {
    /// Takes every run that the folders hold. Otherwise only those that each folder's latest bench asked for.
    pub all: bool,
    /// A file of best known values. They come before those that the folders keep.
    pub best_known: Option<PathBuf>,
}

pub(crate) struct Results {
    pub instances: Vec<InstanceInfo>,
    /// No two have the same name.
    pub configurations: Vec<Configuration>,
    /// The runs, as `[instance][configuration][seed]`. They include those that sat out.
    pub runs: Vec<Vec<Vec<Run>>>,
    /// The number of runs that are not stored yet.
    pub missing: usize,
    /// One for each instance.
    pub(super) references: Vec<Reference>,
    /// One for each configuration.
    pub(super) origins: Vec<Origin>,
    /// Whether some instance was run under two different limits.
    pub(super) limits_differ: bool,
}

/// The instances of one group, or one instance that has no group.
pub(super) struct Group<'a> {
    pub label: &'a str,
    pub instances: Vec<usize>,
}

impl Results {
    /// The runs of one folder's latest bench.
    pub fn read(folder: &Path) -> Result<Self> {
        Self::read_with(&[folder], &AnalysisOptions::default())
    }

    pub(super) fn read_with(folders: &[&Path], options: &AnalysisOptions) -> Result<Self> {
        if folders.is_empty() {
            return Err(Error::input("an analysis needs the folder of at least one bench"));
        }
        let mut benches = folders.iter().map(|folder| Store::read(folder, options.all)).collect::<Result<Vec<_>>>()?;
        let missing = benches.iter().map(|bench| bench.missing).sum();
        // Where two folders keep a value for one instance, that of the first is inserted last, and stays.
        let mut best_known: BestKnownByFingerprint =
            benches.iter_mut().rev().flat_map(|bench| std::mem::take(&mut bench.best_known)).collect();
        let merged = merge(benches);
        if let Some(path) = &options.best_known {
            let file = BestKnownFile::read(path)?;
            let mut is_used = false;
            for instance in &merged.instances {
                if let Some(entry) = file.find(instance) {
                    best_known.insert(instance.fingerprint.clone(), entry.clone());
                    is_used = true;
                }
            }
            if !is_used {
                return Err(Error::in_file(path, "it names none of the instances"));
            }
        }
        Ok(Self::new(merged, &best_known, missing))
    }

    fn new(merged: Merged, best_known: &BestKnownByFingerprint, missing: usize) -> Self {
        let Merged { mut instances, methods, limits_differ } = merged;
        let labelled = |method: &Method| Configuration {
            name: method.label.clone(),
            ..method.first_record().key.configuration.clone()
        };
        let configurations: Vec<Configuration> = methods.iter().map(labelled).collect();
        let origins = methods.iter().map(|method| method.origin.clone()).collect();
        let mut records: Vec<Vec<Vec<Record>>> = vec![vec![Vec::new(); methods.len()]; instances.len()];
        for (configuration, method) in methods.into_iter().enumerate() {
            for (instance, record) in method.runs {
                records[instance][configuration].push(record);
            }
        }

        let mut runs = Vec::new();
        let mut references = Vec::new();
        for (instance, records) in instances.iter_mut().zip(records) {
            let on_record = best_known.get(&instance.fingerprint).cloned();
            if instance.group.is_none() {
                instance.group = on_record.as_ref().and_then(|entry| entry.regime.clone());
            }
            let results: Vec<_> = records.iter().flatten().map(|record| &record.result).collect();
            let reference = Reference::new(instance, on_record, &results);
            runs.push(measure_runs(records, &reference));
            references.push(reference);
        }
        Self { instances, configurations, runs, missing, references, origins, limits_differ }
    }

    /// Every run, with those that sat out.
    pub fn all_runs(&self) -> impl Iterator<Item = &Run> {
        self.runs.iter().flatten().flatten()
    }

    pub(super) fn name(&self, configuration: usize) -> &str {
        &self.configurations[configuration].name
    }

    /// The runs in which a configuration took part on an instance.
    pub(super) fn entered(&self, instance: usize, configuration: usize) -> impl Iterator<Item = &Run> + Clone {
        self.runs[instance][configuration].iter().filter(|run| !run.sat_out())
    }

    pub(super) fn took_part(&self, instance: usize, configuration: usize) -> bool {
        self.entered(instance, configuration).next().is_some()
    }

    /// Whether a configuration was given an instance, and declined it.
    pub(super) fn sat_out(&self, instance: usize, configuration: usize) -> bool {
        !self.runs[instance][configuration].is_empty() && !self.took_part(instance, configuration)
    }

    /// The runs in which a configuration took part, on all instances.
    pub(super) fn runs_of(&self, configuration: usize) -> impl Iterator<Item = &Run> + Clone {
        (0..self.instances.len()).flat_map(move |instance| self.entered(instance, configuration))
    }

    /// The configurations that took part on some instance.
    pub(super) fn contestants(&self) -> Vec<usize> {
        (0..self.configurations.len()).filter(|&configuration| self.runs_of(configuration).next().is_some()).collect()
    }

    /// The instances on which every one of these configurations took part.
    pub(super) fn shared_instances(&self, configurations: &[usize]) -> Vec<usize> {
        let is_shared = |&instance: &usize| configurations.iter().all(|&other| self.took_part(instance, other));
        (0..self.instances.len()).filter(is_shared).collect()
    }

    /// The score of each run in which a configuration took part on an instance.
    pub(super) fn scores(&self, instance: usize, configuration: usize, measure: Measure) -> Vec<Score> {
        self.entered(instance, configuration).map(measure.score).collect()
    }

    /// The mean over the seeds. None if the configuration took no part on the instance.
    pub(super) fn mean_score(&self, instance: usize, configuration: usize, measure: Measure) -> Option<Score> {
        Score::mean(&self.scores(instance, configuration, measure))
    }

    /// Those of the `candidates` that have a plan for an instance, and that no other of them beats in a measure.
    pub(super) fn unbeaten(&self, instance: usize, candidates: &[usize], measure: Measure) -> Vec<usize> {
        let mut scored = Vec::new();
        for &configuration in candidates {
            if self.entered(instance, configuration).any(|run| run.objective().is_some())
                && let Some(score) = self.mean_score(instance, configuration, measure)
            {
                scored.push((configuration, score));
            }
        }
        let unbeaten = scored.iter().filter(|&&(_, score)| !scored.iter().any(|(_, other)| other.beats(score)));
        unbeaten.map(|&(configuration, _)| configuration).collect()
    }

    /// Those of the `candidates` with the least mean gap on an instance. The primal integral breaks ties, if it can.
    pub(super) fn winners(&self, instance: usize, candidates: &[usize]) -> Vec<usize> {
        self.unbeaten(instance, &self.unbeaten(instance, candidates, FINAL_GAP), PRIMAL_INTEGRAL)
    }

    pub(super) fn groups(&self) -> Vec<Group<'_>> {
        let mut groups: Vec<Group<'_>> = Vec::new();
        for (index, instance) in self.instances.iter().enumerate() {
            let label = instance.group.as_deref().unwrap_or(&instance.name);
            match groups.iter_mut().find(|group| group.label == label) {
                Some(group) => group.instances.push(index),
                None => groups.push(Group { label, instances: vec![index] }),
            }
        }
        groups
    }

    /// Whether every run's effort is work. If only that of some is, a million units are shown as a second.
    pub(super) fn is_metered_in_work(&self) -> bool {
        self.all_runs().all(|run| run.meter != Meter::Clock)
    }
}

/// The runs of one instance, from its records as `[configuration][seed]`.
fn measure_runs(records: Vec<Vec<Record>>, reference: &Reference) -> Vec<Vec<Run>> {
    let rivals = Rivals {
        longest_seconds: records.iter().flatten().map(|record| record.result.seconds).fold(0.0, f64::max),
        include_a_program: records.iter().flatten().any(|record| record.key.configuration.has_programs()),
    };
    let measure = |mut records: Vec<Record>| {
        records.sort_by_key(|record| record.key.seed);
        records.into_iter().map(|record| Run::new(record, reference, &rivals)).collect()
    };
    records.into_iter().map(measure).collect()
}
