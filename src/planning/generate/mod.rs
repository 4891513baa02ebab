//! Seeded instances of every family.

mod generator;
mod kinds;
mod line;
mod values;

pub use generator::{Generator, generate};
pub use kinds::GeneratorSpec;
