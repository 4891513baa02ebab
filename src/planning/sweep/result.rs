//! A sweep's result: cost against the number of pack types, the total to buy or the budget.

use std::path::Path;

use maud::{Markup, html};
use serde::{Deserialize, Serialize};

use super::curves::{self, Swept};
use crate::error::{Error, ErrorKind, Result};
use crate::family::interface::SweepPoint;
use crate::io::json;
use crate::io::output::write_file;
use crate::io::source::Source;
use crate::io::version::Version;
use crate::planning::made_with::MadeWith;
use crate::report::format::{Format, no_drawing};
use crate::report::table::Table;
use crate::report::{page, safe_csv, workbook};

/// The cost against the number of pack types, with and without mixed colours.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(expecting = "a sweep")]
pub struct Sweep {
    pub(super) version: Version,
    pub(crate) instance: String,
    pub(super) points: Vec<SweepPoint>,
    #[serde(skip)]
    pub(super) made_with: MadeWith,
}

impl Sweep {
    /// Reads a sweep that was saved as JSON.
    pub fn read(source: &Source) -> Result<Self> {
        json::read(source)
    }

    /// Its points, by the number of pack types.
    pub fn points(&self) -> &[SweepPoint] {
        &self.points
    }

    /// Fails if no number of pack types has a plan.
    pub fn require_plan(&self) -> Result<()> {
        if self.points.iter().all(|point| point.objective.is_none()) {
            let message = format!("no plan was found for any {}", Swept::of(&self.points).name());
            return Err(Error::new(ErrorKind::NoPlan, message));
        }
        Ok(())
    }

    /// Writes it in the format that the file's extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_file(path.as_ref(), &self.render(Format::of(path.as_ref())?)?)
    }

    /// Its points, with what each saves on the one before.
    pub fn table(&self) -> Table {
        curves::table(&self.points)
    }

    pub(crate) fn section(&self) -> Markup {
        curves::section(&self.points)
    }

    /// The contents of a file in this format.
    pub fn render(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Json => Ok(json::to_bytes(self)),
            Format::Svg => Err(no_drawing()),
            Format::Csv => Ok(safe_csv::of_tables(&[self.table()])),
            Format::Xlsx => workbook::xlsx(&self.instance, &[self.table(), self.made_with.sheet_with_assumptions()]),
            Format::Html => {
                let body = html! { (self.section()) (self.made_with.section_with_assumptions()) };
                let subtitle = format!("Cost against the {}", Swept::of(&self.points).name());
                Ok(page::page(&self.instance, &subtitle, body))
            }
        }
    }
}
