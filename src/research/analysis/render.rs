//! A bench's analysis, in each output format.

use std::path::Path;

use maud::{Markup, html};

use super::figures::{Drawing, Figure};
use super::latex;
use super::results::Results;
use crate::error::{Error, Result};
use crate::io::output::{check_writable, write_file};
use crate::io::paths::extension;
use crate::io::text::printable;
use crate::report::chart;
use crate::report::markup::markdown_text;
use crate::report::table::Table;
use crate::report::{page, safe_csv, workbook};
use crate::research::record::Record;

const FORMATS: [&str; 5] = ["md", "csv", "tex", "html", "xlsx"];

/// The tables, plots and statistical tests of a bench.
pub struct Analysis {
    pub(crate) results: Results,
    /// A few sentences on how the runs were made and measured.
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
        Self { method: describe_method(&results), tables: results.tables(), figures: results.figures(), results }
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
        if !FORMATS.contains(&extension(path).as_str()) {
            return Err(Error::in_file(
                path,
                format!("cannot be written: an analysis is one of .{}", FORMATS.join(", .")),
            ));
        }
        check_writable(path, &[])
    }

    /// The tables, and then the numbers of each figure as a table.
    pub fn tables(&self) -> Vec<Table> {
        self.tables.iter().cloned().chain(self.figures.iter().map(Figure::table)).collect()
    }

    /// The tables, for a terminal of this `width` in columns.
    pub fn to_text(&self, width: Option<u16>) -> String {
        // The points of a line say little unless they are drawn.
        let boxes = self.figures.iter().filter(|figure| matches!(figure.drawing, Drawing::Boxes { .. }));
        let mut text = printable(&self.method) + "\n";
        for table in self.tables.iter().cloned().chain(boxes.map(Figure::table)) {
            text += "\n";
            text += &table.to_text(width);
        }
        text
    }

    /// Writes the analysis as `.md`, `.csv`, `.xlsx`, `.tex` or `.html`.
    ///
    /// Markdown gets its plots as SVG files beside it.
    pub fn save(&self, path: &Path) -> Result<()> {
        Self::check_output(path)?;
        let bytes = match extension(path).as_str() {
            "md" => self.markdown(path)?.into_bytes(),
            "tex" => latex::document(&self.method, &self.tables, &self.figures).into_bytes(),
            "html" => self.to_html().into_bytes(),
            "xlsx" => workbook::xlsx("Bench", &self.tables())?,
            _ => safe_csv::of_tables(&self.tables()),
        };
        write_file(path, &bytes)
    }

    /// The analysis as a whole HTML page, which loads nothing.
    pub fn to_html(&self) -> String {
        String::from_utf8_lossy(&page::page("Benchmark", &self.method, self.html())).into_owned()
    }

    fn html(&self) -> Markup {
        html! {
            @for figure in &self.figures {
                section { h2 { (figure.title) } p.note { (figure.caption) } (chart::framed(svg(figure))) }
            }
            @for table in &self.tables {
                section { h2 { (table.title) } (table.to_html()) }
            }
        }
    }

    /// The analysis as Markdown. This writes the plots, as SVG files beside the page's `path`.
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
}

/// Says how many runs there are, under which limits and on what hardware.
fn describe_method(results: &Results) -> String {
    let mut setups: Vec<String> = Vec::new();
    for run in results.all_runs() {
        let setup = describe_setup(&run.record);
        if !setups.contains(&setup) {
            setups.push(setup);
        }
    }
    let missing =
        if results.missing > 0 { format!(" {} more are not stored yet.", results.missing) } else { String::new() };
    format!(
        "{} runs of {}.{missing} Gaps are to the best objective of any run.",
        results.all_runs().count(),
        setups.join("; or ")
    )
}

/// A run's limits, hardware and build, in a phrase.
fn describe_setup(record: &Record) -> String {
    let Record { key, hardware, prepack, backend, .. } = record;
    let limits = [
        key.limits.time_limit.map(|limit| format!("{limit} s")),
        key.limits.work_limit.map(|limit| format!("{limit} work units")),
        key.limits.gap.map(|gap| format!("a gap of {gap}")),
        key.limits.stall.map(|seconds| format!("a stall of {seconds} s")),
    ];
    let limits = limits.into_iter().flatten().collect::<Vec<_>>().join(" or ");
    format!(
        "{limits} on {} of {} cores, {}; prepack {prepack} with {backend}",
        key.limits.threads, hardware.cores, hardware.processor
    )
}

fn svg(figure: &Figure) -> String {
    match &figure.drawing {
        Drawing::Lines { x, y, joint, series } => chart::lines(*x, *y, *joint, series),
        Drawing::Boxes { axis, spreads } => chart::boxes(*axis, spreads),
    }
}
