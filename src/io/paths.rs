//! Names of files, and the instances in a folder.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

const INSTANCE_EXTENSIONS: [&str; 15] =
    ["json", "csv", "tsv", "tab", "xlsx", "xlsm", "xlsb", "xls", "ods", "dat", "mps", "gz", "dzn", "param", "in"];

/// The name of the file that has the best known values of the instances beside it.
pub(crate) const BEST_KNOWN_FILE: &str = "best.json";

/// The file's extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}

/// Whether the file is one of best known values, by its name. It lies among instances, and is not one.
pub(crate) fn is_best_known_file(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name == BEST_KNOWN_FILE) && path.is_file()
}

/// The file itself, or the instances in a folder, sorted by name. A file of best known values gives none.
pub(crate) fn instance_files(path: &Path) -> Result<Vec<PathBuf>> {
    if is_best_known_file(path) {
        return Ok(Vec::new());
    }
    Ok(instances_and_others(path)?.instances)
}

/// What a folder holds, sorted by name and without hidden files.
pub(crate) struct FolderEntries {
    /// The files whose names are those of instances.
    pub instances: Vec<PathBuf>,
    /// The other files, and the folders.
    pub others: Vec<PathBuf>,
}

/// Tells a folder's instances from its other entries. The path of a file gives that one instance.
pub(crate) fn instances_and_others(path: &Path) -> Result<FolderEntries> {
    if !path.is_dir() {
        return Ok(FolderEntries { instances: vec![path.to_owned()], others: Vec::new() });
    }
    let entries = std::fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(|error| Error::in_file(path, format!("cannot be read: {error}")))?;
    let name = |file: &Path| file.file_name().unwrap_or_default().to_string_lossy().into_owned();
    files.retain(|file| !name(file).starts_with(['.', '~']));
    files.sort();
    let is_instance = |file: &PathBuf| {
        let holds_results = name(file).ends_with(".plan.json") || is_best_known_file(file);
        !file.is_dir() && INSTANCE_EXTENSIONS.contains(&extension(file).as_str()) && !holds_results
    };
    let (instances, others): (Vec<PathBuf>, _) = files.into_iter().partition(is_instance);
    if instances.is_empty() {
        Err(Error::in_file(path, "the folder holds no instances"))
    } else {
        Ok(FolderEntries { instances, others })
    }
}

/// A file's name without its extension, and without `.gz` after that.
pub(crate) fn stem(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = Path::new(name.strip_suffix(".gz").unwrap_or(&name));
    name.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
