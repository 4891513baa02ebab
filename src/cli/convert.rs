//! `convert`.

use std::path::PathBuf;

use super::input::Input;
use crate::error::Result;
use crate::family::{Family, with_family};
use crate::io::extension;
use crate::io::output::{check_writable, say, write_file};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack convert demand.xlsx --settings settings.toml -o instance.json
  prepack convert instance.json -o demand.csv")]
pub(super) struct Arguments {
    /// The file to write, in the format that its extension names
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    input: Input,
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        check_writable(&self.output, &self.input.paths())?;
        let ((source, kind), format) = (self.input.open()?, extension(&self.output));
        with_family!(kind, F => write_file(&self.output, &self.input.read::<F>(source, false)?.write(&format)?))?;
        if ["csv", "xlsx"].contains(&format.as_str()) {
            say(format!("{} holds the table only; the settings and rules stay in the original.", self.output.display()));
        }
        Ok(())
    }
}
