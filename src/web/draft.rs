//! The request that the user is editing, with whatever they have given that is not yet a part of it.
//!
//! A file's *role* is the option that it is given to, such as `demand` or `stock`.

use std::collections::BTreeMap;
use std::path::Path;

use crate::error::{Error, Result};
use crate::planning::{self, OptionKind, OptionSpec, Preview, Request, Source, Topic, options};

pub(super) const DEMAND: &str = "demand";
const SETTINGS: &str = "settings";

/// The name of the workbook that holds the table of styles as it was edited on the page.
pub(super) const STYLES_FILE: &str = "styles.xlsx";

#[derive(Clone)]
pub(super) struct Draft {
    /// This request opens no path, so the page can reach no file that it was not given.
    pub request: Request,
    /// How the library understands the request.
    pub preview: Preview,
    /// By option, each text that was typed and is not in the request.
    pub refused: BTreeMap<&'static str, Refused>,
    /// Files whose role the user has yet to say.
    pub unplaced: Vec<Source>,
    pub forgotten: Option<Forgotten>,
    /// The options whose values are only the library's suggestions.
    suggested: Vec<&'static str>,
}

/// A text that its option does not take. The form goes on showing it, with the reason.
#[derive(Clone)]
pub(super) struct Refused {
    pub text: String,
    pub reason: Error,
}

/// The values that a new file, style or settings took away, which the user may put back.
#[derive(Clone)]
pub(super) struct Forgotten {
    pub options: Vec<&'static str>,
    /// The request that still had the values.
    pub before: Request,
}

impl Forgotten {
    fn unless_empty(options: Vec<&'static str>, before: Request) -> Option<Self> {
        if options.is_empty() { None } else { Some(Self { options, before }) }
    }
}

impl Draft {
    /// A draft with no files, and the library's suggestions for its values.
    pub fn new() -> Self {
        let mut request = Request::in_memory();
        let suggested = request.suggest();
        let preview = planning::preview(&request, None);
        Self { request, preview, refused: BTreeMap::new(), unplaced: Vec::new(), forgotten: None, suggested }
    }

    /// A copy with the change made and the files read. This draft stays as it is if the change fails.
    pub fn changed(&self, change: impl FnOnce(&mut Self) -> Result<()>) -> Result<Self> {
        let mut next = self.clone();
        change(&mut next)?;
        next.preview = planning::preview(&next.request, Some(&self.preview));
        Ok(next)
    }

    /// The first thing that keeps the draft from being planned.
    pub fn obstacle(&self) -> Option<Error> {
        if let Some(refusal) = self.refusal() {
            Some(refusal)
        } else if let Some(file) = self.unplaced.first() {
            Some(Error::in_file(file.path(), "say what this file is"))
        } else if let Some(problem) = &self.preview.problem {
            Some(problem.clone())
        } else if self.request.attached(DEMAND).is_none() {
            Some(Error::input("there is no file to plan from"))
        } else {
            None
        }
    }

    /// Why a typed text was refused, if any was.
    pub fn refusal(&self) -> Option<Error> {
        self.refused.values().next().map(|refused| refused.reason.clone())
    }

    /// Sets an option that is not a file, or with no text takes its value away. A bad text goes into `refused`.
    pub fn choose(&mut self, name: &str, text: Option<&str>) -> Result<()> {
        let name = match OptionSpec::named(name) {
            Ok(spec) if spec.kind != OptionKind::File && spec.topic != Topic::Programs => spec.name,
            _ => return Err(Error::input(format!("there is no choice {name:?}"))),
        };
        let before = self.request.get(name);
        self.refused.remove(name);
        self.suggested.retain(|&suggested| suggested != name);
        self.request.unset(name)?;
        if let Some(text) = text {
            self.set_or_refuse(name, text)?;
        }
        // A first answer to a question changes nothing that was being planned.
        let was_settled = before.is_some() || (self.preview.problem.is_none() && self.preview.outline.is_some());
        if was_settled && before != self.request.get(name) {
            self.forget_after(name);
        }
        match name {
            "problem" => self.renew_suggestions(),
            "shared_packs" => self.renew_suggestion("max_pack_types"),
            _ => Ok(()),
        }
    }

    /// Sets the option, or records why its text is refused. The rules by item and by store stay as they are: the form
    /// shows them beside the general rules, so a general one must not replace them.
    fn set_or_refuse(&mut self, name: &'static str, text: &str) -> Result<()> {
        let rule_lists = ["items", "stores"].map(|list| (list, self.request.get(list)));
        if let Err(reason) = self.request.set(name, text) {
            self.refused.insert(name, Refused { text: text.to_owned(), reason });
        }
        for (list, rules) in rule_lists {
            if let Some(rules) = rules {
                self.request.set(list, &rules)?;
            }
        }
        Ok(())
    }

