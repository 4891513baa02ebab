//! The `sweep` command, which prices each of several numbers of pack types, totals to buy or budgets.

use std::time::Instant;

use clap::builder::RangedI64ValueParser;
use prepack_race::Decimal;

use super::client::Client;
use super::flags::ToSweep;
use super::input::Input;
use super::outputs::Outputs;
use super::terminal::width;
use crate::error::{Error, Result};
use crate::planning::{self, Limits, OptionKind, OptionSpec, ProblemKind, SweepOptions};

#[derive(clap::Args)]
#[command(after_help = "The time or work limit is for the whole sweep.

Examples:
  prepack sweep instances/tees.json --from 4 --to 12 -o sweep.json -o sweep.html
  prepack sweep instance.json --totals 800-1600:100
  prepack sweep season.json --budgets 400000-800000:100000")]
pub(super) struct Arguments {
    /// The fewest pack types to try, or a season's fewest ratios [default: 1, or the number of fixed packs]
    #[arg(long, value_name = "N", value_parser = pack_type_count())]
    from: Option<u32>,
    /// The most pack types to try, or a season's most ratios [default: max_pack_types, or shared_packs]
    #[arg(long, value_name = "N", value_parser = pack_type_count())]
    to: Option<u32>,
    /// Price these totals to buy instead, as a list or as ranges with a step
    #[arg(long, value_name = "A,B-C:STEP", value_delimiter = ',', value_parser = parse_points, conflicts_with = "from")]
    totals: Vec<Vec<u64>>,
    /// Price these budgets instead, as a list or as ranges with a step
    #[arg(long, value_name = "A,B-C:STEP", value_delimiter = ',', value_parser = parse_points, conflicts_with = "totals")]
    budgets: Vec<Vec<u64>>,
    #[command(flatten)]
    input: Input<ToSweep>,
    #[command(flatten)]
    outputs: Outputs,
}

/// The steps of a range that gives no step.
const DEFAULT_STEPS: u32 = 10;
/// A range must have fewer steps than this.
const STEP_LIMIT: u32 = 1000;

/// The parser of `--from` and `--to`. Pack types and shared ratios have the same limit, which the table of options has.
fn pack_type_count() -> RangedI64ValueParser<u32> {
    let Ok(&OptionSpec { kind: OptionKind::Whole(least, most), .. }) = OptionSpec::named("shared_packs") else {
        unreachable!("shared_packs is a whole number");
    };
    clap::value_parser!(u32).range(least as i64..=most as i64)
}

/// The totals or budgets in `FIRST-LAST:STEP`, `FIRST-LAST` or one number. `LAST` is always among them.
fn parse_points(text: &str) -> std::result::Result<Vec<u64>, String> {
    let whole = |text: &str| text.trim().parse::<u32>().map_err(|_| format!("`{text}` is not a whole number"));
    let (range, step) = match text.split_once(':') {
        Some((range, step)) => (range, Some(step)),
        None => (text, None),
    };
    let (first, last) = range.split_once('-').unwrap_or((range, range));
    let first = whole(first)?;
    let last = whole(last)?;
    let span = last.checked_sub(first).ok_or("the range must rise")?;
    let step = match step {
        Some(step) => whole(step)?,
        None => span.div_ceil(DEFAULT_STEPS).max(1),
    };
    if step == 0 || span / step >= STEP_LIMIT {
        return Err(format!("the step must give at most {STEP_LIMIT} points"));
    }
    Ok((first..last).step_by(step as usize).chain([last]).map(u64::from).collect())
}

impl Arguments {
    pub fn run(&self, client: &Client) -> Result<()> {
        // The time limit covers the reading too.
        let started = Instant::now();
        let mut file = self.input.open()?;
        let options = SweepOptions {
            budgets: self.budgets_as_money()?,
            limits: Limits::from(&file.request),
            from: self.from.map(|types| types as usize),
            to: self.to.map(|types| types as usize),
            started: Some(started),
            totals: self.totals.concat(),
        };
        options.adapt(&mut file.request)?;
        self.outputs.check(&file.paths(), || ProblemKind::Prepack)?;
        let instance = file.read(self.outputs.quiet)?;
        client.stop_on_signals();
        let sweep = planning::sweep(&instance, &options, &client.control(self.outputs.quiet))?;
        self.outputs.deliver(|format| sweep.render(format), || sweep.table().to_text(width()))?;
        sweep.require_plan()
    }

    fn budgets_as_money(&self) -> Result<Vec<Decimal>> {
        self.budgets.iter().flatten().map(|&budget| Decimal::try_from(budget as f64).map_err(Error::input)).collect()
    }
}
