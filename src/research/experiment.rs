//! What to run, from an experiment file or from flags.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;

use super::placeholders;
use super::record::{Configuration, RunLimits};
use crate::error::{Error, Result};
use crate::io::fingerprint::fingerprint;
use crate::io::json;
use crate::io::paths::instance_files;
use crate::io::source::Source;
use crate::io::version::Version;
use crate::planning::generate::generate;
use crate::planning::limits::{Limits, check_seconds};

const MOST_CONFIGURATIONS: usize = 1_000;
const MOST_SEEDS: u32 = 10_000;

/// Instances by configurations by seeds. Its fields are those of an experiment file.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "an experiment")]
pub struct Experiment {
    #[serde(rename = "version")]
    _version: Version,
    /// Files or folders.
    pub instances: Vec<String>,
    generate: Vec<Generated>,
    /// What is compared. If it is empty, each engine of the first instance's family runs alone.
    pub engines: Vec<Contender>,
    /// Runs of each configuration on each instance.
    pub seeds: u32,
    /// The first run's seed.
    pub first_seed: u32,
    /// Seconds for each run. Without it the limit is 10, or none if there is a work limit.
    pub time_limit: Option<f64>,
    /// Work units for each run.
    pub work_limit: Option<u64>,
    /// Cores for each run.
    pub threads: u16,
    /// Seconds past the time limit at which a run is killed.
    pub grace: f64,
    /// Ends a run once its plan is within this part of its objective from the bound.
    pub gap: Option<f64>,
    /// Ends a run once its plan has not improved for so many seconds.
    pub stall: Option<f64>,
}

impl Default for Experiment {
    fn default() -> Self {
        Self {
            _version: Version,
            instances: Vec::new(),
            generate: Vec::new(),
            engines: Vec::new(),
            seeds: 1,
            first_seed: 1,
            time_limit: None,
            work_limit: None,
            threads: 1,
            grace: 30.0,
            gap: None,
            stall: None,
        }
    }
}

/// Instances from `prepack generate`, one for each seed.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Generated {
    arguments: String,
    seeds: Vec<u32>,
    group: Option<String>,
}

/// An engine with its parameters, the whole race, or an outside solver.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Contender {
    name: Option<String>,
    engine: Option<String>,
    /// A list of values stands for a configuration with each.
    set: BTreeMap<String, Value>,
    command: Option<String>,
}

impl Contender {
    /// From `race`, `ENGINE` or `ENGINE:KEY=VALUE:KEY=VALUE`.
    pub fn engine(text: &str) -> Result<Self> {
        let mut parts = text.split(':');
        let engine = parts.next().map(|name| name.trim().to_owned());
        let pair = |part: &str| {
            let (key, value) =
                part.split_once('=').ok_or_else(|| Error::input(format!("`{part}` is not KEY=VALUE")))?;
            Ok((key.to_owned(), value.into()))
        };
        Ok(Self { engine, set: parts.map(pair).collect::<Result<_>>()?, ..Self::default() })
    }

    /// From `NAME=COMMAND`. The command prints a plan, and may use `{instance}`, `{original}`, `{seconds}`, `{seed}`
    /// and `{threads}`.
    pub fn outside(text: &str) -> Result<Self> {
        let (name, command) =
            text.split_once('=').ok_or_else(|| Error::input(format!("`{text}` is not NAME=COMMAND")))?;
        Ok(Self { name: Some(name.to_owned()), command: Some(command.to_owned()), ..Self::default() })
    }

    fn configurations(&self) -> Result<Vec<Configuration>> {
        let (name, command) = match (&self.engine, &self.command, &self.name) {
            (Some(engine), None, name) => (name.as_ref().unwrap_or(engine), Vec::new()),
            (None, Some(command), Some(name)) if self.set.is_empty() => (name, words(command)?),
            _ => return Err(Error::input("each of `engines` needs either an `engine`, or a `name` and a `command`")),
        };
        for word in &command {
            placeholders::expand(word, &Default::default())
                .map_err(|error| Error::input(format!("{name}: {error}")))?;
        }
        let mut all = vec![Configuration {
            name: name.clone(),
            engine: self.engine.clone(),
            command,
            ..Configuration::default()
        }];
        for (key, values) in &self.set {
            let values = values.as_array().map_or(std::slice::from_ref(values), Vec::as_slice);
            let with = |base: &Configuration, value: &Value| {
                let (mut next, text) = (base.clone(), value.as_str().map_or_else(|| value.to_string(), str::to_owned));
                next.name +=
                    &if self.name.is_none() || values.len() > 1 { format!(":{key}={text}") } else { String::new() };
                next.parameters.insert(key.clone(), text);
                next
            };
            all = all
                .iter()
                .flat_map(|base| values.iter().map(|value| with(base, value)))
                .take(MOST_CONFIGURATIONS + 1)
                .collect();
        }
        Ok(all)
    }
}

