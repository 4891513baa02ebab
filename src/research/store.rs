//! A bench's folder: a file for each run, a copy of each instance, and a list of the runs that make the experiment.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::best_known::BestKnownByFingerprint;
use super::record::{InstanceInfo, Record, RunKey};
use crate::error::{Error, Result};
use crate::io::json;
use crate::io::output::{prepare_folder, write_file};
use crate::io::paths::{extension, stem};
use crate::io::source::Source;
use crate::io::version::Version;

/// The ids of all of an experiment's runs, in order, whether or not they are stored yet.
#[derive(Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub version: Version,
    pub runs: Vec<String>,
}

/// What a bench's folder holds, without the plans.
pub(crate) struct StoredRuns {
    pub folder: PathBuf,
    /// The runs of the latest experiment that are stored so far, in its order.
    pub latest: Vec<Record>,
    /// The number of its runs that are not stored yet.
    pub missing: usize,
    /// The runs that only earlier experiments asked for, newest first. They are read only on request.
    pub earlier: Vec<Record>,
    pub best_known: BestKnownByFingerprint,
}

/// The contents of `best-known.json`.
#[derive(Default, Serialize, Deserialize)]
struct KeptValues {
    version: Version,
    instances: BestKnownByFingerprint,
}

/// A bench's folder, which holds `experiment.json`, `instances/`, `runs/` and perhaps `best-known.json`.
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

    fn best_known_path(&self) -> PathBuf {
        self.folder.join("best-known.json")
    }

    fn kept_values(&self) -> Result<KeptValues> {
        let path = self.best_known_path();
        if path.exists() { json::read(&Source::open(path)?) } else { Ok(KeptValues::default()) }
    }

    /// Adds best known values to those that the folder keeps, so that its analysis needs no other file.
    pub fn keep_best_known(&self, values: BestKnownByFingerprint) -> Result<()> {
        if values.is_empty() {
            return Ok(());
        }
        let mut kept = self.kept_values()?;
        kept.instances.extend(values);
        write_file(&self.best_known_path(), &json::to_bytes(&kept))
    }

    /// Reads the runs of the folder's latest experiment, and with `all` its other runs too.
    pub fn read(folder: &Path, all: bool) -> Result<StoredRuns> {
        let store = Self { folder: folder.to_owned() };
        let manifest: Manifest = json::read(&Source::open(folder.join("experiment.json"))?)?;
        let stored_ids: Vec<String> = manifest.runs.iter().filter(|id| store.run_path(id).exists()).cloned().collect();
        let latest = store.load_without_plans(&stored_ids)?;
        let earlier = if all { store.load_without_plans(&store.ids_outside(&manifest)?)? } else { Vec::new() };
        if latest.is_empty() && earlier.is_empty() {
            return Err(Error::in_file(folder, "no run of its experiment is stored yet"));
        }
        let missing = manifest.runs.len() - latest.len();
        let best_known = store.kept_values()?.instances;
        Ok(StoredRuns { folder: store.folder, latest, missing, earlier, best_known })
    }

    fn load_without_plans(&self, ids: &[String]) -> Result<Vec<Record>> {
        let mut records = Vec::new();
        for id in ids {
            let mut record = self.load(id)?;
            record.result.plan = None;
            records.push(record);
        }
        Ok(records)
    }

    /// The ids of the stored runs that the manifest does not list, newest first.
    fn ids_outside(&self, manifest: &Manifest) -> Result<Vec<String>> {
        let folder = self.folder.join("runs");
        let unreadable = |error: std::io::Error| Error::in_file(&folder, format!("cannot be read: {error}"));
        let listed: HashSet<&String> = manifest.runs.iter().collect();
        let mut dated_ids = Vec::new();
        for entry in std::fs::read_dir(&folder).map_err(unreadable)? {
            let path = entry.map_err(unreadable)?.path();
            let id = stem(&path);
            if extension(&path) == "json" && !id.starts_with('.') && !listed.contains(&id) {
                let written = path.metadata().and_then(|metadata| metadata.modified()).ok();
                dated_ids.push((Reverse(written), id));
            }
        }
        dated_ids.sort();
        Ok(dated_ids.into_iter().map(|(_, id)| id).collect())
    }
}
