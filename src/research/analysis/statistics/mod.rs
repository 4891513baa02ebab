//! Statistics on plain numbers. Nothing here knows of runs.

mod friedman;
mod rank_tests;
mod samples;
#[cfg(test)]
mod tests;

pub(super) use friedman::Friedman;
pub(super) use rank_tests::{RankTest, holm, mann_whitney, sign_test, wilcoxon};
pub(crate) use samples::mean;
pub(super) use samples::{five_numbers, interval, standard_deviation};
