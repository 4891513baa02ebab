//! The suitcase family: the most valuable rectangles that fit a suitcase and its weight limit.
//!
//! - [`formats`] has the files of instances and plans.
//! - [`assembly`] makes an instance from a request's file and options.
//! - [`report`] has the figures, tables and drawing of a plan.
//! - [`instance`] puts these behind the traits that the jobs use.

mod assembly;
mod features;
mod formats;
mod instance;
mod measures;
mod report;

pub(super) use formats::opl::is_opl;
pub(super) use formats::sheet::holds_items;
