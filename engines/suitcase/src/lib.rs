//! The suitcase problem of Olesen and Svensson: pack the most valuable rectangles, without turning them, under a limit
//! on weight.

mod checker;
mod engines;
pub mod generate;
mod knapsack;
mod maxrects;
mod model;
mod packing;
#[cfg(test)]
mod tests;

pub use engines::engines;
pub use model::{Definition, Instance, Item, Placement, Plan, limits};

/// A named generator, so that a seed means the same on every platform.
type Random = rand::rngs::Xoshiro256PlusPlus;
