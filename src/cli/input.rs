//! Turns a command's file and flags into a request, and reads the instance that it describes.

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
    /// The file as the user named it, which may be a built-in example.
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
    /// Opens the file or the built-in example of this name, and makes it the request's demand.
    pub fn new(name: &'a Path, mut request: Request) -> Result<Self> {
        let source = if !name.is_file()
            && let Some(example) = name.to_str().and_then(planning::example)
        {
            example
        } else {
            Source::open(name)?
        };
        request.attach("demand", source.clone())?;
        Ok(Self { name, source, request })
    }

    /// The files that no output may overwrite. The baseline is not among them, since a better plan may replace it.
    pub fn paths(&self) -> Vec<&Path> {
        let baseline = self.request.get("baseline").map(PathBuf::from);
        let mut paths = vec![self.name];
        for path in self.request.paths() {
            if path != self.source.path() && Some(path) != baseline.as_deref() {
                paths.push(path);
            }
        }
        paths
    }

    /// The request, for the jobs that take their file apart from their options.
    pub fn options(&self) -> ReadOptions {
        self.request.clone().into()
    }

    /// The problem family, as the options say or the file shows.
    pub fn kind(&self) -> ProblemKind {
        planning::recognise(&self.source, &self.options())
    }

    /// Reads the instance, and says on standard error what was read. If `quiet`, it speaks only if there are notes.
    pub fn read(&self, quiet: bool) -> Result<Instance> {
        let instance = planning::read_request(&self.request)?;
        announce(self.name, &instance.outline(), instance.typed_notes(), quiet);
        Ok(instance)
    }

    /// Reads the instance, and says only what was left out or assumed.
    pub fn read_quietly(&self) -> Result<Instance> {
        self.read(true)
    }
}
