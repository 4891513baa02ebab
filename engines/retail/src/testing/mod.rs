//! What the crate's tests share: tiny random instances, their optima by brute force, and runs of one engine.

mod brute_force;
mod instances;
mod multipliers;
mod rules;
mod runs;

use proptest::test_runner::{Config, RngSeed};

pub use brute_force::{allocation_optimum, optimum, product};
pub use instances::{definition, instance, random_definition, tiny_definition};
pub use multipliers::{altered_multiplier, altered_multipliers};
pub use rules::{
    STORE_BUYING_RULES, STORE_RULES, TERMS, TestRule, add_rule, all_rules, buying_rules, packing_rules, sample_rules,
};
pub use runs::{engine, in_a_lane, in_a_lane_of, solve};

/// Settings for a property test with this many cases. They are seeded, so that a test run repeats.
pub fn cases(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