    /// Changes cells of the table of styles, each given as its row, its column and its text. The table then stands in
    /// for any sheet that was given.
    pub fn edit_styles(&mut self, changes: &[(usize, usize, String)]) -> Result<()> {
        let workbook = self.preview.styles_workbook(changes)?;
        self.put_file("styles", Source::read(STYLES_FILE, workbook.as_slice())?)
    }

    /// Takes one of the choices that a question offers. Any other belongs to a question that has gone, and is ignored.
    pub fn answer(&mut self, option: &str, value: &str) -> Result<()> {
        let notes = self.preview.problem.iter().map(Error::note).chain(&self.preview.notes);
        let mut choices = notes.flat_map(|note| note.choices());
        if !choices.any(|choice| choice.option == option && choice.value == value) {
            return Ok(());
        }
        if OptionSpec::named(option)?.kind == OptionKind::File {
            self.request.set(option, value)
        } else {
            self.choose(option, Some(value))
        }
    }

    /// Takes files that were dropped together, each in the role that it seems to have. Files that seem to have the same
    /// role go into `unplaced`.
    pub fn add_files(&mut self, files: Vec<Source>) -> Result<()> {
        let (settings, mut files): (Vec<Source>, Vec<Source>) =
            files.into_iter().partition(|file| planning::likely_role(file) == Some(SETTINGS));
        files.retain(|file| self.request.attached(DEMAND) != Some(file));
        let roles = self.guess_roles(&files, &settings)?;
        // The old demand goes first, so that it does not take the new settings with it.
        if roles.contains(&DEMAND) {
            self.remove_file(DEMAND)?;
        }
        for file in settings {
            self.load_settings(file)?;
        }
        for (file, role) in files.into_iter().zip(&roles) {
            let claimants = roles.iter().filter(|other| *other == role).count();
            if claimants == 1 {
                self.put_file(role, file)?;
            } else {
                self.unplaced.push(file);
            }
        }
        self.take_demand_from_stock()
    }

