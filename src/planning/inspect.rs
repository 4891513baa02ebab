//! Shows what a file is read as, before any settings are given.

use super::instance::{read, recognise};
use crate::error::Result;
use crate::family::kind::ProblemKind;
use crate::family::options::ReadOptions;
use crate::family::retail;
use crate::io::source::Source;
use crate::io::text::printable;
use crate::report::table::Table;

/// A file as it was understood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// Its size, in a few words.
    pub outline: String,
    /// What was left out or assumed, and why.
    pub notes: Vec<String>,
    /// For demand: each column's role, the first stores, and the totals.
    pub tables: Vec<Table>,
}

/// Reads a file as [`read`] does, but demand needs no capacities or costs.
pub fn inspect(source: &Source, options: &ReadOptions) -> Result<Inspection> {
    if recognise(source, options) != ProblemKind::Prepack {
        let instance = read(source, options)?;
        return Ok(Inspection { outline: instance.outline(), notes: instance.notes().to_vec(), tables: Vec::new() });
    }
    options.validate()?;
    let mut notes = Vec::new();
    let (outline, tables) = retail::inspect(source, options, &mut notes).map_err(|error| {
        ProblemKind::misfit(source, ProblemKind::Prepack.name()).map_or(error, |cause| source.error(cause))
    })?;
    Ok(Inspection { outline, notes, tables })
}

impl Inspection {
    /// All of it, for a terminal of this `width` in columns.
    pub fn to_text(&self, width: Option<u16>) -> String {
        let notes = self.notes.iter().map(|note| format!("- {}\n", printable(note)));
        let tables = self.tables.iter().map(|table| format!("\n{}", table.to_text(width)));
        std::iter::once(format!("{}\n", self.outline)).chain(notes).chain(tables).collect()
    }
}
