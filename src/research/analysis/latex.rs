//! A bench's analysis as a LaTeX document, with its plots drawn by pgfplots.

use super::figures::{Drawing, Figure};
use crate::report::chart::{Axis, Joint, Point, Series, Spread};
use crate::report::markup::latex_text;
use crate::report::table::Table;

const PREAMBLE: &str = "\\documentclass{article}\n\\usepackage[T1]{fontenc}\n\\usepackage[landscape,margin=12mm]{geometry}\n\
    \\usepackage{booktabs,longtable,pgfplots}\n\\usepgfplotslibrary{statistics}\n\\pgfplotsset{compat=1.16}\n\
    \\begin{document}\n\\scriptsize\n";

/// A whole document: the sentences on the `method`, then the tables, then the figures.
pub(super) fn document(method: &str, tables: &[Table], figures: &[Figure]) -> String {
    let mut text = format!("{PREAMBLE}{}", latex_text(method));
    for table in tables {
        text += &format!("\n\n{}", table.to_latex());
    }
    for figure in figures {
        let axis = match &figure.drawing {
            Drawing::Lines { x, y, joint, series } => line_chart(*x, *y, *joint, series),
            Drawing::Boxes { axis, spreads } => box_plot(*axis, spreads),
        };
        text += &format!("\n\\begin{{figure}}\n\\begin{{tikzpicture}}\n{axis}\\end{{tikzpicture}}\n");
        text += &format!("\\caption{{{}. {}}}\n\\end{{figure}}\n", figure.title, latex_text(&figure.caption));
    }
    text + "\\end{document}\n"
}

/// An `axis` environment with a line for each series that has points.
fn line_chart(x_axis: Axis<'_>, y_axis: Axis<'_>, joint: Joint, series: &[Series]) -> String {
    let mode = if x_axis.logarithmic { "log" } else { "linear" };
    let style = if joint == Joint::Steps { "const plot, no marks" } else { "" };
    let mut text = format!(
        "\\begin{{axis}}[xmode={mode}, xlabel={{{}}}, ylabel={{{}}}, legend pos=outer north east]\n",
        latex_text(x_axis.label),
        latex_text(y_axis.label)
    );
    for Series { name, points } in series.iter().filter(|series| !series.points.is_empty()) {
        let points: String = points.iter().map(|Point { x, y }| format!("({x:.5},{y:.5})\n")).collect();
        text += &format!("\\addplot+[{style}] coordinates {{\n{points}}};\n\\addlegendentry{{{}}}\n", latex_text(name));
    }
    text + "\\end{axis}\n"
}

/// An `axis` environment with a box for each spread.
fn box_plot(axis: Axis<'_>, spreads: &[Spread]) -> String {
    let names: Vec<String> = spreads.iter().map(|spread| format!("{{{}}}", latex_text(&spread.name))).collect();
    let ticks: Vec<String> = (1..=names.len()).map(|tick| tick.to_string()).collect();
    let mut text = format!(
        "\\begin{{axis}}[xlabel={{{}}}, ytick={{{}}}, yticklabels={{{}}}]\n",
        latex_text(axis.label),
        ticks.join(","),
        names.join(",")
    );
    for Spread { least, lower_quartile, median, upper_quartile, greatest, .. } in spreads {
        let whiskers = format!("lower whisker={least:.5}, upper whisker={greatest:.5}");
        let quartiles =
            format!("lower quartile={lower_quartile:.5}, median={median:.5}, upper quartile={upper_quartile:.5}");
        text += &format!("\\addplot+[boxplot prepared={{{whiskers}, {quartiles}}}] coordinates {{}};\n");
    }
    text + "\\end{axis}\n"
}
