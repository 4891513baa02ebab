//! Finds the table in a sheet, and profiles what each of its columns holds.

pub(super) mod header;
pub(super) mod profile;
pub(super) mod sums;
pub(super) mod table;
pub(super) mod unfolding;
