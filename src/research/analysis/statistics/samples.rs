//! Means, their confidence intervals, and measures of spread.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// None if there are no values.
pub(crate) fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

/// The sample's standard deviation. None if there are fewer than two values.
pub(crate) fn standard_deviation(values: &[f64]) -> Option<f64> {
    let centre = mean(values.iter().copied())?;
    let squares: f64 = values.iter().map(|value| (value - centre).powi(2)).sum();
    (values.len() > 1).then(|| (squares / (values.len() - 1) as f64).sqrt())
}

/// The ends of Student's 95% confidence interval for the mean. None if there are fewer than two values.
pub(crate) fn interval(values: &[f64]) -> Option<[f64; 2]> {
    let count = values.len() as f64;
    let centre = mean(values.iter().copied())?;
    let standard_error = standard_deviation(values)? / count.sqrt();
    let reach = StudentsT::new(0.0, 1.0, count - 1.0).ok()?.inverse_cdf(0.975) * standard_error;
    Some([centre - reach, centre + reach])
}

/// The least, the quartiles and the greatest, interpolated as R and NumPy do by default.
pub(crate) fn five_numbers(values: impl Iterator<Item = f64>) -> Option<[f64; 5]> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    let last = values.len().checked_sub(1)? as f64;
    Some([0.0, 0.25, 0.5, 0.75, 1.0].map(|share| {
        let position = share * last;
        let below = values[position.floor() as usize];
        let above = values[position.ceil() as usize];
        below + position.fract() * (above - below)
    }))
}
