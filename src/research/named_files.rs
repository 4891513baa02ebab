//! Fingerprints of the files that a program's command names, so that a stored run is stale once one of them changes.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use prepack_platform::files::find_executable;

use super::record::Configuration;
use crate::error::Result;
use crate::io::fingerprint::fingerprint;
use crate::planning::program::ProgramCommand;

/// A file is read in blocks of this many bytes.
const BLOCK_BYTES: u64 = 1 << 20;

/// Remembers each file's fingerprint, since many configurations may name one large executable.
#[derive(Default)]
pub(super) struct NamedFiles {
    fingerprints: BTreeMap<PathBuf, Option<String>>,
}

impl NamedFiles {
    /// The fingerprint of each file that the configuration's commands name, by the name that they give it.
    pub fn of(&mut self, configuration: &Configuration) -> Result<BTreeMap<String, String>> {
        let mut files = BTreeMap::new();
        for command in configuration.commands()? {
            let words = words_with_parameters(&command, configuration);
            let Some((executable, arguments)) = words.split_first() else { continue };
            let mut named = Vec::from_iter(find_executable(executable).map(|path| (executable.clone(), path)));
            let names = arguments.iter().flat_map(|word| possible_names(word));
            named.extend(names.map(|name| (name.clone(), PathBuf::from(name))));
            named.extend(module_files(arguments).into_iter().map(|name| (name.clone(), PathBuf::from(name))));
            for (name, path) in named {
                if let Some(known) = self.fingerprints.entry(path).or_insert_with_key(|path| fingerprint_of(path)) {
                    files.insert(name, known.clone());
                }
            }
        }
        Ok(files)
    }
}

/// The command's words with the values of its parameters, since one of those may choose a file.
fn words_with_parameters(command: &ProgramCommand, configuration: &Configuration) -> Vec<String> {
    let mut values = BTreeMap::new();
    for parameter in &command.parameters {
        let value = configuration.parameters.get(&parameter.name).unwrap_or(&parameter.default);
        values.insert(parameter.name.as_str(), value.clone());
    }
    command.expand(&values)
}

/// The parts of an argument that may name a file: itself, the value in `--option=FILE`, and the same for each word of a
/// shell's script. A file that such a script redirects its output to is left out, since every run changes it.
fn possible_names(argument: &str) -> Vec<String> {
    let mut names = vec![argument.to_owned()];
    let mut is_redirected = false;
    for word in shlex::split(argument).unwrap_or_default() {
        if !is_redirected {
            names.extend(word.split([';', '&', '|', '(', ')', '<']).map(str::to_owned));
        }
        is_redirected = word.ends_with('>');
    }
    let values: Vec<String> = names.iter().filter_map(|name| Some(name.split_once('=')?.1.to_owned())).collect();
    [names, values].concat()
}

/// The files in the current folder that Python may run for each `-m NAME`, also within a shell's script.
fn module_files(arguments: &[String]) -> Vec<String> {
    let words: Vec<String> = arguments.iter().flat_map(|argument| shlex::split(argument).unwrap_or_default()).collect();
    let mut files = Vec::new();
    for pair in words.windows(2).filter(|pair| pair[0] == "-m") {
        // Of `package.module`, the whole package counts.
        let name = pair[1].split(['.', ';', '&', '|', ')']).next().unwrap_or_default();
        if !name.is_empty() && !name.contains(['/', '\\']) {
            files.push(format!("{name}.py"));
            files.extend(python_files_in(name));
        }
    }
    files
}

/// The `.py` files in a folder and below it. Its other files are left out, since a run writes caches there.
fn python_files_in(folder: &str) -> Vec<String> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = format!("{folder}/{}", entry.file_name().to_string_lossy());
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            files.extend(python_files_in(&name));
        } else if name.ends_with(".py") {
            files.push(name);
        }
    }
    files
}

/// None unless the path is that of a plain file that can be read.
fn fingerprint_of(path: &Path) -> Option<String> {
    if !path.is_file() {
        return None;
    }
    let mut file = File::open(path).ok()?;
    let mut so_far = fingerprint(&[]);
    let mut block = Vec::new();
    while file.by_ref().take(BLOCK_BYTES).read_to_end(&mut block).ok()? > 0 {
        so_far = fingerprint(&[so_far.as_bytes(), &block]);
        block.clear();
    }
    Some(so_far)
}
