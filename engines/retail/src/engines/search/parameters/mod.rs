//! The numbers that steer the search. Work is in the race's units, of roughly a microsecond.
//!
//! What is fixed by the layout of the vectors, the rounding of a surrogate, the formulas that rank candidates and the
//! rates at which operations count as work stay beside their code.

mod declare;
mod exposed;
mod operators;
mod strategy;

pub(super) use exposed::{exposed, read};
pub(super) use operators::{
    AnnealParameters, MoveParameters, RecountParameters, ReplaceParameters, ReshapeParameters, ScreenParameters,
};
pub(super) use strategy::{
    EliteParameters, GroupingParameters, InitialParameters, Operator, Parameters, PricingParameters, RestartParameters,
};
