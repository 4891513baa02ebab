//! Tables, charts and pages, whatever the problem family.

pub(crate) mod chart;
pub(crate) mod claims;
pub(crate) mod columns;
pub(crate) mod format;
pub(crate) mod markup;
pub(crate) mod page;
pub(crate) mod picture;
pub(crate) mod safe_csv;
pub(crate) mod style;
pub(crate) mod summary;
pub(crate) mod table;
pub(crate) mod words;
pub(crate) mod workbook;
