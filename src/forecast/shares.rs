//! Each store's share of a style: a weighted mean of simple estimates.

use super::history::normalise;
use super::past::Past;
use super::periods::Periods;
use super::target::Target;

/// Whose sales an estimate rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    /// No one's: every open store gets the same.
    Equal,
    Chain,
    SimilarStyles,
    /// The similar styles' share, times how much better this style did at the store. That ratio is the mean of a gamma
    /// posterior, whose prior is worth this many units.
    Adjusted(u8),
    OwnStyle,
}

/// Each estimate's basis, its place among the [halvings](super::past::HALVINGS), and its weight before any fitting.
pub(super) const ESTIMATES: [(Basis, usize, f64); 15] = [
    (Basis::Equal, 0, 0.03),
    (Basis::Chain, 0, 0.03),
    (Basis::Chain, 1, 0.03),
    (Basis::Chain, 2, 0.03),
    (Basis::SimilarStyles, 0, 0.03),
    (Basis::SimilarStyles, 1, 0.05),
    (Basis::SimilarStyles, 2, 0.05),
    (Basis::Adjusted(1), 1, 0.05),
    (Basis::Adjusted(4), 1, 0.2),
    (Basis::Adjusted(16), 1, 0.2),
    (Basis::Adjusted(1), 2, 0.05),
    (Basis::Adjusted(4), 2, 0.05),
    (Basis::Adjusted(16), 2, 0.05),
    (Basis::OwnStyle, 0, 0.1),
    (Basis::OwnStyle, 1, 0.05),
];
pub(super) type Weights = [f64; ESTIMATES.len()];

/// The starting weights count as this many held-out units, so that a few cannot overturn them.
const PRIOR_UNITS: f64 = 30.0;
const ITERATIONS: usize = 150;

pub(super) fn starting_weights() -> Weights {
    ESTIMATES.map(|estimate| estimate.2)
}

/// Every estimate of each store's share.
pub(super) fn estimates(periods: &Periods, past: &Past, target: &Target) -> Vec<Weights> {
    let (chain, run) = (past.pooled(periods, periods.chain()), past.pooled(periods, target.pool));
    let (mut own, run_units) = (vec![vec![0.0; periods.stores]; past.cut], periods.units(target.pool));
    periods
        .sales(&target.styles)
        .filter(|sale| sale.period < past.cut)
        .for_each(|sale| own[sale.period][sale.store] += sale.units);
    let totals: Vec<f64> = own.iter().map(|row| row.iter().sum()).collect();
    let mut seen_and_expected = vec![[0.0; 2]; periods.stores];
    for period in (0..past.cut).filter(|&period| totals[period] > 0.0) {
        let (weight, part) = (past.recency[1][period], totals[period] / run.totals[period]);
        for (store, [seen, expected]) in seen_and_expected.iter_mut().enumerate() {
            *seen += weight * own[period][store];
            *expected += weight * part * run_units[period][store];
        }
    }
    let columns = ESTIMATES.map(|(basis, memory, _)| {
        let mut shares = match basis {
            Basis::Equal => (0..periods.stores).map(|store| f64::from(past.is_open(store))).collect(),
            Basis::Chain => chain.shares[memory].clone(),
            Basis::SimilarStyles => run.shares[memory].clone(),
            Basis::Adjusted(prior) => {
                let ratios = seen_and_expected
                    .iter()
                    .map(|[seen, expected]| (seen + f64::from(prior)) / (expected + f64::from(prior)));
                ratios.zip(&run.shares[memory]).map(|(ratio, share)| ratio * share).collect()
            }
            Basis::OwnStyle => past.shares(&past.recency[memory], |period, store| own[period][store], &totals),
        };
        normalise(&mut shares);
        shares
    });
    (0..periods.stores).map(|store| columns.each_ref().map(|shares| shares[store])).collect()
}

fn mean(estimates: &Weights, weights: &Weights) -> f64 {
    estimates.iter().zip(weights).map(|(share, weight)| share * weight).sum()
}

pub(super) fn shares(estimates: &[Weights], weights: &Weights) -> Vec<f64> {
    let mut shares: Vec<f64> = estimates.iter().map(|own| mean(own, weights)).collect();
    normalise(&mut shares);
    shares
}

/// The weights under which the held-out units are likeliest, by expectation-maximisation. Each comes with its store's
/// estimates.
pub(super) fn fit_weights(held_out: &[(f64, &Weights)]) -> Weights {
    let step = |weights: Weights, _| {
        let mut next = starting_weights().map(|weight| PRIOR_UNITS * weight);
        for &(units, estimates) in held_out {
            let scale = units / mean(estimates, &weights);
            (0..next.len()).for_each(|place| next[place] += scale * weights[place] * estimates[place]);
        }
        normalise(&mut next);
        next
    };
    (0..ITERATIONS).fold(starting_weights(), step)
}
