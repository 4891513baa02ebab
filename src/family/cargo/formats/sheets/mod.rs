//! Boxes and containers from spreadsheets: those with a header row, and the files of Paquay et al., which have none.

mod box_sheet;
mod cells;
mod container_sheet;
mod layout;

pub(crate) use box_sheet::{boxes, holds_boxes};
pub(crate) use container_sheet::containers;
