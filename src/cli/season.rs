//! The `season` command, which makes one instance of many styles from past sales.

use std::path::PathBuf;

use super::client::Client;
use super::flags::{Flags, ToRead};
use super::input::Opened;
use super::terminal::{list_notes, print, say};
use crate::error::Result;
use crate::planning::{self, check_writable};

#[derive(clap::Args)]
#[command(
    after_help = "With Price and Cost, a unit short costs Price less Cost, and a unit over costs Cost less Salvage.

Examples:
  prepack season sales.csv --styles styles.csv --budget 600000 --shared-packs 3 --capacities 6-12 -o season.json
  prepack race season.json -o plan.json -o buy.xlsx -o report.html"
)]
pub(super) struct Arguments {
    /// A sheet of sales by date, store, style and size
    sales: PathBuf,
    /// The season to write [default: JSON on standard output]
    #[arg(short, long, value_name = "SEASON")]
    output: Option<PathBuf>,
    /// Show no progress
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    flags: Flags<ToRead>,
}

impl Arguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        let file = Opened::new(&self.sales, self.flags.request()?)?;
        if let Some(path) = &self.output {
            check_writable(path, &file.paths())?;
        }
        let season = planning::season(&file.request, &client.control(self.quiet))?;
        list_notes(&self.sales, season.typed_notes());
        let Some(path) = &self.output else { return print(season.render("json")?) };
        season.save(path)?;
        if !self.quiet {
            say(format!("Wrote {}: {}", path.display(), season.outline()));
        }
        Ok(())
    }
}
