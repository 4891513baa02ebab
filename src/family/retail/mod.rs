//! The pre-pack families: one style, and a season of many. For reading and reporting, one style is a season of one.
//!
//! - [`formats`] has the files of instances, plans and given packs.
//! - [`assembly`] makes styles from a request's files and rules, and a season from the styles.
//! - [`report`] has the figures, tables, warnings and pages of a plan.
//! - [`sweep`] says which variants of an instance a sweep races.
//! - [`style`] and [`season`] put these behind the traits that the jobs use.
//!
//! What this module exports is for the jobs that only pre-packs have: a forecast, a backtest and a batch of styles.

mod assembly;
mod codes;
mod dimensions;
mod exchange;
mod features;
mod formats;
mod packs;
mod preview;
mod report;
mod season;
mod style;
mod style_notes;
mod sweep;

pub(crate) use assembly::forecaster::Forecaster;
pub(crate) use assembly::rules::{complete, validated};
pub(crate) use assembly::styles::Styles;
pub(crate) use formats::demand::write_demand;
pub(crate) use preview::inspect_draft;
