//! An analysis, in each output format.

use std::path::Path;

use maud::{Markup, html};

use super::figures::{Drawing, Figure};
use super::merge::describe_limits;
use super::results::{AnalysisOptions, Results};
use super::section::{PAGE_WIDTH, Prominence, Section, slug};
use super::warnings::{Warning, warnings};
use super::{latex, tables, terminal};
use crate::error::{Error, Result};
use crate::io::output::{check_writable, prepare_folder, write_file};
use crate::io::paths::extension;
use crate::report::markup::markdown_text;
use crate::report::table::{Table, row};
use crate::report::{chart, page, safe_csv, workbook};
use crate::research::record::Record;

const FORMATS: [&str; 5] = ["md", "csv", "tex", "html", "xlsx"];

/// A CSV file or a workbook begins with these tables and then those of the figures, as users' scripts expect.
const FIRST_SHEETS: [&str; 7] = [
    "By instance",
    "Overall",
    "Best per instance",
    "Friedman's test",
    "Mean ranks",
    "Conover's comparisons",
    "Failed runs",
];

/// The tables, plots and statistical tests of one or more benches.
pub struct Analysis {
    pub(crate) results: Results,
    /// A few sentences on how the runs were made and measured.
    method: String,
    warnings: Vec<Warning>,
    sections: Vec<Section>,
    figures: Vec<Figure>,
}

/// Analyses the runs that a bench has stored in its folder.
pub fn analyse(folder: &Path) -> Result<Analysis> {
    Results::read(folder).map(Analysis::of)
}

/// Analyses the runs in the folders of several benches together.
pub fn analyse_with(folders: &[impl AsRef<Path>], options: &AnalysisOptions) -> Result<Analysis> {
    let folders: Vec<&Path> = folders.iter().map(AsRef::as_ref).collect();
    Results::read_with(&folders, options).map(Analysis::of)
}

