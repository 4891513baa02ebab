//! Shows what a file is read as, before any settings are given.

use std::collections::BTreeMap;

use super::instance::{read, recognise};
use crate::error::Result;
use crate::family::kind::ProblemKind;
use crate::family::options::ReadOptions;
use crate::family::retail;
use crate::io::source::Source;
use crate::io::text::printable;
use crate::report::table::Table;

/// A file as it was understood.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// Its size, in a few words.
    pub outline: String,
    /// What was left out or assumed, and why.
    pub notes: Vec<String>,
    /// For demand: each column's role, the first stores, and the totals.
    pub tables: Vec<Table>,
    /// The sheets of its workbook.
    pub sheets: Vec<String>,
    /// Its styles, whether or not they were read.
    pub styles: Vec<String>,
    /// Whether it has units of several dates, and so could be [forecast](super::forecast) from.
    pub is_dated: bool,
    /// The top-level pre-pack settings so far, as flags take them. One that is still needed has no value.
    pub settings: BTreeMap<String, Option<String>>,
}

/// Reads a file as [`read`] does, but demand needs no capacities or costs.
pub fn inspect(source: &Source, options: &ReadOptions) -> Result<Inspection> {
    if recognise(source, options) != ProblemKind::Prepack {
        let instance = read(source, options)?;
        return Ok(Inspection {
            outline: instance.outline(),
            notes: instance.notes().to_vec(),
            ..Inspection::default()
        });
    }
    options.validate()?;
    let mut notes = Vec::new();
    let retail::Understood { outline, tables, contents, settings } = retail::inspect(source, options, &mut notes)
        .map_err(|error| {
            ProblemKind::misfit(source, ProblemKind::Prepack.name()).map_or(error, |cause| source.error(cause))
        })?;
    Ok(Inspection {
        outline,
        notes,
        tables,
        sheets: contents.sheets,
        styles: contents.styles,
        is_dated: contents.is_dated,
        settings,
    })
}

impl Inspection {
    /// All of it, for a terminal of this `width` in columns.
    pub fn to_text(&self, width: Option<u16>) -> String {
        let notes = self.notes.iter().map(|note| format!("- {}\n", printable(note)));
        let tables = self.tables.iter().map(|table| format!("\n{}", table.to_text(width)));
        std::iter::once(format!("{}\n", self.outline)).chain(notes).chain(tables).collect()
    }
}
