//! Seeded instance generators.

mod draws;
mod recipe;
mod variants;

pub use recipe::Recipe;
pub use variants::{disguised, subset};
