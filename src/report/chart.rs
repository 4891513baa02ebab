//! Charts as SVG.

use maud::{Markup, PreEscaped, html};
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::page::PALETTE;
use crate::io::text::printable;

pub(crate) struct Series {
    pub name: String,
    pub points: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Joint {
    /// Each value holds until the next.
    Steps,
    /// Straight lines between marked points.
    Lines,
}

#[derive(Clone, Copy)]
pub(crate) struct Axis<'a> {
    pub label: &'a str,
    /// Values of zero or less are drawn at the low end.
    pub logarithmic: bool,
}

impl<'a> Axis<'a> {
    pub fn linear(label: &'a str) -> Self {
        Self { label, logarithmic: false }
    }

    pub fn log(label: &'a str) -> Self {
        Self { label, logarithmic: true }
    }

    /// The drawn range that covers `values`.
    fn range(self, values: impl Iterator<Item = f64>) -> (f64, f64) {
        let placed =
            values.map(|value| if self.logarithmic { value.log10() } else { value }).filter(|value| value.is_finite());
        let (low, high) =
            placed.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
        let margin = if high > low { 0.04 * (high - low) } else { 0.5 };
        if low <= high { (low - margin, high + margin) } else { (0.0, 1.0) }
    }

    fn place(self, value: f64, low: f64) -> f64 {
        if self.logarithmic { value.log10().max(low) } else { value }
    }

    /// Round values within the drawn range, few enough not to overlap, as their places.
    fn ticks(self, (low, high): (f64, f64)) -> Vec<f64> {
        let linear = |low: f64, high: f64| RangedCoordf64::from(low..high).key_points(MOST_TICKS);
        if !self.logarithmic {
            return linear(low, high);
        }
        let places = |digits: &[f64], every: i32| -> Vec<f64> {
            let powers = (low.floor() as i32..=high.ceil() as i32).filter(|power| power % every == 0);
            let all = powers.flat_map(|power| digits.iter().map(move |digit| f64::from(power) + digit.log10()));
            all.filter(|place| (low..=high).contains(place)).collect()
        };
        match places(&[1.0, 2.0, 5.0], 1) {
            few if few.len() < 3 => linear(10_f64.powf(low), 10_f64.powf(high)).into_iter().map(f64::log10).collect(),
            some if some.len() <= MOST_TICKS => some,
            _ => places(&[1.0], ((high - low) / MOST_TICKS as f64).ceil() as i32),
        }
    }

    fn tick(self, place: f64) -> String {
        let value = if self.logarithmic { 10_f64.powf(place) } else { place };

        let rounded = format!("{value:.6e}").parse().map_or(value, |value: f64| (value * 1e9).round() / 1e9 + 0.0);
        // A longer number would not fit beside the axis.
        if rounded.abs() < 1e7 { rounded.to_string() } else { format!("{rounded:e}") }
    }
}

/// An axis with its drawn range.
struct Ticked<'a>(Axis<'a>, (f64, f64));

impl Ranged for Ticked<'_> {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.0.ticks(self.1)
    }

    fn range(&self) -> std::ops::Range<f64> {
        self.1.0..self.1.1
    }
}

/// What `draw` draws, as SVG.
fn svg(
    height: u32,
    draw: impl FnOnce(&DrawingArea<SVGBackend<'_>, plotters::coord::Shift>) -> Result<(), Box<dyn std::error::Error>>,
) -> String {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, (860, height)).into_drawing_area();
    let drawn = area.fill(&WHITE).is_ok() && draw(&area).is_ok() && area.present().is_ok();
    drop(area);
    if drawn { svg } else { String::new() }
}

fn ink(index: usize) -> RGBColor {
    let (red, green, blue) = PALETTE[index % PALETTE.len()];
    RGBColor(red, green, blue)
}

const MOST_TICKS: usize = 8;

const FONT: (&str, u32) = ("sans-serif", 15);

