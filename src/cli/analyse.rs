//! The `analyse` command, which reports on the stored results of benches.

use std::path::{Path, PathBuf};

use super::terminal::{print, width};
use crate::error::Result;
use crate::research::{self, Analysis, AnalysisOptions};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack analyse results --report results.html --latex paper/results --aslib scenarios
  prepack analyse ours theirs --all --best-known best.json")]
pub(super) struct Arguments {
    /// The folders of one or more benches
    #[arg(required = true, value_name = "FOLDER")]
    folders: Vec<PathBuf>,
    /// Take every run that the folders hold, and not only those of each one's latest bench
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    exports: Exports,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Analysis")]
pub(super) struct Exports {
    /// Measure gaps against these values: {"NAME": {"best": 42, "proven": true}} [default: a best.json among the
    /// bench's instances]
    #[arg(long, value_name = "FILE")]
    pub best_known: Option<PathBuf>,
    /// Write the analysis to a .md, .csv, .xlsx, .tex or .html file; may be repeated
    #[arg(long, value_name = "FILE")]
    report: Vec<PathBuf>,
    /// Write each table and figure into this folder, as a file for LaTeX's \input
    #[arg(long, value_name = "DIR")]
    latex: Option<PathBuf>,
    /// Write ASlib scenarios of quality and of runtime into this folder
    #[arg(long, value_name = "DIR")]
    aslib: Option<PathBuf>,
}

impl Exports {
    /// Refuses, before any work is done, a report that could not be written.
    pub fn check(&self) -> Result<()> {
        self.report.iter().try_for_each(|path| Analysis::check_output(path))
    }

    /// Analyses the results in a bench's folder, writes the files that were asked for, and prints the analysis.
    pub fn analyse(&self, folder: &Path) -> Result<Analysis> {
        let analysis = research::analyse(folder)?;
        self.write_and_print(&analysis)?;
        Ok(analysis)
    }

    fn write_and_print(&self, analysis: &Analysis) -> Result<()> {
        for path in &self.report {
            analysis.save(path)?;
        }
        if let Some(fragment_folder) = &self.latex {
            analysis.export_latex(fragment_folder)?;
        }
        if let Some(scenario_folder) = &self.aslib {
            analysis.export_aslib(scenario_folder)?;
        }
        print(analysis.to_text(width()))
    }
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        self.exports.check()?;
        let options = AnalysisOptions { all: self.all, best_known: self.exports.best_known.clone() };
        self.exports.write_and_print(&research::analyse_with(&self.folders, &options)?)
    }
}
