//! The `forecast` command, which makes an instance from past sales, and `backtest`, which tests that on later sales.

use std::path::PathBuf;

use super::client::Client;
use super::flags::{Flags, ToBacktest, ToForecast};
use super::input::Opened;
use super::outputs::{Outputs, is_table_file};
use super::terminal::{list_notes, print, say, width};
use crate::error::Result;
use crate::planning::{self, BacktestOptions, ForecastOptions, Limits, ProblemKind, check_writable};

#[derive(clap::Args)]
#[command(
    after_help = "Several styles stand in together for a new one. Dated stock shows which sizes were sold out, and its \
latest count becomes on_hand.

Examples:
  prepack forecast sales.csv --style Oxford --total 2400 --settings settings.toml -o oxford.json
  prepack forecast sales.csv --style A1,A2 --total 900 --stock stock.csv -o new.json"
)]
pub(super) struct ForecastArguments {
    /// A sheet of sales by date, store, style and size
    sales: PathBuf,
    /// The instance to write [default: JSON on standard output]
    #[arg(short, long, value_name = "INSTANCE")]
    output: Option<PathBuf>,
    /// Show no tables
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    flags: Flags<ToForecast>,
}

#[derive(clap::Args)]
#[command(after_help = "The time and work limits are for each of a style's three plans; the default is 1 second.

Example:
  prepack backtest sales.csv --until 2026-07-01 --settings settings.toml -o backtest.html")]
pub(super) struct BacktestArguments {
    /// A sheet of sales by date, store, style and size
    sales: PathBuf,
    #[command(flatten)]
    flags: Flags<ToBacktest>,
    #[command(flatten)]
    outputs: Outputs,
}

impl ForecastArguments {
    pub fn run(&self) -> Result<()> {
        let file = Opened::new(&self.sales, self.flags.request()?)?;
        if let Some(path) = &self.output {
            check_writable(path, &file.paths())?;
        }
        let forecast = planning::forecast(&file.source, &file.options(), &ForecastOptions::default())?;
        let inspection = forecast.inspection();
        list_notes(&self.sales, &inspection.typed_notes);
        let Some(path) = &self.output else { return print(forecast.render("json")?) };
        forecast.save(path)?;
        if is_table_file(path) {
            say(format!("{} holds the expected demand only; a .json file holds its uncertainty too.", path.display()));
        }
        if !self.quiet {
            say(format!("Wrote {}: {}", path.display(), inspection.outline));
            if let Some(totals) = &inspection.totals {
                totals.to_text(width()).lines().for_each(say);
            }
        }
        Ok(())
    }
}

impl BacktestArguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        let file = Opened::new(&self.sales, self.flags.request()?)?;
        self.outputs.check(&file.paths(), || ProblemKind::Prepack)?;
        let options = BacktestOptions { limits: Limits::from(&file.request), ..BacktestOptions::default() };
        let backtest =
            planning::backtest(&file.source, &file.options(), &options, &client.control(self.outputs.quiet))?;
        list_notes(&self.sales, backtest.typed_notes());
        self.outputs.deliver(|format| backtest.render(format), || backtest.to_text(width()))
    }
}
