//! How widely sales scatter about their forecast.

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
