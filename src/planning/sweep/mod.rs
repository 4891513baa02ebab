//! Prices an instance under each number of pack types, each total to buy or each budget.

mod curves;
mod driver;
mod options;
mod result;

use std::time::Instant;

pub use options::SweepOptions;
pub use result::Sweep;

use super::control::Control;
use super::instance::Instance;
use crate::error::Result;
use crate::family::dispatch::with_family;
use crate::family::interface::{SweepRange, Sweeping};
use crate::io::version::Version;
use driver::Driver;

/// Prices each number of pack types for a pre-pack instance. More types never cost more.
pub fn sweep(instance: &Instance, options: &SweepOptions, control: &Control) -> Result<Sweep> {
    options.limits.validate()?;
    let range = SweepRange { from: options.from, to: options.to, totals: &options.totals, budgets: &options.budgets };
    let mut driver = Driver::new(&options.limits, options.started.unwrap_or_else(Instant::now), control);
    let points = with_family!(instance.kind(), F => instance.typed::<F>().sweep(&range, &mut driver))?;
    let made_with = instance.settings().with_limits(&options.limits);
    Ok(Sweep { version: Version, instance: instance.name(), points, made_with })
}
