//! Spreadsheets as people save them: delimited text and workbooks, read into one sparse form.

mod cells;
mod chunks;
mod delimited;
mod encoding;
mod format;
mod header;
mod open;
mod options;
mod quantity;
mod records;
mod workbook;

pub(crate) use cells::{Cell, Kind, LooseRow, PART, Row, Sheet, letters};
pub(crate) use chunks::Chunks;
pub(crate) use encoding::USUAL_ENCODINGS;
pub(crate) use header::{Header, Role, is_total, reduce};
pub use options::{DateOrder, Hidden, SheetOptions};
pub use quantity::DecimalMark;
pub(crate) use quantity::Quantities;
pub(crate) use records::Records;
