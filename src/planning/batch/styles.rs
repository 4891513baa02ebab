//! The styles of one file, each as an instance: its demand as it stands, or the forecast from its sales.

use std::path::Path;

use prepack_retail::Instance;

use crate::error::{Error, Note, Notes, Result};
use crate::family::options::Request;
use crate::family::retail::demand::{Sales, Season, style_totals};
use crate::family::retail::forecaster::Forecaster;
use crate::family::retail::settings::{complete, validated};

pub(super) trait Styles: Sync {
    fn names(&self) -> Vec<&str>;

    fn instance(&self, style: usize, request: &Request, origin: &Path, notes: &mut Notes) -> Result<Instance>;

    fn is_forecast(&self) -> bool {
        false
    }
}

impl Styles for Season {
    fn names(&self) -> Vec<&str> {
        self.styles().collect()
    }

    fn instance(&self, style: usize, request: &Request, origin: &Path, notes: &mut Notes) -> Result<Instance> {
        validated(complete(self.reading(style, notes)?, &self.companions, request, origin, notes)?, origin)
    }
}

pub(super) struct Forecasts<'a> {
    forecaster: Forecaster<'a>,
    /// Those with sales and something to buy, each with its total.
    styles: Vec<(usize, Option<u64>)>,
}

impl<'a> Forecasts<'a> {
    pub fn new(sales: &'a Sales, request: &Request, notes: &mut Notes) -> Result<Self> {
        let (forecaster, names) = (Forecaster::new(sales, i32::MAX, notes), &sales.ledger.styles);
        let totals = style_totals(names, request, notes)?;
        let sold = forecaster.history.units_by_style();
        let styles: Vec<_> = totals
            .into_iter()
            .enumerate()
            .filter(|&(style, total)| total.map_or(sold[style] > 0.0, |units| units > 0))
            .collect();
        let (left_out, assumed) = (names.len() - styles.len(), styles.iter().filter(|style| style.1.is_none()).count());
        notes.extend((left_out > 0).then(|| format!("left out {left_out} styles with no sales, or a total of 0")));
        notes.extend((assumed > 0).then(|| {
            Note::assumption(format!("took the past demand of {assumed} styles for their totals"))
                .advise("{totals} changes that")
        }));
        Ok(Self { forecaster, styles })
    }
}

impl Styles for Forecasts<'_> {
    fn names(&self) -> Vec<&str> {
        let name = |&(style, _): &(usize, _)| self.forecaster.sales.ledger.styles[style].as_str();
        self.styles.iter().map(name).map(|name| if name.is_empty() { "all" } else { name }).collect()
    }

    /// What the forecasts assumed was said once for all.
    fn instance(&self, style: usize, request: &Request, origin: &Path, _: &mut Notes) -> Result<Instance> {
        let (style, total) = self.styles[style];
        let reading = self.forecaster.forecast(vec![style], total, request, &mut Notes::default());
        let reading = reading.map_err(|note| Error::from(note).of_file(origin))?;
        validated(complete(reading, &self.forecaster.sales.companions, request, origin, &mut Notes::default())?, origin)
    }

    fn is_forecast(&self) -> bool {
        true
    }
}
