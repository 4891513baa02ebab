//! The pre-pack problem as plain data: an instance's definition, its validation, and a plan that answers it.

mod definition;
mod expectation;
pub mod limits;
mod plan;
mod scales;
mod validate;

pub use definition::{Definition, FixedPack, Item, Store, Uncertainty};
pub(crate) use expectation::Expectations;
pub use plan::Plan;
pub(crate) use scales::{MILLION, Scales, in_steps};
pub(crate) use validate::validate;
