//! All that decides a plan: the files with their reading options, the forecast, the rules and the limits.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::kind::OptionKind;
use super::settings_file;
use super::spec::{OptionSpec, Topic, When};
use super::table::{DEMAND, find, lookup, options};
use crate::error::{Error, Form, Note, Result};
use crate::io::source::Source;

/// All that decides a plan. A client sets [options](super::options) by name, and hands it to
/// [`plan`](crate::planning::plan). Clones share the files' contents.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Request {
    values: BTreeMap<&'static str, Value>,
    files: BTreeMap<&'static str, File>,
    /// The options whose values came from a settings file, which other jobs may share.
    from_settings: BTreeSet<&'static str>,
    /// The files that no settings are to bring in.
    lifted: BTreeSet<&'static str>,
    is_in_memory: bool,
}

#[derive(Clone, Debug, PartialEq)]
struct File {
    path: PathBuf,
    /// None until it is attached, or else opened when it is needed.
    contents: Option<Source>,
}

impl Request {
    /// A request with nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// A request that opens no path, for a server. A file that it only names is missing until it is attached.
    pub fn in_memory() -> Self {
        Self { is_in_memory: true, ..Self::default() }
    }

    /// Sets an option by its name, such as `capacities` or `stock.sheet`, to a text as its flag takes it, such as
    /// `4,6-8`. A list may be a JSON array. A rule may be `none`, which lifts the instance's own.
    pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
        let spec = find(name)?;
        let value = match spec.parse(text)? {
            _ if spec.kind == OptionKind::File => return self.set_path(name, text),
            value if spec.topic == Topic::Rules => settings_file::checked_rule(spec, value)?,
            value => value,
        };
        self.put(spec, value);
        Ok(())
    }

    /// Takes an option's value away. A file goes with its reading options.
    pub fn unset(&mut self, name: &str) -> Result<()> {
        let name = find(name)?.name;
        self.retain(|spec| spec.name != name && spec.file != Some(name));
        Ok(())
    }

    /// An option's value, as [`set`](Self::set) takes it.
    pub fn get(&self, name: &str) -> Option<String> {
        let spec = find(name).ok()?;
        let path = self.files.get(spec.name).map(|file| file.path.display().to_string());
        path.or_else(|| self.values.get(spec.name).map(|value| spec.kind.spell(value)))
    }

    /// Gives an option such as `demand` or `stock` the path of its file. The settings are read at once, as by
    /// [`attach`](Self::attach), and any other file when it is needed. The path `none` keeps out the file that the
    /// settings name.
    pub fn set_path(&mut self, name: &str, path: impl Into<PathBuf>) -> Result<()> {
        let (spec, path) = (file_option(name)?, path.into());
        if spec.name == "settings" {
            let source = self.open_file(spec, &File { path, contents: None })?;
            return self.load(&source, source.path.parent());
        }
        if spec.name != DEMAND && path.as_os_str() == "none" && (self.is_in_memory || !path.exists()) {
            self.unset(spec.name)?;
            self.lifted.insert(spec.name);
            return Ok(());
        }
        self.from_settings.remove(spec.name);
        self.files.insert(spec.name, File { path, contents: None });
        self.share_contents();
        Ok(())
    }

    /// Gives an option such as `demand` or `stock` a file that is in memory. A file of `settings` fills in every
    /// option that has no value yet.
    pub fn attach(&mut self, name: &str, source: Source) -> Result<()> {
        let spec = file_option(name)?;
        if spec.name == "settings" {
            return self.load(&source, None);
        }
        self.from_settings.remove(spec.name);
        self.files.insert(spec.name, File { path: source.path.clone(), contents: Some(source) });
        self.share_contents();
        Ok(())
    }

    /// In memory, a name stands for the file that already has it, since a workbook may be its own stock.
    fn share_contents(&mut self) {
        let held: Vec<Source> = self.files.values().filter_map(|file| file.contents.clone()).collect();
        for file in self.files.values_mut().filter(|file| self.is_in_memory && file.contents.is_none()) {
            file.contents = held.iter().find(|source| source.path.file_name() == file.path.file_name()).cloned();
        }
    }

    /// The contents of the file that was attached to this option.
    pub fn attached(&self, name: &str) -> Option<&Source> {
        self.files.get(name)?.contents.as_ref()
    }

    /// The files that it names, which no output may overwrite.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.values().map(|file| file.path.as_path())
    }

    /// All of it as the text of a settings file. That names the other files, but not the demand.
    pub fn settings_file(&self) -> Result<String> {
        let entry = |spec: &'static OptionSpec| match self.files.get(spec.name) {
            Some(_) if [DEMAND, "settings"].contains(&spec.name) => None,
            Some(file) => Some((spec, file.path.display().to_string().into())),
            None => Some((spec, self.values.get(spec.name)?.clone())),
        };
        settings_file::write(options().iter().filter_map(entry).collect())
    }

    /// Puts a settings file under what is set already. The paths in it start from the `folder`.
    fn load(&mut self, source: &Source, folder: Option<&Path>) -> Result<()> {
        let mut loaded = Self { is_in_memory: self.is_in_memory, ..Self::default() };
        for (spec, value) in settings_file::read(source)? {
            match value.as_str().filter(|_| spec.kind == OptionKind::File) {
                Some("none") => {}
                Some(path) => loaded.set_path(spec.name, folder.unwrap_or(Path::new("")).join(path))?,
                None => drop(loaded.values.insert(spec.name, value)),
            }
        }
        loaded.retain(|spec| !self.lifted.contains(spec.file.unwrap_or(spec.name)));
        loaded.from_settings = loaded.values.keys().chain(loaded.files.keys()).copied().collect();
        loaded.files.insert("settings", File { path: source.path.clone(), contents: None });
        *self = loaded.overlaid_with(self);
        self.share_contents();
        Ok(())
    }

    /// Each of the `later` values replaces this one's, but rules by item or store add to those here.
    pub(crate) fn overlaid_with(mut self, later: &Self) -> Self {
        self.retain(|spec| !later.lifted.contains(spec.file.unwrap_or(spec.name)));
        self.lifted.extend(&later.lifted);
        self.files.extend(later.files.clone());
        for (spec, value) in later.entries() {
            match (self.values.get_mut(spec.name), value) {
                (Some(Value::Array(rules)), Value::Array(more)) if ["items", "stores"].contains(&spec.name) => {
                    rules.extend_from_slice(more);
                }
                _ => self.put(spec, value.clone()),
            }
        }
        self.from_settings.retain(|name| !later.has(name));
        self.from_settings.extend(&later.from_settings);
        self
    }

    /// The value must be one that the option has read.
    pub(super) fn put(&mut self, spec: &OptionSpec, value: Value) {
        // A limit on overstock for all items replaces those that were set for some.
        for list in ["items", "stores"].into_iter().filter(|_| spec.name == "overstock_limit") {
            let Some(Value::Array(rules)) = self.values.get_mut(list) else { continue };
            rules.retain_mut(|rule| {
                rule.as_object_mut().is_some_and(|fields| fields.remove(spec.name).is_none() || fields.len() > 1)
            });
            self.values.retain(|&name, rules| name != list || rules.get(0).is_some());
        }
        self.from_settings.remove(spec.name);
        self.values.insert(spec.name, value);
    }

    pub(crate) fn is_from_settings(&self, name: &str) -> bool {
        self.has(name) && self.from_settings.contains(name)
    }

    pub(crate) fn retain(&mut self, keeps: impl Fn(&OptionSpec) -> bool) {
        self.values.retain(|name, _| lookup(name).is_some_and(&keeps));
        self.files.retain(|name, _| lookup(name).is_some_and(&keeps));
    }

    /// The options that have values, files aside, in the table's order.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (&'static OptionSpec, &Value)> {
        options().iter().filter_map(|spec| Some((spec, self.values.get(spec.name)?)))
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.values.contains_key(name) || self.files.contains_key(name)
    }

    pub(crate) fn has_any(&self, topic: Topic) -> bool {
        self.entries().any(|(spec, _)| spec.topic == topic)
    }

    /// `T` must suit the option's kind.
    pub(crate) fn value<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        assert!(lookup(name).is_some(), "the table has no option {name}");
        self.values.get(name).map(|value| T::deserialize(value).expect("the option's kind has read the value"))
    }

    pub(crate) fn is_on(&self, name: &str) -> bool {
        self.value(name).unwrap_or(false)
    }

    /// Saying what to forecast asks for a forecast, unless that is turned off.
    pub(crate) fn forecasts(&self) -> bool {
        self.value("forecast").unwrap_or_else(|| {
            self.has_any(Topic::Forecast) || ["totals", "styles", "range"].iter().any(|file| self.has(file))
        })
    }

    /// Whether the option makes no difference, as the others stand.
    pub(crate) fn ignores(&self, spec: &OptionSpec) -> bool {
        match spec.when {
            When::Always => false,
            When::Designing => self.is_on("only_packs"),
            When::Forecasting => !self.forecasts(),
        }
    }

    /// Whether the two are the same in each option that `matters`.
    pub(crate) fn agrees_with(&self, other: &Self, matters: impl Fn(&OptionSpec) -> bool) -> bool {
        let mut names = options().iter().filter(|spec| matters(spec)).map(|spec| spec.name);
        names.all(|name| {
            self.values.get(name) == other.values.get(name) && self.files.get(name) == other.files.get(name)
        })
    }

    pub(crate) fn path(&self, name: &str) -> Option<&Path> {
        self.files.get(name).map(|file| file.path.as_path())
    }

    pub(crate) fn open(&self, name: &str) -> Result<Option<Source>> {
        self.files.get(name).map(|file| self.open_file(file_option(name)?, file)).transpose()
    }

    pub(crate) fn demand(&self) -> Result<Source> {
        self.open(DEMAND)?.ok_or_else(|| Error::input("there is no file to plan from"))
    }

    fn open_file(&self, spec: &OptionSpec, file: &File) -> Result<Source> {
        let opened = match &file.contents {
            Some(source) => Ok(source.clone()),
            None if self.is_in_memory => Err(Error::in_file(&file.path, "it has not been given yet")),
            None => Source::open(&file.path),
        };
        opened.map_err(|error| {
            error.map(|mut note: Note| {
                note.place.file = Some(spec.name);
                // The path may have come from a settings file, so that its user does not know it.
                match spec.name {
                    DEMAND | "settings" => note,
                    name => note.text(" (").option(name, Form::Flag).text(")"),
                }
            })
        })
    }
}

fn file_option(name: &str) -> Result<&'static OptionSpec> {
    let spec = find(name).ok().filter(|spec| spec.kind == OptionKind::File);
    spec.ok_or_else(|| Error::input(format!("{name}: it takes no file")))
}
