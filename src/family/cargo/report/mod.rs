//! The figures, tables and drawings of a cargo plan.

pub(super) mod drawing;
pub(super) mod headlines;
mod measures;
pub(super) mod page;
pub(super) mod tables;
