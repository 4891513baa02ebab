//! Demand by store and item from a history of sales, by empirical Bayes. It knows no files and no names.
//!
//! A style's demand is its total, times each store's [share](shares), times that store's [size curve](curves). Shares
//! and curves borrow from [similar styles](size_runs), by weights that are [fitted](fit) to held-out periods. The error
//! that remains in those periods gives the [dispersion].

mod curves;
mod dispersion;
mod fit;
mod history;
mod model;
mod past;
mod periods;
mod rounding;
mod shares;
mod size_runs;
mod sold_out;
mod target;
#[cfg(test)]
mod tests;
mod trading;

pub(crate) use dispersion::interval;
pub(crate) use history::{Entry, History, Item};
pub(crate) use model::{Estimate, Model};
pub(crate) use rounding::round_to_total;
pub(crate) use sold_out::restore_lost_sales;
pub(crate) use target::Target;
