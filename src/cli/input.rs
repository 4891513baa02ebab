//! The request that a command is given: its file, and its flags.

use std::path::{Path, PathBuf};

use super::flags::{Flags, ForJob};
use super::terminal::announce;
use crate::error::Result;
use crate::planning::{self, Instance, ProblemKind, ReadOptions, Request, Source};

#[derive(clap::Args)]
pub(super) struct Input<J: ForJob> {
    /// The instance: a file, or the built-in `example`, `example:suitcase` or `example:cargo`
    pub file: PathBuf,
    #[command(flatten)]
    pub flags: Flags<J>,
}

/// A request whose file has been opened, and is not yet read as an instance.
pub(super) struct Opened<'a> {
    pub name: &'a Path,
    pub source: Source,
    pub request: Request,
}

impl<J: ForJob> Input<J> {
    pub fn open(&self) -> Result<Opened<'_>> {
        Opened::new(&self.file, self.flags.request()?)
    }
}

impl<'a> Opened<'a> {
    pub fn new(name: &'a Path, mut request: Request) -> Result<Self> {
        let example = name.to_str().filter(|_| !name.is_file()).and_then(planning::example);
        let source = example.map_or_else(|| Source::open(name), Ok)?;
        request.attach("demand", source.clone())?;
        Ok(Self { name, source, request })
    }

    /// The files that the instance is made from. A baseline may be replaced by the plan that beats it.
    pub fn paths(&self) -> Vec<&Path> {
        let baseline = self.request.get("baseline").map(PathBuf::from);
        let is_input = |path: &&Path| *path != self.source.path() && Some(*path) != baseline.as_deref();
        std::iter::once(self.name).chain(self.request.paths().filter(is_input)).collect()
    }

    pub fn options(&self) -> ReadOptions {
        self.request.clone().into()
    }

    pub fn kind(&self) -> ProblemKind {
        planning::recognise(&self.source, &self.options())
    }

    pub fn read(&self, quiet: bool) -> Result<Instance> {
        let instance = planning::read_request(&self.request)?;
        announce(self.name, &instance.outline(), instance.typed_notes(), quiet);
        Ok(instance)
    }
}
