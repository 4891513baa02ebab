//! Gives each column its role: a label, such as the store or the size, or a count of units.

pub(super) mod assignment;
pub(super) mod evidence;
pub(super) mod item_codes;
pub(super) mod quantities;
pub(super) mod units;
