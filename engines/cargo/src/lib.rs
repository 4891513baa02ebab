//! Air cargo loading, after Paquay, Limbourg and Schyns: choose containers of least total volume or cost, and place
//! every box so that it is supported, nothing rests on a fragile one, and each load is balanced.
//!
//! Lengths are whole millimetres. `x` runs along a container's length, `y` along its width and `z` upward.

mod bound;
mod checker;
mod container;
mod engines;
mod fleet;
mod generator;
mod model;
mod problem;
mod random;
mod scaled;
#[cfg(test)]
mod tests;

pub use container::{Container, Corner, Cut};
pub use engines::engines;
pub use generator::generate;
pub use model::{BoxType, Definition, Instance, Load, Placement, Plan, limits};
