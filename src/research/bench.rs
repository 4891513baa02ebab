//! Experiments: instances by configurations by seeds, each run in a process of its own on cores of its own.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::contender::Contender;
use super::experiment::{Experiment, InstanceFile};
use super::named_files::NamedFiles;
use super::record::{Configuration, Hardware, InstanceInfo, Record, RunKey, RunResult};
use super::store::{Manifest, Store};
use super::{best_known, cores, launch, races};
use crate::error::{Error, Result};
use crate::family::dispatch::with_family;
use crate::family::interface::Family;
use crate::io::fingerprint::fingerprint;
use crate::io::output::write_file;
use crate::io::source::Source;
use crate::io::version::Version;
use crate::planning::control::{Control, Event};
use crate::planning::jobs::{Distribution, Finished, run_all};
use crate::planning::reading::read_noting;
use crate::planning::roster::Roster;
use crate::request::{ReadOptions, Request};
use crate::schema::ProblemKind;

/// How to run a bench.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BenchOptions {
    /// How to read each instance.
    pub read: ReadOptions,
    /// The `prepack` program that each run starts, so that a crash is just a result. The default is the
    /// one on the path. For engines of your own, name one that is built with [`Program`](crate::Program).
    pub program: PathBuf,
    /// The words that go between the `program` and a run's own arguments, such as an interpreter's script.
    pub program_arguments: Vec<OsString>,
    /// Runs at a time. The default is as many as get cores of their own.
    pub jobs: Option<usize>,
    /// Where the runs take place.
    pub distribution: Distribution,
}

impl Default for BenchOptions {
    fn default() -> Self {
        Self {
            read: ReadOptions::default(),
            program: "prepack".into(),
            program_arguments: Vec::new(),
            jobs: None,
            distribution: Distribution::Local,
        }
    }
}

/// Makes the runs of the experiment that fall to this process and are not stored yet, and stores them in `folder`.
pub fn bench(experiment: &Experiment, folder: &Path, options: &BenchOptions, control: &Control) -> Result<()> {
    options.distribution.validate()?;
    let request = options.read.request()?;
    let store = Store::create(folder)?;
    let keys = run_keys(experiment, &store, &request, control)?;
    let best_known_file = experiment.best_known.as_deref().map(Path::new);
    store.keep_best_known(best_known::gather(best_known_file, &experiment.instances, &keys, control)?)?;
    store.save_manifest(&Manifest { version: Version, runs: keys.iter().map(RunKey::id).collect() })?;
    let threads = experiment.limits().threads;
    if let Distribution::Slurm(slurm) = &options.distribution {
        return slurm.submit(folder, threads.saturating_mul(options.jobs.unwrap_or(1)), control);
    }

    let shard = (0..keys.len()).filter(|&index| options.distribution.owns(index)).map(|index| &keys[index]);
    let pending = pending_runs(shard, &store, control);
    let cores = cores::available();
    let usable = cores.len().min(prepack_platform::cores::count());
    let workers = options.jobs.unwrap_or(usable / threads).max(1);
    if workers.saturating_mul(threads) > usable && !pending.is_empty() {
        return Err(Error::input(format!("{workers} runs of {threads} threads would share the {usable} cores here")));
    }
    let hardware = Hardware::here();
    let run = |key: &&RunKey| {
        let _claim = cores::Claim::wait_for(&cores, threads, &control.stop)?;
        // Another process with the same shard may have stored this run meanwhile.
        if store.load(&key.id()).is_ok_and(|record| !record.is_worth_retrying()) {
            return Ok(Finished { result: (), line: None });
        }
        let mut command = Command::new(&options.program);
        command.args(&options.program_arguments);
        let result = launch::run(key, &store, command, experiment.grace, control)?;
        let line = format!("{}, {}, seed {}: {result}", key.instance.name, key.configuration.name, key.seed);
        store.save(&record(key, &hardware, result))?;
        Ok(Finished { result: (), line: Some(line) })
    };
    run_all(&pending, workers, control, run)?;
    Ok(())
}

/// The runs that are still to be made. It tells of the others, and of those that are made again.
fn pending_runs<'a>(keys: impl Iterator<Item = &'a RunKey>, store: &Store, control: &Control) -> Vec<&'a RunKey> {
    let mut pending = Vec::new();
    let mut stored_count = 0;
    let mut crashed_count = 0;
    for key in keys {
        match store.load(&key.id()) {
            Ok(record) if record.is_worth_retrying() => {
                crashed_count += 1;
                pending.push(key);
            }
            Ok(_) => stored_count += 1,
            Err(_) => pending.push(key),
        }
    }
    let runs_are = |count: usize| if count == 1 { "1 run is".to_owned() } else { format!("{count} runs are") };
    if stored_count > 0 {
        control.tell(Event::Step(&format!("{} stored already; {} to go", runs_are(stored_count), pending.len())));
    }
    if crashed_count > 0 {
        control.tell(Event::Step(&format!(
            "{} made again, where a program crashed without a plan",
            runs_are(crashed_count)
        )));
    }
    pending
}

