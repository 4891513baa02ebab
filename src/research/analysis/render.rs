//! The analysis in each output format.

use std::fmt::Write;
use std::path::Path;

use maud::{Markup, html};

use super::figures::{Drawing, Figure};
use super::results::Results;
use crate::error::{Error, Result};
use crate::io::output::{check_writable, write_file};
use crate::io::paths::extension;
use crate::io::text::printable;
use crate::report::chart::{self, Joint, Series};
use crate::report::markup::{latex_text, markdown_text};
use crate::report::table::Table;
use crate::report::{files, page, workbook};

const FORMATS: [&str; 5] = ["md", "csv", "tex", "html", "xlsx"];

/// The tables, plots and statistical tests of a bench.
pub struct Analysis {
    pub(crate) results: Results,
    method: String,
    tables: Vec<Table>,
    figures: Vec<Figure>,
}

/// Analyses the runs that a bench has stored in its folder.
pub fn analyse(folder: &Path) -> Result<Analysis> {
    Results::read(folder).map(Analysis::of)
}

impl Analysis {
    fn of(results: Results) -> Self {
        let records = || results.runs.iter().flatten().flatten().map(|run| &run.record);
        let mut setups: Vec<String> = Vec::new();
        for record in records() {
            let (limits, hardware) = (record.key.limits, &record.hardware);
            let bounds = [
                limits.time_limit.map(|limit| format!("{limit} s")),
                limits.work_limit.map(|limit| format!("{limit} work units")),
                limits.gap.map(|part| format!("a gap of {part}")),
                limits.stall.map(|seconds| format!("a stall of {seconds} s")),
            ];
            let bounds = bounds.into_iter().flatten().collect::<Vec<_>>().join(" or ");
            let setup = format!(
                "{bounds} on {} of {} cores, {}; prepack {} with {}",
                limits.threads, hardware.cores, hardware.processor, record.prepack, record.backend
            );
            setups.extend((!setups.contains(&setup)).then_some(setup));
        }
        let missing =
            if results.missing > 0 { format!(" {} more are not stored yet.", results.missing) } else { String::new() };
        let method = format!(
            "{} runs of {}.{missing} Gaps are to the best objective of any run.",
            records().count(),
            setups.join("; or ")
        );
        Self { method, tables: results.tables(), figures: results.figures(), results }
    }

    /// Fails if runs of the experiment are not stored yet.
    pub fn require_runs(&self) -> Result<()> {
        match self.results.missing {
            0 => Ok(()),
            missing => {
                Err(Error::failed(format!("{missing} runs are missing; the same command without --merge runs them")))
            }
        }
    }

    /// Refuses, before any work is done, a file that could not be written.
    pub fn check_output(path: &Path) -> Result<()> {
        match FORMATS.contains(&extension(path).as_str()) {
            true => check_writable(path, &[]),
            false => {
                Err(Error::in_file(path, format!("cannot be written: an analysis is one of .{}", FORMATS.join(", ."))))
            }
        }
    }

    fn all_tables(&self) -> Vec<Table> {
        self.tables.iter().cloned().chain(self.figures.iter().map(Figure::table)).collect()
    }

    /// The tables, for a terminal of this `width` in columns.
    pub fn to_text(&self, width: Option<u16>) -> String {
        // The points of a line say little unless they are drawn.
        let boxes = self.figures.iter().filter(|figure| matches!(figure.drawing, Drawing::Boxes { .. }));
        self.tables
            .iter()
            .cloned()
            .chain(boxes.map(Figure::table))
            .fold(printable(&self.method) + "\n", |text, table| text + "\n" + &table.to_text(width))
    }

    /// Writes it as `.md`, `.csv`, `.xlsx`, `.tex` or `.html`. Markdown gets its plots as SVG files beside it.
    pub fn save(&self, path: &Path) -> Result<()> {
        Self::check_output(path)?;
        let bytes = match extension(path).as_str() {
            "md" => self.markdown(path)?.into_bytes(),
            "tex" => self.latex().into_bytes(),
            "html" => page::page("Benchmark", &self.method, self.html()),
            "xlsx" => workbook::xlsx("Bench", &self.all_tables())?,
            _ => files::csv(&self.all_tables()),
        };
        write_file(path, &bytes)
    }

