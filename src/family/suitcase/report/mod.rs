//! The figures, tables and drawing of a packed suitcase.

pub(super) mod drawing;
pub(super) mod headlines;
pub(super) mod page;
pub(super) mod tables;
