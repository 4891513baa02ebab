//! Gives each column its role: a label, such as the store or the size, or a count of units.
//!
//! [`assignment`] settles the labels. It scores each column alone, in [`store_evidence`] and [`item_evidence`], and
//! then whole [`readings`] of the table. [`units`] chooses the columns of units among those that are left.

pub(super) mod assignment;
pub(super) mod column_roles;
mod evidence;
mod grouping;
pub(super) mod item_codes;
mod item_evidence;
mod items_across;
mod joint_evidence;
mod measures;
pub(super) mod quantity;
mod readings;
mod store_evidence;
mod stores_across;
mod table_traits;
mod unit_column;
mod unit_evidence;
pub(super) mod units;
