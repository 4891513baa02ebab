//! Fits the forecast's parameters by hold-out validation: the later periods of the best-selling styles are forecast
//! from the earlier ones.

use super::curves::{Curves, Prior, Strengths};
use super::dispersion::{Observation, fit_shape};
use super::past::Past;
use super::periods::Periods;
use super::shares::{
    HeldOutStore, ShareEstimates, Weights, blend_shares, estimate_shares, fit_weights, starting_weights,
};
use super::target::Target;
use super::trading::is_interrupted;

/// Where the history is cut, as fractions of its length. A trial forecasts what follows a cut from what precedes it.
const CUTS: [f64; 2] = [0.5, 0.67];
const MOST_STYLES_PER_CUT: usize = 60;
/// A cut gets no further trials once they have this many pairs of a store and an item.
const MOST_CELLS_PER_CUT: usize = 150_000;
/// The strengths, in units of sales, that are tried for each prior of the size curves.
const CANDIDATE_STRENGTHS: [f64; 9] = [1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1e3, 1e4, 1e6];
const COORDINATE_SEARCH_ROUNDS: usize = 2;
/// The negative binomial's shape if nothing can be held out. Retail sales scatter more than Poisson counts do.
const ASSUMED_SHAPE: f64 = 3.0;

/// The fitted parameters of a forecast.
pub(super) struct Fit {
    /// The weights of the estimators of the stores' shares.
    pub weights: Weights,
    /// The strengths of the size curves' priors.
    pub strengths: Strengths,
    /// The negative binomial's shape, or none if the sales scatter no more than Poisson counts.
    pub shape: Option<f64>,
    /// The number of styles that had a trial. If it is 0, every parameter is assumed.
    pub styles_tried: usize,
}

/// The forecast of one style at one cut, with the sales that followed.
struct Trial<'a> {
    style: usize,
    share_estimates: Vec<ShareEstimates>,
    curves: Curves<'a>,
    /// The units that were sold after the cut, as `[store][column]`.
    held_out: Vec<Vec<f64>>,
    /// For each store, whether it went on trading. One that did not says nothing of how the others scatter.
    is_steady: Vec<bool>,
}

pub(super) fn fit(periods: &Periods) -> Fit {
    let mut cuts: Vec<usize> = CUTS.iter().map(|fraction| (fraction * periods.count as f64).round() as usize).collect();
    cuts.dedup();
    cuts.retain(|cut| (1..periods.count).contains(cut));
    let pasts: Vec<Past> = cuts.into_iter().map(|cut| Past::new(periods, cut)).collect();
    let trials: Vec<Trial<'_>> = pasts.iter().flat_map(|past| trials_at_cut(periods, past)).collect();
    if trials.is_empty() {
        let shape = Some(ASSUMED_SHAPE);
        return Fit { weights: starting_weights(), strengths: Strengths::STARTING, shape, styles_tried: 0 };
    }

    let held_out: Vec<HeldOutStore<'_>> = trials.iter().flat_map(Trial::stores_with_sales).collect();
    let weights = fit_weights(&held_out);
    let strengths = fit_strengths(&trials);
    let observations: Vec<Observation> =
        trials.iter().flat_map(|trial| trial.observations(&weights, strengths)).collect();
    let shape = if observations.is_empty() { Some(ASSUMED_SHAPE) } else { fit_shape(&observations) };

    let mut styles: Vec<usize> = trials.iter().map(|trial| trial.style).collect();
    styles.sort_unstable();
    styles.dedup();
    Fit { weights, strengths, shape, styles_tried: styles.len() }
}

/// A trial for each of the best sellers, at the stores that were open at the cut.
fn trials_at_cut<'a>(periods: &Periods, past: &'a Past) -> Vec<Trial<'a>> {
    let chain_units = periods.units(periods.chain_pool());
    let is_steady: Vec<bool> = (0..periods.stores).map(|store| !is_interrupted(chain_units, store, past.cut)).collect();
    let mut trials = Vec::new();
    let mut cells = 0;
    for style in best_sellers(periods, past).into_iter().take(MOST_STYLES_PER_CUT) {
        let target = Target::new(periods, vec![style], past.cut);
        trials.push(Trial {
            style,
            share_estimates: estimate_shares(periods, past, &target),
            curves: Curves::new(periods, past, &target),
            held_out: target.units_by_store(periods, |sale| sale.period >= past.cut && past.is_open(sale.store)),
            is_steady: is_steady.clone(),
        });
        cells += periods.stores * target.columns.len();
        if cells > MOST_CELLS_PER_CUT {
            break;
        }
    }
    trials
}

