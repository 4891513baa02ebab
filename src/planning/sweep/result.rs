//! A sweep's result: cost against the number of pack types.

use std::path::Path;

use maud::{Markup, html};
use serde::{Deserialize, Serialize};

use crate::error::{Error, ErrorKind, Result};
use crate::family::interface::SweepPoint;
use crate::io::json;
use crate::io::numbers::Real;
use crate::io::output::write_file;
use crate::io::source::Source;
use crate::io::version::Version;
use crate::planning::made_with::MadeWith;
use crate::report::chart::{Axis, Joint, Point, Series, framed, lines};
use crate::report::format::{Format, no_drawing};
use crate::report::table::{Cell, Table, row};
use crate::report::words::counted;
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

    fn is_of_a_season(&self) -> bool {
        self.points.iter().any(|point| point.budget.is_some() || point.shared_packs.is_some())
    }

    fn is_of_budgets(&self) -> bool {
        self.points.iter().any(|point| point.budget != self.points[0].budget)
    }

    fn subject(&self) -> &'static str {
        match () {
            () if self.is_of_totals() => "total to buy",
            () if self.is_of_budgets() => "budget",
            () if self.is_of_a_season() => "number of shared ratios",
            () => "number of pack types",
        }
    }

    fn season_table(&self) -> Table {
        let mut table = Table::new(
            "Sweep",
            ["shared ratios", "budget", "spending", "cost", "saving on the last", "bound", "status"],
        );
        let earlier = std::iter::once(None).chain(self.points.iter().map(Some));
        for (point, before) in self.points.iter().zip(earlier) {
            let before = before.filter(|own| own.shared_packs == point.shared_packs || !self.is_of_budgets());
            let saving = before.and_then(|own| own.objective).zip(point.objective).map(|(a, b)| a.minus(b));
            let [cost, saving, bound] = [point.objective, saving, point.bound].map(Cell::cost);
            let spending = point.spending.map(|sum| Cell::Rounded(sum, 2));
            table.push(row![point.shared_packs, point.budget, spending, cost, saving, bound, point.status.word()]);
        }
        table
    }

    /// Against the budget, with a curve for each number of ratios, or else against that number.
    fn season_section(&self) -> Markup {
        let by_budget = self.is_of_budgets();
        let series = |points: &[SweepPoint]| {
            let place =
                |own: &SweepPoint| if by_budget { own.budget } else { own.shared_packs.map(|most| most as f64) };
            Series {
                name: points[0]
                    .shared_packs
                    .filter(|_| by_budget)
                    .map_or("cost".to_owned(), |most| counted(most, "ratios")),
                points: points
                    .iter()
                    .filter_map(|point| Some(Point { x: place(point)?, y: point.objective()? }))
                    .collect(),
            }
        };
        let series: Vec<Series> =
            self.points.chunk_by(|a, b| !by_budget || a.shared_packs == b.shared_packs).map(series).collect();
        html! { section {
            h2 { @if by_budget { "What is more budget worth?" } @else { "How many ratios are worth having?" } }
            (framed(lines(Axis::linear(self.subject()), Axis::linear("cost"), Joint::Lines, &series)))
            (self.table().to_html())
        } }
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
        if self.is_of_a_season() {
            return self.season_table();
        } else if self.is_of_totals() {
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
        if self.is_of_a_season() {
            return self.season_section();
        }
        let series = |(name, points): (&str, Vec<&SweepPoint>)| Series {
            name: format!("{name} packs"),
            points: points
                .iter()
                .filter_map(|point| {
                    Some(Point {
                        x: point.total_units.unwrap_or(point.max_pack_types as u64) as f64,
                        y: point.objective?.0,
                    })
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
            Format::Csv => Ok(safe_csv::of_tables(&[self.table()])),
            Format::Xlsx => workbook::xlsx(&self.instance, &[self.table(), self.made_with.sheet(true)]),
            Format::Html => {
                let body = html! { (self.section()) (self.made_with.section(true, None)) };
                Ok(page::page(&self.instance, &format!("Cost against the {}", self.subject()), body))
            }
        }
    }
}
