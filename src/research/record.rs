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

/// The name that stands for the whole race where an engine's name is expected.
pub(super) const WHOLE_RACE: &str = "race";

/// What a bench records of an instance.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct InstanceInfo {
    pub name: String,
    /// Instances of one group share a row of the main table.
    pub group: Option<String>,
    pub problem: ProblemKind,
    /// The file that the user gave.
    pub file: PathBuf,
    /// The fingerprint of the instance as JSON, which names its copy in the bench's folder.
    pub fingerprint: String,
    /// The numbers by which a selector compares instances.
    pub features: BTreeMap<String, f64>,
}

/// An engine with its parameters, the whole race, or an outside command.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Configuration {
    pub name: String,
    /// An engine's name or [`WHOLE_RACE`]. None for an outside command.
    pub engine: Option<String>,
    pub parameters: BTreeMap<String, String>,
    /// An outside command's words, with their placeholders.
    pub command: Vec<String>,
}

impl Configuration {
    pub fn is_whole_race(&self) -> bool {
        self.engine.as_deref() == Some(WHOLE_RACE)
    }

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
    /// `gap` and `stall` are left out when they are off, so that a run keeps the name that it was stored under.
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
    /// The name that the run is stored under. Where the instance's file lies makes no difference to it.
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
    /// The hardware of this machine.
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

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum State {
    #[default]
    Ok,
    NoPlan,
    /// The engine does not support the instance.
    Skipped,
    /// The run printed something that is not a valid plan.
    Invalid,
    /// The run overran the time limit and was killed.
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
    /// What went wrong, for the user to read. It is empty if the state is `Ok`.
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

/// The contents of one run's file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    pub version: Version,
    pub key: RunKey,
    /// The version of the program.
    pub prepack: String,
    /// The MILP solver of the build.
    pub backend: String,
    pub hardware: Hardware,
    pub result: RunResult,
}

/// The ids of all of an experiment's runs, in order, whether or not they are stored yet.
#[derive(Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub version: Version,
    pub runs: Vec<String>,
}

/// The runs of an experiment that are stored so far.
pub(crate) struct StoredRuns {
    pub records: Vec<Record>,
    /// The number of runs that are not stored yet.
    pub missing: usize,
}

/// A bench's folder, which holds `experiment.json`, `instances/` and `runs/`.
pub(crate) struct Store {
    folder: PathBuf,
}

impl Store {
    /// Opens the folder for writing, and makes it if it is not there.
    pub fn create(folder: &Path) -> Result<Self> {
        prepare_folder(&folder.join("runs"))?;
        prepare_folder(&folder.join("instances"))?;
        Ok(Self { folder: folder.to_owned() })
    }

    /// The folder that holds a copy of each instance.
    pub fn instances(&self) -> PathBuf {
        self.folder.join("instances")
    }

    pub fn instance_path(&self, instance: &InstanceInfo) -> PathBuf {
        self.instances().join(format!("{}.json", instance.fingerprint))
    }

    fn run_path(&self, id: &str) -> PathBuf {
        self.folder.join("runs").join(format!("{id}.json"))
    }

    pub fn save_manifest(&self, manifest: &Manifest) -> Result<()> {
        write_file(&self.folder.join("experiment.json"), &json::to_bytes(manifest))
    }

    pub fn save(&self, record: &Record) -> Result<()> {
        write_file(&self.run_path(&record.key.id()), &json::to_bytes(record))
    }

    /// Whether the run has a file, which may yet prove unreadable.
    pub fn has(&self, key: &RunKey) -> bool {
        self.run_path(&key.id()).exists()
    }

    pub fn load(&self, id: &str) -> Result<Record> {
        json::read(&Source::open(self.run_path(id))?)
    }

    /// The stored runs of the folder's experiment, in order and without their plans.
    pub fn read(folder: &Path) -> Result<StoredRuns> {
        let store = Self { folder: folder.to_owned() };
        let manifest: Manifest = json::read(&Source::open(folder.join("experiment.json"))?)?;
        let mut records = Vec::new();
        for id in manifest.runs.iter().filter(|id| store.run_path(id).exists()) {
            let mut record = store.load(id)?;
            record.result.plan = None;
            records.push(record);
        }
        if records.is_empty() {
            return Err(Error::in_file(folder, "no run of its experiment is stored yet"));
        }
        let missing = manifest.runs.len() - records.len();
        Ok(StoredRuns { records, missing })
    }
}