pub(crate) fn lines(x: Axis<'_>, y: Axis<'_>, joint: Joint, series: &[Series]) -> String {
    let points = || series.iter().flat_map(|series| &series.points);
    let (x_range, y_range) = (x.range(points().map(|point| point.0)), y.range(points().map(|point| point.1)));
    let whole_x = !x.logarithmic && points().all(|point| point.0.fract() == 0.0);
    svg(280.max(20 + 17 * series.len() as u32), |area| {
        let (plot, legend) = area.split_horizontally(600);
        let mut builder = ChartBuilder::on(&plot);
        builder.margin(10).x_label_area_size(38).y_label_area_size(72);
        let mut chart = builder.build_cartesian_2d(Ticked(x, x_range), Ticked(y, y_range))?;
        let x_tick =
            |place: &f64| if whole_x && (place - place.round()).abs() > 1e-6 { String::new() } else { x.tick(*place) };
        let y_tick = |place: &f64| y.tick(*place);
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0).bold_line_style(BLACK.mix(0.08)).label_style(FONT);
        mesh.x_desc(x.label).y_desc(y.label).x_label_formatter(&x_tick).y_label_formatter(&y_tick).draw()?;
        for (index, series) in series.iter().enumerate() {
            let mut path: Vec<(f64, f64)> = Vec::new();
            for point in series.points.iter().map(|point| (x.place(point.0, x_range.0), y.place(point.1, y_range.0))) {
                path.extend(path.last().filter(|_| joint == Joint::Steps).map(|last| (point.0, last.1)));
                path.push(point);
            }
            let (marker, top) = (if joint == Joint::Lines { 3 } else { 0 }, 12 + 17 * index as i32);
            chart.draw_series(LineSeries::new(path, ink(index).filled().stroke_width(2)).point_size(marker))?;
            legend.draw(&Rectangle::new([(0, top), (10, top + 10)], ink(index).filled()))?;
            legend.draw(&Text::new(printable(&series.name), (15, top), FONT))?;
        }
        Ok(())
    })
}

/// The least, the quartiles and the greatest of some values.
pub(crate) struct Spread {
    pub name: String,
    pub numbers: [f64; 5],
}

/// A box plot, with a row for each spread.
pub(crate) fn boxes(axis: Axis<'_>, spreads: &[Spread]) -> String {
    let ((low, high), rows) =
        (axis.range(spreads.iter().flat_map(|spread| spread.numbers)), spreads.len().max(1) as f64);
    svg(60 + 24 * rows as u32, |area| {
        let mut builder = ChartBuilder::on(area);
        let mut chart =
            builder.margin(10).margin_right(270).x_label_area_size(38).build_cartesian_2d(low..high, 0.0..rows)?;
        let tick = |place: &f64| axis.tick(*place);
        let mut mesh = chart.configure_mesh();
        mesh.disable_y_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .label_style(FONT)
            .x_desc(axis.label)
            .x_label_formatter(&tick)
            .draw()?;
        for (index, Spread { name, numbers: [least, lower, median, upper, greatest] }) in spreads.iter().enumerate() {
            let (middle, plot) = (rows - index as f64 - 0.5, chart.plotting_area());
            plot.draw(&PathElement::new([(*least, middle), (*greatest, middle)], BLACK))?;
            plot.draw(&Rectangle::new([(*lower, middle + 0.3), (*upper, middle - 0.3)], ink(index).filled()))?;
            plot.draw(&PathElement::new([(*median, middle - 0.35), (*median, middle + 0.35)], BLACK.stroke_width(2)))?;
            area.draw(&Text::new(printable(name), (600, chart.backend_coord(&(high, middle)).1 - 6), FONT))?;
        }
        Ok(())
    })
}

/// A chart within a page.
pub(crate) fn framed(svg: String) -> Markup {
    html! { figure { (PreEscaped(svg)) } }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_logarithmic_axis_has_round_ticks_at_any_width() {
        let axis = Axis::log("");
        let labels = |values: [f64; 2]| {
            Vec::from_iter(axis.ticks(axis.range(values.into_iter())).into_iter().map(|place| axis.tick(place)))
                .join(" ")
        };
        assert_eq!(labels([0.001, 10.0]), "0.001 0.01 0.1 1 10");
        assert_eq!(labels([1.0, 37.0]), "1 2 5 10 20");
        assert_eq!(labels([1.0, 2.0]), "1 1.2 1.4 1.6 1.8 2");
        assert_eq!(labels([1e-3, 1e9]), "0.01 1 100 10000 1000000 1e8");
    }
}
