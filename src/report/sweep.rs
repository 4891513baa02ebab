//! A sweep's result: cost against the number of pack types.

use maud::{Markup, html};
use serde::{Deserialize, Serialize};

use super::chart::{Axis, Joint, Series, framed, lines};
use super::document::Format;
use super::table::{Table, row};
use super::{files, page};
use crate::error::Result;
use crate::io::json;
use crate::io::numbers::{Real, Version};
use crate::io::plan_file::PlanStatus;

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a sweep")]
pub(crate) struct Sweep {
    pub version: Version,
    pub instance: String,
    pub points: Vec<Point>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Point {
    pub max_pack_types: usize,
    pub mix_groups: bool,
    pub status: PlanStatus,
    pub objective: Option<Real>,
    pub bound: Option<Real>,
    pub packs: Vec<Vec<u32>>,
}

impl Sweep {
    /// The curves that were swept, each with its name.
    fn curves(&self) -> Vec<(&'static str, Vec<&Point>)> {
        let curve = |mixed: bool| self.points.iter().filter(|point| point.mix_groups == mixed).collect::<Vec<_>>();
        let curves =
            [(if curve(false).is_empty() { "any" } else { "rainbow" }, curve(true)), ("single-colour", curve(false))];
        curves.into_iter().filter(|(_, points)| !points.is_empty()).collect()
    }

    pub fn table(&self) -> Table {
        let mut table = Table::new("Sweep", ["packs", "pack types", "cost", "saving on one fewer", "bound", "status"]);
        for (name, points) in self.curves() {
            let mut before: Option<Real> = None;
            for point in points {
                let saving =
                    std::mem::replace(&mut before, point.objective).zip(point.objective).map(|(a, b)| a.minus(b));
                table.push(row![name, point.max_pack_types, point.objective, saving, point.bound, point.status.word()]);
            }
        }
        table
    }

    pub fn section(&self) -> Markup {
        let series = |(name, points): (&str, Vec<&Point>)| Series {
            name: format!("{name} packs"),
            points: points.iter().filter_map(|point| Some((point.max_pack_types as f64, point.objective?.0))).collect(),
        };
        let series: Vec<Series> = self.curves().into_iter().map(series).collect();
        html! { section {
            h2 { "How many pack types are worth having?" }
            (framed(lines(Axis::linear("pack types"), Axis::linear("cost"), Joint::Lines, &series)))
            (self.table().to_html())
        } }
    }

    pub fn render(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Json => Ok(json::to_bytes(self)),
            Format::Svg => Err(super::document::no_drawing()),
            Format::Csv => Ok(files::csv(&[self.table()])),
            Format::Xlsx => files::xlsx(&[self.table()]),
            Format::Html => Ok(page::page(&self.instance, "Cost against the number of pack types", self.section())),
        }
    }
}