impl Analysis {
    fn of(results: Results) -> Self {
        Self {
            method: describe_method(&results),
            warnings: warnings(&results),
            sections: tables::sections(&results),
            figures: results.figures(),
            results,
        }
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

    /// Every table, with the main one first. The numbers of each figure follow as a table, and then any warnings.
    pub fn tables(&self) -> Vec<Table> {
        let mut tables: Vec<Table> = self.sections.iter().map(|section| section.table.clone()).collect();
        tables.extend(self.figures.iter().map(Figure::table));
        if !self.warnings.is_empty() {
            let mut table = Table::new("Warnings", ["warning"]);
            for warning in &self.warnings {
                table.push(row![warning.to_string()]);
            }
            tables.push(table);
        }
        tables
    }

    /// The tables in the order of a CSV file or a workbook.
    fn sheets(&self) -> Vec<Table> {
        let figure_titles = self.figures.iter().map(|figure| figure.title);
        let first_titles: Vec<&str> = FIRST_SHEETS.into_iter().chain(figure_titles).collect();
        let mut tables = self.tables();
        tables.sort_by_key(|table| first_titles.iter().position(|&title| title == table.title).unwrap_or(usize::MAX));
        tables
    }

    /// The tables that are for reading, and not only for computing with.
    fn readable_sections(&self) -> Vec<&Section> {
        self.sections.iter().filter(|section| section.prominence != Prominence::Data).collect()
    }

    /// The sentences on the method, and then each warning.
    fn paragraphs(&self) -> Vec<String> {
        std::iter::once(self.method.clone()).chain(self.warnings.iter().map(Warning::to_string)).collect()
    }

    /// The chief tables, for a terminal of this `width` in columns.
    pub fn to_text(&self, width: Option<u16>) -> String {
        terminal::text(&self.method, &self.warnings, &self.sections, width)
    }

    /// The analysis as a whole HTML page, which loads nothing.
    pub fn to_html(&self) -> String {
        String::from_utf8_lossy(&page::page("Benchmark", &self.method, self.html())).into_owned()
    }

    /// Writes the analysis as `.md`, `.csv`, `.xlsx`, `.tex` or `.html`.
    ///
    /// Markdown gets its plots as SVG files beside it.
    pub fn save(&self, path: &Path) -> Result<()> {
        Self::check_output(path)?;
        let bytes = match extension(path).as_str() {
            "md" => self.markdown(path)?.into_bytes(),
            "tex" => latex::document(&self.paragraphs(), &self.readable_sections(), &self.figures).into_bytes(),
            "html" => self.to_html().into_bytes(),
            "xlsx" => workbook::xlsx("Bench", &self.sheets())?,
            _ => safe_csv::of_tables(&self.sheets()),
        };
        write_file(path, &bytes)
    }

    /// Writes each table and figure into a folder, as a file that a LaTeX document can `\input`. The document's
    /// preamble must input `packages.tex`.
    pub fn export_latex(&self, folder: &Path) -> Result<()> {
        prepare_folder(folder)?;
        let write = |title: &str, text: &str| write_file(&folder.join(slug(title) + ".tex"), text.as_bytes());
        write("packages", latex::PACKAGES)?;
        for section in self.readable_sections() {
            write(&section.table.title, &latex::table(section, latex::FLOATING))?;
        }
        self.figures.iter().try_for_each(|figure| write(figure.title, &latex::figure(figure, latex::FLOATING)))
    }

    /// The warnings, the chief tables, the figures, and last the tables of details.
    fn html(&self) -> Markup {
        let (details, chief): (Vec<&Section>, Vec<&Section>) =
            self.readable_sections().into_iter().partition(|section| section.prominence == Prominence::Detail);
        let show = |section: &Section| {
            html! {
                section.analysis {
                    h2 { (section.table.title) }
                    p.note { (section.caption) }
                    @for panel in section.panels(PAGE_WIDTH) { (panel.to_html()) }
                }
            }
        };
        html! {
            @for warning in &self.warnings { p.warning.alarm[warning.is_alarm] { (warning.to_string()) } }
            @for section in chief { (show(section)) }
            @for figure in &self.figures {
                section { h2 { (figure.title) } p.note { (figure.caption) } (chart::framed(svg(figure))) }
            }
            @for section in details { (show(section)) }
        }
    }

    /// The analysis as Markdown. This writes the plots, as SVG files beside the page's `path`.
    fn markdown(&self, path: &Path) -> Result<String> {
        let mut text = "# Benchmark\n".to_owned();
        for paragraph in self.paragraphs() {
            text += &format!("\n{}\n", markdown_text(&paragraph));
        }
        for Section { table, caption, .. } in self.readable_sections() {
            text += &format!("\n## {}\n\n{}\n\n{}", table.title, markdown_text(caption), table.to_markdown());
        }
        for figure in &self.figures {
            let name = format!("{}-{}.svg", path.file_stem().unwrap_or_default().display(), slug(figure.title));
            write_file(&path.with_file_name(&name), svg(figure).as_bytes())?;
            text += &format!("\n## {0}\n\n{1}\n\n![{0}](<{name}>)\n", figure.title, markdown_text(&figure.caption));
        }
        Ok(text)
    }
}

/// Says how many runs there are, under which limits and on what hardware, and what their gaps are to.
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
    let instances = results.instances.len();
    let target = match results.references.iter().filter(|reference| reference.recorded_best().is_some()).count() {
        0 => "the best objective of any run".to_owned(),
        known if known == instances => "the best known values".to_owned(),
        known => {
            format!("the best known values on {known} of {instances} instances, and elsewhere to the best of any run")
        }
    };
    format!("{} runs of {}.{missing} Gaps are to {target}.", results.all_runs().count(), setups.join("; or "))
}

/// A run's limits, hardware and build, in a phrase.
fn describe_setup(record: &Record) -> String {
    let Record { key, hardware, prepack, backend, .. } = record;
    format!(
        "{} on {} of {} cores, {}; prepack {prepack} with {backend}",
        describe_limits(&key.limits, false),
        key.limits.threads,
        hardware.cores,
        hardware.processor
    )
}

fn svg(figure: &Figure) -> String {
    match &figure.drawing {
        Drawing::Lines { x, y, joint, series } => chart::styled_lines(*x, *y, *joint, series),
        Drawing::Boxes { axis, spreads } => chart::boxes(*axis, spreads),
    }
}
