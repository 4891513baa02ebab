//! The cargo family: boxes that are loaded into containers.
//!
//! - [`formats`] has the files of instances and plans.
//! - [`assembly`] makes an instance from a request's files and options.
//! - [`report`] has the figures, tables and drawings of a plan.
//! - [`instance`] puts these behind the traits that the jobs use.

mod assembly;
mod features;
mod formats;
mod instance;
mod report;

pub(super) use formats::sheets::holds_boxes;
