//! A forecast that is fitted to a whole history, from which any style's demand follows.

use super::curves::{Curves, Prior};
use super::fit::{Fit, fit};
use super::history::{History, normalise};
use super::past::{FULL_MEMORY, Past};
use super::periods::Periods;
use super::shares::{Basis, ESTIMATORS, blend_shares, estimate_shares};
use super::target::Target;
use super::trading::Trading;

/// A store that sold none of a style is taken not to carry it if a store as large would have sold this many units.
const MISSED_UNITS: f64 = 8.0;

pub(crate) struct Model {
    periods: Periods,
    past: Past,
    fit: Fit,
}

/// The forecast of one target, in shares of its total. A column is one of the target's items.
pub(crate) struct Estimate {
    /// Each store's share of the total. A closed store has none.
    pub shares: Vec<f64>,
    /// The stores' size curves, as `[store][column]`.
    pub curves: Vec<Vec<f64>>,
    /// The units that were sold, as `[store][column]`.
    pub sold: Vec<Vec<f64>>,
    /// Each column's share over the whole chain.
    pub chain_curve: Vec<f64>,
    /// The open stores that seem not to carry the target. They sold none of it, and either they sold no similar style
    /// or they are too large for that to be chance.
    pub stores_not_carrying: Vec<usize>,
    /// The number of other styles that the forecast drew on as similar.
    pub similar_styles: usize,
    /// How much of the stores' curves, from 0 to 1, comes from each store's own sales of the target.
    pub own_part_of_curves: f64,
}

/// The weights of the estimators of a store's share, added up by the sales that they use. Together they are 1.
#[derive(Default)]
pub(crate) struct BasisWeights {
    pub this_style: f64,
    pub similar_styles: f64,
    pub all_styles: f64,
    /// The weight of the estimator that uses no sales.
    pub equal_shares: f64,
}

impl Model {
    /// Fits a model to a history, which must have no returns.
    pub fn fit(history: &History) -> Self {
        let periods = Periods::new(history);
        Self { past: Past::new(&periods, periods.count), fit: fit(&periods), periods }
    }

    /// The target that forecasts these styles as one. None unless each of them has sales.
    pub fn target(&self, styles: Vec<usize>) -> Option<Target> {
        if styles.is_empty() || styles.iter().any(|&style| self.periods.sales_by_style[style].is_empty()) {
            return None;
        }
        Some(Target::new(&self.periods, styles, self.periods.count))
    }

    pub fn estimate(&self, target: &Target) -> Estimate {
        let strengths = self.fit.strengths;
        let shares = blend_shares(&estimate_shares(&self.periods, &self.past, target), &self.fit.weights);
        let curves = Curves::new(&self.periods, &self.past, target);
        let mut chain_curve: Vec<f64> = curves.of_chain(strengths).collect();
        normalise(&mut chain_curve);
        Estimate {
            stores_not_carrying: self.stores_not_carrying(target, &shares, &curves.sold),
            curves: (0..shares.len()).map(|store| curves.of_store(store, strengths)).collect(),
            chain_curve,
            similar_styles: self.periods.pools[target.pool].styles.len().saturating_sub(target.styles.len()),
            own_part_of_curves: self.weight_of_store_sales(&shares, &curves.sold),
            sold: curves.sold,
            shares,
        }
    }

    fn stores_not_carrying(&self, target: &Target, shares: &[f64], sold: &[Vec<f64>]) -> Vec<usize> {
        let shares_of_chain = &self.past.pooled(&self.periods, self.periods.chain_pool()).shares[FULL_MEMORY];
        let shares_of_similar = &self.past.pooled(&self.periods, target.pool).shares[FULL_MEMORY];
        let total_sold: f64 = sold.iter().flatten().sum();
        let lacks_target = |&store: &usize| {
            let has_sold = sold[store].iter().any(|&units| units > 0.0);
            let is_beyond_chance = shares_of_chain[store] * total_sold >= MISSED_UNITS;
            shares[store] > 0.0 && !has_sold && (shares_of_similar[store] == 0.0 || is_beyond_chance)
        };
        (0..shares.len()).filter(lacks_target).collect()
    }

    /// The weight that a store's sales have in its size curve against the prior, averaged by the stores' `shares`.
    fn weight_of_store_sales(&self, shares: &[f64], sold: &[Vec<f64>]) -> f64 {
        let prior_units = self.fit.strengths.of(Prior::TiltedCurve);
        let weight = |by_column: &[f64]| 1.0 - prior_units / (by_column.iter().sum::<f64>() + prior_units);
        shares.iter().zip(sold).map(|(share, by_column)| share * weight(by_column)).sum()
    }

    /// The shape of the negative binomial that demand follows. None if the sales scatter no more than Poisson counts.
    pub fn shape(&self) -> Option<f64> {
        self.fit.shape
    }

    /// The number of styles whose held-out periods chose the weights.
    pub fn styles_tried(&self) -> usize {
        self.fit.styles_tried
    }

    pub fn weights_by_basis(&self) -> BasisWeights {
        let mut sums = BasisWeights::default();
        for (estimator, weight) in ESTIMATORS.iter().zip(self.fit.weights) {
            match estimator.basis {
                Basis::ThisStyle | Basis::Adjusted { .. } => sums.this_style += weight,
                Basis::SimilarStyles => sums.similar_styles += weight,
                Basis::Chain => sums.all_styles += weight,
                Basis::Equal => sums.equal_shares += weight,
            }
        }
        sums
    }

    /// How much a sale in the first period counts, against one in the last.
    pub fn weight_of_oldest(&self) -> f64 {
        let weighted = ESTIMATORS.iter().zip(self.fit.weights);
        weighted.map(|(estimator, weight)| weight * self.past.recency[estimator.memory][0]).sum()
    }

    pub fn is_closed(&self, store: usize) -> bool {
        !self.past.is_open(store)
    }

    /// Whether the store opened after the history began.
    pub fn opened_late(&self, store: usize) -> bool {
        matches!(self.past.trading[store], Trading::Since(1..))
    }
}
