//! The styles of one file, each as an instance: its demand as it stands, or the forecast from its sales.

use std::path::Path;

use prepack_retail::Instance;

use crate::error::Result;
use crate::family::options::ReadOptions;
use crate::family::retail::demand::{Finder, Sales, Season};
use crate::family::retail::forecaster::Forecaster;
use crate::family::retail::settings::{Settings, validated};
use crate::io::sheet::{Records, Role, Sheet};
use crate::io::source::Source;
use crate::planning::forecast::ForecastOptions;

pub(super) trait Styles: Sync {
    fn names(&self) -> Vec<&str>;

    fn instance(
        &self,
        style: usize,
        settings: &Settings<'_>,
        origin: &str,
        notes: &mut Vec<String>,
    ) -> Result<Instance>;

    fn is_forecast(&self) -> bool {
        false
    }
}

impl Styles for Season<'_> {
    fn names(&self) -> Vec<&str> {
        self.styles().collect()
    }

    fn instance(
        &self,
        style: usize,
        settings: &Settings<'_>,
        origin: &str,
        notes: &mut Vec<String>,
    ) -> Result<Instance> {
        settings.instance(self.reading(style, notes)?, &self.companions, origin, notes)
    }
}

pub(super) struct Forecasts<'a> {
    forecaster: Forecaster<'a>,
    /// Those with sales and something to buy, each with its total.
    styles: Vec<(usize, Option<u64>)>,
}

impl<'a> Forecasts<'a> {
    pub fn new(
        sales: &'a Sales<'a>,
        totals: Option<&Path>,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let (forecaster, names) = (Forecaster::new(sales, i32::MAX, notes), &sales.ledger.styles);
        let totals = totals.map_or(Ok(vec![None; names.len()]), |path| read_totals(path, names, options, notes))?;
        let sold = forecaster.history.units_by_style();
        let styles: Vec<_> = totals
            .into_iter()
            .enumerate()
            .filter(|&(style, total)| total.map_or(sold[style] > 0.0, |units| units > 0))
            .collect();
        let (left_out, assumed) = (names.len() - styles.len(), styles.iter().filter(|style| style.1.is_none()).count());
        notes.extend((left_out > 0).then(|| format!("left out {left_out} styles with no sales, or a total of 0")));
        notes.extend(
            (assumed > 0)
                .then(|| format!("took the past demand of {assumed} styles for their totals (--totals changes that)")),
        );
        Ok(Self { forecaster, styles })
    }
}

impl Styles for Forecasts<'_> {
    fn names(&self) -> Vec<&str> {
        let name = |&(style, _): &(usize, _)| self.forecaster.sales.ledger.styles[style].as_str();
        self.styles.iter().map(name).map(|name| if name.is_empty() { "all" } else { name }).collect()
    }

    /// What the forecasts assumed was said once for all.
    fn instance(&self, style: usize, settings: &Settings<'_>, origin: &str, _: &mut Vec<String>) -> Result<Instance> {
        let (style, total) = self.styles[style];
        let options = ForecastOptions { total, ..ForecastOptions::default() };
        validated(options.wire(&self.forecaster, vec![style], settings, origin, &mut Vec::new())?, origin)
    }

    fn is_forecast(&self) -> bool {
        true
    }
}

/// Each of the `styles`' total, if the sheet gives one.
fn read_totals(
    path: &Path,
    styles: &[String],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Option<u64>>> {
    const STYLE: &[&str] = &["style", "model", "article", "product"];
    let options = options.sheet.for_another_file();
    let sheet = Sheet::read(&Source::open(path)?, &options, |_| true, notes)?;
    let mut records = Records::new(&sheet, Role::of(STYLE), &options, notes)?;
    let (names, units) = (records.required(STYLE)?, records.required(&["total", "units", "quantity", "qty", "buy"])?);
    let (finder, mut totals) = (Finder::new(styles.iter().map(String::as_str)), vec![None; styles.len()]);
    for &row in &records.rows {
        let name = records.name(row, Some(names))?.unwrap_or_default();
        let fault = |cause: &str| sheet.error_at(row.number, names, format!("the style {name:?} {cause}"));
        let style = finder.find(&name).ok_or_else(|| fault("has no sales"))?;
        if totals[style].replace(records.whole(row, units, 1.0, 0)?.into()).is_some() {
            return Err(fault("is repeated"));
        }
    }
    Ok(totals)
}
