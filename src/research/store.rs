//! A bench's folder: a file for each run, a copy of each instance, and a list of the runs that make the experiment.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::record::{InstanceInfo, Record, RunKey};
use crate::error::{Error, Result};
use crate::io::json;
use crate::io::output::{prepare_folder, write_file};
use crate::io::source::Source;
use crate::io::version::Version;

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
