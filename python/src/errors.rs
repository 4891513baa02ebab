//! The library's errors as the package's exceptions.

use std::fmt::Display;

use prepack::planning::Wording;
use prepack::{Error, ErrorKind};
use pyo3::prelude::*;
use serde_json::json;

/// An exception of the `class` of that name in `prepack._errors`, whose message names options as keywords.
fn exception(py: Python<'_>, class: &str, error: &Error) -> PyErr {
    let note = error.note();
    let fields = json!({
        "message": Wording::Keywords.say(note),
        "options": note.options(),
        "choices": note.choices(),
        "place": note.place(),
    });
    let module = py.import("prepack._errors");
    match module.and_then(|module| module.call_method1("from_json", (class, fields.to_string()))) {
        Ok(exception) => PyErr::from_value(exception),
        Err(failure) => failure,
    }
}

pub fn invalid_plan(py: Python<'_>, error: &Error) -> PyErr {
    exception(py, "InvalidPlanError", error)
}

/// An exception of the `class` of that name in `prepack._errors`, which has only a message.
pub fn plain(py: Python<'_>, class: &str, message: impl Display) -> PyErr {
    let module = py.import("prepack._errors");
    match module.and_then(|module| module.call_method1(class, (message.to_string(),))) {
        Ok(exception) => PyErr::from_value(exception),
        Err(failure) => failure,
    }
}

/// What an engine's call raises once its race is over.
pub fn stopped(py: Python<'_>) -> PyErr {
    plain(py, "Stopped", "the race is over")
}

/// Does the work while other Python threads may run, and turns its error into an exception.
pub fn without_gil<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    py.detach(work).map_err(|error| {
        let class = if error.kind() == ErrorKind::BadInput { "InputError" } else { "Error" };
        exception(py, class, &error)
    })
}
