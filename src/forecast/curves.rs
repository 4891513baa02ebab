//! Each store's size curve: the style's curve over the chain, shrunk toward its size run's, then tilted for the store.

use super::history::normalise;
use super::past::Past;
use super::periods::Periods;
use super::target::Target;

/// How many units each prior is worth: the run's curve against the style's sales; the chain's curve against a store's
/// sales of one size in the run; and the result against the store's own sales of the style.
pub(super) type Strengths = [f64; 3];

pub(super) const STARTING_STRENGTHS: Strengths = [30.0, 30.0, 100.0];

pub(super) struct Curves<'a> {
    /// The style's sales, store by column.
    pub own: Vec<Vec<f64>>,
    by_column: Vec<f64>,
    /// The run's size curve, within each colour's share of the style.
    prior: Vec<f64>,
    /// Column by store.
    seen_and_expected: Vec<&'a [[f64; 2]]>,
}

impl<'a> Curves<'a> {
    pub fn new(periods: &Periods, past: &'a Past, target: &Target) -> Self {
        let (own, columns) = (target.cells(periods, |sale| sale.period < past.cut), &target.columns);
        let sizes: Vec<_> = columns.iter().map(|(_, size)| &past.pooled(periods, target.pool).sizes[size]).collect();
        let by_column: Vec<f64> = (0..columns.len()).map(|column| own.iter().map(|row| row[column]).sum()).collect();
        let prior = |column: usize| {
            let colour = || (0..columns.len()).filter(|&other| columns[other].0 == columns[column].0);
            colour().map(|other| by_column[other]).sum::<f64>() * sizes[column].units
                / colour().map(|other| sizes[other].units).sum::<f64>()
        };
        let mut prior: Vec<f64> = (0..columns.len()).map(prior).collect();
        normalise(&mut prior);
        Self {
            own,
            by_column,
            prior,
            seen_and_expected: sizes.iter().map(|size| &size.seen_and_expected[..]).collect(),
        }
    }

    /// The chain's curve, in proportion.
    pub fn of_chain(&self, [run, ..]: Strengths) -> impl Iterator<Item = f64> {
        self.by_column.iter().zip(&self.prior).map(move |(units, prior)| units + run * prior)
    }

    pub fn of_store(&self, store: usize, strengths: Strengths) -> Vec<f64> {
        let [_, chain, style] = strengths;
        let tilts = self.seen_and_expected.iter().map(|size| (size[store][0] + chain) / (size[store][1] + chain));
        let mut curve: Vec<f64> = self.of_chain(strengths).zip(tilts).map(|(share, tilt)| share * tilt).collect();
        normalise(&mut curve);
        curve.iter_mut().zip(&self.own[store]).for_each(|(share, units)| *share = units + style * *share);
        normalise(&mut curve);
        curve
    }
}
