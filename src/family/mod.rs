//! The problem families. Each has a folder with its formats, the assembly of its instances and its report.
//!
//! The jobs reach a family through the traits in [`interface`].

mod cargo;
pub(crate) mod certifying;
pub(crate) mod dispatch;
#[cfg(test)]
mod fuzz;
pub(crate) mod interface;
pub(crate) mod model_solution;
pub(crate) mod plan_file;
mod recognise;
pub(crate) mod retail;
mod suitcase;
