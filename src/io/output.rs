//! Files that appear whole or not at all, and streams that may close at any time.

use std::fmt::Display;
use std::fs::{self, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// Refuses a path that could not be written later, or that is one of the `inputs`.
pub(crate) fn check_writable(path: &Path, inputs: &[&Path]) -> Result<()> {
    let refuse = |cause: &dyn Display| Err(Error::in_file(path, format!("cannot be written: {cause}")));
    let target = resolve(path);
    match fs::metadata(&target) {
        Ok(metadata) if metadata.is_dir() => refuse(&"it is a folder"),
        Ok(metadata) if !metadata.is_file() => Ok(()),
        Ok(metadata) if metadata.permissions().readonly() => refuse(&"it is read-only"),
        Ok(_) if inputs.iter().any(|input| resolve(input) == target) => refuse(&"it is an input of this command"),
        Err(error) if error.kind() != ErrorKind::NotFound => refuse(&error),
        _ if path.as_os_str().as_encoded_bytes().ends_with(b"/") => refuse(&"it names a folder"),
        _ => draft_beside(&target).map(drop).or_else(|error| match error.kind() {
            ErrorKind::NotFound => refuse(&"its folder does not exist"),
            kind => refuse(&kind),
        }),
    }
}

/// Replaces the file in one step, so that a reader or a crash never sees part of it.
pub(crate) fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let target = resolve(path);
    let write = || match fs::metadata(&target) {
        // A device or a pipe must be written to, not replaced.
        Ok(metadata) if !metadata.is_file() => fs::write(&target, bytes),
        existing => {
            let mut draft = draft_beside(&target)?;
            draft.as_file_mut().write_all(bytes)?;
            if let Ok(metadata) = existing {
                draft.as_file().set_permissions(metadata.permissions())?;
            }
            draft.as_file().sync_data()?;
            draft.persist(&target).map(drop).map_err(io::Error::from)
        }
    };
    write().map_err(|error| Error::failed(format!("{}: could not be written: {error}", path.display())))
}

/// Follows links, so that writing through one replaces what it points to.
fn resolve(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

fn draft_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    tempfile::Builder::new().prefix(".prepack-draft-").permissions(Permissions::from_mode(0o666)).tempfile_in(folder)
}

/// Writes to standard output. A reader that has left, as `head` does, is not an error.
pub(crate) fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::failed(format!("standard output could not be written: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes to the file if there is one, and to standard output if not.
pub(crate) fn write_or_print(path: Option<&Path>, bytes: &[u8]) -> Result<()> {
    path.map_or_else(|| print(bytes), |path| write_file(path, bytes))
}

/// Writes a line to standard error, if it is open.
pub(crate) fn say(line: impl Display) {
    let _ = io::stderr().write_all(format!("{}\n", printable(&line.to_string())).as_bytes());
}

/// Spells out control characters, so that a name cannot drive the terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_debug().to_string() } else { c.to_string() }).collect()
}
