//! What a bench's runs add up to.

mod figures;
mod latex;
mod render;
mod results;
mod statistics;
mod tables;

pub use render::{Analysis, analyse};
pub(crate) use results::{Results, Run};
pub(crate) use statistics::mean;
