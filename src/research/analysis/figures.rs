//! The analysis's plots, as data that each output format draws in its own way.

use super::results::{Results, Run};
use super::statistics::{five_numbers, mean};
use crate::report::chart::{Axis, Joint, Series, Spread};
use crate::report::table::{Cell, Table, row};
use crate::research::record::Configuration;

/// A run has reached its target when it is within this gap of the best known objective.
const TARGET_GAP: f64 = 0.01;

/// Times below this are noise, and count as this in ratios and on logarithmic axes.
const LEAST_SECONDS: f64 = 1e-3;

const CONVERGENCE_POINTS: i32 = 24;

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
    /// Every point.
    pub fn table(&self) -> Table {
        match &self.drawing {
            Drawing::Lines { x, y, series, .. } => {
                let mut table = Table::new(self.title, ["configuration", x.label, y.label]);
                for Series { name, points } in series {
                    points.iter().for_each(|&(x, y)| table.push(row![name, Cell::Rounded(x, 4), Cell::Rounded(y, 4)]));
                }
                table
            }
            Drawing::Boxes { spreads, .. } => {
                let mut table = Table::new(
                    self.title,
                    ["configuration", "least", "lower quartile", "median", "upper quartile", "greatest"],
                );
                spreads.iter().for_each(|spread| {
                    table.push([row![&spread.name], spread.numbers.map(|n| Cell::Rounded(n, 3)).to_vec()].concat())
                });
                table
            }
        }
    }
}

impl Results {
    pub(super) fn figures(&self) -> Vec<Figure> {
        vec![
            self.boxes("Final gap", "gap to the best known, %", |run| Some(100.0 * run.gap())),
            self.boxes("Time to best", "seconds", |run| run.seconds_to(run.gap())),
            self.convergence(),
            self.profile(),
            self.time_to_target(),
        ]
    }

    fn series(&self, points: impl Fn(usize) -> Vec<(f64, f64)>) -> Vec<Series> {
        let series = |(column, configuration): (usize, &Configuration)| Series {
            name: configuration.name.clone(),
            points: points(column),
        };
        self.configurations.iter().enumerate().map(series).collect()
    }

    fn boxes(&self, title: &'static str, label: &'static str, measure: fn(&Run) -> Option<f64>) -> Figure {
        let spread = |(column, configuration): (usize, &Configuration)| {
            Some(Spread {
                name: configuration.name.clone(),
                numbers: five_numbers(self.column(column).filter_map(measure))?,
            })
        };
        let spreads = self.configurations.iter().enumerate().filter_map(spread).collect();
        let caption = "The least, the quartiles and the greatest, over all runs.".to_owned();
        Figure { title, caption, drawing: Drawing::Boxes { axis: Axis::linear(label), spreads } }
    }

    fn convergence(&self) -> Figure {
        let horizon = self.runs.iter().flatten().flatten().map(|run| run.horizon).fold(2.0 * LEAST_SECONDS, f64::max);
        let times = (0..=CONVERGENCE_POINTS).map(|step| {
            LEAST_SECONDS * (horizon / LEAST_SECONDS).powf(f64::from(step) / f64::from(CONVERGENCE_POINTS))
        });
        let series = self.series(|column| {
            times
                .clone()
                .filter_map(|time| Some((time, 100.0 * mean(self.column(column).map(|run| run.gap_at(time)))?)))
                .collect()
        });
        let drawing =
            Drawing::Lines { x: Axis::log("seconds"), y: Axis::linear("mean gap, %"), joint: Joint::Steps, series };
        Figure { title: "Convergence", caption: "The gap is 100% until a run has a plan.".to_owned(), drawing }
    }

    /// Dolan and Moré's profile of the time to the target. Each instance and seed is a problem, and a miss never
    /// counts.
    fn profile(&self) -> Figure {
        let time = |run: &Run| run.seconds_to(TARGET_GAP).map(|seconds| seconds.max(LEAST_SECONDS));
        let ratios = |column: usize| {
            let runs = self.runs.iter().flat_map(move |row| row[column].iter().map(move |run| (row, run)));
            runs.filter_map(|(row, run)| {
                let rivals = row.iter().flatten().filter(|rival| rival.record.key.seed == run.record.key.seed);
                Some(time(run)? / rivals.filter_map(time).reduce(f64::min)?)
            })
        };
        let widest = (0..self.configurations.len()).flat_map(ratios).fold(2.0, f64::max);
        let series = self.series(|column| {
            let (mut ratios, runs) = (ratios(column).collect::<Vec<f64>>(), self.column(column).count().max(1) as f64);
            ratios.sort_by(f64::total_cmp);
            let share = |ratio: f64| (ratio, ratios.partition_point(|&other| other <= ratio) as f64 / runs);
            let mut points: Vec<_> =
                [1.0].into_iter().chain(ratios.iter().copied()).chain([widest]).map(share).collect();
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
            caption: "Time to come within 1% of the best known objective.".to_owned(),
            drawing,
        }
    }

    /// The `i`th quickest of `n` runs is drawn at `(i - 0.5) / n`, so a curve with misses stops short of 1.
    fn time_to_target(&self) -> Figure {
        let series = self.series(|column| {
            let mut times: Vec<f64> = self.column(column).filter_map(|run| run.seconds_to(TARGET_GAP)).collect();
            times.sort_by(f64::total_cmp);
            let runs = self.column(column).count() as f64;
            times
                .into_iter()
                .enumerate()
                .map(|(index, time)| (time.max(LEAST_SECONDS), (index as f64 + 0.5) / runs))
                .collect()
        });
        let missed = |(column, series): (usize, &Series)| {
            format!("{} {}", series.name, self.column(column).count() - series.points.len())
        };
        let misses: Vec<String> = series.iter().enumerate().map(missed).collect();
        let caption =
            format!("The target is within 1% of the best known objective. Runs that missed it: {}.", misses.join(", "));
        let drawing =
            Drawing::Lines { x: Axis::log("seconds"), y: Axis::linear("probability"), joint: Joint::Lines, series };
        Figure { title: "Time to target", caption, drawing }
    }
}
