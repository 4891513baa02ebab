//! Reads back the workbook that was written for a plan, which a buyer may have edited.
//!
//! Only the sheets of pack [`contents`] and the [`pick_list`] count. They are read as a season's [`plan`], or as the
//! [`cartons`] that are left for a later allocation. An edit of any other sheet gets a warning.

mod cartons;
mod contents;
mod pick_list;
mod picks;
mod plan;
mod recount;
mod sheets;
mod stale;
mod tally;

pub(crate) use cartons::{cartons_left, take_edits_of_workbook};
pub(crate) use contents::ListedPacks;
pub(crate) use plan::read_plan;
