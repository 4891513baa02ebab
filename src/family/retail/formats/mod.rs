//! The files of pre-packs, other than the spreadsheets of the reader and the instance's JSON in the schema.

pub(super) mod certificate;
pub(super) mod demand;
pub(super) mod given;
pub(super) mod miplib;
pub(super) mod plan;
pub(super) mod season;
pub(super) mod workbook;
