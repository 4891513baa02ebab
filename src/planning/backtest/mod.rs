//! Plans from the sales before a date in three ways, and prices each plan on the sales after it.

mod page;
mod result;
mod trial;

pub use result::{Backtest, StyleResult};

use super::control::Control;
use super::jobs::run_all;
use super::limits::Limits;
use crate::error::Result;
use crate::family::options::ReadOptions;
use crate::family::retail::demand::Sales;
use crate::family::retail::forecaster::Forecaster;
use crate::family::retail::settings::Settings;
use crate::forecast::History;
use crate::io::source::Source;
use crate::io::version::Version;
use trial::Trials;

const DEFAULT_STYLES: usize = 12;
const DEFAULT_SECONDS: f64 = 1.0;

/// How to run a backtest. Each style that the [`ReadOptions`] name is tested by itself.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BacktestOptions {
    /// The first day, week or month whose sales the plans may not see.
    pub until: String,
    /// How many of the best sellers to test, if no style is named. The default is 12.
    pub top: Option<usize>,
    /// The time and work for each plan, 1 second by default, and the cores and memory for all together.
    pub limits: Limits,
}

/// Compares planning on the forecast with planning on raw history, and with one ratio pack for all stores.
pub fn backtest(sales: &Source, read: &ReadOptions, options: &BacktestOptions, control: &Control) -> Result<Backtest> {
    read.validate().and(options.limits.validate())?;
    let (settings, mut notes) = (Settings::new(read)?, Vec::new());
    let history = Sales::read(sales, read, &mut notes)?;
    let calendar = history
        .ledger
        .calendar
        .ok_or_else(|| sales.error("it has no column of dates, weeks or months to divide it by"))?;
    let days = || history.ledger.history.entries.iter().map(|entry| entry.day);
    let (first, last) = (days().min().unwrap_or(0), days().max().unwrap_or(0));
    let until = calendar.day(&options.until).filter(|day| (first + 1..=last).contains(day)).ok_or_else(|| {
        sales.error(format!(
            "--until {:?} must be after {} and no later than {}",
            options.until,
            calendar.spell(first),
            calendar.spell(last)
        ))
    })?;
    let (forecaster, mut later) =
        (Forecaster::new(&history, until, &mut notes), history.ledger.history.during(|day| day >= until));
    later.net_returns();
    let styles = styles_to_test(&forecaster, &later, options.top).map_err(|cause| sales.error(cause))?;

    let mut limits = options.limits.clone();
    limits.time_limit = limits.time_limit.or(limits.work_limit.is_none().then_some(DEFAULT_SECONDS));
    let (workers, limits) = limits.divided_among(styles.len());
    let trials = Trials { forecaster, later, settings, origin: sales.path.display().to_string(), limits, control };
    let styles = run_all(&styles, workers, control, |&style| {
        let result = trials.run(style)?;
        let line = format!("{}: {} on the forecast, {} on history", result.style, result.forecast, result.history);
        Ok((result, Some(line)))
    })?;
    Ok(Backtest { version: Version, sales: sales.stem(), until: calendar.spell(until), styles, notes })
}

/// Those that were named, or else those that sold most on both sides of the date.
fn styles_to_test(
    forecaster: &Forecaster<'_>,
    later: &History,
    top: Option<usize>,
) -> std::result::Result<Vec<usize>, String> {
    let (before, after, sales) = (forecaster.history.units_by_style(), later.units_by_style(), forecaster.sales);
    let lesser = |&style: &usize| before[style].min(after[style]);
    if let Some(&style) = sales.chosen_styles.iter().find(|&style| lesser(style) < 0.5) {
        return Err(format!("the style {:?} needs sales both before and after --until", sales.ledger.styles[style]));
    } else if !sales.chosen_styles.is_empty() {
        return Ok(sales.chosen_styles.clone());
    }
    let mut styles: Vec<usize> = (0..before.len()).filter(|style| lesser(style) >= 0.5).collect();
    styles.sort_by(|a, b| lesser(b).total_cmp(&lesser(a)));
    styles.truncate(top.unwrap_or(DEFAULT_STYLES).max(1));
    if styles.is_empty() { Err("no style has sales both before and after --until".to_owned()) } else { Ok(styles) }
}
