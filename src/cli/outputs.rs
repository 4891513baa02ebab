//! The flags that say where a command's result goes, and the writing of it.

use std::path::{Path, PathBuf};

use super::terminal::print;
use crate::error::{Error, Result};
use crate::planning::{Format, ProblemKind, check_output, write_file};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Outputs {
    /// Write the result to a .json, .csv, .xlsx, .html or .svg file; may be repeated
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Print the result as JSON, and nothing else, to standard output
    #[arg(long)]
    json: bool,
    /// Show no progress
    #[arg(short, long)]
    pub quiet: bool,
}

impl Outputs {
    /// Refuses, before any work is done, a file that could not be written or that is among the `inputs`.
    pub fn check(&self, inputs: &[&Path], recognise_family: impl FnOnce() -> ProblemKind) -> Result<()> {
        // Only a drawing depends on the family, and recognising that takes a look at the file.
        let has_drawing = self.output.iter().any(|path| matches!(Format::of(path), Ok(Format::Svg)));
        let family = if has_drawing { recognise_family() } else { ProblemKind::Prepack };
        self.output.iter().try_for_each(|path| check_output(path, family, inputs))
    }

    /// Writes every file, and prints the result. If a file fails, standard output gets the JSON so that nothing is lost.
    pub fn deliver(&self, render: impl Fn(Format) -> Result<Vec<u8>>, text: impl FnOnce() -> String) -> Result<()> {
        let write = |path: &Path| write_file(path, &render(Format::of(path)?)?);
        let mut failures = Vec::new();
        for path in &self.output {
            if let Err(error) = write(path) {
                failures.push(error.to_string());
            }
        }
        if !failures.is_empty() {
            print(render(Format::Json)?)?;
            return Err(Error::failed(format!("{}; the result is on standard output", failures.join("; "))));
        }
        if self.json { print(render(Format::Json)?) } else { print(text()) }
    }
}

/// Whether the path names a CSV file or a workbook, which holds an instance's demand and none of its settings.
pub(super) fn is_table_file(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    extension.eq_ignore_ascii_case("csv") || extension.eq_ignore_ascii_case("xlsx")
}
