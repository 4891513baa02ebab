//! Seeded instance generators.

mod draws;
mod effects;
mod everyday;
mod mix;
mod recipe;
mod rules;
mod season;
mod style;
#[cfg(test)]
mod tests;
mod variants;

pub use mix::Mix;
pub use recipe::Recipe;
pub use variants::{disguised, subset};
