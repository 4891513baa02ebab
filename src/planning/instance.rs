//! An instance of any family.

use std::any::Any;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use prepack_race::Problem;

use super::made_with::MadeWith;
use crate::error::{Note, Result};
use crate::family::dispatch::with_family;
use crate::family::interface::{Family, Identity, InstanceFiles};
use crate::io::output::write_file;
use crate::io::paths::extension;
use crate::schema::ProblemKind;

/// A valid instance of any family. Clones share its data.
#[derive(Clone)]
pub struct Instance {
    kind: ProblemKind,
    /// The `Instance` of that family.
    inner: Arc<dyn Any + Send + Sync>,
    pub(super) made_with: Arc<MadeWith>,
    /// The notes in the command line's words.
    notes: Vec<String>,
}

impl Instance {
    pub(crate) fn of<F: Family>(instance: F) -> Self {
        Self::sharing(Arc::new(instance))
    }

    pub(super) fn sharing<F: Family>(instance: Arc<F>) -> Self {
        Self { kind: F::KIND, inner: instance, made_with: Arc::default(), notes: Vec::new() }
    }

    /// The same instance, with this record of the settings and notes that it was made with.
    pub(super) fn made_with(self, made_with: MadeWith) -> Self {
        Self { notes: made_with.notes.iter().map(Note::to_string).collect(), made_with: Arc::new(made_with), ..self }
    }

    /// The same instance, with the settings and notes of the `other`, of which it is a variant.
    pub(super) fn made_like(self, other: &Self) -> Self {
        self.made_with(MadeWith::clone(&other.made_with))
    }

    /// What it was read with, and the rules that it ended up with.
    pub(super) fn settings(&self) -> MadeWith {
        let rules = with_family!(self.kind, F => InstanceFiles::rules(&*self.typed::<F>()));
        MadeWith::clone(&self.made_with).with(rules)
    }

    /// The same instance with these notes, as for a variant of one that was read.
    pub fn with_notes(self, notes: Vec<String>) -> Self {
        let mut made_with = MadeWith::clone(&self.made_with);
        made_with.notes = notes.into_iter().map(Note::from).collect();
        self.made_with(made_with)
    }

    /// The instance as its family's type. `F` must be the type of its [`kind`](Self::kind).
    pub(crate) fn typed<F: Identity>(&self) -> Arc<F> {
        Arc::clone(&self.inner).downcast().expect("the kind names the type")
    }

    /// Its family.
    pub fn kind(&self) -> ProblemKind {
        self.kind
    }

    /// The instance as its family's own type, such as [`retail::Instance`](crate::retail::Instance), if it is that.
    pub fn get<P: Problem>(&self) -> Option<&P> {
        self.inner.downcast_ref()
    }

    /// What plans call it.
    pub fn name(&self) -> String {
        with_family!(self.kind, F => Identity::name(&*self.typed::<F>()).to_owned())
    }

    /// Its size, in a few words.
    pub fn outline(&self) -> String {
        with_family!(self.kind, F => self.typed::<F>().outline())
    }

    /// What was left out or assumed in reading it. Show these to the user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The notes as typed values, for a client that has no flags.
    pub fn typed_notes(&self) -> &[Note] {
        &self.made_with.notes
    }

    /// The instance in the format of a file's `extension`, such as `json`, `xlsx` or `mps`.
    pub fn render(&self, extension: &str) -> Result<Vec<u8>> {
        with_family!(self.kind, F => match self.made_with.provenance() {
            // Only a forecast has a provenance, and only JSON has room for it.
            Some(provenance) if extension == "json" => self.typed::<F>().write_forecast(provenance),
            _ => self.typed::<F>().write(extension),
        })
    }

    /// Writes it in the format that the file's extension names. A name without one, such as a device's, gets JSON.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let extension = extension(path.as_ref());
        let contents = self.render(if extension.is_empty() { "json" } else { &extension })?;
        write_file(path.as_ref(), &contents)
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.name(), self.outline())
    }
}
