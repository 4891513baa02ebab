//! Demand by store and item from a history of sales, by empirical Bayes. It knows no files and no names.
//!
//! A style's demand is its total, times each store's [share](shares), times that store's [size curve](curves). Both
//! lean on [similar styles](size_runs) as far as [held-out periods](fit) show to be best, and what those periods then
//! still differ by gives the [dispersion].

mod curves;
mod dispersion;
mod fit;
mod history;
mod model;
mod past;
mod periods;
mod shares;
mod size_runs;
mod sold_out;
mod target;
#[cfg(test)]
mod tests;
mod trading;

pub(crate) use dispersion::interval;
pub(crate) use history::{Entry, History, Item};
pub(crate) use model::{Estimate, Model, round_to_total};
pub(crate) use sold_out::restore_lost_sales;
pub(crate) use target::Target;
