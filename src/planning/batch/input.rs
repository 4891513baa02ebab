//! Checks and reads what a batch is given: one file of styles, or a folder of instances.

use std::path::{Path, PathBuf};

use super::options::ONE_STYLE_OPTIONS;
use super::summary::{CSV_FILE, WORKBOOK_FILE};
use crate::error::{Error, Form, Note, Notes, Result};
use crate::family::retail::Styles;
use crate::io::output::{check_writable, prepare_folder};
use crate::io::paths::{FolderEntries, instances_and_others};
use crate::planning::control::{Control, Event};
use crate::report::words::first_few;
use crate::request::Request;
use crate::schema::ProblemKind;

pub(super) struct Input<'a> {
    /// The file of styles, or the folder of instances.
    pub path: &'a Path,
    pub plans_folder: &'a Path,
    /// What every instance is read with.
    pub request: &'a Request,
    pub control: &'a Control,
}

impl Input<'_> {
    /// Refuses what would fail every job, and makes the folder for the plans.
    pub fn check_and_make_folder(&self) -> Result<()> {
        std::fs::metadata(self.path).map_err(|error| Error::in_file(self.path, format!("cannot be read: {error}")))?;
        for name in ONE_STYLE_OPTIONS {
            if self.request.get(name).is_some_and(|text| !text.is_empty()) {
                return Err(Note::fault("a batch plans every style, so it takes no ").option(name, Form::Flag).into());
            }
        }
        if self.request.has("shared_packs") && !self.path.is_dir() {
            let note = Note::fault("a batch plans each style apart, so it cannot keep to ")
                .option("shared_packs", Form::Field)
                .text("; plan them together, as a season");
            return Err(note.into());
        }

        let folder = self.plans_folder;
        prepare_folder(folder)?;
        if folder.canonicalize().ok() == self.path.canonicalize().ok() {
            return Err(Error::in_file(folder, "it holds the instances; give the plans a folder of their own"));
        }
        let inputs: Vec<&Path> = self.request.paths().chain([self.path]).collect();
        check_writable(&folder.join(CSV_FILE), &inputs)?;
        check_writable(&folder.join(WORKBOOK_FILE), &inputs)
    }

    /// The input's styles, if it is one file of sales or of demand with styles.
    pub fn read_styles(&self, notes: &mut Notes) -> Result<Option<Styles>> {
        let request = self.request;
        let is_other_family = request.value("problem").is_some_and(|kind: ProblemKind| kind != ProblemKind::Prepack);
        // Totals are for one file of sales, so with them a folder is refused as unreadable.
        let is_sales = request.forecasts() && (!self.path.is_dir() || request.has("totals"));
        if !is_sales && (self.path.is_dir() || is_other_family) {
            return Ok(None);
        }
        Styles::of_path(self.path, request, self.plans_folder, notes)
    }

    /// Refuses an unknown engine or an unreadable file of packs once, since every style would fail on it.
    pub fn check_for_styles(&self, engines: &[String]) -> Result<()> {
        self.control.roster.chosen::<prepack_retail::Instance>(engines)?;
        self.request.open("packs")?;
        Ok(())
    }

    /// Tells the user how many styles were read, and what was left out or assumed.
    pub fn announce(&self, styles: &Styles, notes: &Notes) {
        let line = format!("Read {}: {} styles", self.path.display(), styles.names().len());
        match notes.joined() {
            Some(note) => self.control.note(note.after(format!("{line}; "))),
            None => self.control.tell(Event::Step(&line)),
        }
    }

    /// The files to plan, with a note of any that were skipped.
    pub fn instance_files(&self) -> Result<Vec<PathBuf>> {
        // The settings, the stock and the plans may lie among the instances.
        let paths_in_use: Vec<PathBuf> =
            self.request.paths().chain([self.plans_folder]).filter_map(|path| path.canonicalize().ok()).collect();
        let has_other_use = |file: &PathBuf| file.canonicalize().is_ok_and(|file| paths_in_use.contains(&file));

        let FolderEntries { mut instances, others: mut skipped } = instances_and_others(self.path)?;
        instances.retain(|file| !has_other_use(file));
        skipped.retain(|file| !has_other_use(file));
        if !skipped.is_empty() {
            let names: Vec<String> =
                skipped.iter().map(|file| format!("{:?}", file.file_name().unwrap_or_default())).collect();
            self.control.note(format!("skipped what is neither a spreadsheet nor an instance: {}", first_few(&names)));
        }
        Ok(instances)
    }
}
