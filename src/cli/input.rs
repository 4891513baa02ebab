//! The instance that a command is given.

use std::path::{Path, PathBuf};

use super::read_flags::ReadFlags;
use super::terminal::say;
use crate::error::Result;
use crate::planning::{self, Inspection, Instance, ProblemKind, ReadOptions, Source};

#[derive(clap::Args)]
pub(super) struct Input {
    /// The instance: a file, or the built-in `example`, `example:suitcase` or `example:cargo`
    pub file: PathBuf,
    #[command(flatten)]
    pub read: ReadFlags,
}

/// A file whose family is known, and which is not yet read as an instance.
pub(super) struct Opened<'a> {
    name: &'a Path,
    source: Source,
    pub kind: ProblemKind,
    pub options: ReadOptions,
}

impl Input {
    pub fn open(&self) -> Result<Opened<'_>> {
        let example = self.file.to_str().filter(|_| !self.file.is_file()).and_then(planning::example);
        let (source, options) = (example.map_or_else(|| Source::open(&self.file), Ok)?, self.read.options());
        Ok(Opened { name: &self.file, kind: planning::recognise(&source, &options), source, options })
    }
}

impl Opened<'_> {
    /// The files that the instance is made from.
    pub fn paths(&self) -> Vec<&Path> {
        std::iter::once(self.name).chain(self.options.paths()).collect()
    }

    pub fn inspect(&self) -> Result<Inspection> {
        planning::inspect(&self.source, &self.options)
    }

    pub fn read(mut self, quiet: bool) -> Result<Instance> {
        self.options.problem = Some(self.kind);
        planning::read(&self.source, &self.options).inspect(|instance| self.announce(instance, quiet))
    }

    pub fn read_for_allocation(self, quiet: bool) -> Result<Instance> {
        planning::read_for_allocation(&self.source, None, &self.options)
            .inspect(|instance| self.announce(instance, quiet))
    }

    /// Says in a line what was read and what was left out. Even when `quiet`, nothing is left out in silence.
    fn announce(&self, instance: &Instance, quiet: bool) {
        if !quiet || !instance.notes().is_empty() {
            let read = format!("Read {}: {}", self.name.display(), instance.outline());
            say([&[read], instance.notes()].concat().join("; "));
        }
    }
}
