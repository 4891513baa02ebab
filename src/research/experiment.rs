//! What a bench runs, from an experiment file or from flags.

use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::contender::{Contender, MOST_CONFIGURATIONS};
use super::record::{Configuration, RunLimits};
use crate::error::{Error, Result};
use crate::io::fingerprint::fingerprint;
use crate::io::json;
use crate::io::paths::instance_files;
use crate::io::source::Source;
use crate::io::version::Version;
use crate::planning::generate::generate;
use crate::planning::limits::{Limits, check_seconds};
use crate::planning::program::escape;

const MOST_SEEDS: u32 = 10_000;

/// Instances by configurations by seeds. Its fields are those of an experiment file.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "an experiment")]
pub struct Experiment {
    #[serde(rename = "version")]
    _version: Version,
    /// The instances, as files or folders.
    pub instances: Vec<String>,
    generate: Vec<Generated>,
    /// What is compared. If it is empty, each engine of an instance's family runs alone.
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
    /// Ends a run once its plan has not improved for this many seconds.
    pub stall: Option<f64>,
    /// A file of best known values. Without it, a `best.json` among the instances is used.
    pub best_known: Option<String>,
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
            best_known: None,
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

/// An instance's file, and the group that shares its row in the analysis.
pub(super) struct InstanceFile {
    pub path: PathBuf,
    pub group: Option<String>,
}

impl Experiment {
    /// Reads an experiment file, in which `{here}` stands for its own folder and `{data}` for the folder of public
    /// data.
    pub fn read(path: &Path, data: Option<&Path>) -> Result<Self> {
        let mut experiment: Self = json::read_json_or_toml(&Source::open(path)?)?;
        let folders = Folders { experiment_file: path, data };
        for file in experiment.instances.iter_mut().chain(&mut experiment.best_known) {
            if !file.starts_with(['/', '{']) {
                file.insert_str(0, "{here}/");
            }
            folders.fill_in(file, |folder| Ok(folder.to_owned()))?;
        }
        for command in experiment.engines.iter_mut().filter_map(|contender| contender.command.as_mut()) {
            folders.fill_in(command, |folder| shell_quoted(&escape(folder)))?;
        }
        for generated in &mut experiment.generate {
            folders.fill_in(&mut generated.arguments, shell_quoted)?;
        }
        experiment.check_limits().map_err(|error| Error::in_file(path, error))?;
        Ok(experiment)
    }

    fn check_limits(&self) -> Result<()> {
        Limits { time_limit: self.time_limit, gap: self.gap, stall: self.stall, ..Limits::default() }.validate()?;
        check_seconds("grace", self.grace)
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

    /// The configurations for a family that has these `engines`. This validates the whole experiment too.
    pub(super) fn configurations(&self, engines: &[String]) -> Result<Vec<Configuration>> {
        self.check_limits()?;
        let each_alone = engines.iter().map(|name| Contender::engine(name)).collect::<Result<Vec<_>>>()?;
        let contenders = if self.engines.is_empty() { &each_alone } else { &self.engines };
        let configurations = Contender::configurations_of(contenders, engines)?;
        if !(1..=MOST_CONFIGURATIONS).contains(&configurations.len()) {
            return Err(Error::input(format!(
                "a bench takes 1 to {MOST_CONFIGURATIONS} configurations; give --engines or --command"
            )));
        }
        if !(1..=MOST_SEEDS).contains(&self.seeds) || self.threads == 0 || self.work_limit == Some(0) {
            return Err(Error::input(format!(
                "seeds must be 1 to {MOST_SEEDS}, and threads and work_limit at least 1"
            )));
        }
        for (index, Configuration { name, .. }) in configurations.iter().enumerate() {
            if configurations[..index].iter().any(|earlier| earlier.name == *name) {
                return Err(Error::input(format!("two configurations are named `{name}`")));
            }
        }
        Ok(configurations)
    }

    /// Every instance, with the generated ones written into `folder`.
    pub(super) fn files(&self, folder: &Path) -> Result<Vec<InstanceFile>> {
        let mut files = Vec::new();
        for path in &self.instances {
            files.extend(instance_files(Path::new(path))?.into_iter().map(|path| InstanceFile { path, group: None }));
        }
        if let Some(best_known) = self.best_known.as_ref().and_then(|path| Path::new(path).canonicalize().ok()) {
            files.retain(|file| file.path.canonicalize().ok().as_ref() != Some(&best_known));
        }
        for generated in &self.generate {
            let recipe_id = fingerprint(&[generated.arguments.as_bytes()]);
            for &seed in &generated.seeds {
                let path = folder.join(format!("generated-{recipe_id}-{seed}.json"));
                generate(&generated.arguments.parse()?, seed.into())?.save(&path)?;
                files.push(InstanceFile { path, group: generated.group.clone() });
            }
        }
        if files.is_empty() { Err(Error::input("there are no instances to run")) } else { Ok(files) }
    }
}

/// What `{here}` and `{data}` stand for in an experiment file.
struct Folders<'a> {
    experiment_file: &'a Path,
    data: Option<&'a Path>,
}

impl Folders<'_> {
    /// Replaces `{here}` and `{data}` in `text` with their folders, as `quote` spells them.
    fn fill_in(&self, text: &mut String, quote: impl Fn(&str) -> Result<String>) -> Result<()> {
        if text.contains("{here}") {
            let parent = self.experiment_file.parent().filter(|folder| !folder.as_os_str().is_empty());
            *text = text.replace("{here}", &quote(&parent.unwrap_or(Path::new(".")).to_string_lossy())?);
        }
        if text.contains("{data}") {
            let Some(data) = self.data else {
                return Err(Error::in_file(self.experiment_file, "it uses {data}; give that folder with --data"));
            };
            *text = text.replace("{data}", &quote(&data.to_string_lossy())?);
        }
        Ok(())
    }
}

/// The text as one word of a shell command.
fn shell_quoted(text: &str) -> Result<String> {
    shlex::try_quote(text).map(String::from).map_err(Error::input)
}
