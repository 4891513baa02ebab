//! What a bench stores of one run.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

use crate::error::Result;
use crate::io::fingerprint::fingerprint;
use crate::io::json;
use crate::io::numbers::Real;
use crate::io::summary::{PlanStatus, TracePoint};
use crate::io::version::Version;
use crate::planning::program::ProgramCommand;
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
    /// The words of each outside program in a race, by its name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub programs: BTreeMap<String, Vec<String>>,
    /// The fingerprint of each file that the commands name and of each guest, so that a run is made again once one has changed.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub files: BTreeMap<String, String>,
}

impl Configuration {
    pub fn is_whole_race(&self) -> bool {
        self.engine.as_deref() == Some(WHOLE_RACE)
    }

    /// Whether it is an outside program, or a race that has one.
    pub fn has_programs(&self) -> bool {
        self.engine.is_none() || !self.programs.is_empty()
    }

    /// The outside programs that it runs: itself, or those in its race.
    pub fn commands(&self) -> Result<Vec<ProgramCommand>> {
        if self.engine.is_some() {
            return self.programs.iter().map(|(name, words)| ProgramCommand::from_words(name, words)).collect();
        }
        // A configuration's name may go on with its parameters, and may hold what a program's name cannot.
        let plain_name = self.name.split([':', '=', '{', ' ']).find(|part| !part.is_empty()).unwrap_or("program");
        Ok(vec![ProgramCommand::from_words(plain_name, &self.command)?])
    }

    /// Each parameter as `KEY=VALUE`.
    pub fn settings(&self) -> Vec<String> {
        self.parameters.iter().map(|(key, value)| format!("{key}={value}")).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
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
    /// The run overran the time limit and was killed, or its program had printed nothing by then.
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
    /// The bound that an outside program claimed, which nothing has checked.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub claimed_bound: Option<Real>,
    /// The status that it claimed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub claimed_status: Option<PlanStatus>,
    pub seconds: f64,
    pub trace: Vec<TracePoint>,
    /// The engines that did not sit out, if the run is a race.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub starters: Vec<String>,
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

impl Record {
    /// Whether it is of a program that crashed before it had a plan. The cause may lie outside all that the key holds,
    /// as a missing library does.
    pub fn is_worth_retrying(&self) -> bool {
        let is_program = self.key.configuration.engine.is_none();
        is_program && self.result.state == State::Crashed && self.result.objective.is_none()
    }
}
