//! `forecast` and `backtest`.

use std::path::{Path, PathBuf};

use super::client::Client;
use super::limits::LimitFlags;
use super::outputs::Outputs;
use super::read_flags::ReadFlags;
use super::terminal::{print, say, width};
use crate::error::Result;
use crate::planning::{self, BacktestOptions, ForecastOptions, ProblemKind, ReadOptions, Source, check_writable};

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
    /// The units that the demand adds up to [default: the style's past demand]
    #[arg(long, value_name = "UNITS")]
    total: Option<u64>,
    /// Stores without a history, each as NAME or as NAME=LIKE
    #[arg(long, value_name = "A,B=C", value_delimiter = ',')]
    new_stores: Vec<String>,
    /// Stores to leave out
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    closed_stores: Vec<String>,
    /// Show no tables
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    read: ReadFlags,
}

#[derive(clap::Args)]
#[command(after_help = "The time and work limits are for each of a style's three plans; the default is 1 second.

Example:
  prepack backtest sales.csv --until 2026-07-01 --settings settings.toml -o backtest.html")]
pub(super) struct BacktestArguments {
    /// A sheet of sales by date, store, style and size
    sales: PathBuf,
    /// Plan from the sales before this date, and price the plans on the rest
    #[arg(long, value_name = "DATE")]
    until: String,
    /// How many of the best sellers to test, without --style [default: 12]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    top: Option<u32>,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    outputs: Outputs,
}

fn inputs<'a>(sales: &'a Path, read: &'a ReadOptions) -> Vec<&'a Path> {
    read.paths().chain([sales]).collect()
}

fn announce(sales: &Path, notes: &[String]) {
    say(format!("Read {}:", sales.display()));
    notes.iter().for_each(|note| say(format!("- {note}")));
}

impl ForecastArguments {
    pub fn run(&self) -> Result<()> {
        let read = self.read.options();
        self.output.iter().try_for_each(|path| check_writable(path, &inputs(&self.sales, &read)))?;
        let options = ForecastOptions {
            total: self.total,
            new_stores: self.new_stores.clone(),
            closed_stores: self.closed_stores.clone(),
        };
        let forecast = planning::forecast(&Source::open(&self.sales)?, &read, &options)?;
        let inspection = forecast.inspection();
        announce(&self.sales, &inspection.notes);
        let Some(path) = &self.output else { return print(forecast.render("json")?) };
        forecast.save(path)?;
        if path
            .extension()
            .is_some_and(|format| format.eq_ignore_ascii_case("csv") || format.eq_ignore_ascii_case("xlsx"))
        {
            say(format!("{} holds the expected demand only; a .json file holds its uncertainty too.", path.display()));
        }
        if !self.quiet {
            say(format!("Wrote {}: {}", path.display(), inspection.outline));
            inspection
                .tables
                .iter()
                .rfind(|table| table.title() == "Demand in all")
                .into_iter()
                .for_each(|table| table.to_text(width()).lines().for_each(say));
        }
        Ok(())
    }
}

impl BacktestArguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        let read = self.read.options();
        self.outputs.check(&inputs(&self.sales, &read), ProblemKind::Prepack)?;
        let options = BacktestOptions {
            until: self.until.clone(),
            top: self.top.map(|top| top as usize),
            limits: self.limits.limits(),
        };
        let backtest = planning::backtest(
            &Source::open(&self.sales)?,
            &read,
            &options,
            &client.control(self.outputs.quiet, None),
        )?;
        announce(&self.sales, backtest.notes());
        self.outputs.deliver(|format| backtest.render(format), || backtest.to_text(width()))
    }
}
