//! An analysis as LaTeX: a float for each table and figure, and a document of them all. pgfplots draws the figures.

use super::figures::{Drawing, Figure};
use super::section::{Section, slug};
use crate::report::chart::{Axis, Joint, Point, Series, Spread};
use crate::report::markup::latex_text;
use crate::report::style::{Marking, Style};

/// What a document needs in its preamble for the tables and figures.
pub(super) const PACKAGES: &str = "\\usepackage[T1]{fontenc}\n\\usepackage{booktabs,graphicx,pgfplots}\n\
    \\usepgfplotslibrary{statistics}\n\\pgfplotsset{compat=1.16}\n";

/// A longer table goes on in another float, since a float cannot span pages.
const ROWS_PER_FLOAT: usize = 56;

/// The placement of a float in someone's paper.
pub(super) const FLOATING: &str = "tbp";
/// The placement that keeps the floats of our own document in order, however many they are.
const IN_PLACE: &str = "H";

/// A whole document: the `paragraphs` on the method, then the tables, then the figures.
pub(super) fn document(paragraphs: &[String], sections: &[&Section], figures: &[Figure]) -> String {
    let mut text = format!(
        "\\documentclass[a4paper]{{article}}\n\\usepackage[margin=15mm]{{geometry}}\n\\usepackage{{float}}\n{PACKAGES}\
         \\begin{{document}}\n"
    );
    for paragraph in paragraphs {
        text += &format!("\\noindent {}\n\n", latex_text(paragraph));
    }
    text.extend(sections.iter().map(|section| table(section, IN_PLACE)));
    text.extend(figures.iter().map(|each| figure(each, IN_PLACE)));
    text + "\\end{document}\n"
}

/// The contents, shrunk to the width of the line if they are wider.
fn fitted(contents: &str) -> String {
    format!("\\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{%\n{contents}}}\n")
}

pub(super) fn table(section: &Section, placement: &str) -> String {
    let Section { table, caption, .. } = section;
    let title = latex_text(&table.title);
    let mut heading =
        format!("\\caption[{title}]{{{title}. {}}}\n\\label{{tab:{}}}", latex_text(caption), slug(&table.title));
    let mut text = String::new();
    for panel in section.paper_panels() {
        for first_row in (0..panel.rows.len()).step_by(ROWS_PER_FLOAT) {
            let tabular = fitted(&panel.to_latex(first_row..panel.rows.len().min(first_row + ROWS_PER_FLOAT)));
            text += &format!(
                "\\begin{{table}}[{placement}]\n\\centering\n{heading}\n\\medskip\\footnotesize\\setlength{{\\tabcolsep}}{{3pt}}\n{tabular}\\end{{table}}\n"
            );
            heading = format!("\\caption{{{title}, continued}}");
        }
    }
    text
}

pub(super) fn figure(Figure { title, caption, drawing }: &Figure, placement: &str) -> String {
    let axis = match drawing {
        Drawing::Lines { x, y, joint, series } => line_chart(*x, *y, *joint, series),
        Drawing::Boxes { axis, spreads } => box_plot(*axis, spreads),
    };
    let picture = fitted(&format!("\\begin{{tikzpicture}}\n{axis}\\end{{tikzpicture}}"));
    format!(
        "\\begin{{figure}}[{placement}]\n\\centering\n{picture}\\caption[{title}]{{{title}. {}}}\n\\label{{fig:{}}}\n\\end{{figure}}\n",
        latex_text(caption),
        slug(title)
    )
}

/// The options that set the range of the axis "x" or "y". Left to itself, pgfplots fails on values that nearly coincide.
fn range(name: &str, axis: Axis<'_>, values: impl Iterator<Item = f64>) -> String {
    let [least, greatest] = axis.ends(values);
    format!("{name}min={least:.6}, {name}max={greatest:.6}")
}

/// An `axis` environment with a line for each series that has points, in the style of its index.
fn line_chart(x_axis: Axis<'_>, y_axis: Axis<'_>, joint: Joint, series: &[Series]) -> String {
    let points = || series.iter().flat_map(|series| &series.points);
    let x_range = range("x", x_axis, points().map(|point| point.x));
    let y_range = range("y", y_axis, points().map(|point| point.y));
    // Over a short range, pgfplots would label the ticks with fractional powers of ten.
    let is_short = points().all(|point| (1.0..100.0).contains(&point.x));
    let mode = match (x_axis.logarithmic, is_short) {
        (false, _) => "linear",
        (true, false) => "log",
        (true, true) => "log, log ticks with fixed point",
    };
    let shape = if joint == Joint::Steps { "const plot" } else { "sharp plot" };
    let mut colours = String::new();
    let mut plots = String::new();
    for (index, Series { name, points }) in series.iter().enumerate().filter(|(_, series)| !series.points.is_empty()) {
        let style = Style::of(index);
        let Marking { first, step } = style.marking(points.len());
        let options = format!("{}, {shape}, mark phase={}, mark repeat={step}", style.latex_line(), first + 1);
        let points: String = points.iter().map(|Point { x, y }| format!("({x:.5},{y:.5})\n")).collect();
        colours += &style.latex_definition();
        plots +=
            &format!("\\addplot[{options}] coordinates {{\n{points}}};\n\\addlegendentry{{{}}}\n", latex_text(name));
    }
    format!(
        "{colours}\\begin{{axis}}[width=10cm, height=7cm, xmode={mode}, {x_range}, {y_range}, \
         xlabel={{{}}}, ylabel={{{}}}, \
         legend pos=outer north east, legend cell align=left, legend style={{font=\\footnotesize, draw=none}}]\n\
         {plots}\\end{{axis}}\n",
        latex_text(x_axis.label),
        latex_text(y_axis.label)
    )
}

/// An `axis` environment with a box for each spread, from the top down.
fn box_plot(axis: Axis<'_>, spreads: &[Spread]) -> String {
    let names: Vec<String> = spreads.iter().map(|spread| format!("{{{}}}", latex_text(&spread.name))).collect();
    let ticks: Vec<String> = (1..=names.len()).map(|tick| tick.to_string()).collect();
    let x_range = range("x", axis, spreads.iter().flat_map(Spread::numbers));
    let mut text: String = spreads.iter().map(|spread| spread.style.latex_definition()).collect();
    text += &format!(
        "\\begin{{axis}}[scale only axis, width=9cm, height={}mm, y dir=reverse, ymin=0.3, ymax={}.7, {x_range}, \
         xlabel={{{}}}, ytick={{{}}}, yticklabels={{{}}}, yticklabel style={{font=\\footnotesize}}]\n",
        (5 * spreads.len()).clamp(15, 200),
        spreads.len(),
        latex_text(axis.label),
        ticks.join(","),
        names.join(",")
    );
    for Spread { style, least, lower_quartile, median, upper_quartile, greatest, .. } in spreads {
        let whiskers = format!("lower whisker={least:.5}, upper whisker={greatest:.5}");
        let quartiles =
            format!("lower quartile={lower_quartile:.5}, median={median:.5}, upper quartile={upper_quartile:.5}");
        let colour = style.latex_colour();
        text += &format!(
            "\\addplot[draw={colour}, fill={colour}!40, thick, boxplot prepared={{{whiskers}, {quartiles}}}] coordinates {{}};\n"
        );
    }
    text + "\\end{axis}\n"
}
