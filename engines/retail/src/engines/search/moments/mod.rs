//! The operators for deep demand, which allocate by a rounded least-squares fit.

mod block;
mod estimate;
mod screen;
mod steps;
mod subsets;

pub(super) use screen::{is_deep, screen, suits};
pub(super) use subsets::anneal_subsets;
