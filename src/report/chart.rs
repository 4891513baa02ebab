//! Line charts and box plots as SVG, drawn with plotters.
//!
//! A value is drawn at a *coordinate*: the value itself, or its base-10 logarithm on a logarithmic axis.

use std::ops::Range;

use maud::{Markup, PreEscaped, html};
use plotters::coord::Shift;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::page::{Rgb, palette_colour};
use super::style::{Marking, Style};
use crate::io::text::printable;

const CHART_WIDTH: u32 = 860;
/// The legend or the names begin this many pixels from the left.
const LEGEND_LEFT: i32 = 600;
const LEGEND_LINE_HEIGHT: u32 = 17;
/// The pixels before a name in a legend, for a sample of its style.
const SAMPLE_WIDTH: i32 = 46;
/// A generous guess at the pixels that a character of a name takes.
const CHARACTER_WIDTH: u32 = 7;
const MOST_TICKS: usize = 8;
const FONT: (&str, u32) = ("sans-serif", 15);

/// One line of a chart.
pub(crate) struct Series {
    pub name: String,
    pub points: Vec<Point>,
}

/// A point of a line, in the units of the chart's axes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
}

/// How a line joins its points.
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
    /// On a logarithmic axis, values of zero or less are drawn at the low end.
    pub logarithmic: bool,
}

impl<'a> Axis<'a> {
    pub fn linear(label: &'a str) -> Self {
        Self { label, logarithmic: false }
    }

    pub fn log(label: &'a str) -> Self {
        Self { label, logarithmic: true }
    }

    /// The axis with a range that covers `values`, and a margin at each end.
    fn covering(self, values: impl Iterator<Item = f64>) -> RangedAxis<'a> {
        let mut low = f64::INFINITY;
        let mut high = f64::NEG_INFINITY;
        for value in values {
            let coordinate = if self.logarithmic { value.log10() } else { value };
            if coordinate.is_finite() {
                low = low.min(coordinate);
                high = high.max(coordinate);
            }
        }
        if low > high {
            return RangedAxis { axis: self, low: 0.0, high: 1.0 };
        }
        let margin = if high > low { 0.04 * (high - low) } else { 0.5 };
        RangedAxis { axis: self, low: low - margin, high: high + margin }
    }

    /// The least and the greatest value of a range that covers `values`, and is never all but empty.
    pub fn ends(self, values: impl Iterator<Item = f64>) -> [f64; 2] {
        let RangedAxis { low, high, .. } = self.covering(values);
        let narrowest = if self.logarithmic { 0.3 } else { 0.01 * high.abs().max(1.0) };
        let widening = if high - low < narrowest { narrowest / 2.0 } else { 0.0 };
        [low - widening, high + widening].map(|end| if self.logarithmic { 10_f64.powf(end) } else { end })
    }

    /// The text of the tick at a coordinate.
    fn tick_label(self, coordinate: f64) -> String {
        let value = if self.logarithmic { 10_f64.powf(coordinate) } else { coordinate };
        // Seven digits and nine decimal places hide the noise of binary fractions. Adding 0 turns -0 into 0.
        let seven_digits = format!("{value:.6e}").parse::<f64>();
        let rounded = seven_digits.map_or(value, |value| (value * 1e9).round() / 1e9 + 0.0);
        // A longer number would not fit beside the axis.
        if rounded.abs() < 1e7 { rounded.to_string() } else { format!("{rounded:e}") }
    }
}

/// An axis with the range of coordinates that is drawn.
#[derive(Clone, Copy)]
struct RangedAxis<'a> {
    axis: Axis<'a>,
    low: f64,
    high: f64,
}

impl RangedAxis<'_> {
    fn coordinate(self, value: f64) -> f64 {
        if self.axis.logarithmic { value.log10().max(self.low) } else { value }
    }

    /// The coordinates of round values within the range, few enough not to overlap.
    fn ticks(self) -> Vec<f64> {
        let evenly_spaced = |low: f64, high: f64| RangedCoordf64::from(low..high).key_points(MOST_TICKS);
        if !self.axis.logarithmic {
            return evenly_spaced(self.low, self.high);
        }
        let ticks = self.logarithmic_ticks(&[1.0, 2.0, 5.0], 1);
        if ticks.len() < 3 {
            evenly_spaced(10_f64.powf(self.low), 10_f64.powf(self.high)).into_iter().map(f64::log10).collect()
        } else if ticks.len() <= MOST_TICKS {
            ticks
        } else {
            let decades_per_tick = ((self.high - self.low) / MOST_TICKS as f64).ceil() as i32;
            self.logarithmic_ticks(&[1.0], decades_per_tick)
        }
    }

    /// The coordinates, within the range, of each of the `digits` times every `step`-th power of ten.
    fn logarithmic_ticks(self, digits: &[f64], step: i32) -> Vec<f64> {
        let powers = (self.low.floor() as i32..=self.high.ceil() as i32).filter(|power| power % step == 0);
        let coordinates = powers.flat_map(|power| digits.iter().map(move |digit| f64::from(power) + digit.log10()));
        coordinates.filter(|coordinate| (self.low..=self.high).contains(coordinate)).collect()
    }
}

