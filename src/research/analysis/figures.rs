//! The plots of a bench's analysis, as data that each output format draws in its own way.

use super::results::Results;
use super::run::{Run, WORK_PER_EFFORT};
use super::statistics::{five_numbers, mean};
use crate::report::chart::{Axis, Joint, Point, Series, Spread};
use crate::report::style::Style;
use crate::report::table::{Cell, Table, row};

/// A run has reached its target when it is within this gap of the best known objective.
const TARGET_GAP: f64 = 0.01;

/// A smaller effort counts as this in ratios and on logarithmic axes: a millisecond, or a thousand work units.
const LEAST_EFFORT: f64 = 1e-3;

/// The steps into which the convergence plot divides its logarithmic axis of effort.
const CONVERGENCE_STEPS: i32 = 24;

pub(super) enum Drawing {
    Lines { x: Axis<'static>, y: Axis<'static>, joint: Joint, series: Vec<Series> },
    Boxes { axis: Axis<'static>, spreads: Vec<Spread> },
}

pub(super) struct Figure {
    pub title: &'static str,
    pub caption: String,
    pub drawing: Drawing,
}

impl Figure {
    /// The figure's numbers as a table.
    pub fn table(&self) -> Table {
        match &self.drawing {
            Drawing::Lines { x, y, series, .. } => {
                let mut table = Table::new(self.title, ["configuration", x.label, y.label]);
                for Series { name, points } in series {
                    for &Point { x, y } in points {
                        table.push(row![name, Cell::Rounded(x, 4), Cell::Rounded(y, 4)]);
                    }
                }
                table
            }
            Drawing::Boxes { spreads, .. } => {
                let mut table = Table::new(
                    self.title,
                    ["configuration", "least", "lower quartile", "median", "upper quartile", "greatest"],
                );
                for spread in spreads {
                    let mut cells = row![&spread.name];
                    cells.extend(spread.numbers().map(|number| Cell::Rounded(number, 3)));
                    table.push(cells);
                }
                table
            }
        }
    }
}

/// How efforts are shown.
#[derive(Clone, Copy)]
struct Unit {
    label: &'static str,
    per_effort: f64,
}

impl Results {
    pub(super) fn figures(&self) -> Vec<Figure> {
        let unit = if self.is_metered_in_work() {
            Unit { label: "work units", per_effort: WORK_PER_EFFORT }
        } else {
            Unit { label: "seconds", per_effort: 1.0 }
        };
        let mut figures = vec![
            self.boxes("Final gap", "gap to the best known, %", |run| Some(100.0 * run.gap())),
            self.boxes("Time to best", unit.label, |run| Some(unit.per_effort * run.effort_to(run.gap())?)),
            self.convergence(unit),
            self.performance_profile(),
            self.time_to_target(unit),
        ];
        if self.shared_instances(&self.contestants()).len() < self.instances.len() {
            for figure in &mut figures {
                figure.caption +=
                    " Each configuration is shown on the instances that it took part in, and those differ.";
            }
        }
        figures
    }

    /// A line for each configuration, through the points that `points_of` gives for its index.
    fn series(&self, points_of: impl Fn(usize) -> Vec<Point>) -> Vec<Series> {
        let configurations = self.configurations.iter().enumerate();
        configurations
            .map(|(index, configuration)| Series { name: configuration.name.clone(), points: points_of(index) })
            .collect()
    }

    /// A box plot of a `measure`, with a row for each configuration that has values of it.
    fn boxes(&self, title: &'static str, label: &'static str, measure: impl Fn(&Run) -> Option<f64>) -> Figure {
        let mut spreads = Vec::new();
        for (index, configuration) in self.configurations.iter().enumerate() {
            let Some(numbers) = five_numbers(self.runs_of(index).filter_map(&measure)) else { continue };
            let [least, lower_quartile, median, upper_quartile, greatest] = numbers;
            let name = configuration.name.clone();
            let style = Style::of(index);
            spreads.push(Spread { name, style, least, lower_quartile, median, upper_quartile, greatest });
        }
        let caption = "The least, the quartiles and the greatest, over all runs.".to_owned();
        Figure { title, caption, drawing: Drawing::Boxes { axis: Axis::linear(label), spreads } }
    }

