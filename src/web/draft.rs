//! The request that the user is editing, with whatever they have given that is not yet a part of it.

use std::collections::BTreeMap;

use crate::error::{Error, Result};
use crate::planning::{self, OptionKind, OptionSpec, Preview, Request, Source, Topic, options};

const DEMAND: &str = "demand";
const SETTINGS: &str = "settings";
pub(super) const STYLES_FILE: &str = "styles.xlsx";

#[derive(Clone)]
pub(super) struct Draft {
    /// It opens no path, so the page can reach no file that it was not given.
    pub request: Request,
    pub preview: Preview,
    /// Each text that its option refused, with the reason.
    pub refused: BTreeMap<&'static str, (String, Error)>,
    /// Files whose purpose the user has yet to say.
    pub unplaced: Vec<Source>,
    /// The options that the last change took away, and the request that still had them.
    pub forgotten: Option<(Vec<&'static str>, Request)>,
    /// The options whose values are only the library's suggestions.
    suggested: Vec<&'static str>,
}

impl Draft {
    pub fn new() -> Self {
        let mut request = Request::in_memory();
        let (suggested, preview) = (request.suggest(), planning::preview(&request, None));
        Self { request, preview, refused: BTreeMap::new(), unplaced: Vec::new(), forgotten: None, suggested }
    }

    /// A copy with the change made and the files read. This one stays as it is if the change fails.
    pub fn changed(&self, change: impl FnOnce(&mut Self) -> Result<()>) -> Result<Self> {
        let mut next = self.clone();
        change(&mut next)?;
        next.preview = planning::preview(&next.request, Some(&self.preview));
        Ok(next)
    }

    /// What keeps it from being planned.
    pub fn obstacle(&self) -> Option<Error> {
        let unplaced = self.unplaced.first().map(|file| Error::in_file(file.path(), "say what this file is"));
        let no_demand = self.request.attached(DEMAND).is_none().then(|| Error::input("there is no file to plan from"));
        self.refusal().or(unplaced).or(self.preview.problem.clone()).or(no_demand)
    }

    pub fn refusal(&self) -> Option<Error> {
        self.refused.values().next().map(|refused| refused.1.clone())
    }

    /// Sets an option that is not a file, or with no text takes its value away.
    pub fn choose(&mut self, name: &str, text: Option<&str>) -> Result<()> {
        let spec = OptionSpec::named(name).ok().filter(|spec| spec.kind != OptionKind::File);
        let name = spec.ok_or_else(|| Error::input(format!("there is no choice {name:?}")))?.name;
        let before = self.request.get(name);
        self.refused.remove(name);
        self.suggested.retain(|&suggested| suggested != name);
        self.request.unset(name)?;
        // The form shows the rules by size and store beside the general ones, so one never replaces the other.
        let exceptions = ["items", "stores"].map(|list| self.request.get(list).map(|rules| (list, rules)));
        if let Some((text, Err(error))) = text.map(|text| (text, self.request.set(name, text))) {
            self.refused.insert(name, (text.to_owned(), error));
        }
        exceptions.iter().flatten().try_for_each(|(list, rules)| self.request.set(list, rules))?;
        // A first answer to a question changes nothing that was being planned.
        let was_settled = before.is_some() || (self.preview.problem.is_none() && self.preview.outline.is_some());
        if was_settled && before != self.request.get(name) {
            self.forget_after(name);
        }
        match name {
            "problem" => self.suggest_afresh(),
            "shared_packs" => self.suggest_again("max_pack_types"),
            _ => Ok(()),
        }
    }

    /// Changes cells of the table of styles, which then stands in for any sheet that was given.
    pub fn edit_styles(&mut self, changes: &[(usize, usize, String)]) -> Result<()> {
        self.put("styles", Source::read(STYLES_FILE, &*self.preview.styles_workbook(changes)?)?)
    }

    /// Takes one of the choices that are on offer. Any other is that of a question which has gone.
    pub fn answer(&mut self, option: &str, value: &str) -> Result<()> {
        let notes = self.preview.problem.iter().map(Error::note).chain(&self.preview.notes);
        match notes.flat_map(|note| note.choices()).any(|choice| choice.option == option && choice.value == value) {
            true if OptionSpec::named(option)?.kind == OptionKind::File => self.request.set(option, value),
            true => self.choose(option, Some(value)),
            false => Ok(()),
        }
    }

    /// Takes files that came together, each for what the library finds it to be.
    pub fn add(&mut self, files: Vec<Source>) -> Result<()> {
        let (settings, files): (Vec<Source>, Vec<Source>) =
            files.into_iter().partition(|file| planning::likely_role(file) == Some(SETTINGS));
        let is_new = |file: &Source| self.request.attached(DEMAND) != Some(file);
        let files: Vec<Source> = files.into_iter().filter(is_new).collect();
        let mut expecting = self.clone();
        settings.iter().try_for_each(|file| expecting.load(file.clone()))?;
        let roles: Vec<&str> = files
            .iter()
            .map(|file| expecting.awaits(file).or_else(|| planning::likely_role(file)).unwrap_or(DEMAND))
            .collect();
        if roles.contains(&DEMAND) {
            self.remove(DEMAND)?;
        }
        settings.into_iter().try_for_each(|file| self.load(file))?;
        for (file, role) in files.into_iter().zip(&roles) {
            match roles.iter().filter(|other| *other == role).count() {
                1 => self.put(role, file)?,
                _ => self.unplaced.push(file),
            }
        }
        self.take_demand_from_stock()
    }

