//! Reads back the workbook that was written for a season, which a buyer may have edited.
//!
//! Only the sheets of pack [`contents`] and the [`pick_list`] count. They are read as a [`plan`], or as the [`cartons`]
//! that are left for a later allocation.

mod cartons;
mod contents;
mod pick_list;
mod plan;
mod sheets;
mod stale;

pub(crate) use cartons::cartons_left;
pub(crate) use contents::ListedPacks;
pub(crate) use plan::read_plan;
