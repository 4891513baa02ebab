//! Each store's share of a style, as a weighted mean of simple estimators.
//!
//! The weights are those of a mixture model, fitted to held-out sales by expectation-maximisation.

use super::history::normalise;
use super::past::{FULL_MEMORY, LONG_MEMORY, Past, SHORT_MEMORY, SeenAndExpected};
use super::periods::Periods;
use super::target::Target;

/// Whose sales an estimator rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Basis {
    /// No one's: every open store gets the same share.
    Equal,
    /// The sales of all styles.
    Chain,
    /// The sales of the styles that come in the same sizes.
    SimilarStyles,
    /// The store's share of the similar styles, times how much better this style sold there. That ratio is shrunk
    /// toward 1 by a prior that is worth `prior_units`.
    Adjusted { prior_units: u8 },
    /// The sales of this style alone.
    ThisStyle,
}

/// One simple way to estimate the stores' shares.
#[derive(Clone, Copy)]
pub(super) struct Estimator {
    pub basis: Basis,
    /// How quickly old sales are forgotten, as an index into [`Past::recency`].
    pub memory: usize,
    starting_weight: f64,
}

const fn estimator(basis: Basis, memory: usize, starting_weight: f64) -> Estimator {
    Estimator { basis, memory, starting_weight }
}

pub(super) const ESTIMATORS: [Estimator; 15] = [
    estimator(Basis::Equal, FULL_MEMORY, 0.03),
    estimator(Basis::Chain, FULL_MEMORY, 0.03),
    estimator(Basis::Chain, LONG_MEMORY, 0.03),
    estimator(Basis::Chain, SHORT_MEMORY, 0.03),
    estimator(Basis::SimilarStyles, FULL_MEMORY, 0.03),
    estimator(Basis::SimilarStyles, LONG_MEMORY, 0.05),
    estimator(Basis::SimilarStyles, SHORT_MEMORY, 0.05),
    estimator(Basis::Adjusted { prior_units: 1 }, LONG_MEMORY, 0.05),
    estimator(Basis::Adjusted { prior_units: 4 }, LONG_MEMORY, 0.2),
    estimator(Basis::Adjusted { prior_units: 16 }, LONG_MEMORY, 0.2),
    estimator(Basis::Adjusted { prior_units: 1 }, SHORT_MEMORY, 0.05),
    estimator(Basis::Adjusted { prior_units: 4 }, SHORT_MEMORY, 0.05),
    estimator(Basis::Adjusted { prior_units: 16 }, SHORT_MEMORY, 0.05),
    estimator(Basis::ThisStyle, FULL_MEMORY, 0.1),
    estimator(Basis::ThisStyle, LONG_MEMORY, 0.05),
];

/// The weight of each of the [`ESTIMATORS`].
pub(super) type Weights = [f64; ESTIMATORS.len()];

/// One store's share according to each of the [`ESTIMATORS`].
pub(super) type ShareEstimates = [f64; ESTIMATORS.len()];

/// What one store sold in the held-out periods, and what was estimated for it from the earlier ones.
pub(super) struct HeldOutStore<'a> {
    pub units: f64,
    pub estimates: &'a ShareEstimates,
}

/// The starting weights count as this many held-out units, so that a few sales cannot overturn them.
const PRIOR_UNITS: f64 = 30.0;
const EM_ITERATIONS: usize = 150;

pub(super) fn starting_weights() -> Weights {
    ESTIMATORS.map(|estimator| estimator.starting_weight)
}

/// For each store, every estimator's view of its share of the target.
pub(super) fn estimate_shares(periods: &Periods, past: &Past, target: &Target) -> Vec<ShareEstimates> {
    let chain = past.pooled(periods, periods.chain_pool());
    let similar = past.pooled(periods, target.pool);
    let mut units = vec![vec![0.0; periods.stores]; past.cut];
    for sale in periods.sales(&target.styles).filter(|sale| sale.period < past.cut) {
        units[sale.period][sale.store] += sale.units;
    }
    let units_by_period: Vec<f64> = units.iter().map(|by_store| by_store.iter().sum()).collect();
    let against_similar = compare_with_pool(periods, past, target.pool, &units, &units_by_period);

    let by_estimator = ESTIMATORS.map(|Estimator { basis, memory, .. }| {
        let mut shares = match basis {
            Basis::Equal => (0..periods.stores).map(|store| f64::from(past.is_open(store))).collect(),
            Basis::Chain => chain.shares[memory].clone(),
            Basis::SimilarStyles => similar.shares[memory].clone(),
            Basis::Adjusted { prior_units } => {
                let ratios = against_similar.iter().map(|store| store.shrunk_ratio(prior_units.into()));
                ratios.zip(&similar.shares[memory]).map(|(ratio, share)| ratio * share).collect()
            }
            Basis::ThisStyle => past.store_shares(memory, &units, &units_by_period),
        };
        normalise(&mut shares);
        shares
    });
    (0..periods.stores).map(|store| by_estimator.each_ref().map(|shares| shares[store])).collect()
}

/// Each store's sales in `units[period][store]`, against what it would have sold at its share of the pool's sales.
fn compare_with_pool(
    periods: &Periods,
    past: &Past,
    pool: usize,
    units: &[Vec<f64>],
    units_by_period: &[f64],
) -> Vec<SeenAndExpected> {
    let pool_units = periods.units(pool);
    let pool_units_by_period = &past.pooled(periods, pool).units_by_period;
    let mut by_store = vec![SeenAndExpected::default(); periods.stores];
    for period in (0..past.cut).filter(|&period| units_by_period[period] > 0.0) {
        let weight = past.recency[LONG_MEMORY][period];
        let part_of_pool = units_by_period[period] / pool_units_by_period[period];
        for (store, sales) in by_store.iter_mut().enumerate() {
            sales.seen += weight * units[period][store];
            sales.expected += weight * part_of_pool * pool_units[period][store];
        }
    }
    by_store
}

fn weighted_mean(estimates: &ShareEstimates, weights: &Weights) -> f64 {
    estimates.iter().zip(weights).map(|(share, weight)| share * weight).sum()
}

/// Each store's share: the weighted mean of its estimates. The shares add up to 1.
pub(super) fn blend_shares(by_store: &[ShareEstimates], weights: &Weights) -> Vec<f64> {
    let mut shares: Vec<f64> = by_store.iter().map(|estimates| weighted_mean(estimates, weights)).collect();
    normalise(&mut shares);
    shares
}

/// The weights under which the held-out units are likeliest, by expectation-maximisation.
pub(super) fn fit_weights(held_out: &[HeldOutStore<'_>]) -> Weights {
    let mut weights = starting_weights();
    for _ in 0..EM_ITERATIONS {
        // Each unit is credited to the estimators in proportion to what they add to its store's share.
        let mut credit = starting_weights().map(|weight| PRIOR_UNITS * weight);
        for store in held_out {
            let scale = store.units / weighted_mean(store.estimates, &weights);
            for estimator in 0..ESTIMATORS.len() {
                credit[estimator] += scale * weights[estimator] * store.estimates[estimator];
            }
        }
        normalise(&mut credit);
        weights = credit;
    }
    weights
}
