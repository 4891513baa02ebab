//! Bench results on disk: a file for each run, and a list of the runs that make the experiment.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

use crate::error::{Error, Result};
use crate::io::fingerprint::fingerprint;
use crate::io::json;
use crate::io::numbers::Real;
use crate::io::output::{prepare_folder, write_file};
use crate::io::source::Source;
use crate::io::summary::TracePoint;
use crate::io::version::Version;
use crate::schema::ProblemKind;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct InstanceInfo {
    pub name: String,
    /// Instances of one group share a row of the main table.
    pub group: Option<String>,
    pub problem: ProblemKind,
    pub file: PathBuf,
    pub fingerprint: String,
    pub features: BTreeMap<String, f64>,
}

/// An engine with its parameters, the whole race, or an outside command.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Configuration {
    pub name: String,
    pub engine: Option<String>,
    pub parameters: BTreeMap<String, String>,
    pub command: Vec<String>,
}

impl Configuration {
    /// Each parameter as `KEY=VALUE`.
    pub fn settings(&self) -> Vec<String> {
        self.parameters.iter().map(|(key, value)| format!("{key}={value}")).collect()
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct RunLimits {
    pub time_limit: Option<f64>,
    pub work_limit: Option<u64>,
    pub threads: usize,
    /// Left out when they are off, so that a run keeps the name that it was stored under.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stall: Option<f64>,
}

/// Everything that decides a run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct RunKey {
    pub instance: InstanceInfo,
    pub configuration: Configuration,
    pub seed: u64,
    pub limits: RunLimits,
}

impl RunKey {
    /// Where the instance's file lies makes no difference.
    pub fn id(&self) -> String {
        let InstanceInfo { name, group, fingerprint: contents, .. } = &self.instance;
        let build = (env!("CARGO_PKG_VERSION"), prepack_mip::BACKEND);
        fingerprint(&[&json::to_bytes(&(name, group, contents, &self.configuration, self.seed, self.limits, build))])
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Hardware {
    pub processor: String,
    pub cores: usize,
    pub memory_mib: u64,
    pub system: String,
}

impl Hardware {
    pub fn here() -> Self {
        let wanted = RefreshKind::nothing()
            .with_cpu(CpuRefreshKind::nothing())
            .with_memory(MemoryRefreshKind::nothing().with_ram());
        let system = System::new_with_specifics(wanted);
        Self {
            processor: system.cpus().first().map_or("unknown", |cpu| cpu.brand()).to_owned(),
            cores: system.cpus().len(),
            memory_mib: system.total_memory() >> 20,
            system: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum State {
    #[default]
    Ok,
    NoPlan,
    /// The engine does not support the instance.
    Skipped,
    /// It printed something that is not a valid plan.
    Invalid,
    /// It overran the time limit and was killed.
    Timeout,
    Crashed,
}

impl State {
    pub fn word(self) -> &'static str {
        match self {
            State::Ok => "ok",
            State::NoPlan => "no plan",
            State::Skipped => "skipped",
            State::Invalid => "invalid",
            State::Timeout => "timeout",
            State::Crashed => "crashed",
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct RunResult {
    pub state: State,
    pub message: String,
    pub objective: Option<Real>,
    pub bound: Option<Real>,
    pub seconds: f64,
    pub trace: Vec<TracePoint>,
    pub plan: Option<serde_json::Value>,
}

impl fmt::Display for RunResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.state, self.objective) {
            (State::Ok, Some(objective)) => write!(f, "{objective} in {:.2} s", self.seconds),
            (state, _) => write!(f, "{}: {}", state.word(), self.message),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    pub version: Version,
    pub key: RunKey,
    /// The version of the program.
    pub prepack: String,
    pub backend: String,
    pub hardware: Hardware,
    pub result: RunResult,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub version: Version,
    pub runs: Vec<String>,
}

pub(crate) struct Store(PathBuf);

impl Store {
    pub fn create(folder: &Path) -> Result<Self> {
        ["runs", "instances"]
            .iter()
            .try_for_each(|name| prepare_folder(&folder.join(name)))
            .map(|()| Self(folder.to_owned()))
    }

    pub fn instances(&self) -> PathBuf {
        self.0.join("instances")
    }

    pub fn instance_path(&self, instance: &InstanceInfo) -> PathBuf {
        self.instances().join(format!("{}.json", instance.fingerprint))
    }

    fn run_path(&self, id: &str) -> PathBuf {
        self.0.join("runs").join(format!("{id}.json"))
    }

    pub fn save_manifest(&self, manifest: &Manifest) -> Result<()> {
        write_file(&self.0.join("experiment.json"), &json::to_bytes(manifest))
    }

    pub fn save(&self, record: &Record) -> Result<()> {
        write_file(&self.run_path(&record.key.id()), &json::to_bytes(record))
    }

    pub fn has(&self, key: &RunKey) -> bool {
        self.run_path(&key.id()).exists()
    }

    pub fn load(&self, id: &str) -> Result<Record> {
        json::read(&Source::open(self.run_path(id))?)
    }

    /// The stored runs of the folder's experiment, in order and without their plans, and how many are missing.
    pub fn read(folder: &Path) -> Result<(Vec<Record>, usize)> {
        let store = Self(folder.to_owned());
        let manifest: Manifest = json::read(&Source::open(folder.join("experiment.json"))?)?;
        let light = |record: Record| Record { result: RunResult { plan: None, ..record.result }, ..record };
        let stored = manifest.runs.iter().filter(|id| store.run_path(id).exists());
        let records = stored.map(|id| store.load(id).map(light)).collect::<Result<Vec<Record>>>()?;
        if records.is_empty() {
            return Err(Error::in_file(folder, "no run of its experiment is stored yet"));
        }
        let missing = manifest.runs.len() - records.len();
        Ok((records, missing))
    }
}
