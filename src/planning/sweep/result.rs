//! A sweep's result: cost against the number of pack types.

use std::path::Path;

use maud::{Markup, html};
use prepack_race::Status;
use serde::{Deserialize, Serialize};

use crate::error::{Error, ErrorKind, Result};
use crate::io::json;
use crate::io::numbers::Real;
use crate::io::output::write_file;
use crate::io::source::Source;
use crate::io::summary::PlanStatus;
use crate::io::version::Version;
use crate::planning::made_with::MadeWith;
use crate::report::chart::{Axis, Joint, Series, framed, lines};
use crate::report::format::{Format, no_drawing};
use crate::report::table::{Cell, Table, row};
use crate::report::{files, page, workbook};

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

/// The best that a sweep found with some number of pack types.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SweepPoint {
    /// The number of pack types.
    pub max_pack_types: usize,
    /// Whether a pack may mix colours.
    pub mix_groups: bool,
    /// The total to buy, in a sweep over totals.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub total_units: Option<u64>,
    pub(super) status: PlanStatus,
    pub(super) objective: Option<Real>,
    pub(super) bound: Option<Real>,
    /// For each pack type, the units of each item.
    pub packs: Vec<Vec<u32>>,
}

impl SweepPoint {
    /// Whether there is a plan, and whether it is proven optimal.
    pub fn status(&self) -> Status {
        self.status.into()
    }

    /// The best plan's cost.
    pub fn objective(&self) -> Option<f64> {
        self.objective.map(|objective| objective.0)
    }

    /// A cost that no plan beats.
    pub fn bound(&self) -> Option<f64> {
        self.bound.map(|bound| bound.0)
    }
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
        match self.points.iter().any(|point| point.objective.is_some()) {
            true => Ok(()),
            false => Err(Error::new(ErrorKind::NoPlan, format!("no plan was found for any {}", self.subject()))),
        }
    }

    /// Writes it in the format that the file's extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_file(path.as_ref(), &self.render(Format::of(path.as_ref())?)?)
    }

    fn is_of_totals(&self) -> bool {
        self.points.iter().any(|point| point.total_units.is_some())
    }

    fn subject(&self) -> &'static str {
        if self.is_of_totals() { "total to buy" } else { "number of pack types" }
    }

    /// The curves that were swept, each with its name.
    fn curves(&self) -> Vec<(&'static str, Vec<&SweepPoint>)> {
        let curve = |mixed: bool| self.points.iter().filter(|point| point.mix_groups == mixed).collect::<Vec<_>>();
        let curves =
            [(if curve(false).is_empty() { "any" } else { "rainbow" }, curve(true)), ("single-colour", curve(false))];
        curves.into_iter().filter(|(_, points)| !points.is_empty()).collect()
    }

    /// Its points, with what each saves on the one before.
    pub fn table(&self) -> Table {
        if self.is_of_totals() {
            let mut table = Table::new("Sweep", ["total units", "cost", "saving on the last", "bound", "status"]);
            let earlier = std::iter::once(None).chain(self.points.iter().map(|point| point.objective));
            for (point, before) in self.points.iter().zip(earlier) {
                let saving = before.zip(point.objective).map(|(a, b)| a.minus(b));
                table.push(row![
                    point.total_units,
                    Cell::cost(point.objective),
                    Cell::cost(saving),
                    Cell::cost(point.bound),
                    point.status.word()
                ]);
            }
            return table;
        }
        let mut table = Table::new("Sweep", ["packs", "pack types", "cost", "saving on one fewer", "bound", "status"]);
        for (name, points) in self.curves() {
            let mut before: Option<Real> = None;
            for point in points {
                let saving =
                    std::mem::replace(&mut before, point.objective).zip(point.objective).map(|(a, b)| a.minus(b));
                let [cost, saving, bound] = [point.objective, saving, point.bound].map(Cell::cost);
                table.push(row![name, point.max_pack_types, cost, saving, bound, point.status.word()]);
            }
        }
        table
    }

    pub(crate) fn section(&self) -> Markup {
        let series = |(name, points): (&str, Vec<&SweepPoint>)| Series {
            name: format!("{name} packs"),
            points: points
                .iter()
                .filter_map(|point| {
                    Some((point.total_units.unwrap_or(point.max_pack_types as u64) as f64, point.objective?.0))
                })
                .collect(),
        };
        let series: Vec<Series> = self.curves().into_iter().map(series).collect();
        let [question, axis] = match self.is_of_totals() {
            true => ["How much is worth buying?", "total units"],
            false => ["How many pack types are worth having?", "pack types"],
        };
        html! { section {
            h2 { (question) }
            (framed(lines(Axis::linear(axis), Axis::linear("cost"), Joint::Lines, &series)))
            (self.table().to_html())
        } }
    }

    /// The contents of a file in this format.
    pub fn render(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Json => Ok(json::to_bytes(self)),
            Format::Svg => Err(no_drawing()),
            Format::Csv => Ok(files::csv(&[self.table()])),
            Format::Xlsx => workbook::xlsx(&self.instance, &[self.table(), self.made_with.sheet(true)]),
            Format::Html => {
                let body = html! { (self.section()) (self.made_with.section(true, None)) };
                Ok(page::page(&self.instance, &format!("Cost against the {}", self.subject()), body))
            }
        }
    }
}
