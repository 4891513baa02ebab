//! The numbers that steer Replace.

use std::ops::RangeInclusive;

use crate::engines::search::parameters::parameters;

parameters! {
    pub struct ReplaceParameters {
        /// Past this much work, two runs do better than one twice as long.
        longest_run: u64 = 300_000,
        /// The chance that a later run starts from the best known packs.
        warm_start_rate: f64 = 0.85,
        /// The number of stores in the sample.
        sampled_stores: RangeInclusive<usize> = 24..=64,
        /// Allocating the result to all stores may take this many times the run's work.
        allocation_factor: u64 = 4,
        /// A store's list of shipments stops growing at this length.
        longest_list: usize = 8_000,
        /// Shipments with more units of overstock than this are not listed.
        most_overstock: i16 = 2,
        /// The most copies of the new pack that a residual is tried with.
        most_copies: u8 = 4,
        /// The residuals of one store that candidates are scored against.
        residuals_per_store: usize = 16,
        /// The chance that a candidate is filled up to the next capacity.
        round_up_rate: f64 = 0.7,
        /// The weight of a store that has long been at its bound.
        least_weight: f32 = 0.4,
        /// What a store's weight gains in each step that leaves it above its bound.
        weight_gain: f64 = 0.4,
        /// The part of a store's gained weight that outlives a step.
        weight_memory: f64 = 0.98,
        /// Bringing a store all the way to its bound earns as much as this many units.
        match_bonus: i16 = 30,
        /// The penalty for keeping the old pack, in units short.
        staying_penalty: f32 = 0.8,
        /// The noise on every candidate's score, in units short.
        noise: f32 = 0.2,
    }
}
