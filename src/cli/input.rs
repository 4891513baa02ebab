//! The instance that a command is given.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::family::options::InputOptions;
use crate::family::{Family, Kind};
use crate::io::output::say;
use crate::io::source::Source;

/// Each has the name that stands for it, its file's name and its text.
const EXAMPLES: [(&str, &str, &str); 3] = [
    ("example", "tees.json", include_str!("../../instances/tees.json")),
    ("example:suitcase", "jewels.json", include_str!("../../instances/jewels.json")),
    ("example:cargo", "freight.csv", include_str!("../../instances/freight.csv")),
];

#[derive(clap::Args)]
pub(super) struct Input {
    /// The instance: a file, or the built-in `example`, `example:suitcase` or `example:cargo`
    pub file: PathBuf,
    #[command(flatten)]
    pub options: InputOptions,
}

impl Input {
    pub fn open(&self) -> Result<(Source, Kind)> {
        let example = EXAMPLES.iter().find(|(name, ..)| self.file == Path::new(name) && !self.file.is_file());
        let example = example.map(|(_, path, text)| Source { path: path.into(), bytes: text.as_bytes().to_vec() });
        let source = example.map_or_else(|| Source::open(&self.file), Ok)?;
        let kind = Kind::of(&source, &self.options);
        Ok((source, kind))
    }

    /// The files that it is made from.
    pub fn paths(&self) -> Vec<&Path> {
        std::iter::once(&self.file)
            .chain(&self.options.settings)
            .chain(&self.options.cargo.containers)
            .map(PathBuf::as_path)
            .collect()
    }

    pub fn read<F: Family>(&self, source: Source, quiet: bool) -> Result<F> {
        self.announce(quiet, |notes| {
            if F::NAME != prepack_retail::Instance::NAME && self.options.has_prepack_settings() {
                notes.push("left out the pre-pack settings".to_owned());
            }
            F::read(&source, &self.options, notes)
                .map_err(|error| Kind::misfit(&source, F::NAME).map_or(error, |cause| source.error(cause)))
        })
    }

    /// Says in a line what `read` gave and what it left out. Even when `quiet`, nothing is left out in silence.
    pub fn announce<F: Family>(&self, quiet: bool, read: impl FnOnce(&mut Vec<String>) -> Result<F>) -> Result<F> {
        let mut notes = Vec::new();
        let instance = read(&mut notes)?;
        if !quiet || !notes.is_empty() {
            notes.insert(0, format!("Read {}: {}", self.file.display(), instance.outline()));
            say(notes.join("; "));
        }
        Ok(instance)
    }
}
