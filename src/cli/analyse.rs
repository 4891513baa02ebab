//! The `analyse` command, which reports on a bench's stored results.

use std::path::{Path, PathBuf};

use super::terminal::{print, width};
use crate::error::Result;
use crate::research::{self, Analysis};

#[derive(clap::Args)]
#[command(after_help = "Example:
  prepack analyse results --report results.html --report results.tex --aslib scenarios")]
pub(super) struct Arguments {
    /// A bench's folder
    folder: PathBuf,
    #[command(flatten)]
    exports: Exports,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Analysis")]
pub(super) struct Exports {
    /// Write the analysis to a .md, .csv, .xlsx, .tex or .html file; may be repeated
    #[arg(long, value_name = "FILE")]
    report: Vec<PathBuf>,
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
        for path in &self.report {
            analysis.save(path)?;
        }
        if let Some(scenario_folder) = &self.aslib {
            analysis.export_aslib(scenario_folder)?;
        }
        print(analysis.to_text(width()))?;
        Ok(analysis)
    }
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        self.exports.check()?;
        self.exports.analyse(&self.folder)?;
        Ok(())
    }
}