impl Ranged for RangedAxis<'_> {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks()
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

/// What `draw` draws, as SVG. It returns more SVG elements to lay on top, for the dashes and marks that plotters
/// lacks. The result is empty if the drawing fails.
fn svg(
    width: u32,
    height: u32,
    draw: impl FnOnce(&DrawingArea<SVGBackend<'_>, Shift>) -> Result<String, Box<dyn std::error::Error>>,
) -> String {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
    let overlay = area.fill(&WHITE).ok().and_then(|()| draw(&area).ok());
    let is_presented = area.present().is_ok();
    drop(area);
    match overlay {
        Some(overlay) if is_presented => svg.replacen("</svg>", &(overlay + "</svg>"), 1),
        _ => String::new(),
    }
}

fn plotters_colour(Rgb { red, green, blue }: Rgb) -> RGBColor {
    RGBColor(red, green, blue)
}

/// The width of a chart that has room for these names, each after a sample of its style.
fn width_for<'a>(names: impl Iterator<Item = &'a String>) -> u32 {
    let longest = names.map(|name| name.chars().count()).max().unwrap_or(0) as u32;
    CHART_WIDTH.max((LEGEND_LEFT + SAMPLE_WIDTH) as u32 + 10 + CHARACTER_WIDTH * longest)
}

/// A short line with a mark, for a legend whose text is at `top`.
fn sample(style: Style, top: i32) -> String {
    let y = top + 5;
    let right = LEGEND_LEFT + SAMPLE_WIDTH - 6;
    style.svg_line(&[(LEGEND_LEFT, y), (right, y)]) + &style.svg_mark(((LEGEND_LEFT + right) / 2, y))
}

/// How the lines of a chart are told apart.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Look {
    Colours,
    Styles,
}

/// A line chart, with its legend on the right.
pub(crate) fn lines(x_axis: Axis<'_>, y_axis: Axis<'_>, joint: Joint, series: &[Series]) -> String {
    line_chart(x_axis, y_axis, joint, series, Look::Colours)
}

/// A line chart in which each series has the [`Style`] of its index.
pub(crate) fn styled_lines(x_axis: Axis<'_>, y_axis: Axis<'_>, joint: Joint, series: &[Series]) -> String {
    line_chart(x_axis, y_axis, joint, series, Look::Styles)
}

fn line_chart(x_axis: Axis<'_>, y_axis: Axis<'_>, joint: Joint, series: &[Series], look: Look) -> String {
    let points = || series.iter().flat_map(|series| &series.points);
    let x_range = x_axis.covering(points().map(|point| point.x));
    let y_range = y_axis.covering(points().map(|point| point.y));
    let is_x_whole = !x_axis.logarithmic && points().all(|point| point.x.fract() == 0.0);
    let x_label = |&x: &f64| {
        if is_x_whole && (x - x.round()).abs() > 1e-6 { String::new() } else { x_axis.tick_label(x) }
    };
    let y_label = |&y: &f64| y_axis.tick_label(y);
    let marker_size = if joint == Joint::Lines { 3 } else { 0 };
    let width = if look == Look::Styles { width_for(series.iter().map(|series| &series.name)) } else { CHART_WIDTH };
    svg(width, 280.max(20 + LEGEND_LINE_HEIGHT * series.len() as u32), |area| {
        let (plot, legend) = area.split_horizontally(LEGEND_LEFT);
        let mut builder = ChartBuilder::on(&plot);
        builder.margin(10).x_label_area_size(38).y_label_area_size(72);
        let mut chart = builder.build_cartesian_2d(x_range, y_range)?;
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0).bold_line_style(BLACK.mix(0.08)).label_style(FONT);
        mesh.x_desc(x_axis.label)
            .y_desc(y_axis.label)
            .x_label_formatter(&x_label)
            .y_label_formatter(&y_label)
            .draw()?;
        let mut overlay = String::new();
        for (index, series) in series.iter().enumerate() {
            let path = path(series, x_range, y_range, joint);
            let top = 12 + LEGEND_LINE_HEIGHT as i32 * index as i32;
            if look == Look::Colours {
                let colour = plotters_colour(palette_colour(index)).filled();
                chart.draw_series(LineSeries::new(path, colour.stroke_width(2)).point_size(marker_size))?;
                legend.draw(&Rectangle::new([(0, top), (10, top + 10)], colour))?;
                legend.draw(&Text::new(printable(&series.name), (15, top), FONT))?;
                continue;
            }
            let style = Style::of(index);
            let pixels: Vec<(i32, i32)> = path.iter().map(|point| chart.backend_coord(point)).collect();
            overlay += &style.svg_line(&pixels);
            let Marking { first, step } = style.marking(series.points.len());
            for point in series.points.iter().skip(first).step_by(step) {
                overlay +=
                    &style.svg_mark(chart.backend_coord(&(x_range.coordinate(point.x), y_range.coordinate(point.y))));
            }
            overlay += &sample(style, top);
            legend.draw(&Text::new(printable(&series.name), (SAMPLE_WIDTH, top), FONT))?;
        }
        Ok(overlay)
    })
}

