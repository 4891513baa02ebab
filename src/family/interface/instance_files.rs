//! Reading and writing a family's instances.

use std::path::Path;

use super::identity::Identity;
use crate::error::{Notes, Provenance, Result};
use crate::io::source::Source;
use crate::request::Request;

/// A rule of an instance, as the option that would set it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rule {
    pub option: &'static str,
    /// The value as the option's flag takes it.
    pub value: String,
}

/// How far a long reading has come.
#[derive(Clone, Copy)]
pub(crate) enum ReadingProgress {
    Begun { styles: usize },
    StyleMade,
}

/// Hears of a reading's progress, and answers whether to go on.
pub(crate) type Watcher<'a> = &'a (dyn Fn(ReadingProgress) -> bool + Sync);

/// For the jobs that read or convert an instance.
pub(crate) trait InstanceFiles: Identity {
    /// Reads an instance, adding to `notes` anything that was left out or assumed.
    fn read(source: &Source, request: &Request, notes: &mut Notes) -> Result<Self>;

    /// Reads as [`read`](Self::read) does. A family whose reading takes long tells the watcher, and stops when told to.
    fn read_watched(source: &Source, request: &Request, notes: &mut Notes, _watcher: Watcher<'_>) -> Result<Self> {
        Self::read(source, request, notes)
    }

    /// The instance in the format that `extension` names.
    fn write(&self, extension: &str) -> Result<Vec<u8>>;

    /// The instance as JSON. A family whose instances can be forecast keeps in it how that was done.
    fn write_forecast(&self, _made_with: Provenance) -> Result<Vec<u8>> {
        self.write("json")
    }

    /// The instance's rules, as far as options stand for them.
    fn rules(&self) -> Vec<Rule> {
        Vec::new()
    }
}

/// Reads an instance without any options.
pub(crate) fn read_plain<F: InstanceFiles>(path: &Path) -> Result<F> {
    F::read(&Source::open(path)?, &Request::new(), &mut Notes::default())
}
