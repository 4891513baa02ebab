//! The formats that results are written in.

use std::path::Path;

use crate::error::{Error, Result};
use crate::io::paths::extension;

/// A format for a plan or a sweep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Everything, in a form that can be read back.
    Json,
    /// Every table, each under its title.
    Csv,
    /// A workbook with a sheet for each table.
    Xlsx,
    /// A page in one file.
    Html,
    /// A drawing of a suitcase or cargo plan.
    Svg,
}

impl Format {
    /// The format that a file's extension names. A name without an extension, such as a device's, gets JSON.
    pub fn of(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "json" | "plan" | "" => Ok(Format::Json),
            "csv" => Ok(Format::Csv),
            "xlsx" => Ok(Format::Xlsx),
            "html" | "htm" => Ok(Format::Html),
            "svg" => Ok(Format::Svg),
            other => Err(Error::in_file(
                path,
                format!("cannot be written: .{other} is not one of .json, .csv, .xlsx, .html and .svg"),
            )),
        }
    }
}

/// The error for asking for SVG of a result that has no drawing.
pub(crate) fn no_drawing() -> Error {
    Error::input("only a suitcase or cargo plan can be drawn as .svg")
}