    /// The role of each file: the one that the settings name it for, or that its contents suggest, or else the demand.
    fn guess_roles(&self, files: &[Source], settings: &[Source]) -> Result<Vec<&'static str>> {
        let mut with_settings = self.clone();
        for file in settings {
            with_settings.load_settings(file.clone())?;
        }
        let role_of =
            |file| with_settings.awaiting_role(file).or_else(|| planning::likely_role(file)).unwrap_or(DEMAND);
        Ok(files.iter().map(role_of).collect())
    }

    /// The role for which the settings name a file like this one, and which has no file yet.
    fn awaiting_role(&self, file: &Source) -> Option<&'static str> {
        let is_missing =
            |spec: &OptionSpec| spec.kind == OptionKind::File && self.request.attached(spec.name).is_none();
        let names_the_file = |spec: &OptionSpec| {
            self.request.get(spec.name).is_some_and(|path| Path::new(&path).file_name() == file.path().file_name())
        };
        options().iter().find(|spec| is_missing(spec) && names_the_file(spec)).map(|spec| spec.name)
    }

    /// Makes the stock's file the demand too, if there is no demand and it can be read as one. Settings may name as the
    /// stock a workbook that holds both.
    fn take_demand_from_stock(&mut self) -> Result<()> {
        if self.request.attached(DEMAND).is_some() || !self.unplaced.is_empty() {
            return Ok(());
        }
        let Some(stock) = self.request.attached("stock").cloned() else { return Ok(()) };
        let mut trial = self.request.clone();
        trial.attach(DEMAND, stock.clone())?;
        if planning::preview(&trial, None).outline.is_some() {
            self.put_file(DEMAND, stock)?;
        }
        Ok(())
    }

    /// Gives the role this file, in place of any that it had.
    pub fn put_file(&mut self, role: &str, file: Source) -> Result<()> {
        if role == SETTINGS {
            return self.load_settings(file);
        }
        if self.request.attached(role).is_some() {
            self.remove_file(role)?;
        }
        self.request.attach(role, file)?;
        if role == DEMAND {
            self.renew_suggestions()?;
        }
        Ok(())
    }

    /// Takes away the role's file, with its reading options and whatever else was said only of it.
    pub fn remove_file(&mut self, role: &str) -> Result<()> {
        let role = OptionSpec::named(role)?.name;
        if self.request.attached(role).is_some() {
            self.forget_after(role);
        }
        // Reading options that came before any demand, as from settings, are for the demand that is yet to come.
        if role == DEMAND && self.request.attached(role).is_none() {
            return Ok(());
        }
        self.refused.retain(|name, _| OptionSpec::named(name).is_ok_and(|spec| spec.file != Some(role)));
        self.request.unset(role)
    }

    /// Moves a file from one role to another. With no `from` it is the first unplaced file, and with no `to` it is left
    /// out. Nothing happens unless that file is called `name`, since the page may be out of date.
    pub fn move_file(&mut self, from: Option<&str>, name: &str, to: Option<&str>) -> Result<()> {
        let held = match from {
            Some(role) => self.request.attached(role),
            None => self.unplaced.first(),
        };
        let Some(file) = held.filter(|file| file.path().as_os_str() == name).cloned() else { return Ok(()) };
        if let Some(role) = from {
            self.request.unset(role)?;
        } else {
            self.unplaced.remove(0);
        }
        let Some(role) = to else { return Ok(()) };
        // The file that had this role is not lost, but asked about.
        if let Some(displaced) = self.request.attached(role).cloned() {
            self.unplaced.push(displaced);
            self.request.unset(role)?;
        }
        self.put_file(role, file)
    }

    /// Replaces the request's values with those of a settings file, and records which of the user's values went.
    fn load_settings(&mut self, settings: Source) -> Result<()> {
        let loaded = self.request_from_settings(settings)?;
        let before = std::mem::replace(&mut self.request, loaded);
        let suggested_before = std::mem::replace(&mut self.suggested, self.request.suggest());
        self.refused.clear();
        let is_lost = |name: &&str| {
            before.get(name).is_some() && self.request.get(name).is_none() && !suggested_before.contains(name)
        };
        let lost = options().iter().map(|spec| spec.name).filter(is_lost).collect();
        self.forgotten = Forgotten::unless_empty(lost, before);
        Ok(())
    }

    /// A request with the settings, this draft's files, and its answers about those files where the settings have none.
    fn request_from_settings(&self, settings: Source) -> Result<Request> {
        let mut loaded = Request::in_memory();
        loaded.attach(SETTINGS, settings)?;
        loaded.unset(SETTINGS)?;
        for spec in options() {
            let is_about_a_file = matches!(spec.topic, Topic::Reading | Topic::Job);
            if let Some(file) = self.request.attached(spec.name) {
                loaded.attach(spec.name, file.clone())?;
            } else if is_about_a_file
                && loaded.get(spec.name).is_none()
                && let Some(answer) = self.request.get(spec.name)
            {
                loaded.set(spec.name, &answer)?;
            }
        }
        Ok(loaded)
    }

    /// Withdraws every suggestion and asks for new ones, so that an old one does not hide a new instance's setting.
    fn renew_suggestions(&mut self) -> Result<()> {
        for name in &self.suggested {
            self.request.unset(name)?;
        }
        self.suggested = self.request.suggest();
        Ok(())
    }

    /// Renews the suggestion for one option, after a change to another that it depends on.
    fn renew_suggestion(&mut self, name: &'static str) -> Result<()> {
        if self.suggested.contains(&name) {
            self.suggested.retain(|&suggested| suggested != name);
            self.request.unset(name)?;
        }
        // On a copy, since the library fills in every option that it has a suggestion for.
        let mut trial = self.request.clone();
        if trial.suggest().contains(&name)
            && let Some(text) = trial.get(name)
        {
            self.suggested.push(name);
            self.request.set(name, &text)?;
        }
        Ok(())
    }

    /// Takes away the values that were only for the last value of the `changed` option, and keeps them to put back.
    fn forget_after(&mut self, changed: &str) {
        let before = self.request.clone();
        let mut lost = self.request.forget_after(changed);
        // How to read a new file is asked again, and the old file's answers would not suit it if they were put back.
        let is_answer = |spec: &OptionSpec| spec.file == Some(DEMAND) || spec.name == "forecast";
        lost.retain(|name| !OptionSpec::named(name).is_ok_and(is_answer));
        if !lost.is_empty() || changed == DEMAND {
            self.forgotten = Forgotten::unless_empty(lost, before);
        }
    }

    /// Puts back each forgotten value, unless something has taken its place.
    pub fn restore(&mut self) -> Result<()> {
        let Some(Forgotten { options: mut names, before }) = self.forgotten.take() else { return Ok(()) };
        names.retain(|name| self.request.get(name).is_none());
        for name in names {
            match before.attached(name) {
                Some(file) => self.request.attach(name, file.clone())?,
                None => self.request.set(name, &before.get(name).unwrap_or_default())?,
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_page_neither_takes_nor_offers_a_command() {
        let demand = planning::example("example").unwrap();
        let draft = Draft::new().changed(|draft| draft.put_file(DEMAND, demand)).unwrap();
        let offered: Vec<&str> = draft.preview.fields.iter().map(|field| field.name).collect();
        assert!(offered.contains(&"engines") && !offered.contains(&"command"), "{offered:?}");
        for name in ["command", " command", "demand.command"] {
            assert!(draft.changed(|draft| draft.choose(name, Some("x=true"))).is_err(), "{name}");
        }
        assert!(draft.request.clone().set("command", "x=true").is_err());
        let settings = Source::read("sent.toml", &b"command = ['x=true']"[..]).unwrap();
        let refusal = draft.changed(|draft| draft.put_file(SETTINGS, settings)).err().unwrap();
        assert!(refusal.to_string().contains("runs a program"), "{refusal}");
    }
}