/// A run's result, with the build and the hardware that produced it.
fn record(key: &RunKey, hardware: &Hardware, result: RunResult) -> Record {
    Record {
        version: Version,
        key: key.clone(),
        prepack: env!("CARGO_PKG_VERSION").to_owned(),
        backend: prepack_mip::BACKEND.to_owned(),
        hardware: hardware.clone(),
        result,
    }
}

/// Every run of the experiment, in order. Each instance is copied into the store on the way.
fn run_keys(experiment: &Experiment, store: &Store, request: &Request, control: &Control) -> Result<Vec<RunKey>> {
    let files = experiment.files(&store.instances())?;
    let mut named_files = NamedFiles::default();
    let mut keys = Vec::new();
    let mut names = HashSet::new();
    for file in files {
        let source = Source::open(&file.path)?;
        let kind = ProblemKind::of(&source, request);
        let mut instance = with_family!(kind, F => store_instance::<F>(&file, &source, request, store, control)?);
        if !names.insert(instance.name.clone()) {
            instance.name = format!("{}#{}", instance.name, names.len() + 1);
            names.insert(instance.name.clone());
        }
        for configuration in &configurations(experiment, kind, &mut named_files, control)? {
            let spellings = with_family!(kind, F => spellings::<F>(configuration, &control.roster)?);
            for seed in experiment.seeds() {
                let key = |spelling: &Configuration| RunKey {
                    instance: instance.clone(),
                    configuration: spelling.clone(),
                    seed,
                    limits: experiment.limits(),
                };
                // A run that is stored under an older spelling keeps it, so that it is not made again.
                let stored_key = spellings.iter().map(key).find(|key| store.has(key));
                keys.push(stored_key.unwrap_or_else(|| key(&spellings[0])));
            }
        }
    }
    Ok(keys)
}

/// The experiment's configurations for one family, with those of the control's programs.
fn configurations(
    experiment: &Experiment,
    kind: ProblemKind,
    named_files: &mut NamedFiles,
    control: &Control,
) -> Result<Vec<Configuration>> {
    let mut experiment = experiment.clone();
    for program in control.roster.programs() {
        experiment.engines.push(Contender::outside(&program.spelling()?)?);
    }
    let engines = control.own_engines(kind);
    let mut configurations = experiment.configurations(&engines)?;
    for configuration in &mut configurations {
        configuration.files = named_files.of(configuration)?;
        let entrants = if configuration.is_whole_race() {
            races::entrants(configuration, &engines)
        } else {
            Vec::from_iter(configuration.engine.clone())
        };
        for name in entrants {
            if let Some(fingerprint) = control.guests.get(&name) {
                configuration.files.insert(format!("the engine {name}"), fingerprint.clone());
            }
        }
    }
    Ok(configurations)
}

/// Keeps a copy of the instance with the results, so that they stand alone and every run reads the same bytes.
fn store_instance<F: Family>(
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
/// Runs may be stored from a release with fewer parameters. New ones are added at the end, so the spellings after the
/// first leave out ever more of the last parameters, as long as those have their defaults.
fn spellings<F: Family>(configuration: &Configuration, roster: &Roster) -> Result<Vec<Configuration>> {
    if configuration.is_whole_race() {
        return Ok(vec![configuration.clone()]);
    }
    let Some(engine) = &configuration.engine else {
        // A program's defaults are in its command, so its settings need only be checked.
        for command in configuration.commands()? {
            let mut roster = Roster::default();
            roster.add_program(command.clone());
            roster.configured::<F>(&command.name, &configuration.settings())?;
        }
        return Ok(vec![configuration.clone()]);
    };
    let entrant = roster.configured::<F>(engine, &configuration.settings())?;
    let values: Vec<_> = entrant.settings().iter().collect();
    let parameters = entrant.engine().parameters();
    let last_changed = values.iter().zip(&parameters).rposition(|((_, value), parameter)| *value != parameter.default);
    let fewest = last_changed.map_or(0, |last| last + 1);
    let with_first = |count: usize| Configuration {
        parameters: values[..count].iter().map(|&(key, value)| (key.to_owned(), value.to_owned())).collect(),
        ..configuration.clone()
    };
    Ok((fewest..=values.len()).rev().map(with_first).collect())
}
