//! Writes files atomically: each is drafted beside its target and then renamed, so it appears whole or not at all.

use std::fmt::Display;
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use prepack_platform::files;
use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// The most symbolic links that are followed in a row, as on Linux.
const MOST_LINKS: usize = 40;
const HELD_OPEN: &str = "it is open in another program, such as Excel; close it there, or choose another name";
/// A virus scanner or an indexer holds a file for a moment, so replacing it is tried this many times.
const ATTEMPTS: usize = 20;
const PAUSE_BETWEEN_ATTEMPTS: Duration = Duration::from_millis(50);

/// Refuses a path that could not be written later, or that is one of the `inputs`.
pub fn check_writable(path: &Path, inputs: &[&Path]) -> Result<()> {
    let refuse = |cause: &dyn Display| Err(Error::in_file(path, format!("cannot be written: {cause}")));
    let target = follow_links(path);
    let is_target = |input: &&Path| input.canonicalize().is_ok_and(|input| Some(input) == target.canonicalize().ok());
    match fs::metadata(&target) {
        Ok(metadata) if metadata.is_dir() => refuse(&"it is a folder"),
        Ok(metadata) if !metadata.is_file() => Ok(()),
        Ok(_) if inputs.iter().any(is_target) => refuse(&"it is an input of this command"),
        Ok(_) if files::is_descriptor(&target) => Ok(()),
        Ok(_) if files::is_held_open(&target) => refuse(&HELD_OPEN),
        Ok(metadata) if metadata.permissions().readonly() => refuse(&"it is read-only"),
        Err(error) if error.kind() != ErrorKind::NotFound => refuse(&error),
        _ if target.to_string_lossy().ends_with(std::path::is_separator) => refuse(&"it names a folder"),
        _ if files::is_descriptor(&target) => refuse(&"it names a stream that is not open"),
        _ => match draft_beside(&target) {
            Ok(_) => Ok(()),
            Err(error) if error.kind() == ErrorKind::NotFound => refuse(&"its folder does not exist"),
            Err(error) => refuse(&error.kind()),
        },
    }
}

/// Replaces the file in one step, so that neither a reader nor a crash ever sees part of it.
///
/// A symbolic link is followed. A device, a pipe or an open stream such as `/dev/stdout` is written to, not replaced.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    write_to_target(&follow_links(path), bytes)
        .map_err(|error| Error::failed(format!("{}: could not be written: {error}", path.display())))
}

/// Writes to a path whose links have been followed.
fn write_to_target(target: &Path, bytes: &[u8]) -> io::Result<()> {
    if files::is_descriptor(target) {
        return files::open_descriptor(target)?.write_all(bytes);
    }
    let old_permissions = match fs::metadata(target) {
        Ok(metadata) if metadata.is_file() => Some(metadata.permissions()),
        Ok(_) => return fs::write(target, bytes),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let mut draft = draft_beside(target)?;
    draft.as_file_mut().write_all(bytes)?;
    if let Some(permissions) = old_permissions {
        draft.as_file().set_permissions(permissions)?;
    }
    draft.as_file().sync_data()?;
    rename_over(draft, target)?;
    files::sync_folder(folder_of(target))
}

fn rename_over(draft: NamedTempFile, target: &Path) -> io::Result<()> {
    let mut draft = draft.into_temp_path();
    let renamed = retry(|| fs::rename(&draft, target), files::may_pass);
    draft.disable_cleanup(renamed.is_ok());
    renamed.map_err(|error| if files::is_held_open(target) { io::Error::other(HELD_OPEN) } else { error })
}

/// Repeats `attempt` while it fails with an error that `may_pass`, up to [`ATTEMPTS`] times.
fn retry(mut attempt: impl FnMut() -> io::Result<()>, may_pass: fn(&io::Error) -> bool) -> io::Result<()> {
    for _ in 1..ATTEMPTS {
        match attempt() {
            Err(error) if may_pass(&error) => std::thread::sleep(PAUSE_BETWEEN_ATTEMPTS),
            done => return done,
        }
    }
    attempt()
}

/// Makes a folder for results, and refuses one that cannot be written.
pub(crate) fn prepare_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)
        .map_err(|error| Error::in_file(folder, format!("the folder cannot be made: {error}")))?;
    check_writable(&folder.join("probe"), &[])
}

/// Where the links lead, whether or not anything is there yet. It stops at a descriptor, whose file is not ours.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) if !files::is_descriptor(&path) => path = folder_of(&path).join(target),
            _ => break,
        }
    }
    path
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A new temporary file in the target's folder.
///
/// The standard library makes and renames it, since only that reaches paths of any length on Windows.
fn draft_beside(target: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| fs::File::options().write(true).create_new(true).open(path);
    tempfile::Builder::new().prefix(".prepack-draft-").make_in(folder_of(target), create)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_failure_that_may_pass_is_tried_again_and_not_for_ever() {
        let tries = |failures: usize, code: i32| {
            let mut count = 0;
            let attempt = || {
                count += 1;
                if count > failures { Ok(()) } else { Err(io::Error::from_raw_os_error(code)) }
            };
            (retry(attempt, |error| error.raw_os_error() == Some(5)).is_ok(), count)
        };
        assert_eq!([tries(2, 5), tries(2, 2), tries(99, 5)], [(true, 3), (false, 1), (false, ATTEMPTS)]);
    }
}
