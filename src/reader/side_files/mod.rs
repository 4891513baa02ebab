//! The files that go with the demand: stock, given packs, the sheet of styles and the range.

pub(super) mod cartons;
pub(super) mod companions;
pub(super) mod matching;
pub(super) mod packs;
pub(super) mod range;
pub(super) mod stock;
pub(super) mod style_sheet;
