//! A sequential test, by which a search refuses most poor moves after pricing only a few parts of the whole.

/// The changes in cost of some parts of a whole, drawn without replacement.
#[derive(Default)]
pub(crate) struct Sample {
    count: f64,
    pub sum: f64,
    sum_of_squares: f64,
}

impl Sample {
    pub fn add(&mut self, change: f64) {
        self.count += 1.0;
        self.sum += change;
        self.sum_of_squares += change * change;
    }

    pub fn mean(&self) -> f64 {
        self.sum / self.count.max(1.0)
    }

    /// Whether the sum over all `population` parts lies above `limit` by more than `standard_errors`.
    pub fn likely_exceeds(&self, limit: f64, population: f64, standard_errors: f64) -> bool {
        let Self { count, sum, sum_of_squares } = *self;
        let mean_excess = sum / count - limit / population;
        if count < 2.0 || mean_excess <= 0.0 {
            return false;
        }
        let variance = (sum_of_squares - sum * sum / count) / (count - 1.0);
        // A small sample needs more standard errors, since its variance is itself a guess.
        let errors = standard_errors + standard_errors / (count - 1.0);
        mean_excess * mean_excess > errors * errors * variance / count * (1.0 - count / population)
    }
}
