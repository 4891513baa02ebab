//! `inspect`.

use super::input::Input;
use super::terminal::{print, width};
use crate::error::Result;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  prepack inspect demand.xlsx
  prepack inspect sales.csv --item-list items.csv --stock stock.csv")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,
}

impl Arguments {
    pub fn run(&self) -> Result<()> {
        print(self.input.open()?.inspect()?.to_text(width()))
    }
}
