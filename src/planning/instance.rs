//! An instance of any family, and reading one.

use std::any::Any;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use prepack_race::Problem;

use super::control::{Control, Event};
use crate::error::{Error, Result};
use crate::family::interface::Family;
use crate::family::kind::{ProblemKind, with_family};
use crate::family::options::ReadOptions;
use crate::family::retail;
use crate::io::output::write_file;
use crate::io::paths::extension;
use crate::io::source::Source;

/// Each has the name that stands for it, its file's name and its text.
const EXAMPLES: [(&str, &str, &str); 3] = [
    ("example", "tees.json", include_str!("../../instances/tees.json")),
    ("example:suitcase", "jewels.json", include_str!("../../instances/jewels.json")),
    ("example:cargo", "freight.csv", include_str!("../../instances/freight.csv")),
];

/// A valid instance of any family. Clones share its data.
#[derive(Clone)]
pub struct Instance {
    kind: ProblemKind,
    /// The `Instance` of that family.
    inner: Arc<dyn Any + Send + Sync>,
    notes: Vec<String>,
}

/// A built-in instance: `example`, `example:suitcase` or `example:cargo`.
pub fn example(name: &str) -> Option<Source> {
    let (_, path, text) = EXAMPLES.iter().find(|example| example.0 == name)?;
    Some(Source { path: path.into(), bytes: text.as_bytes().to_vec() })
}

/// The family that [`read`] would take the file for.
pub fn recognise(source: &Source, options: &ReadOptions) -> ProblemKind {
    ProblemKind::of(source, options)
}

/// Reads an instance from JSON, a spreadsheet or any other format of its family.
pub fn read(source: &Source, options: &ReadOptions) -> Result<Instance> {
    options.validate()?;
    let (kind, mut notes) = (recognise(source, options), Vec::new());
    if kind != ProblemKind::Prepack && options.has_prepack_settings() {
        notes.push("left out the pre-pack settings".to_owned());
    }
    let instance = with_family!(kind, F => F::read(source, options, &mut notes).map(Instance::of))
        .map_err(|error| ProblemKind::misfit(source, kind.name()).map_or(error, |cause| source.error(cause)))?;
    Ok(Instance { notes, ..instance })
}

/// Reads a pre-pack instance whose only packs are its fixed ones, or else those of the plan or sheet in `packs`.
///
/// It needs no capacities and no number of pack types.
pub fn read_for_allocation(source: &Source, packs: Option<&Source>, options: &ReadOptions) -> Result<Instance> {
    options.validate()?;
    let mut notes = Vec::new();
    let instance = Instance::of(retail::read_for_allocation(source, packs, options, &mut notes)?);
    Ok(Instance { notes, ..instance })
}

/// The pre-pack settings among the options, as the text of a TOML settings file.
pub fn settings_file(options: &ReadOptions) -> Result<String> {
    retail::settings::Settings::new(options)?.to_toml()
}

/// Reads one of many instances, with its notes as an event.
pub(crate) fn read_noting<F: Family>(source: &Source, options: &ReadOptions, control: &Control) -> Result<F> {
    let mut notes = Vec::new();
    let instance = F::read(source, options, &mut notes)?;
    if !notes.is_empty() {
        control.tell(Event::Note(&format!("{}: {}", source.path.display(), notes.join("; "))));
    }
    Ok(instance)
}

impl Instance {
    pub(crate) fn of<F: Family>(instance: F) -> Self {
        Self { kind: F::KIND, inner: Arc::new(instance), notes: Vec::new() }
    }

    /// The same instance with these notes, as for a variant of one that was read.
    pub fn with_notes(self, notes: Vec<String>) -> Self {
        Self { notes, ..self }
    }

    /// `F` must be the type of its [`kind`](Self::kind).
    pub(crate) fn typed<F: Family>(&self) -> Arc<F> {
        Arc::clone(&self.inner).downcast().expect("the kind names the type")
    }

    /// The pre-pack instance, for a `job` that takes no other.
    pub(crate) fn retail_for(&self, job: &str) -> Result<&prepack_retail::Instance> {
        self.get()
            .ok_or_else(|| Error::input(format!("{job} needs a prepack instance, not a {} one", self.kind.name())))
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
        with_family!(self.kind, F => self.typed::<F>().name().to_owned())
    }

    /// Its size, in a few words.
    pub fn outline(&self) -> String {
        with_family!(self.kind, F => self.typed::<F>().outline())
    }

    /// What was left out or assumed in reading it. Show these to the user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The instance in the format of a file's `extension`, such as `json`, `xlsx` or `mps`.
    pub fn render(&self, extension: &str) -> Result<Vec<u8>> {
        with_family!(self.kind, F => self.typed::<F>().write(extension))
    }

    /// Writes it in the format that the file's extension names. A name without one, such as a device's, gets JSON.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let (path, extension) = (path.as_ref(), extension(path.as_ref()));
        write_file(path, &self.render(if extension.is_empty() { "json" } else { &extension })?)
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.name(), self.outline())
    }
}

impl From<prepack_retail::Instance> for Instance {
    fn from(instance: prepack_retail::Instance) -> Self {
        Self::of(instance)
    }
}

impl From<prepack_suitcase::Instance> for Instance {
    fn from(instance: prepack_suitcase::Instance) -> Self {
        Self::of(instance)
    }
}

impl From<prepack_cargo::Instance> for Instance {
    fn from(instance: prepack_cargo::Instance) -> Self {
        Self::of(instance)
    }
}
