//! The suitcase problem of Olesen and Svensson: pack the most valuable rectangles, without turning them, under a limit
//! on weight.

mod checker;
mod engines;
pub mod generate;
mod geometry;
mod knapsack;
mod maxrects;
mod model;
mod packing;
mod problem;
mod random;
mod relaxation;
#[cfg(test)]
mod tests;

pub use engines::engines;
pub use model::{Definition, Instance, Item, Placement, Plan, limits};
