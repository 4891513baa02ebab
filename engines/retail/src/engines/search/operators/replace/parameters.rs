//! The numbers that steer Replace.

use std::ops::RangeInclusive;

use crate::engines::search::parameters::parameters;

parameters! {
    pub struct ReplaceParameters {
        /// Past this much work, two runs do better than one twice as long.
        longest_run: u64 = 300_000,
        /// The chance that a later run starts from the best known packs.
        warm_start_rate: f64 = 0.85,
        /// A chain of up to this many stores is not sampled.
        whole_stores: usize = 40,
        /// The number of stores in the sample of a chain that has more than `whole_stores`.
        sampled_stores: RangeInclusive<usize> = 24..=64,
        /// Allocating the result to all stores may take this many times the run's work.
        allocation_factor: u64 = 4,
        /// A store's list of shipments stops growing at this length.
        longest_list: usize = 8_000,
        /// Shipments with more units of overstock than this are not listed.
        most_overstock: i16 = 4,
        /// The most copies of the new pack that a residual is tried with.
        most_copies: u8 = 4,
        /// The residuals of one store that candidates are scored against.
        residuals_per_store: usize = 30,
        /// Candidates are drawn this many times for each residual.
        draws_per_residual: usize = 3,
        /// The most candidates that are drawn in a step.
        most_draws: usize = 160,
        /// The chance that a candidate is filled up to the next capacity.
        round_up_rate: f64 = 0.7,
        /// What a store's weight gains in each step that leaves it above its bound.
        weight_gain: f64 = 0.4,
        /// The part of a store's gained weight that outlives a step.
        weight_memory: f64 = 0.98,
        /// Bringing a store all the way to its bound earns as much as this many units.
        match_bonus: i16 = 10,
        /// The penalty for keeping the old pack, in units short.
        staying_penalty: f32 = 2.0,
        /// The noise on every candidate's score, in units short.
        noise: f32 = 0.5,
    }
}
