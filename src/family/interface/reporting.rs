//! What a report shows of a family's plan.

use maud::Markup;
use serde::{Serialize, Serializer};

use super::identity::Identity;
use crate::error::Note;
use crate::report::picture::PackPicture;
use crate::report::table::{Cell, Table};

/// A number of a plan's summary.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Figure {
    pub label: &'static str,
    pub value: Cell,
    pub unit: Unit,
}

impl Figure {
    /// A figure without a unit.
    pub fn new(label: &'static str, value: impl Into<Cell>) -> Self {
        Self { label, value: value.into(), unit: Unit::None }
    }

    /// The label of the figure's row or column in a table, such as "fill rate, %".
    pub fn label_with_unit(&self) -> String {
        match self.unit {
            Unit::None => self.label.to_owned(),
            unit => format!("{}, {}", self.label, unit.text()),
        }
    }
}

/// What a figure is measured in. It serialises as its text, and the page's `types.d.ts` lists the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    None,
    Percent,
    PercentOfDemand,
}

impl Unit {
    pub fn text(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Percent => "%",
            Self::PercentOfDemand => "% of demand",
        }
    }
}

impl Serialize for Unit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.text())
    }
}

/// The figures with which every report of a plan begins.
#[derive(Clone, Default)]
pub(crate) struct Headlines {
    /// What a user looks at first, such as the fill rate and the margin.
    pub rates: Vec<Figure>,
    /// Each reads well after its number, as in "3 pack types".
    pub counts: Vec<Figure>,
}

impl Headlines {
    pub fn all(&self) -> impl Iterator<Item = &Figure> {
        self.rates.iter().chain(&self.counts)
    }
}

/// For the terminal, the workbook, the HTML report and the page. Every plan that these methods get is valid.
pub(crate) trait Reporting: Identity {
    /// Draws a plan as SVG, in a family whose plans have a drawing.
    const DRAWING: Option<fn(&Self, &Self::Plan) -> Markup> = None;

    /// The most of the headlines' counts that stand before the columns "plan" and "message" in a batch's summary.
    /// Scripts find those two by their places, so all other figures come after them.
    const LEADING_COUNTS: usize = usize::MAX;

    fn headlines(&self, plan: &Self::Plan) -> Headlines;

    /// What is surprising in the plan, each with the setting behind it.
    fn warnings(&self, _plan: &Self::Plan) -> Vec<Note> {
        Vec::new()
    }

    /// The plan in brief, for the terminal.
    fn overview(&self, plan: &Self::Plan) -> Table;

    /// The table that the page shows first.
    fn main_table(&self, plan: &Self::Plan) -> Table {
        self.overview(plan)
    }

    /// The plan in full, for spreadsheets, but for its [`limit_costs`](Self::limit_costs).
    fn tables(&self, plan: &Self::Plan) -> Vec<Table>;

    /// What the limits that bind cost the plan, if any do. It may take a moment, so callers keep the result.
    fn limit_costs(&self, _plan: &Self::Plan) -> Option<Table> {
        None
    }

    /// The instance's totals, by which a user can tell that the file was read rightly.
    fn input_totals(&self) -> Option<Table> {
        None
    }

    /// The plan's packs, to be drawn.
    fn pictures(&self, _plan: &Self::Plan) -> Vec<PackPicture> {
        Vec::new()
    }

    /// A first printed page for the HTML report, which shows the table of [`limit_costs`](Self::limit_costs).
    fn first_page(&self, _plan: &Self::Plan, _limit_costs: &Table) -> Option<Markup> {
        None
    }

    /// The plan's sections of the HTML report.
    fn sections(&self, plan: &Self::Plan) -> Markup;
}
