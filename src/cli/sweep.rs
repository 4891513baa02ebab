//! `sweep`.

use std::time::Instant;

use prepack_race::Decimal;
use prepack_retail::limits;

use super::client::Client;
use super::flags::ToSweep;
use super::input::Input;
use super::outputs::Outputs;
use super::terminal::width;
use crate::error::{Error, Result};
use crate::planning::{self, Limits, ProblemKind, SweepOptions};

#[derive(clap::Args)]
#[command(after_help = "The time or work limit is for the whole sweep.

Examples:
  prepack sweep instances/tees.json --from 4 --to 12 -o sweep.json -o sweep.html
  prepack sweep instance.json --totals 800-1600:100
  prepack sweep season.json --budgets 400000-800000:100000")]
pub(super) struct Arguments {
    /// The fewest pack types to try, or a season's fewest ratios [default: 1, or the number of fixed packs]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=limits::PACK_TYPES as i64))]
    from: Option<u32>,
    /// The most pack types to try, or a season's most ratios [default: max_pack_types, or shared_packs]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=limits::PACK_TYPES as i64))]
    to: Option<u32>,
    /// Price these totals to buy instead, as a list or as ranges with a step
    #[arg(long, value_name = "A,B-C:STEP", value_delimiter = ',', value_parser = totals, conflicts_with = "from")]
    totals: Vec<Vec<u64>>,
    /// Price these budgets instead, as a list or as ranges with a step
    #[arg(long, value_name = "A,B-C:STEP", value_delimiter = ',', value_parser = totals, conflicts_with = "totals")]
    budgets: Vec<Vec<u64>>,
    #[command(flatten)]
    input: Input<ToSweep>,
    #[command(flatten)]
    outputs: Outputs,
}

/// A range without a step has ten.
fn totals(text: &str) -> std::result::Result<Vec<u64>, String> {
    let (range, step) = text.split_once(':').map_or((text, None), |(range, step)| (range, Some(step)));
    let (first, last) = range.split_once('-').unwrap_or((range, range));
    let number = |text: &str| text.trim().parse::<u32>().map_err(|_| format!("`{text}` is not a whole number"));
    let (first, last) = (number(first)?, number(last)?);
    let span = last.checked_sub(first).ok_or("the range must rise")?;
    match step.map_or(Ok(span.div_ceil(10).max(1)), number)? {
        step if step > 0 && span / step < 1000 => {
            Ok((first..last).step_by(step as usize).chain([last]).map(u64::from).collect())
        }
        _ => Err("the step must give at most 1000 points".to_owned()),
    }
}

impl Arguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        let (started, mut file) = (Some(Instant::now()), self.input.open()?);
        let [from, to] = [self.from, self.to].map(|types| types.map(|types| types as usize));
        let budgets = self
            .budgets
            .concat()
            .into_iter()
            .map(|money| Decimal::try_from(money as f64).map_err(Error::input))
            .collect::<Result<_>>()?;
        let options = SweepOptions {
            budgets,
            limits: Limits::from(&file.request),
            from,
            to,
            started,
            totals: self.totals.concat(),
        };
        options.adapt(&mut file.request)?;
        self.outputs.check(&file.paths(), || ProblemKind::Prepack)?;
        let instance = file.read(self.outputs.quiet)?;
        client.stop_on_signals();
        let sweep = planning::sweep(&instance, &options, &client.control(self.outputs.quiet, None))?;
        self.outputs.deliver(|format| sweep.render(format), || sweep.table().to_text(width()))?;
        sweep.require_plan()
    }
}
