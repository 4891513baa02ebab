//! The files that `{instance}` and `{original}` stand for.

use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::command::ProgramCommand;
use crate::error::{Error, Result};
use crate::family::interface::InstanceFiles;
use crate::io::source::Source;

/// The files of one instance, which last until this is dropped.
pub(crate) struct Inputs {
    _folder: TempDir,
    /// The instance as JSON. It is written only if a command needs it.
    pub instance: PathBuf,
    /// The length of that file, or 0.
    pub instance_bytes: usize,
    /// The file that the instance was read from, if that is known and a command needs it.
    pub original: Option<PathBuf>,
}

impl Inputs {
    /// Writes the files that any of the `commands` names.
    pub fn write<F: InstanceFiles>(instance: &F, commands: &[ProgramCommand]) -> Result<Self> {
        let folder = tempfile::Builder::new().prefix("prepack-").tempdir().map_err(unwritable)?;
        let instance_path = folder.path().join("instance.json");
        let needs_json = |command: &ProgramCommand| {
            command.uses("instance") || (command.uses("original") && command.original.is_none())
        };
        let mut instance_bytes = 0;
        if commands.iter().any(needs_json) {
            let json = instance.write("json")?;
            instance_bytes = json.len();
            std::fs::write(&instance_path, json).map_err(unwritable)?;
        }
        let mut readers = commands.iter().filter(|command| command.uses("original"));
        let source = readers.find_map(|command| command.original.as_ref());
        let original = source.map(|source| path_of(source, folder.path())).transpose()?;
        Ok(Self { _folder: folder, instance: instance_path, instance_bytes, original })
    }
}

/// The source's own file, or a copy in `folder` if it came from a pipe or from memory.
fn path_of(source: &Source, folder: &Path) -> Result<PathBuf> {
    let is_on_disk = source.path.is_file() && std::fs::read(&source.path).is_ok_and(|bytes| bytes == *source.bytes);
    if is_on_disk {
        return Ok(source.path.clone());
    }
    let copies = folder.join("original");
    let copy = copies.join(source.path.file_name().unwrap_or("instance".as_ref()));
    std::fs::create_dir(copies).and_then(|()| std::fs::write(&copy, &*source.bytes)).map_err(unwritable)?;
    Ok(copy)
}

fn unwritable(error: std::io::Error) -> Error {
    Error::failed(format!("the instance could not be written to a temporary file for the programs: {error}"))
}
