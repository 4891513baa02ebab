//! Names of files, and the instances in a folder.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// The file's extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}

/// The file itself, or the instances in a folder, by name.
pub(crate) fn instance_files(path: &Path) -> Result<Vec<PathBuf>> {
    Ok(instances_and_others(path)?.0)
}

/// The same, with whatever else the folder holds but hidden files.
pub(crate) fn instances_and_others(path: &Path) -> Result<(Vec<PathBuf>, Vec<PathBuf>)> {
    const EXTENSIONS: [&str; 12] =
        ["json", "csv", "tsv", "tab", "xlsx", "xlsm", "xlsb", "xls", "ods", "dat", "mps", "gz"];
    if !path.is_dir() {
        return Ok((vec![path.to_owned()], Vec::new()));
    }
    let entries = std::fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(|error| Error::in_file(path, format!("cannot be read: {error}")))?;
    let name = |file: &Path| file.file_name().unwrap_or_default().to_string_lossy().into_owned();
    files.retain(|file| !name(file).starts_with(['.', '~']));
    files.sort();
    let is_instance = |file: &PathBuf| {
        !file.is_dir() && EXTENSIONS.contains(&extension(file).as_str()) && !name(file).ends_with(".plan.json")
    };
    let (instances, others): (Vec<PathBuf>, _) = files.into_iter().partition(is_instance);
    if instances.is_empty() {
        Err(Error::in_file(path, "the folder holds no instances"))
    } else {
        Ok((instances, others))
    }
}

/// A file's name without its extension, or its two if it is compressed.
pub(crate) fn stem(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = Path::new(name.strip_suffix(".gz").unwrap_or(&name));
    name.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
