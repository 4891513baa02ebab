//! Tells the files of the public libraries of instances by their names, and reads them as they are downloaded.

use super::{cover_printing, miplib, template_design};
use crate::error::Result;
use crate::io::paths::extension;
use crate::io::source::Source;
use crate::schema::WireInstance;

/// The instance, or `None` if the file is of no such library.
pub(crate) fn read(source: &Source) -> Result<Option<WireInstance>> {
    let parse = match extension(&source.path).as_str() {
        "mps" | "gz" => return miplib::read(source).map(Some),
        "dzn" => template_design::parse_dzn,
        "param" => template_design::parse_essence,
        "in" if source.opens_with_a_lone_number() => cover_printing::parse,
        _ => return Ok(None),
    };
    parse(&source.text()?).map(Some).map_err(|cause| source.error(cause))
}
