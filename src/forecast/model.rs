//! A fitted forecast of a whole history, from which any style's demand follows.

use super::curves::Curves;
use super::fit::{Fit, fit};
use super::history::{History, normalise};
use super::past::Past;
use super::periods::Periods;
use super::shares::{Basis, ESTIMATES, estimates, shares};
use super::target::Target;
use super::trading::Trading;

/// A store that sold none of a style is taken not to carry it if one of its size would have sold so many units.
const MISSED_UNITS: f64 = 8.0;

pub(crate) struct Model {
    periods: Periods,
    past: Past,
    fit: Fit,
}

pub(crate) struct Estimate {
    /// Each store's share of the total. A closed store has none.
    pub shares: Vec<f64>,
    /// Store by column: its size curve, and what it sold.
    pub curves: Vec<Vec<f64>>,
    pub sold: Vec<Vec<f64>>,
    pub chain_curve: Vec<f64>,
    /// The open stores that sold none of it, and either nothing like it or too little for that to be chance.
    pub strangers: Vec<usize>,
    /// The other styles that it drew on as similar.
    pub similar_styles: usize,
    /// The part of the stores' curves that their own sales of the style make up.
    pub own_part_of_curves: f64,
}

impl Model {
    /// The history must have no returns.
    pub fn fit(history: &History) -> Self {
        let periods = Periods::new(history);
        Self { past: Past::new(&periods, periods.count), fit: fit(&periods), periods }
    }

    /// None unless each of the styles has sales.
    pub fn target(&self, styles: Vec<usize>) -> Option<Target> {
        let has_sales = !styles.is_empty() && styles.iter().all(|&style| !self.periods.by_style[style].is_empty());
        has_sales.then(|| Target::new(&self.periods, styles, self.periods.count))
    }

    pub fn estimate(&self, target: &Target) -> Estimate {
        let shares = shares(&estimates(&self.periods, &self.past, target), &self.fit.weights);
        let (own, strengths) = (Curves::new(&self.periods, &self.past, target), self.fit.strengths);
        let mut chain_curve: Vec<f64> = own.of_chain(strengths).collect();
        normalise(&mut chain_curve);
        let own_part =
            |(share, row): (&f64, &Vec<f64>)| share * (1.0 - strengths[2] / (row.iter().sum::<f64>() + strengths[2]));
        let [chain, run] =
            [self.periods.chain(), target.pool].map(|pool| &self.past.pooled(&self.periods, pool).shares[0]);
        let sold: f64 = own.own.iter().flatten().sum();
        let is_stranger = |&store: &usize| {
            let has_sold = own.own[store].iter().any(|&units| units > 0.0);
            shares[store] > 0.0 && !has_sold && (run[store] == 0.0 || chain[store] * sold >= MISSED_UNITS)
        };
        Estimate {
            strangers: (0..shares.len()).filter(is_stranger).collect(),
            curves: (0..shares.len()).map(|store| own.of_store(store, strengths)).collect(),
            chain_curve,
            similar_styles: self.periods.pools[target.pool].styles.len().saturating_sub(target.styles.len()),
            own_part_of_curves: shares.iter().zip(&own.own).map(own_part).sum(),
            sold: own.own,
            shares,
        }
    }

    /// The negative binomial's; none if the sales scatter no more than Poisson's.
    pub fn shape(&self) -> Option<f64> {
        self.fit.shape
    }

    /// The styles whose held-out periods chose the weights.
    pub fn styles_tried(&self) -> usize {
        self.fit.styles
    }

    /// The weight of the estimates that use the style's own sales, of similar styles alone, of all styles, and of none.
    pub fn weights_by_basis(&self) -> [f64; 4] {
        let mut sums = [0.0; 4];
        for ((basis, ..), weight) in ESTIMATES.iter().zip(self.fit.weights) {
            sums[match basis {
                Basis::OwnStyle | Basis::Adjusted(_) => 0,
                Basis::SimilarStyles => 1,
                Basis::Chain => 2,
                Basis::Equal => 3,
            }] += weight;
        }
        sums
    }

    /// How much a sale in the first period counts, against one in the last.
    pub fn weight_of_oldest(&self) -> f64 {
        ESTIMATES.iter().zip(self.fit.weights).map(|(estimate, weight)| weight * self.past.recency[estimate.1][0]).sum()
    }

    pub fn is_closed(&self, store: usize) -> bool {
        !self.past.is_open(store)
    }

    pub fn opened_late(&self, store: usize) -> bool {
        matches!(self.past.trading[store], Trading::Since(1..))
    }
}

/// Scales the cells to add up to exactly `total`, in thousandths, by largest remainders. About three digits are kept,
/// so that many cells are equal and share one table of expected costs.
pub(crate) fn round_to_total(cells: &[f64], total: u64) -> Vec<u64> {
    let (sum, thousandths) = (cells.iter().sum::<f64>(), 1000 * total);
    let step = 10_u64.pow((thousandths / cells.len().max(1) as u64).max(100).ilog10().min(5) - 2);
    let exact: Vec<f64> =
        cells.iter().map(|cell| if sum > 0.0 { cell / sum * (thousandths / step) as f64 } else { 0.0 }).collect();
    let mut steps: Vec<u64> = exact.iter().map(|&own| own as u64).collect();
    let mut order: Vec<usize> = (0..cells.len()).filter(|&cell| exact[cell] > 0.0).collect();
    order.sort_by(|&a, &b| exact[b].fract().total_cmp(&exact[a].fract()));
    let missing = (thousandths / step).saturating_sub(steps.iter().sum());
    order.into_iter().take(missing as usize).for_each(|cell| steps[cell] += 1);
    steps.into_iter().map(|own| own * step).collect()
}
