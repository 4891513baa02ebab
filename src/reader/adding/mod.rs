//! Adds up the rows by store and item, or keeps their dates for a forecast.

pub(super) mod collect;
pub(super) mod counts;
pub(super) mod dating;
pub(super) mod ledger;
pub(super) mod read;
