//! The files that go with the demand: stock, given packs, the sheet of styles and the range.

pub(super) mod companions;
pub(super) mod dated_stock;
mod matching;
pub(super) mod packs;
pub(super) mod range;
mod stock;
pub(super) mod stock_taken;
pub(super) mod style_sheet;
