//! How widely sales scatter about their forecast.

use std::ops::RangeInclusive;

use statrs::distribution::{DiscreteCDF, NegativeBinomial, Poisson};
use statrs::function::gamma::ln_gamma;

/// Beyond these the negative binomial is nearly all zeros, or nearly Poisson's.
const SHAPES: [f64; 2] = [0.1, 200.0];
const STEPS: usize = 20;

/// The negative binomial's shape under which these pairs of a mean and a count are likeliest; none for Poisson's.
///
/// Each counts by its mean, since that is where the units, and so the cost, are.
pub(super) fn fit_shape(cells: &[(f64, f64)]) -> Option<f64> {
    let [sum, squares] = [1, 2].map(|power| cells.iter().map(|cell| cell.0.powi(power)).sum::<f64>());
    let usual = squares / sum;
    let likelihood = |log_shape: f64| {
        let shape = log_shape.exp();
        let of_shape = ln_gamma(shape);
        let ways = |count: f64| if count > 0.0 { ln_gamma(count + shape) - of_shape - count * log_shape } else { 0.0 };
        cells
            .iter()
            .map(|&(mean, count)| mean / usual * (ways(count) - (count + shape) * (mean / shape).ln_1p()))
            .sum::<f64>()
    };
    let [mut low, mut high] = SHAPES.map(f64::ln);
    for _ in 0..STEPS {
        let middle = (low + high) / 2.0;
        if likelihood(middle + 1e-3) > likelihood(middle) { low = middle } else { high = middle }
    }
    // The further parameter must earn its place, as in Akaike's criterion.
    let poisson = -sum;
    (likelihood(low) > poisson + 1.0).then(|| low.exp())
}

/// The middle interval that holds at least this `part` of the draws around a mean, with the chance that it does.
pub(crate) fn interval(mean: f64, shape: Option<f64>, part: f64) -> (RangeInclusive<f64>, f64) {
    let of = |draws: &dyn Fn(u64) -> f64| {
        let quantile = |level: f64| {
            let (mut low, mut high) = (0, 20 + (200.0 * mean) as u64);
            while low < high {
                let middle = low.midpoint(high);
                if draws(middle) < level { low = middle + 1 } else { high = middle }
            }
            low
        };
        let [low, high] = [(1.0 - part) / 2.0, (1.0 + part) / 2.0].map(quantile);
        (low as f64..=high as f64, draws(high) - low.checked_sub(1).map_or(0.0, draws))
    };
    match (shape.map(|shape| NegativeBinomial::new(shape, shape / (shape + mean))), Poisson::new(mean)) {
        (Some(Ok(draws)), Ok(_)) => of(&|units| draws.cdf(units)),
        (_, Ok(draws)) => of(&|units| draws.cdf(units)),
        _ => (0.0..=0.0, 1.0),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_interval_has_the_chance_of_its_own_counts() {
        // Shape 1 is the geometric distribution, which is above n with the chance (m / (m + 1))^(n + 1).
        let (counts, chance) = super::interval(2.0, Some(1.0), 0.8);
        assert!(counts == (0.0..=5.0) && (chance - 1.0 + (2.0_f64 / 3.0).powi(6)).abs() < 1e-9, "{counts:?} {chance}");
        assert_eq!(super::interval(100.0, None, 0.8).0, 87.0..=113.0);
    }
}
