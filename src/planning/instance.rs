//! An instance of any family, and reading one.

use std::any::Any;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use prepack_race::Problem;

use super::control::{Control, Event};
use super::made_with::MadeWith;
use crate::error::{Form, Note, Notes, Result};
use crate::family::dispatch::with_family;
use crate::family::interface::{Family, Identity, InstanceFiles, ReadingProgress, Rule};
use crate::family::plan_file::infeasible;
use crate::io::output::write_file;
use crate::io::paths::extension;
use crate::io::sheet::Sheet;
use crate::io::source::Source;
use crate::request::{ReadOptions, Request, Topic};
use crate::schema::ProblemKind;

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
    pub(super) made_with: Arc<MadeWith>,
    /// The notes in the command line's words.
    notes: Vec<String>,
}

/// A built-in instance: `example`, `example:suitcase` or `example:cargo`.
pub fn example(name: &str) -> Option<Source> {
    let (_, path, text) = EXAMPLES.iter().find(|example| example.0 == name)?;
    Some(Source { path: path.into(), bytes: text.as_bytes().to_vec().into() })
}

/// The family that [`read`] would take the file for.
pub fn recognise(source: &Source, options: &ReadOptions) -> ProblemKind {
    ProblemKind::of(source, &options.request().unwrap_or_default())
}

/// Reads an instance from JSON, a spreadsheet or any other format of its family.
pub fn read(source: &Source, options: &ReadOptions) -> Result<Instance> {
    read_request(&options.request_for(source)?)
}

/// The instance that a request stands for, after any forecast.
pub fn read_request(request: &Request) -> Result<Instance> {
    read_watched(request, &Control::new())
}

/// Makes a season from the request's sales, with its sheets of `styles` and `range`, its `budget` and its
/// `shared_packs`. Each style that is forecast is told as a job. It fails if some style cannot be planned.
pub fn season(request: &Request, control: &Control) -> Result<Instance> {
    let mut request = request.clone();
    request.set("problem", ProblemKind::Season.name())?;
    if !request.has("forecast") {
        request.set("forecast", "true")?;
    }
    let season = read_watched(&request, control)?;
    with_family!(season.kind, F => season.typed::<F>().bound()).map_err(|conflict| infeasible(&conflict))?;
    Ok(season)
}

pub(super) fn read_watched(request: &Request, control: &Control) -> Result<Instance> {
    let (source, mut notes) = (request.demand()?, Notes::default());
    let kind = match ProblemKind::of(&source, request) {
        ProblemKind::Season => ProblemKind::Season,
        _ if request.is_on("only_packs") => ProblemKind::Prepack,
        kind => kind,
    };
    let is_for_packs =
        request.has_any(Topic::Rules) || ["item_list", "stock", "packs"].iter().any(|file| request.has(file));
    if !kind.has_packs() && is_for_packs {
        notes.push("left out the pre-pack settings");
    } else if kind != ProblemKind::Season && ["keep", "keep_styles", "keep_stores"].iter().any(|name| request.has(name))
    {
        return Err(Note::fault("only a season can ").option("keep", Form::Flag).text(" a part of a plan").into());
    }
    let watcher = |progress: ReadingProgress| {
        if Sheet::is_spreadsheet(&source) {
            control.tell(match progress {
                ReadingProgress::Begun { styles } => Event::JobsBegun(styles),
                ReadingProgress::StyleMade => Event::JobEnded(None),
            });
        }
        !control.is_stopped()
    };
    let instance = with_family!(kind, F => F::read_watched(&source, request, &mut notes, &watcher).map(Instance::of));
    Ok(instance.map_err(|error| kind.or_misfit(&source, error))?.made_with(MadeWith::of(request, notes)))
}

/// Reads a pre-pack instance whose only packs are its fixed ones, or else those of the plan or sheet in `packs`.
///
/// It needs no capacities and no number of pack types.
pub fn read_for_allocation(source: &Source, packs: Option<&Source>, options: &ReadOptions) -> Result<Instance> {
    let mut request = options.request_for(source)?;
    packs.into_iter().try_for_each(|packs| request.attach("packs", packs.clone()))?;
    request.set("only_packs", "true")?;
    read_request(&request)
}

/// The options as the text of a TOML settings file.
pub fn settings_file(options: &ReadOptions) -> Result<String> {
    options.request()?.settings_file()
}

/// Reads one of many instances, with its notes as events.
pub(crate) fn read_noting<F: InstanceFiles>(source: &Source, request: &Request, control: &Control) -> Result<F> {
    let mut notes = Notes::default();
    let instance = F::read(source, request, &mut notes)?;
    notes.joined().into_iter().for_each(|note| control.note(note.after_path(&source.path, ": ")));
    Ok(instance)
}

impl Instance {
    pub(crate) fn of<F: Family>(instance: F) -> Self {
        Self { kind: F::KIND, inner: Arc::new(instance), made_with: Arc::default(), notes: Vec::new() }
    }

    pub(super) fn made_with(self, made_with: MadeWith) -> Self {
        Self { notes: made_with.notes.iter().map(Note::to_string).collect(), made_with: Arc::new(made_with), ..self }
    }

    /// For a variant of the `other`.
    pub(super) fn made_like(self, other: &Self) -> Self {
        self.made_with(MadeWith::clone(&other.made_with))
    }

    /// The options that stand for its own rules, each with its value.
    pub(super) fn rules(&self) -> Vec<Rule> {
        with_family!(self.kind, F => InstanceFiles::rules(&*self.typed::<F>()))
    }

    /// What it was read with, and the rules that it ended up with.
    pub(super) fn settings(&self) -> MadeWith {
        MadeWith::clone(&self.made_with).with(self.rules().into_iter().map(|rule| (rule.option, rule.value)))
    }

    /// The same instance with these notes, as for a variant of one that was read.
    pub fn with_notes(self, notes: Vec<String>) -> Self {
        let mut made_with = MadeWith::clone(&self.made_with);
        made_with.notes = notes.into_iter().map(Note::from).collect();
        self.made_with(made_with)
    }

    /// `F` must be the type of its [`kind`](Self::kind).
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

    /// The same as typed values, for a client that has no flags.
    pub fn typed_notes(&self) -> &[Note] {
        &self.made_with.notes
    }

    /// The instance in the format of a file's `extension`, such as `json`, `xlsx` or `mps`.
    pub fn render(&self, extension: &str) -> Result<Vec<u8>> {
        with_family!(self.kind, F => match self.made_with.provenance() {
            Some(made_with) if extension == "json" => self.typed::<F>().write_forecast(made_with),
            _ => self.typed::<F>().write(extension),
        })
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
