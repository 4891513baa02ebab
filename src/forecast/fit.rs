//! Chooses the weights by forecasting the later periods of the best-selling styles from the earlier ones.

use super::curves::{Curves, STARTING_STRENGTHS, Strengths};
use super::dispersion::fit_shape;
use super::past::Past;
use super::periods::Periods;
use super::shares::{Weights, estimates, fit_weights, shares, starting_weights};
use super::target::Target;
use super::trading::is_interrupted;

/// The parts of the history that the trials forecast from.
const CUTS: [f64; 2] = [0.5, 0.67];
/// For each cut.
const MOST_STYLES: usize = 60;
const MOST_CELLS: usize = 150_000;
const STRENGTHS: [f64; 9] = [1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1e3, 1e4, 1e6];
/// Without held-out periods. Retail counts scatter more than Poisson's.
const ASSUMED_SHAPE: f64 = 3.0;

pub(super) struct Fit {
    pub weights: Weights,
    pub strengths: Strengths,
    pub shape: Option<f64>,
    /// The styles that were forecast to choose these. With none, all are assumed.
    pub styles: usize,
}

/// One style at one cut.
struct Trial<'a> {
    style: usize,
    estimates: Vec<Weights>,
    curves: Curves<'a>,
    /// Store by column.
    held_out: Vec<Vec<f64>>,
    /// For each store, whether it went on trading. One that did not says nothing of how the others scatter.
    is_steady: Vec<bool>,
}

pub(super) fn fit(periods: &Periods) -> Fit {
    let mut cuts: Vec<usize> = CUTS.iter().map(|part| (part * periods.count as f64).round() as usize).collect();
    cuts.dedup();
    let pasts: Vec<Past> =
        cuts.into_iter().filter(|cut| (1..periods.count).contains(cut)).map(|cut| Past::new(periods, cut)).collect();
    let trials: Vec<Trial<'_>> = pasts.iter().flat_map(|past| trials(periods, past)).collect();
    if trials.is_empty() {
        return Fit {
            weights: starting_weights(),
            strengths: STARTING_STRENGTHS,
            shape: Some(ASSUMED_SHAPE),
            styles: 0,
        };
    }
    let by_store =
        trials.iter().flat_map(|trial| trial.held_out.iter().map(|row| row.iter().sum::<f64>()).zip(&trial.estimates));
    let weights = fit_weights(&by_store.filter(|own| own.0 > 0.0).collect::<Vec<_>>());
    let strengths = fit_strengths(&trials);
    let cells: Vec<(f64, f64)> = trials.iter().flat_map(|trial| trial.means_and_counts(&weights, strengths)).collect();
    let mut styles: Vec<usize> = trials.iter().map(|trial| trial.style).collect();
    styles.sort_unstable();
    styles.dedup();
    Fit {
        weights,
        strengths,
        shape: if cells.is_empty() { Some(ASSUMED_SHAPE) } else { fit_shape(&cells) },
        styles: styles.len(),
    }
}

/// The styles that sold most on both sides of the cut, at the stores that were open then.
fn trials<'a>(periods: &Periods, past: &'a Past) -> Vec<Trial<'a>> {
    let lesser_side = |style: usize| {
        let mut sides = [0.0_f64; 2];
        let at_open_stores = periods.by_style[style].iter().filter(|sale| past.is_open(sale.store));
        at_open_stores.for_each(|sale| sides[usize::from(sale.period < past.cut)] += sale.units);
        (sides[0].min(sides[1]), style)
    };
    let mut ranked: Vec<(f64, usize)> =
        (0..periods.by_style.len()).map(lesser_side).filter(|own| own.0 > 0.0).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut trials, mut cells, units) = (Vec::new(), 0, periods.units(periods.chain()));
    let is_steady: Vec<bool> = (0..periods.stores).map(|store| !is_interrupted(units, store, past.cut)).collect();
    for (_, style) in ranked.into_iter().take(MOST_STYLES) {
        let target = Target::new(periods, vec![style], past.cut);
        let held_out = target.cells(periods, |sale| sale.period >= past.cut && past.is_open(sale.store));
        trials.push(Trial {
            style,
            estimates: estimates(periods, past, &target),
            curves: Curves::new(periods, past, &target),
            held_out,
            is_steady: is_steady.clone(),
        });
        cells += periods.stores * target.columns.len();
        if cells > MOST_CELLS {
            break;
        }
    }
    trials
}

/// Each strength in turn takes the value under which the held-out sizes are likeliest.
fn fit_strengths(trials: &[Trial<'_>]) -> Strengths {
    let mut best = STARTING_STRENGTHS;
    for place in (0..best.len()).cycle().take(2 * best.len()) {
        let tried = STRENGTHS.map(|strength| {
            let mut strengths = best;
            strengths[place] = strength;
            // A slight pull toward the start settles what the sales leave open.
            let prior = -0.1 * (strength / STARTING_STRENGTHS[place]).ln().abs();
            (prior + trials.iter().map(|trial| trial.likelihood_of_sizes(strengths)).sum::<f64>(), strengths)
        });
        best = tried.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map_or(best, |own| own.1);
    }
    best
}

impl Trial<'_> {
    fn likelihood_of_sizes(&self, strengths: Strengths) -> f64 {
        let of_store = |(store, row): (usize, &Vec<f64>)| -> f64 {
            let sold = row.iter().zip(self.curves.of_store(store, strengths)).filter(|own| *own.0 > 0.0);
            sold.map(|(units, share)| units * share.ln()).sum()
        };
        self.held_out.iter().enumerate().filter(|own| own.1.iter().any(|&units| units > 0.0)).map(of_store).sum()
    }

    /// The forecast is told the held-out total, as a planner's is told the total to sell.
    fn means_and_counts(&self, weights: &Weights, strengths: Strengths) -> Vec<(f64, f64)> {
        let shares = shares(&self.estimates, weights).into_iter().enumerate();
        let shares: Vec<(usize, f64)> = shares.filter(|&(store, share)| share > 0.0 && self.is_steady[store]).collect();
        let sold: f64 = shares.iter().flat_map(|own| &self.held_out[own.0]).sum();
        let (total, mut cells) = (sold / shares.iter().map(|own| own.1).sum::<f64>(), Vec::new());
        for (store, share) in shares.into_iter().filter(|_| sold > 0.0) {
            let means = self.curves.of_store(store, strengths).into_iter().map(|part| total * share * part);
            cells.extend(means.zip(self.held_out[store].iter().copied()));
        }
        cells
    }
}