fn words(line: &str) -> Result<Vec<String>> {
    shlex::split(line)
        .filter(|words| !words.is_empty())
        .ok_or_else(|| Error::input(format!("`{line}` is empty or has an open quote")))
}

/// An instance's file.
pub(super) struct InstanceFile {
    pub path: PathBuf,
    pub group: Option<String>,
}

impl Experiment {
    /// Reads an experiment file, in which `{here}` stands for its own folder and `{data}` for the folder of public
    /// data.
    pub fn read(path: &Path, data: Option<&Path>) -> Result<Self> {
        let mut experiment: Self = json::read_json_or_toml(&Source::open(path)?)?;
        let here = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let fill = |text: &mut String, quote: &dyn Fn(&str) -> Result<String>| -> Result<()> {
            for (name, folder) in [("{here}", Some(here)), ("{data}", data)] {
                if text.contains(name) {
                    let folder =
                        folder.ok_or_else(|| Error::in_file(path, "it uses {data}; give that folder with --data"));
                    *text = text.replace(name, &quote(&folder?.to_string_lossy())?);
                }
            }
            Ok(())
        };
        for instance in &mut experiment.instances {
            if !instance.starts_with(['/', '{']) {
                instance.insert_str(0, "{here}/");
            }
            fill(instance, &|folder| Ok(folder.to_owned()))?;
        }
        let as_word = |folder: &str| shlex::try_quote(folder).map(String::from).map_err(Error::input);
        for command in experiment.engines.iter_mut().filter_map(|contender| contender.command.as_mut()) {
            fill(command, &|folder| as_word(&placeholders::escape(folder)))?;
        }
        experiment.generate.iter_mut().try_for_each(|generated| fill(&mut generated.arguments, &as_word))?;
        experiment.check_times().map_err(|error| Error::in_file(path, error))?;
        Ok(experiment)
    }

    fn check_times(&self) -> Result<()> {
        Limits { time_limit: self.time_limit, gap: self.gap, stall: self.stall, ..Limits::default() }
            .validate()
            .and(check_seconds("grace", self.grace))
    }

    pub(super) fn seeds(&self) -> Range<u64> {
        self.first_seed.into()..u64::from(self.first_seed) + u64::from(self.seeds)
    }

    pub(super) fn limits(&self) -> RunLimits {
        let time_limit =
            Limits { time_limit: self.time_limit, work_limit: self.work_limit, ..Limits::default() }.seconds();
        RunLimits {
            time_limit,
            work_limit: self.work_limit,
            threads: self.threads.into(),
            gap: self.gap,
            stall: self.stall,
        }
    }

    /// Those of its engines, or else of the `defaults`. It validates the whole experiment too.
    pub(super) fn configurations(&self, defaults: &[Contender]) -> Result<Vec<Configuration>> {
        self.check_times()?;
        let contenders = if self.engines.is_empty() { defaults } else { &self.engines };
        let all = contenders.iter().map(Contender::configurations).collect::<Result<Vec<_>>>()?.concat();
        if !(1..=MOST_CONFIGURATIONS).contains(&all.len()) {
            return Err(Error::input(format!(
                "a bench takes 1 to {MOST_CONFIGURATIONS} configurations; give --engines or --command"
            )));
        }
        if !(1..=MOST_SEEDS).contains(&self.seeds) || self.threads == 0 || self.work_limit == Some(0) {
            return Err(Error::input(format!(
                "seeds must be 1 to {MOST_SEEDS}, and threads and work_limit at least 1"
            )));
        }
        match all.iter().enumerate().find(|&(index, own)| all[..index].iter().any(|other| other.name == own.name)) {
            Some((_, twin)) => Err(Error::input(format!("two configurations are named `{}`", twin.name))),
            None => Ok(all),
        }
    }

    /// Every instance, with the generated ones written into `folder`.
    pub(super) fn files(&self, folder: &Path) -> Result<Vec<InstanceFile>> {
        let mut files = Vec::new();
        for path in &self.instances {
            files.extend(instance_files(Path::new(path))?.into_iter().map(|path| InstanceFile { path, group: None }));
        }
        for (generated, seed) in
            self.generate.iter().flat_map(|generated| generated.seeds.iter().map(move |seed| (generated, seed)))
        {
            let path = folder.join(format!("generated-{}-{seed}.json", fingerprint(&[generated.arguments.as_bytes()])));
            generate(&generated.arguments.parse()?, (*seed).into())?.save(&path)?;
            files.push(InstanceFile { path, group: generated.group.clone() });
        }
        if files.is_empty() { Err(Error::input("there are no instances to run")) } else { Ok(files) }
    }
}
