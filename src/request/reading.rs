//! Reads each of a request's files under its own options, and offers only the answers that work on it.

use serde_json::{Map, Value};

use super::spec::OptionSpec;
use super::table::{DEMAND, lookup, options};
use super::values::Request;
use crate::error::{Choice, Note, Notes, Result};
use crate::io::sheet::SheetOptions;
use crate::io::source::Source;

/// A doubt's choices are tried on the file if that takes reading no more than this many bytes.
const MOST_TRIED: usize = 4 << 20;

/// How one system saves all its files. Another file follows the demand in these, unless it is told otherwise.
const CONVENTIONS: [&str; 4] = ["hidden", "date_order", "sum_repeats", "one_order"];

impl Request {
    /// How to read the file that this option gives.
    pub(crate) fn sheet_options(&self, file: &str) -> SheetOptions {
        self.sheet_options_with(file, |name| CONVENTIONS.contains(&name))
    }

    /// The file's own options, over those of the demand's that it `follows`.
    pub(crate) fn sheet_options_with(&self, file: &str, follows: impl Fn(&str) -> bool) -> SheetOptions {
        let applies = |spec: &OptionSpec| spec.file == Some(file) || (spec.file == Some(DEMAND) && follows(spec.name));
        // An empty style says that all of them are meant.
        let given = self.entries().filter(|(spec, value)| applies(spec) && *value != "");
        let fields: Map<String, Value> = given.map(|(spec, value)| (spec.bare_name().into(), value.clone())).collect();
        serde_json::from_value(fields.into()).expect("each reading option is a field of that type")
    }

    /// Reads the `source` that the option `file` gives. Its notes and its error then name that file's own options.
    pub(crate) fn read_file<T>(
        &self,
        file: &'static str,
        source: &Source,
        notes: &mut Notes,
        read: impl Fn(&Request, &mut Notes) -> Result<T>,
    ) -> Result<T> {
        let mut own = Notes::default();
        let result = read(self, &mut own);
        notes.outlines.insert(file, own.outline);
        let result = result.map_err(|error| {
            let doubt = error.to_string();
            error.map(|note| {
                let mut note = of_file(note, file);
                if note.choices.len() * source.bytes.len() <= MOST_TRIED {
                    note.retain_choices(|choice| self.gets_further(choice, &doubt, &read));
                }
                note
            })
        })?;
        notes.extend(own.list.into_iter().map(|note| match of_file(note, file) {
            note if file == DEMAND => note,
            note => note.after_path(&source.path, ", ").after("in "),
        }));
        Ok(result)
    }

    /// Whether the choice has the file read, or leads to another doubt or to a fault in one cell.
    fn gets_further<T>(&self, choice: &Choice, doubt: &str, read: impl Fn(&Request, &mut Notes) -> Result<T>) -> bool {
        if lookup(choice.option).is_none_or(|spec| spec.file.is_none()) {
            return true;
        }
        let mut trial = self.clone();
        match trial.set(choice.option, &choice.value).and_then(|()| read(&trial, &mut Notes::default())) {
            Ok(_) => true,
            Err(error) => {
                error.to_string() != doubt && (!error.choices().is_empty() || error.note().place().cell.is_some())
            }
        }
    }
}

/// The note with each reading option replaced by the file's own, and without advice that the file cannot take.
fn of_file(mut note: Note, file: &'static str) -> Note {
    let own = |name: &'static str| match lookup(name) {
        Some(spec) if spec.file == Some(DEMAND) => {
            options().iter().find(|other| other.file == Some(file) && other.bare_name() == name).map(|other| other.name)
        }
        _ => Some(name),
    };
    note.retain_choices(|choice| own(choice.option).is_some());
    note.retain_advice(|option| own(option).is_some());
    note.choices.iter_mut().for_each(|choice| choice.option = own(choice.option).unwrap_or(choice.option));
    note.mentions_mut().for_each(|mention| mention.option = own(mention.option).unwrap_or(mention.option));
    note.place.file.get_or_insert(file);
    note
}
