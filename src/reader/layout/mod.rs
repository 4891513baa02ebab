//! The settled reading of a sheet's columns, with the columns that say whether and how a row counts.

pub(super) mod columns;
pub(super) mod row_filter;
pub(super) mod signs;
