//! How widely sales scatter about their forecast: a negative binomial, fitted by maximum likelihood.

use std::ops::RangeInclusive;

use statrs::distribution::{DiscreteCDF, NegativeBinomial, Poisson};
use statrs::function::gamma::ln_gamma;

/// With a smaller shape, the negative binomial is nearly all zeros.
const LEAST_SHAPE: f64 = 0.1;
/// With a larger shape, the negative binomial is nearly a Poisson distribution.
const GREATEST_SHAPE: f64 = 200.0;
const BISECTION_STEPS: usize = 20;

/// The forecast of one item at one store, and the units that were then sold.
pub(super) struct Observation {
    pub mean: f64,
    pub count: f64,
}

/// The negative binomial's shape under which the observations are likeliest. None if a Poisson fits about as well.
///
/// Each observation is weighted by its mean, since that is where the units, and so the cost, are.
pub(super) fn fit_shape(observations: &[Observation]) -> Option<f64> {
    let sum_of_means: f64 = observations.iter().map(|observation| observation.mean).sum();
    let sum_of_squares: f64 = observations.iter().map(|observation| observation.mean.powi(2)).sum();
    let typical_mean = sum_of_squares / sum_of_means;
    let likelihood = |log_shape: f64| weighted_log_likelihood(observations, typical_mean, log_shape);

    // Bisection on the sign of the likelihood's slope, over the logarithm of the shape.
    let mut low = LEAST_SHAPE.ln();
    let mut high = GREATEST_SHAPE.ln();
    for _ in 0..BISECTION_STEPS {
        let middle = (low + high) / 2.0;
        if likelihood(middle + 1e-3) > likelihood(middle) { low = middle } else { high = middle }
    }
    // By Akaike's criterion, the extra parameter must add 1 to the log-likelihood.
    let poisson_likelihood = -sum_of_means;
    (likelihood(low) > poisson_likelihood + 1.0).then(|| low.exp())
}

/// The negative binomial's log-likelihood, without the terms that do not depend on the shape. An observation whose
/// mean is `typical_mean` has a weight of 1.
fn weighted_log_likelihood(observations: &[Observation], typical_mean: f64, log_shape: f64) -> f64 {
    let shape = log_shape.exp();
    let ln_gamma_of_shape = ln_gamma(shape);
    let term = |&Observation { mean, count }: &Observation| {
        let log_coefficient =
            if count > 0.0 { ln_gamma(count + shape) - ln_gamma_of_shape - count * log_shape } else { 0.0 };
        mean / typical_mean * (log_coefficient - (count + shape) * (mean / shape).ln_1p())
    };
    observations.iter().map(term).sum()
}

/// A range that demand is likely to fall in.
pub(crate) struct PredictionInterval {
    /// The units of demand. Both ends are whole numbers.
    pub counts: RangeInclusive<f64>,
    /// The probability that demand is within `counts`.
    pub chance: f64,
}

/// The central prediction interval that holds demand with a probability of at least `coverage`.
///
/// Demand is negative binomial with this `shape`, or Poisson without one.
pub(crate) fn interval(mean: f64, shape: Option<f64>, coverage: f64) -> PredictionInterval {
    let Ok(poisson) = Poisson::new(mean) else { return PredictionInterval { counts: 0.0..=0.0, chance: 1.0 } };
    let negative_binomial = shape.and_then(|shape| NegativeBinomial::new(shape, shape / (shape + mean)).ok());
    let cdf = |units: u64| match &negative_binomial {
        Some(negative_binomial) => negative_binomial.cdf(units),
        None => poisson.cdf(units),
    };
    let most_units = 20 + (200.0 * mean) as u64;
    let low = quantile(cdf, (1.0 - coverage) / 2.0, most_units);
    let high = quantile(cdf, (1.0 + coverage) / 2.0, most_units);
    let chance_below = if low == 0 { 0.0 } else { cdf(low - 1) };
    PredictionInterval { counts: low as f64..=high as f64, chance: cdf(high) - chance_below }
}

/// The least count, up to `most`, at which the distribution function `cdf` reaches `level`.
fn quantile(cdf: impl Fn(u64) -> f64, level: f64, most: u64) -> u64 {
    let mut low = 0_u64;
    let mut high = most;
    while low < high {
        let middle = low.midpoint(high);
        if cdf(middle) < level { low = middle + 1 } else { high = middle }
    }
    low
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_interval_has_the_chance_of_its_own_counts() {
        // Shape 1 is the geometric distribution, which is above n with the chance (m / (m + 1))^(n + 1).
        let super::PredictionInterval { counts, chance } = super::interval(2.0, Some(1.0), 0.8);
        assert!(counts == (0.0..=5.0) && (chance - 1.0 + (2.0_f64 / 3.0).powi(6)).abs() < 1e-9, "{counts:?} {chance}");
        let poisson_counts = super::interval(100.0, None, 0.8).counts;
        assert_eq!(poisson_counts, 87.0..=113.0);
    }
}
