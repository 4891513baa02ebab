//! A sweep's points as curves of cost, in a table and in a chart.

use maud::{Markup, html};

use crate::family::interface::SweepPoint;
use crate::io::numbers::Real;
use crate::report::chart::{Axis, Joint, Point, Series, framed, lines};
use crate::report::table::{Cell, Table, row};
use crate::report::words::counted;

/// What changes along a sweep's curves.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Swept {
    PackTypes,
    Totals,
    Budgets,
    SharedRatios,
}

impl Swept {
    /// A stored sweep does not say what it is of, so this tells it from the points.
    pub fn of(points: &[SweepPoint]) -> Self {
        if points.iter().any(|point| point.total_units.is_some()) {
            Self::Totals
        } else if points.iter().any(|point| point.budget != points[0].budget) {
            Self::Budgets
        } else if points.iter().any(|point| point.budget.is_some() || point.shared_packs.is_some()) {
            Self::SharedRatios
        } else {
            Self::PackTypes
        }
    }

    /// Its name in a sentence, such as "Cost against the budget".
    pub fn name(self) -> &'static str {
        match self {
            Self::PackTypes => "number of pack types",
            Self::Totals => "total to buy",
            Self::Budgets => "budget",
            Self::SharedRatios => "number of shared ratios",
        }
    }

    fn question(self) -> &'static str {
        match self {
            Self::PackTypes => "How many pack types are worth having?",
            Self::Totals => "How much is worth buying?",
            Self::Budgets => "What is more budget worth?",
            Self::SharedRatios => "How many ratios are worth having?",
        }
    }

    fn axis_label(self) -> &'static str {
        match self {
            Self::PackTypes => "pack types",
            Self::Totals => "total units",
            Self::Budgets | Self::SharedRatios => self.name(),
        }
    }

    /// Where the point lies along the chart's horizontal axis.
    fn position(self, point: &SweepPoint) -> Option<f64> {
        match self {
            Self::PackTypes => Some(point.max_pack_types as f64),
            Self::Totals => point.total_units.map(|units| units as f64),
            Self::Budgets => point.budget,
            Self::SharedRatios => point.shared_packs.map(|ratios| ratios as f64),
        }
    }

    /// The headers of the columns that say which point a row is.
    fn point_headers(self) -> &'static [&'static str] {
        match self {
            Self::PackTypes => &["packs", "pack types"],
            Self::Totals => &["total units"],
            Self::Budgets | Self::SharedRatios => &["shared ratios", "budget", "spending"],
        }
    }

    /// The cells under the [`point_headers`](Self::point_headers).
    fn point_cells(self, curve: &Curve<'_>, point: &SweepPoint) -> Vec<Cell> {
        match self {
            Self::PackTypes => row![&curve.name, point.max_pack_types],
            Self::Totals => row![point.total_units],
            Self::Budgets | Self::SharedRatios => {
                row![point.shared_packs, point.budget, point.spending.map(|sum| Cell::Rounded(sum, 2))]
            }
        }
    }

    fn legend(self, curve: &Curve<'_>) -> String {
        match self {
            Self::PackTypes | Self::Totals => format!("{} packs", curve.name),
            Self::Budgets | Self::SharedRatios => curve.name.clone(),
        }
    }
}

/// Points that differ only in what is swept.
struct Curve<'a> {
    name: String,
    points: Vec<&'a SweepPoint>,
}

fn curves(swept: Swept, points: &[SweepPoint]) -> Vec<Curve<'_>> {
    match swept {
        Swept::PackTypes | Swept::Totals => curves_by_colour_mix(points),
        Swept::Budgets => curves_by_ratios(points),
        Swept::SharedRatios => vec![Curve { name: "cost".to_owned(), points: points.iter().collect() }],
    }
}

/// A curve for packs that may mix colours and one for those that may not, if each was swept.
fn curves_by_colour_mix(points: &[SweepPoint]) -> Vec<Curve<'_>> {
    let (mixed, single): (Vec<_>, Vec<_>) = points.iter().partition(|point| point.mix_groups);
    let mixed_name = if single.is_empty() { "any" } else { "rainbow" };
    let mut curves = vec![
        Curve { name: mixed_name.to_owned(), points: mixed },
        Curve { name: "single-colour".to_owned(), points: single },
    ];
    curves.retain(|curve| !curve.points.is_empty());
    curves
}

/// A curve over the budgets for each number of shared ratios.
fn curves_by_ratios(points: &[SweepPoint]) -> Vec<Curve<'_>> {
    let mut curves = Vec::new();
    for run in points.chunk_by(|point, next| point.shared_packs == next.shared_packs) {
        let name = run[0].shared_packs.map_or("cost".to_owned(), |ratios| counted(ratios, "ratios"));
        curves.push(Curve { name, points: run.iter().collect() });
    }
    curves
}

/// A row for each point, with what it saves on the one before it on its curve.
pub(super) fn table(points: &[SweepPoint]) -> Table {
    let swept = Swept::of(points);
    let saving_header = if swept == Swept::PackTypes { "saving on one fewer" } else { "saving on the last" };
    let mut table = Table::new("Sweep", [swept.point_headers(), &["cost", saving_header, "bound", "status"]].concat());
    for curve in curves(swept, points) {
        let mut cost_before: Option<Real> = None;
        for point in &curve.points {
            let saving = cost_before.zip(point.objective).map(|(before, cost)| before.minus(cost));
            let mut cells = swept.point_cells(&curve, point);
            cells.extend([point.objective, saving, point.bound].map(Cell::cost));
            cells.push(point.status.word().into());
            table.push(cells);
            cost_before = point.objective;
        }
    }
    table
}

/// The chart and the table, for an HTML report.
pub(super) fn section(points: &[SweepPoint]) -> Markup {
    let swept = Swept::of(points);
    let line = |curve: &Curve<'_>| Series {
        name: swept.legend(curve),
        points: curve
            .points
            .iter()
            .filter_map(|point| Some(Point { x: swept.position(point)?, y: point.objective()? }))
            .collect(),
    };
    let series: Vec<Series> = curves(swept, points).iter().map(line).collect();
    html! {
        section {
            h2 { (swept.question()) }
            (framed(lines(Axis::linear(swept.axis_label()), Axis::linear("cost"), Joint::Lines, &series)))
            (table(points).to_html())
        }
    }
}