/// The styles that open stores sold on both sides of the cut, ranked by their units on the weaker side.
fn best_sellers(periods: &Periods, past: &Past) -> Vec<usize> {
    let mut weaker_side = Vec::new();
    for sales in &periods.sales_by_style {
        let mut before = 0.0_f64;
        let mut after = 0.0_f64;
        for sale in sales.iter().filter(|sale| past.is_open(sale.store)) {
            if sale.period < past.cut {
                before += sale.units;
            } else {
                after += sale.units;
            }
        }
        weaker_side.push(after.min(before));
    }
    let mut styles: Vec<usize> = (0..weaker_side.len()).filter(|&style| weaker_side[style] > 0.0).collect();
    styles.sort_by(|&a, &b| weaker_side[b].total_cmp(&weaker_side[a]));
    styles
}

/// Coordinate search: each prior in turn gets the strength under which the held-out sizes are likeliest.
fn fit_strengths(trials: &[Trial<'_>]) -> Strengths {
    let mut best = Strengths::STARTING;
    for _ in 0..COORDINATE_SEARCH_ROUNDS {
        for prior in Prior::ALL {
            let scores = CANDIDATE_STRENGTHS.map(|strength| {
                let strengths = best.with(prior, strength);
                // A slight pull toward the starting strength settles what the sales leave open.
                let pull = -0.1 * (strength / Strengths::STARTING.of(prior)).ln().abs();
                pull + trials.iter().map(|trial| trial.log_likelihood_of_sizes(strengths)).sum::<f64>()
            });
            if let Some(winner) = (0..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b])) {
                best = best.with(prior, CANDIDATE_STRENGTHS[winner]);
            }
        }
    }
    best
}

impl Trial<'_> {
    fn stores_with_sales(&self) -> impl Iterator<Item = HeldOutStore<'_>> {
        let stores = self.held_out.iter().zip(&self.share_estimates);
        stores
            .map(|(by_column, estimates)| HeldOutStore { units: by_column.iter().sum(), estimates })
            .filter(|store| store.units > 0.0)
    }

    /// The multinomial log-likelihood of the held-out units under the stores' size curves, but for a constant.
    fn log_likelihood_of_sizes(&self, strengths: Strengths) -> f64 {
        let has_sales = |&store: &usize| self.held_out[store].iter().any(|&units| units > 0.0);
        let at_store = |store: usize| -> f64 {
            let columns = self.held_out[store].iter().zip(self.curves.of_store(store, strengths));
            columns.filter(|&(&units, _)| units > 0.0).map(|(units, share)| units * share.ln()).sum()
        };
        (0..self.held_out.len()).filter(has_sales).map(at_store).sum()
    }

    /// The forecast and the held-out units of each item at each steady store.
    ///
    /// The forecast is told the held-out total, as a planner's forecast is told the total to sell.
    fn observations(&self, weights: &Weights, strengths: Strengths) -> Vec<Observation> {
        let shares = blend_shares(&self.share_estimates, weights);
        let stores: Vec<usize> =
            (0..shares.len()).filter(|&store| shares[store] > 0.0 && self.is_steady[store]).collect();
        let sold: f64 = stores.iter().flat_map(|&store| &self.held_out[store]).sum();
        let mut observations = Vec::new();
        if sold > 0.0 {
            let chain_total = sold / stores.iter().map(|&store| shares[store]).sum::<f64>();
            for store in stores {
                let curve = self.curves.of_store(store, strengths);
                for (size_share, &count) in curve.into_iter().zip(&self.held_out[store]) {
                    observations.push(Observation { mean: chain_total * shares[store] * size_share, count });
                }
            }
        }
        observations
    }
}
