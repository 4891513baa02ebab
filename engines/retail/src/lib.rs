//! Retail pre-packing: choose a few pack types, and how many of each go to every store, so that shortage and excess
//! cost least.
//!
//! Describe an instance with a [`Definition`], validate it into an [`Instance`], and race [`engines`] on it.

mod augmented;
mod certificate;
mod chain;
mod checker;
mod contents;
mod cost_steps;
#[cfg(test)]
mod cost_tests;
mod engines;
mod evaluator;
mod formulation;
pub mod generate;
mod grid;
mod instance;
mod knapsack;
mod limit_costs;
mod limit_words;
mod meter;
mod minizinc;
mod model;
mod packs;
mod plates;
mod pricing;
mod problem;
mod root_bound;
mod rules;
pub mod season;
mod sequential_test;
mod store_bound;

#[cfg(test)]
mod testing;
mod tied;
mod verifier;

pub use engines::engines;
pub use evaluator::Allocator;
#[doc(hidden)]
pub use evaluator::benchmark;
#[doc(hidden)]
pub use formulation::export::{Export, export, plan_of_solution};
pub use instance::Instance;
pub use limit_costs::LimitCost;
#[doc(hidden)]
pub use minizinc::to_minizinc;
pub use model::{Definition, FixedPack, Item, Plan, Store, Uncertainty, limits};
pub use rules::Rule;
#[doc(hidden)]
pub use verifier::{Multipliers, SeasonMultipliers};