    /// Settings may name as the stock a workbook that holds the demand too.
    fn take_demand_from_stock(&mut self) -> Result<()> {
        let lacks_demand = self.request.attached(DEMAND).is_none() && self.unplaced.is_empty();
        let Some(file) = self.request.attached("stock").filter(|_| lacks_demand).cloned() else { return Ok(()) };
        let mut trial = self.request.clone();
        trial.attach(DEMAND, file.clone())?;
        if planning::preview(&trial, None).outline.is_some() { self.put(DEMAND, file) } else { Ok(()) }
    }

    /// The option for which the settings name a file like this one, if it is still missing.
    fn awaits(&self, file: &Source) -> Option<&'static str> {
        let is_named = |path: String| std::path::Path::new(&path).file_name() == file.path().file_name();
        let mut missing =
            options().iter().filter(|spec| spec.kind == OptionKind::File && self.request.attached(spec.name).is_none());
        missing.find(|spec| self.request.get(spec.name).is_some_and(is_named)).map(|spec| spec.name)
    }

    pub fn put(&mut self, role: &str, file: Source) -> Result<()> {
        if role == SETTINGS {
            return self.load(file);
        } else if self.request.attached(role).is_some() {
            self.remove(role)?;
        }
        self.request.attach(role, file)?;
        if role == DEMAND { self.suggest_afresh() } else { Ok(()) }
    }

    pub fn remove(&mut self, role: &str) -> Result<()> {
        let role = OptionSpec::named(role)?.name;
        if self.request.attached(role).is_some() {
            self.forget_after(role);
        }
        let is_answered = role != DEMAND || self.request.attached(role).is_some();
        if is_answered {
            self.refused.retain(|name, _| OptionSpec::named(name).is_ok_and(|spec| spec.file != Some(role)));
            self.request.unset(role)?;
        }
        Ok(())
    }

    /// Gives a file another purpose, or none. It is named by its option, or else is the first that has no purpose yet.
    pub fn place(&mut self, from: Option<&str>, name: &str, to: Option<&str>) -> Result<()> {
        let held = from.map_or(self.unplaced.first(), |role| self.request.attached(role));
        let Some(file) = held.filter(|file| file.path().as_os_str() == name).cloned() else { return Ok(()) };
        match from {
            Some(role) => self.request.unset(role)?,
            None => drop(self.unplaced.remove(0)),
        }
        let Some(role) = to else { return Ok(()) };
        // The file that had this purpose is not lost, but asked about.
        if let Some(displaced) = self.request.attached(role).cloned() {
            self.unplaced.push(displaced);
            self.request.unset(role)?;
        }
        self.put(role, file)
    }

    /// Settings replace every value. What they do not speak of stays only if it is a file, or an answer about one.
    fn load(&mut self, settings: Source) -> Result<()> {
        let mut loaded = Request::in_memory();
        loaded.attach(SETTINGS, settings)?;
        loaded.unset(SETTINGS)?;
        for spec in options() {
            let is_answer = [Topic::Reading, Topic::Job].contains(&spec.topic) && loaded.get(spec.name).is_none();
            match (self.request.attached(spec.name), self.request.get(spec.name)) {
                (Some(file), _) => loaded.attach(spec.name, file.clone())?,
                (None, Some(text)) if is_answer => loaded.set(spec.name, &text)?,
                _ => {}
            }
        }
        let (before, suggested) = (std::mem::replace(&mut self.request, loaded), self.suggested.clone());
        self.refused.clear();
        self.suggested = self.request.suggest();
        let is_gone = |name: &&str| before.get(name).is_some() && self.request.get(name).is_none();
        let gone = options().iter().map(|spec| spec.name).filter(is_gone).filter(|name| !suggested.contains(name));
        let gone: Vec<&str> = gone.collect();
        self.forgotten = (!gone.is_empty()).then_some((gone, before));
        Ok(())
    }

    /// An instance's own settings are not to be hidden by what was suggested before it came.
    fn suggest_afresh(&mut self) -> Result<()> {
        self.suggested.iter().try_for_each(|name| self.request.unset(name))?;
        self.suggested = self.request.suggest();
        Ok(())
    }

    /// For an option whose suggestion depends on another that has changed.
    fn suggest_again(&mut self, name: &'static str) -> Result<()> {
        if self.suggested.contains(&name) {
            self.suggested.retain(|&own| own != name);
            self.request.unset(name)?;
        }
        let mut trial = self.request.clone();
        let Some(text) = trial.suggest().contains(&name).then(|| trial.get(name)).flatten() else { return Ok(()) };
        self.suggested.push(name);
        self.request.set(name, &text)
    }

    fn forget_after(&mut self, changed: &str) {
        let before = self.request.clone();
        let mut names = self.request.forget_after(changed);
        // A new file's own answers are asked for again, and would not suit it if they were put back.
        let is_answer = |spec: &OptionSpec| spec.file == Some(DEMAND) || spec.name == "forecast";
        names.retain(|name| !OptionSpec::named(name).is_ok_and(is_answer));
        if !names.is_empty() || changed == DEMAND {
            self.forgotten = Some((names, before)).filter(|forgotten| !forgotten.0.is_empty());
        }
    }

    /// Puts back what was forgotten, unless something has taken its place.
    pub fn restore(&mut self) -> Result<()> {
        let Some((names, before)) = self.forgotten.take() else { return Ok(()) };
        let missing: Vec<&str> = names.into_iter().filter(|name| self.request.get(name).is_none()).collect();
        missing.into_iter().try_for_each(|name| match before.attached(name) {
            Some(file) => self.request.attach(name, file.clone()),
            None => self.request.set(name, &before.get(name).unwrap_or_default()),
        })
    }
}