/// The coordinates that a series' line passes through, as plotters takes them.
fn path(series: &Series, x_range: RangedAxis<'_>, y_range: RangedAxis<'_>, joint: Joint) -> Vec<(f64, f64)> {
    let mut path = Vec::new();
    for &Point { x, y } in &series.points {
        let x = x_range.coordinate(x);
        if joint == Joint::Steps
            && let Some(&(_, previous_y)) = path.last()
        {
            path.push((x, previous_y));
        }
        path.push((x, y_range.coordinate(y)));
    }
    path
}

/// The five-number summary of some values: one row of a box plot.
pub(crate) struct Spread {
    pub name: String,
    pub style: Style,
    pub least: f64,
    pub lower_quartile: f64,
    pub median: f64,
    pub upper_quartile: f64,
    pub greatest: f64,
}

impl Spread {
    pub fn numbers(&self) -> [f64; 5] {
        [self.least, self.lower_quartile, self.median, self.upper_quartile, self.greatest]
    }
}

/// A box plot, with a row for each spread.
pub(crate) fn boxes(axis: Axis<'_>, spreads: &[Spread]) -> String {
    let RangedAxis { low, high, .. } = axis.covering(spreads.iter().flat_map(Spread::numbers));
    let rows = spreads.len().max(1) as f64;
    let label = |&x: &f64| axis.tick_label(x);
    svg(width_for(spreads.iter().map(|spread| &spread.name)), 60 + 24 * rows as u32, |area| {
        let (plot, legend) = area.split_horizontally(LEGEND_LEFT);
        let mut builder = ChartBuilder::on(&plot);
        builder.margin(10).x_label_area_size(38);
        let mut chart = builder.build_cartesian_2d(low..high, 0.0..rows)?;
        let mut mesh = chart.configure_mesh();
        mesh.disable_y_mesh().max_light_lines(0).bold_line_style(BLACK.mix(0.08)).label_style(FONT);
        mesh.x_desc(axis.label).x_label_formatter(&label).draw()?;
        let mut overlay = String::new();
        for (index, spread) in spreads.iter().enumerate() {
            let y = rows - index as f64 - 0.5;
            let whiskers = [(spread.least, y), (spread.greatest, y)];
            let box_corners = [(spread.lower_quartile, y + 0.3), (spread.upper_quartile, y - 0.3)];
            let median_line = [(spread.median, y - 0.35), (spread.median, y + 0.35)];
            let plot = chart.plotting_area();
            plot.draw(&PathElement::new(whiskers, BLACK))?;
            plot.draw(&Rectangle::new(box_corners, plotters_colour(spread.style.colour()).filled()))?;
            plot.draw(&PathElement::new(median_line, BLACK.stroke_width(2)))?;
            let (_, y_in_pixels) = chart.backend_coord(&(high, y));
            overlay += &sample(spread.style, y_in_pixels - 6);
            legend.draw(&Text::new(printable(&spread.name), (SAMPLE_WIDTH, y_in_pixels - 6), FONT))?;
        }
        Ok(overlay)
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
            let ticks = axis.covering(values.into_iter()).ticks();
            ticks.into_iter().map(|tick| axis.tick_label(tick)).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels([0.001, 10.0]), "0.001 0.01 0.1 1 10");
        assert_eq!(labels([1.0, 37.0]), "1 2 5 10 20");
        assert_eq!(labels([1.0, 2.0]), "1 1.2 1.4 1.6 1.8 2");
        assert_eq!(labels([1e-3, 1e9]), "0.01 1 100 10000 1000000 1e8");
    }
}
