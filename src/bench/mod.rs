//! Experiments: instances by configurations by seeds, each run in a process of its own on cores of its own.

pub(crate) mod analysis;
pub(crate) mod aslib;
pub(crate) mod experiment;
mod launch;
pub(crate) mod record;
pub(crate) mod selector;

use std::path::Path;

use clap::ValueEnum;

use crate::cli::roster::Roster;
use crate::error::{Error, Result};
use crate::family::options::InputOptions;
use crate::family::{Family, Kind, with_family};
use crate::io::numbers::Version;
use crate::io::output::{say, write_file};
use crate::io::source::Source;
use crate::jobs::{self, Distribution, cores, fingerprint};
use experiment::{Experiment, Subject};
use record::{Configuration, Hardware, InstanceInfo, Manifest, Record, RunKey, Store};

/// Stores every run of the experiment that this process owns and that is not stored yet.
pub(crate) fn run(
    experiment: &Experiment,
    options: &InputOptions,
    folder: &Path,
    (distribution, workers, quiet): (&Distribution, Option<usize>, bool),
    roster: &Roster,
) -> Result<()> {
    let store = Store::create(folder)?;
    let (configurations, seeds) = (experiment.configurations()?, experiment.seeds());
    let mut keys: Vec<RunKey> = Vec::new();
    let mut names = std::collections::HashSet::new();
    for subject in experiment.subjects(&store.instances())? {
        let source = Source::open(&subject.path)?;
        let (mut instance, completed) = with_family!(Kind::of(&source, options), F => {
            let completed = configurations.iter().map(|configuration| complete::<F>(configuration, roster));
            (enrol::<F>(&subject, &source, options, &store)?, completed.collect::<Result<Vec<_>>>()?)
        });
        if !names.insert(instance.name.clone()) {
            instance.name = format!("{}#{}", instance.name, names.len() + 1);
            names.insert(instance.name.clone());
        }
        for (configuration, seed) in
            completed.iter().flat_map(|configuration| seeds.clone().map(move |seed| (configuration, seed)))
        {
            keys.push(RunKey {
                instance: instance.clone(),
                configuration: configuration.clone(),
                seed,
                limits: experiment.limits(),
            });
        }
    }
    store.save_manifest(&Manifest { version: Version, runs: keys.iter().map(RunKey::id).collect() })?;
    let threads = experiment.limits().threads;
    if distribution.submit(folder, threads * workers.unwrap_or(1))? {
        return Ok(());
    }

    let owned = keys.iter().enumerate().filter(|&(place, _)| distribution.owns(place)).map(|(_, key)| key);
    let (stored, pending): (Vec<&RunKey>, Vec<&RunKey>) = owned.partition(|key| store.load(&key.id()).is_ok());
    if !quiet && !stored.is_empty() {
        say(format!("{} runs are stored already; {} to go", stored.len(), pending.len()));
    }
    let cores = cores::available();
    let workers = workers.unwrap_or(cores.len() / threads).max(1);
    if workers * threads > cores.len() && !pending.is_empty() {
        return Err(Error::input(format!(
            "{workers} runs of {threads} threads would share the {} cores here",
            cores.len()
        )));
    }
    let hardware = Hardware::here();
    jobs::run_all(&pending, workers, quiet, |key, _| {
        let _claim = cores::Claim::wait_for(&cores, threads)?;
        // A twin of this shard may have got here first.
        if store.load(&key.id()).is_ok() {
            return Ok(((), None));
        }
        let result = launch::run(key, &store, experiment.grace)?;
        let line = format!("{}, {}, seed {}: {result}", key.instance.name, key.configuration.name, key.seed);
        let record = Record {
            version: Version,
            key: RunKey::clone(key),
            prepack: env!("CARGO_PKG_VERSION").to_owned(),
            backend: prepack_mip::BACKEND.to_owned(),
            hardware: hardware.clone(),
            result,
        };
        store.save(&record).map(|()| ((), Some(line)))
    })
    .map(drop)
}

/// Keeps a copy of the instance with the results, so that they stand alone and every run reads the same bytes.
fn enrol<F: Family>(subject: &Subject, source: &Source, options: &InputOptions, store: &Store) -> Result<InstanceInfo> {
    let instance = F::read(source, options, &mut Vec::new())?;
    let bytes = instance.write("json")?;
    let info = InstanceInfo {
        name: instance.name().to_owned(),
        group: subject.group.clone(),
        problem: Kind::from_str(F::NAME, false).map_err(Error::failed)?,
        file: subject.path.clone(),
        fingerprint: fingerprint(&[&bytes]),
        features: instance.features().into_iter().map(|(name, value)| (name.to_owned(), value)).collect(),
    };
    let copy = store.instance_path(&info);
    if !copy.exists() {
        write_file(&copy, &bytes)?;
    }
    Ok(info)
}

/// Validates a configuration, and spells out the parameters that it leaves at their defaults.
fn complete<F: Family>(configuration: &Configuration, roster: &Roster) -> Result<Configuration> {
    let mut completed = configuration.clone();
    match configuration.engine.as_deref() {
        None => {}
        Some("race") if configuration.parameters.is_empty() => {}
        Some(engine) => {
            let entrant = roster.configured::<F>(engine, &configuration.settings())?;
            completed.parameters =
                entrant.settings().iter().map(|(key, value)| (key.to_owned(), value.to_owned())).collect();
        }
    }
    Ok(completed)
}
