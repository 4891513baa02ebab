//! Boxes and containers from spreadsheets: those with a header row, and the files of Paquay et al., which have none.

mod box_sheet;
mod cells;
mod container_sheet;
mod layout;

pub(super) use box_sheet::boxes;
pub(in crate::family) use box_sheet::holds_boxes;
pub(super) use container_sheet::containers;
