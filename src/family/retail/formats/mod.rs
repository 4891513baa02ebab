//! The files of pre-packs, other than the spreadsheets of the reader and the instance's JSON in the schema.

pub(super) mod certificate;
mod cover_printing;
pub(super) mod demand;
pub(super) mod given;
mod miplib;
mod order;
pub(super) mod plan;
pub(super) mod published;
pub(super) mod season;
mod template_design;
pub(super) mod workbook;
