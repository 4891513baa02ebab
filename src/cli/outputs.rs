//! Where a command's result goes.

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
    /// Refuses, before any work is done, a file that could not be written.
    pub fn check(&self, inputs: &[&Path], kind: impl FnOnce() -> ProblemKind) -> Result<()> {
        // Only a drawing depends on the family, which takes a look at the file to tell.
        let draws = self.output.iter().any(|path| Format::of(path).is_ok_and(|format| format == Format::Svg));
        let kind = if draws { kind() } else { ProblemKind::Prepack };
        self.output.iter().try_for_each(|path| check_output(path, kind, inputs))
    }

    /// Writes every file, and prints the result. If a file fails, standard output gets the JSON so that nothing is lost.
    pub fn deliver(&self, render: impl Fn(Format) -> Result<Vec<u8>>, text: impl FnOnce() -> String) -> Result<()> {
        let write = |path: &PathBuf| write_file(path, &render(Format::of(path)?)?);
        let failures: Vec<String> =
            self.output.iter().filter_map(|path| write(path).err()).map(|error| error.to_string()).collect();
        print(if self.json || !failures.is_empty() { render(Format::Json)? } else { text().into_bytes() })?;
        match failures.is_empty() {
            true => Ok(()),
            false => Err(Error::failed(format!("{}; the result is on standard output", failures.join("; ")))),
        }
    }
}
