//! Files of best known values, and which value belongs to which instance of a bench.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::record::{InstanceInfo, RunKey};
use crate::error::{Note, Result};
use crate::family::dispatch::with_family;
use crate::family::interface::{Family, read_plain};
use crate::io::fingerprint::fingerprint;
use crate::io::json;
use crate::io::numbers::Real;
use crate::io::paths::{BEST_KNOWN_FILE, is_best_known_file, stem};
use crate::io::source::Source;
use crate::planning::control::Control;
use crate::report::words::first_few;

/// What was known of an instance before the bench. A file may give more fields, which are not read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(expecting = "an object such as {\"best\": 42, \"proven\": true}")]
pub(crate) struct BestKnown {
    /// Null if no plan is known. The field may not be left out, so that a misspelling is an error.
    #[serde(deserialize_with = "Option::deserialize")]
    pub best: Option<Real>,
    #[serde(default)]
    pub proven: bool,
    pub bound: Option<Real>,
    /// The instance's group in the analysis.
    pub regime: Option<String>,
}

/// Best known values by the fingerprints of their instances.
pub(crate) type BestKnownByFingerprint = BTreeMap<String, BestKnown>;

/// A user's file: best known values by the names of their instances.
#[derive(Default)]
pub(crate) struct BestKnownFile {
    by_name: BTreeMap<String, BestKnown>,
}

impl BestKnownFile {
    pub fn read(path: &Path) -> Result<Self> {
        Ok(Self { by_name: json::read(&Source::open(path)?)? })
    }

    /// The entry under the stem of the instance's file, or else under the instance's name.
    pub fn find(&self, instance: &InstanceInfo) -> Option<&BestKnown> {
        self.by_name.get(&stem(&instance.file)).or_else(|| self.by_name.get(&instance.name))
    }
}

/// Finds the best known values for a bench's runs. `inputs` are the files and folders that it was given.
///
/// The `chosen` file comes first, then a `best.json` in the instance's folder, and then one among the inputs.
pub(super) fn gather(
    chosen: Option<&Path>,
    inputs: &[String],
    keys: &[RunKey],
    control: &Control,
) -> Result<BestKnownByFingerprint> {
    let mut instances: Vec<&InstanceInfo> = keys.iter().map(|key| &key.instance).collect();
    instances.dedup_by(|a, b| a.name == b.name);
    let inputs: Vec<&Path> = inputs.iter().map(Path::new).collect();

    let mut values = BestKnownByFingerprint::new();
    if let Some(path) = chosen {
        let file = BestKnownFile::read(path)?;
        for instance in &instances {
            if let Some(entry) = file.find(instance) {
                values.insert(instance.fingerprint.clone(), entry.clone());
            }
        }
        if values.is_empty() {
            control.note(Note::warning(format!("{} names none of the instances", path.display())));
        }
    }

    instances.retain(|instance| !values.contains_key(&instance.fingerprint));
    let beside = files_beside(&instances, &inputs, control)?;
    let among_inputs = inputs.iter().filter(|input| is_best_known_file(input)).map(|input| BestKnownFile::read(input));
    let among_inputs = among_inputs.collect::<Result<Vec<_>>>()?;
    let mut altered = Vec::new();
    for instance in instances {
        let mut files = beside.get(&path_beside(instance)).into_iter().chain(&among_inputs);
        let Some(entry) = files.find_map(|file| file.find(instance)) else { continue };
        if with_family!(instance.problem, F => is_altered::<F>(instance)) {
            altered.push(instance.name.clone());
        } else {
            values.insert(instance.fingerprint.clone(), entry.clone());
        }
    }
    if !altered.is_empty() {
        let names = first_few(&altered);
        control.note(Note::warning(format!("options change {names}, so {BEST_KNOWN_FILE} is not used for them")));
    }
    Ok(values)
}

fn path_beside(instance: &InstanceInfo) -> PathBuf {
    instance.file.with_file_name(BEST_KNOWN_FILE)
}

/// Each `best.json` that lies beside one of the instances, by its path.
fn files_beside(
    instances: &[&InstanceInfo],
    inputs: &[&Path],
    control: &Control,
) -> Result<BTreeMap<PathBuf, BestKnownFile>> {
    let mut files = BTreeMap::new();
    for instance in instances {
        let path = path_beside(instance);
        if files.contains_key(&path) || !path.is_file() {
            continue;
        }
        let file = match BestKnownFile::read(&path) {
            Ok(file) => file,
            Err(error) if path.parent().is_some_and(|folder| inputs.contains(&folder)) => return Err(error),
            // The user named one file of this folder, and its neighbour may be anything, such as a plan.
            Err(error) => {
                control.note(Note::warning(format!("no best known values are taken from {error}")));
                BestKnownFile::default()
            }
        };
        files.insert(path, file);
    }
    Ok(files)
}

/// Whether the bench's options made another instance of the file than it holds by itself.
fn is_altered<F: Family>(instance: &InstanceInfo) -> bool {
    let as_filed = read_plain::<F>(&instance.file).and_then(|plain| plain.write("json"));
    as_filed.is_ok_and(|bytes| fingerprint(&[&bytes]) != instance.fingerprint)
}
