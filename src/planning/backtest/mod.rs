//! Plans from the sales before a date in three ways, and prices each plan on the sales after it.

mod page;
mod result;
mod trial;

pub use result::{Backtest, StyleResult};

use std::collections::BTreeSet;
use std::sync::Arc;

use super::control::Control;
use super::jobs::run_all;
use super::limits::Limits;
use super::made_with::MadeWith;
use crate::error::{Error, Form, Note, Notes, Result};
use crate::family::retail::Forecaster;
use crate::forecast::History;
use crate::io::source::Source;
use crate::io::version::Version;
use crate::reader::Sales;
use crate::report::words::rounded_cost;
use crate::request::{Job, ReadOptions};
use trial::Trials;

const DEFAULT_STYLES: usize = 12;
const DEFAULT_SECONDS: f64 = 1.0;

/// How to run a backtest. Each style that the [`ReadOptions`] name is tested by itself.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BacktestOptions {
    /// The first day, week or month whose sales the plans may not see. The default leaves them the first two thirds.
    pub until: String,
    /// How many of the best sellers to test, if no style is named. The default is 12.
    pub top: Option<usize>,
    /// The time and work for each plan, 1 second by default, and the cores and memory for all together.
    pub limits: Limits,
}

/// Compares planning on the forecast with planning on raw history, and with one ratio pack for all stores.
pub fn backtest(sales: &Source, read: &ReadOptions, options: &BacktestOptions, control: &Control) -> Result<Backtest> {
    options.limits.validate()?;
    let (mut request, mut notes) = (read.request_for(sales)?, Notes::default());
    // Each style is told its true total and its own stores.
    request.retain(|spec| Job::Backtest.takes(spec) || spec.name == "only_packs");
    let history = Arc::new(Sales::read(sales, &request, &mut notes)?);
    let calendar = history
        .ledger
        .calendar
        .ok_or_else(|| sales.error("it has no column of dates, weeks or months to divide it by"))?;
    let days: Vec<i32> =
        history.ledger.history.entries.iter().map(|entry| entry.day).collect::<BTreeSet<_>>().into_iter().collect();
    let (first, last) = (days[0], days[days.len() - 1]);
    let chosen = Some(options.until.clone()).filter(|until| !until.is_empty()).or(request.value("until"));
    let until = chosen.as_ref().map_or(Some(days[2 * days.len() / 3]), |text| calendar.day(text));
    let until = until.filter(|day| (first + 1..=last).contains(day)).ok_or_else(|| {
        let range = format!("must be after {} and no later than {}", calendar.spell(first), calendar.spell(last));
        let note =
            Note::fault("").option("until", Form::Flag).text(format!(" {:?} {range}", chosen.unwrap_or_default()));
        Error::from(note).of_file(&sales.path)
    })?;
    let (forecaster, mut later) =
        (Forecaster::new(Arc::clone(&history), until, &mut notes), history.ledger.history.during(|day| day >= until));
    later.net_returns();
    let styles = styles_to_test(&forecaster, &later, options.top.or(request.value("top")))
        .map_err(|note| Error::from(note).of_file(&sales.path))?;

    let mut limits = options.limits.clone();
    limits.time_limit = limits.time_limit.or(limits.work_limit.is_none().then_some(DEFAULT_SECONDS));
    let made_with = MadeWith::of(&request, notes.clone()).with_limits(&limits).with([("until", calendar.spell(until))]);
    let (workers, limits) = limits.divided_among(styles.len());
    let trials = Trials { forecaster, later, request: &request, origin: &sales.path, limits, control };
    let styles = run_all(&styles, workers, control, |&style| {
        let result = trials.run(style)?;
        let line = format!(
            "{}: {} on the forecast, {} on history",
            result.style,
            rounded_cost(result.forecast),
            rounded_cost(result.history)
        );
        Ok((result, Some(line)))
    })?;
    Ok(Backtest {
        version: Version,
        sales: sales.stem(),
        until: calendar.spell(until),
        styles,
        notes: notes.texts(),
        made_with,
    })
}

/// Those that were named, or else those that sold most on both sides of the date.
fn styles_to_test(
    forecaster: &Forecaster,
    later: &History,
    top: Option<usize>,
) -> std::result::Result<Vec<usize>, Note> {
    let (before, after, sales) = (forecaster.history.units_by_style(), later.units_by_style(), &forecaster.sales);
    let lesser = |&style: &usize| before[style].min(after[style]);
    if let Some(&style) = sales.chosen_styles.iter().find(|&style| lesser(style) < 0.5) {
        let note =
            Note::fault(format!("the style {:?} needs sales both before and after ", sales.ledger.styles[style]));
        return Err(note.option("until", Form::Flag));
    } else if !sales.chosen_styles.is_empty() {
        return Ok(sales.chosen_styles.clone());
    }
    let mut styles: Vec<usize> = (0..before.len()).filter(|style| lesser(style) >= 0.5).collect();
    styles.sort_by(|a, b| lesser(b).total_cmp(&lesser(a)));
    styles.truncate(top.unwrap_or(DEFAULT_STYLES).max(1));
    if styles.is_empty() {
        Err(Note::fault("no style has sales both before and after ").option("until", Form::Flag))
    } else {
        Ok(styles)
    }
}
