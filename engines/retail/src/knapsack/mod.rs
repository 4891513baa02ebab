//! A multiple-choice knapsack with a few resources: can each class take one of its options, within a limit on each?
//!
//! Weights on the resources merge the limits into one. If even each class's lightest option breaks that one, nothing
//! fits. Column generation on a [`Mixture`] looks for such weights. That solves the linear relaxation, which is close
//! when the classes are many more than the resources.

mod mixture;
#[cfg(test)]
mod tests;
mod usage;

use prepack_race::Halt;

use crate::meter::{Meter, Tally};
use mixture::Mixture;
use usage::{Classes, weigh};
pub(crate) use usage::{RESOURCES, Usage};

/// Limits are loosened by this part of themselves. No usage is negative, so rounding errors stay far below it.
const SAFETY: f64 = 1e-9;

/// The most rounds of column generation.
const MOST_ROUNDS: usize = 40;

/// The options that are weighed in one unit of work.
const OPTIONS_PER_WORK: u64 = 800;

/// A round's linear programme takes as long as weighing this many options.
const OPTIONS_PER_ROUND: u64 = 150;

pub(crate) struct Knapsack {
    classes: Classes,
    /// The best weights so far, each for a resource's whole limit. They add up to 1, and start off the next question.
    weights: Usage,
    tally: Tally,
}

impl Knapsack {
    pub fn new() -> Self {
        Self {
            classes: Classes::default(),
            weights: [1.0 / RESOURCES as f64; RESOURCES],
            tally: Tally::per_work(OPTIONS_PER_WORK),
        }
    }

    /// Removes all classes.
    pub fn clear(&mut self) {
        self.classes.clear();
    }

    /// Adds an option to the next class.
    #[inline]
    pub fn add_option(&mut self, usage: Usage) {
        self.classes.add_option(usage);
    }

    /// Makes a class of the options that were added since the last one.
    pub fn close_class(&mut self) {
        self.classes.close_class();
    }

    /// False only if no choice of options keeps within the `limits`.
    pub fn may_fit(&mut self, limits: &Usage, meter: &mut dyn Meter) -> Result<bool, Halt> {
        if self.classes.iter().any(<[Usage]>::is_empty) {
            return Ok(false);
        }
        // No limit may be 0, since usage is counted as a part of it.
        let limits = limits.map(|limit| (limit + SAFETY) * (1.0 + SAFETY));
        let mut mixture = Mixture::new();
        // A choice's load is its greatest usage as a part of the limit. No choice has a load below this bound.
        let mut load_bound = f64::NEG_INFINITY;
        let mut trial_weights = self.weights;
        for _ in 0..MOST_ROUNDS {
            self.tally.add(OPTIONS_PER_ROUND + self.classes.option_count() as u64, meter)?;
            let lightest = self.classes.lightest_choice(&per_limit(&trial_weights, &limits));
            let loads = per_limit(&lightest, &limits);
            if loads.iter().all(|&load| load <= 1.0) {
                return Ok(true);
            }
            let weighted_load = weigh(&loads, &trial_weights);
            if weighted_load > load_bound {
                load_bound = weighted_load;
                self.weights = trial_weights;
            }
            if load_bound > 1.0 {
                return Ok(false);
            }
            mixture.add(loads);
            if mixture.load() <= 1.0 {
                return Ok(true);
            }
            // The duals swing widely from round to round, so the next trial goes only half of the way to them.
            let duals = mixture.duals();
            trial_weights = std::array::from_fn(|resource| self.weights[resource].midpoint(duals[resource]));
        }
        Ok(true)
    }
}

/// Each resource's amount, divided by its limit.
fn per_limit(amounts: &Usage, limits: &Usage) -> Usage {
    std::array::from_fn(|resource| amounts[resource] / limits[resource])
}
