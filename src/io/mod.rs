//! Reading and writing files, whatever the problem family.

pub(crate) mod json;
pub(crate) mod numbers;
pub(crate) mod output;
pub(crate) mod plan_file;
pub(crate) mod sheet;
pub(crate) mod source;

use std::path::Path;

/// The file's extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}
