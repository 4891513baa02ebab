//! Each store's size curve for a style, by shrinkage in three steps.
//!
//! The style's curve over the chain is shrunk toward that of its size run, the styles that sell in the same sizes. It
//! is then tilted by the store's taste in sizes. The result is the prior for the store's own sales of the style.

use super::history::normalise;
use super::past::{Past, SizeSales};
use super::periods::Periods;
use super::target::Target;

/// The prior of one step of the shrinkage.
#[derive(Clone, Copy)]
pub(super) enum Prior {
    /// The size run's curve, which is weighed against the style's sales over the chain.
    RunCurve,
    /// That a store has the chain's taste, which is weighed against its sales of one size in the run.
    ChainTaste,
    /// The tilted curve, which is weighed against the store's sales of the style.
    TiltedCurve,
}

impl Prior {
    pub const ALL: [Prior; 3] = [Prior::RunCurve, Prior::ChainTaste, Prior::TiltedCurve];
}

/// How many units of sales each [`Prior`] is worth.
#[derive(Clone, Copy)]
pub(super) struct Strengths([f64; Prior::ALL.len()]);

impl Strengths {
    /// The strengths before any fitting, in the order of [`Prior::ALL`].
    pub const STARTING: Self = Self([30.0, 30.0, 100.0]);

    pub fn of(self, prior: Prior) -> f64 {
        self.0[prior as usize]
    }

    pub fn with(mut self, prior: Prior, units: f64) -> Self {
        self.0[prior as usize] = units;
        self
    }
}

/// The sales from which a style's curves follow, for any strengths. A column is one of the items to forecast.
pub(super) struct Curves<'a> {
    /// The style's units, as `[store][column]`.
    pub sold: Vec<Vec<f64>>,
    sold_by_column: Vec<f64>,
    /// Each column's share if every colour kept its share of the style, and had the size run's curve.
    run_curve: Vec<f64>,
    /// The size run's sales of each column's size.
    run_sales: Vec<&'a SizeSales>,
}

impl<'a> Curves<'a> {
    pub fn new(periods: &Periods, past: &'a Past, target: &Target) -> Self {
        let columns = &target.columns;
        let sold = target.units_by_store(periods, |sale| sale.period < past.cut);
        let sold_by_column: Vec<f64> =
            (0..columns.len()).map(|column| sold.iter().map(|by_column| by_column[column]).sum()).collect();
        let run_sales: Vec<&SizeSales> =
            columns.iter().map(|column| &past.pooled(periods, target.pool).by_size[&column.size]).collect();

        let colours: Vec<Option<usize>> = columns.iter().map(|column| column.colour).collect();
        let units_under_run_curve = |column: usize| {
            let same_colour = || (0..columns.len()).filter(|&other| colours[other] == colours[column]);
            let colour_units: f64 = same_colour().map(|other| sold_by_column[other]).sum();
            let run_units: f64 = same_colour().map(|other| run_sales[other].units).sum();
            colour_units * run_sales[column].units / run_units
        };
        let mut run_curve: Vec<f64> = (0..columns.len()).map(units_under_run_curve).collect();
        normalise(&mut run_curve);
        Self { sold, sold_by_column, run_curve, run_sales }
    }

    /// The style's curve over the whole chain, not yet scaled to add up to 1.
    pub fn of_chain(&self, strengths: Strengths) -> impl Iterator<Item = f64> {
        let strength = strengths.of(Prior::RunCurve);
        self.sold_by_column.iter().zip(&self.run_curve).map(move |(units, share)| units + strength * share)
    }

    /// Each column's share of the store's demand for the style.
    pub fn of_store(&self, store: usize, strengths: Strengths) -> Vec<f64> {
        let tilts =
            self.run_sales.iter().map(|size| size.by_store[store].shrunk_ratio(strengths.of(Prior::ChainTaste)));
        let mut curve: Vec<f64> = self.of_chain(strengths).zip(tilts).map(|(share, tilt)| share * tilt).collect();
        normalise(&mut curve);
        for (share, units) in curve.iter_mut().zip(&self.sold[store]) {
            *share = units + strengths.of(Prior::TiltedCurve) * *share;
        }
        normalise(&mut curve);
        curve
    }
}
