//! The library's errors as the package's exceptions.

use prepack::{Error, ErrorKind};
use pyo3::prelude::*;

fn exception(py: Python<'_>, class: &str, error: &Error) -> PyErr {
    let made = py.import("prepack._errors").and_then(|module| module.getattr(class)?.call1((error.to_string(),)));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

pub fn invalid_plan(py: Python<'_>, error: &Error) -> PyErr {
    exception(py, "InvalidPlanError", error)
}

/// Does the work without the GIL.
pub fn released<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    py.detach(work).map_err(|error| {
        exception(py, if error.kind() == ErrorKind::BadInput { "InputError" } else { "Error" }, &error)
    })
}
