//! Simulated annealing on the real chain, and the solutions that it starts from. Several operators use it.

mod annealer;
mod start;

pub(super) use annealer::{Cooling, anneal};
pub(super) use start::{fresh_packs, rough_solution};
