//! For each problem family: its files, its wire types and what its report shows.

mod cargo;
pub(crate) mod dispatch;
#[cfg(test)]
mod fuzz;
pub(crate) mod interface;
pub(crate) mod plan_file;
pub(crate) mod recognise;
pub(crate) mod retail;
pub(crate) mod season;
mod suitcase;
