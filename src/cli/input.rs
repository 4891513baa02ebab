//! The instance that a command is given.

use std::path::PathBuf;

use crate::error::Result;
use crate::family::options::InputOptions;
use crate::family::{Family, Kind};
use crate::io::output::say;
use crate::io::source::Source;

#[derive(clap::Args)]
pub(super) struct Input {
    /// The instance
    pub file: PathBuf,
    #[command(flatten)]
    pub options: InputOptions,
}

impl Input {
    pub fn open(&self) -> Result<(Source, Kind)> {
        let source = Source::open(&self.file)?;
        let kind = Kind::of(&source, &self.options);
        Ok((source, kind))
    }

    /// Reads the instance, and says what was read and what was left out.
    pub fn read<F: Family>(&self, source: Source, quiet: bool) -> Result<F> {
        let mut notes = Vec::new();
        let instance = F::read(&source, &self.options, &mut notes)?;
        if !quiet {
            notes.insert(0, format!("Read {}: {}", source.path.display(), instance.outline()));
            say(notes.join("; "));
        }
        Ok(instance)
    }
}