    /// Each configuration's mean gap over its effort.
    fn convergence(&self, unit: Unit) -> Figure {
        let limit = self.all_runs().map(|run| run.limit).fold(2.0 * LEAST_EFFORT, f64::max);
        let series = self.series(|configuration| {
            let mut points = Vec::new();
            for step in 0..=CONVERGENCE_STEPS {
                let effort = limit * (LEAST_EFFORT / limit).powf(1.0 - f64::from(step) / f64::from(CONVERGENCE_STEPS));
                if let Some(gap) = mean(self.runs_of(configuration).map(|run| run.gap_at(effort))) {
                    points.push(Point { x: unit.per_effort * effort, y: 100.0 * gap });
                }
            }
            points
        });
        let drawing =
            Drawing::Lines { x: Axis::log(unit.label), y: Axis::linear("mean gap, %"), joint: Joint::Steps, series };
        Figure { title: "Convergence", caption: "The gap is 100% until a run has a plan.".to_owned(), drawing }
    }

    /// Dolan and Moré's profile of the effort to the target. Each instance and seed is a problem, and a run that misses
    /// the target never counts as solving it.
    fn performance_profile(&self) -> Figure {
        let ratios_by_configuration: Vec<Vec<f64>> =
            (0..self.configurations.len()).map(|configuration| self.performance_ratios(configuration)).collect();
        let largest_ratio = ratios_by_configuration.iter().flatten().copied().fold(2.0, f64::max);
        let series = self.series(|configuration| {
            let ratios = &ratios_by_configuration[configuration];
            let runs = self.runs_of(configuration).count();
            if runs == 0 {
                return Vec::new();
            }
            let share_within = |ratio: f64| ratios.partition_point(|&other| other <= ratio) as f64 / runs as f64;
            let drawn_ratios = [1.0].into_iter().chain(ratios.iter().copied()).chain([largest_ratio]);
            let mut points: Vec<_> = drawn_ratios.map(|ratio| Point { x: ratio, y: share_within(ratio) }).collect();
            points.dedup();
            points
        });
        let drawing = Drawing::Lines {
            x: Axis::log("times the quickest"),
            y: Axis::linear("share of runs"),
            joint: Joint::Steps,
            series,
        };
        Figure {
            title: "Performance profile",
            caption: "How soon the runs came within 1% of the best known objective.".to_owned(),
            drawing,
        }
    }

    /// The effort to the target of each of a configuration's runs that reached it, over that of the quickest run with
    /// the same instance and seed. It is 1 if noise could explain the difference. The ratios are in ascending order.
    fn performance_ratios(&self, configuration: usize) -> Vec<f64> {
        let effort_of = |run: &Run| run.effort_to(TARGET_GAP).map(|effort| effort.max(LEAST_EFFORT));
        let mut ratios = Vec::new();
        for runs_of_instance in &self.runs {
            for run in &runs_of_instance[configuration] {
                let rivals =
                    runs_of_instance.iter().flatten().filter(|rival| rival.record.key.seed == run.record.key.seed);
                if let Some(effort) = effort_of(run)
                    && let Some(quickest) = rivals.filter_map(effort_of).reduce(f64::min)
                {
                    ratios.push(if effort - quickest <= run.noise_in(effort) { 1.0 } else { effort / quickest });
                }
            }
        }
        ratios.sort_by(f64::total_cmp);
        ratios
    }

    /// A time-to-target plot. The `i`th quickest of `n` runs is drawn at `(i - 0.5) / n`, so a curve with misses stops
    /// short of 1.
    fn time_to_target(&self, unit: Unit) -> Figure {
        let series = self.series(|configuration| {
            let mut efforts: Vec<f64> =
                self.runs_of(configuration).filter_map(|run| run.effort_to(TARGET_GAP)).collect();
            efforts.sort_by(f64::total_cmp);
            let runs = self.runs_of(configuration).count() as f64;
            let point = |index: usize| Point {
                x: unit.per_effort * efforts[index].max(LEAST_EFFORT),
                y: (index as f64 + 0.5) / runs,
            };
            (0..efforts.len()).map(point).collect()
        });
        let mut misses = Vec::new();
        for (configuration, Series { name, points }) in series.iter().enumerate() {
            let missed = self.runs_of(configuration).count() - points.len();
            if missed > 0 {
                misses.push(format!("{missed} of {name}"));
            }
        }
        let misses = if misses.is_empty() { "none".to_owned() } else { misses.join(", ") };
        let caption = format!("The target is within 1% of the best known objective. Runs that missed it: {misses}.");
        let drawing =
            Drawing::Lines { x: Axis::log(unit.label), y: Axis::linear("probability"), joint: Joint::Lines, series };
        Figure { title: "Time to target", caption, drawing }
    }
}
