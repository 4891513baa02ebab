//! Experiments: instances by configurations by seeds, each run in a process of its own on cores of its own.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::experiment::{Contender, Experiment, InstanceFile};
use super::record::{Configuration, Hardware, InstanceInfo, Manifest, Record, RunKey, Store};
use super::{cores, launch};
use crate::error::{Error, Result};
use crate::family::dispatch::with_family;
use crate::family::interface::Family;
use crate::io::fingerprint::fingerprint;
use crate::io::output::write_file;
use crate::io::source::Source;
use crate::io::version::Version;
use crate::planning::control::{Control, Event};
use crate::planning::instance::read_noting;
use crate::planning::jobs::{Distribution, run_all};
use crate::planning::roster::Roster;
use crate::request::{ReadOptions, Request};
use crate::schema::ProblemKind;

/// How to run a bench.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BenchOptions {
    /// How to read each instance.
    pub read: ReadOptions,
    /// The `prepack` program that each run of an engine starts, so that a crash is just a result. The default is the
    /// one on the path. For engines of your own, name one that is built with [`Program`](crate::Program).
    pub program: PathBuf,
    /// Runs at a time. The default is as many as get cores of their own.
    pub jobs: Option<usize>,
    /// Where the runs take place.
    pub distribution: Distribution,
}

impl Default for BenchOptions {
    fn default() -> Self {
        Self { read: ReadOptions::default(), program: "prepack".into(), jobs: None, distribution: Distribution::Local }
    }
}

/// Stores in `folder` every run of the experiment that is this process's and is not stored yet.
pub fn bench(experiment: &Experiment, folder: &Path, options: &BenchOptions, control: &Control) -> Result<()> {
    options.distribution.validate()?;
    let request = options.read.request()?;
    let store = Store::create(folder)?;
    let keys = runs(experiment, &store, &request, control)?;
    store.save_manifest(&Manifest { version: Version, runs: keys.iter().map(RunKey::id).collect() })?;
    let threads = experiment.limits().threads;
    if let Distribution::Slurm(slurm) = &options.distribution {
        return slurm.submit(folder, threads.saturating_mul(options.jobs.unwrap_or(1)), control);
    }

    let owned = keys.iter().enumerate().filter(|&(place, _)| options.distribution.owns(place)).map(|(_, key)| key);
    let (stored, pending): (Vec<&RunKey>, Vec<&RunKey>) = owned.partition(|key| store.load(&key.id()).is_ok());
    if !stored.is_empty() {
        control.tell(Event::Step(&format!("{} runs are stored already; {} to go", stored.len(), pending.len())));
    }
    let cores = cores::available();
    let usable = cores.len().min(prepack_platform::cores::count());
    let workers = options.jobs.unwrap_or(usable / threads).max(1);
    if workers.saturating_mul(threads) > usable && !pending.is_empty() {
        return Err(Error::input(format!("{workers} runs of {threads} threads would share the {usable} cores here")));
    }
    let hardware = Hardware::here();
    let run = |key: &&RunKey| {
        let _claim = cores::Claim::wait_for(&cores, threads, &control.stop)?;
        // A twin of this shard may have got here first.
        if store.load(&key.id()).is_ok() {
            return Ok(((), None));
        }
        let result = launch::run(key, &store, &options.program, experiment.grace, &control.stop)?;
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
    };
    run_all(&pending, workers, control, run).map(drop)
}

/// Every run of the experiment, in order.
fn runs(experiment: &Experiment, store: &Store, request: &Request, control: &Control) -> Result<Vec<RunKey>> {
    let files = experiment.files(&store.instances())?;
    let engines = control.engines(ProblemKind::of(&Source::open(&files[0].path)?, request));
    let each_alone = engines.iter().map(|engine| Contender::engine(&engine.name)).collect::<Result<Vec<_>>>()?;
    let configurations = experiment.configurations(&each_alone)?;
    let (mut keys, mut names) = (Vec::new(), HashSet::new());
    for file in files {
        let source = Source::open(&file.path)?;
        let (mut instance, spelled_out) = with_family!(ProblemKind::of(&source, request), F => {
            let spelled_out = configurations.iter().map(|configuration| spellings::<F>(configuration, &control.roster));
            (enrol::<F>(&file, &source, request, store, control)?, spelled_out.collect::<Result<Vec<_>>>()?)
        });
        if !names.insert(instance.name.clone()) {
            instance.name = format!("{}#{}", instance.name, names.len() + 1);
            names.insert(instance.name.clone());
        }
        for (spellings, seed) in spelled_out.iter().flat_map(|own| experiment.seeds().map(move |seed| (own, seed))) {
            let key = |configuration: &Configuration| RunKey {
                instance: instance.clone(),
                configuration: configuration.clone(),
                seed,
                limits: experiment.limits(),
            };
            keys.push(spellings.iter().map(key).find(|key| store.has(key)).unwrap_or_else(|| key(&spellings[0])));
        }
    }
    Ok(keys)
}

/// Keeps a copy of the instance with the results, so that they stand alone and every run reads the same bytes.
fn enrol<F: Family>(
    file: &InstanceFile,
    source: &Source,
    request: &Request,
    store: &Store,
    control: &Control,
) -> Result<InstanceInfo> {
    let instance: F = read_noting(source, request, control)?;
    let bytes = instance.write("json")?;
    let info = InstanceInfo {
        name: instance.name().to_owned(),
        group: file.group.clone(),
        problem: F::KIND,
        file: file.path.clone(),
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
///
/// An earlier release stored its runs under fewer parameters. New ones are added at the end, so the spellings after the
/// first leave out ever more of the last parameters, as long as those have their defaults.
fn spellings<F: Family>(configuration: &Configuration, roster: &Roster) -> Result<Vec<Configuration>> {
    let entrant = match configuration.engine.as_deref() {
        Some(engine) if engine != "race" || !configuration.parameters.is_empty() => {
            roster.configured::<F>(engine, &configuration.settings())?
        }
        _ => return Ok(vec![configuration.clone()]),
    };
    let (values, parameters) = (entrant.settings().iter().collect::<Vec<_>>(), entrant.engine().parameters());
    let changed = values.iter().zip(&parameters).rposition(|((_, value), parameter)| *value != parameter.default);
    let with_first = |count: usize| Configuration {
        parameters: values[..count].iter().map(|&(key, value)| (key.to_owned(), value.to_owned())).collect(),
        ..configuration.clone()
    };
    Ok((changed.map_or(0, |last| last + 1)..=values.len()).rev().map(with_first).collect())
}