    fn html(&self) -> Markup {
        html! {
            @for figure in &self.figures { section { h2 { (figure.title) } p.note { (figure.caption) } (chart::framed(svg(figure))) } }
            @for table in &self.tables { section { h2 { (table.title) } (table.to_html()) } }
        }
    }

    /// The plots go into SVG files beside the page.
    fn markdown(&self, path: &Path) -> Result<String> {
        let mut text = format!("# Benchmark\n\n{}\n", markdown_text(&self.method));
        for table in &self.tables {
            text += &format!("\n## {}\n\n{}", table.title, table.to_markdown());
        }
        for figure in &self.figures {
            let name = format!(
                "{}-{}.svg",
                path.file_stem().unwrap_or_default().display(),
                figure.title.to_lowercase().replace(' ', "-")
            );
            write_file(&path.with_file_name(&name), svg(figure).as_bytes())?;
            text += &format!("\n## {0}\n\n{1}\n\n![{0}](<{name}>)\n", figure.title, markdown_text(&figure.caption));
        }
        Ok(text)
    }

    fn latex(&self) -> String {
        let mut text =
            "\\documentclass{article}\n\\usepackage[T1]{fontenc}\n\\usepackage[landscape,margin=12mm]{geometry}\n\
            \\usepackage{booktabs,longtable,pgfplots}\n\\usepgfplotslibrary{statistics}\n\\pgfplotsset{compat=1.16}\n\
            \\begin{document}\n\\scriptsize\n"
                .to_owned();
        text += &latex_text(&self.method);
        self.tables.iter().for_each(|table| text += &format!("\n\n{}", table.to_latex()));
        for figure in &self.figures {
            let (title, caption) = (figure.title, latex_text(&figure.caption));
            let _ = write!(
                text,
                "\n\\begin{{figure}}\n\\begin{{tikzpicture}}\n{}\\end{{axis}}\n\\end{{tikzpicture}}\n",
                pgfplots(&figure.drawing)
            );
            let _ = writeln!(text, "\\caption{{{title}. {caption}}}\n\\end{{figure}}");
        }
        text + "\\end{document}\n"
    }
}

fn svg(figure: &Figure) -> String {
    match &figure.drawing {
        Drawing::Lines { x, y, joint, series } => chart::lines(*x, *y, *joint, series),
        Drawing::Boxes { axis, spreads } => chart::boxes(*axis, spreads),
    }
}

/// An open `axis` environment with its plots.
fn pgfplots(drawing: &Drawing) -> String {
    match drawing {
        Drawing::Lines { x, y, joint, series } => {
            let (labels, style) = (
                [x, y].map(|axis| latex_text(axis.label)),
                if *joint == Joint::Steps { "const plot, no marks" } else { "" },
            );
            let plot = |Series { name, points }: &Series| {
                let points: String = points.iter().map(|(x, y)| format!("({x:.5},{y:.5})\n")).collect();
                format!("\\addplot+[{style}] coordinates {{\n{points}}};\n\\addlegendentry{{{}}}\n", latex_text(name))
            };
            let plots: String = series.iter().filter(|series| !series.points.is_empty()).map(plot).collect();
            let mode = if x.logarithmic { "log" } else { "linear" };
            format!(
                "\\begin{{axis}}[xmode={mode}, xlabel={{{}}}, ylabel={{{}}}, legend pos=outer north east]\n{plots}",
                labels[0], labels[1]
            )
        }
        Drawing::Boxes { axis, spreads } => {
            let names: Vec<String> = spreads.iter().map(|spread| format!("{{{}}}", latex_text(&spread.name))).collect();
            let plot = |[least, lower, median, upper, greatest]: [f64; 5]| {
                let whiskers = format!("lower whisker={least:.5}, upper whisker={greatest:.5}");
                let quartiles = format!("lower quartile={lower:.5}, median={median:.5}, upper quartile={upper:.5}");
                format!("\\addplot+[boxplot prepared={{{whiskers}, {quartiles}}}] coordinates {{}};\n")
            };
            let plots: String = spreads.iter().map(|spread| plot(spread.numbers)).collect();
            let ticks: Vec<String> = (1..=names.len()).map(|tick| tick.to_string()).collect();
            format!(
                "\\begin{{axis}}[xlabel={{{}}}, ytick={{{}}}, yticklabels={{{}}}]\n{plots}",
                latex_text(axis.label),
                ticks.join(","),
                names.join(",")
            )
        }
    }
}
