//! The library's errors as the package's exceptions.

use prepack::planning::Wording;
use prepack::{Error, ErrorKind, Note};
use pyo3::prelude::*;
use serde_json::{Value, json};

/// With the message in Python's words.
fn described(note: &Note) -> Value {
    let message = Wording::Keywords.say(note);
    json!({ "message": message, "options": note.options(), "choices": note.choices(), "place": note.place() })
}

fn exception(py: Python<'_>, class: &str, error: &Error) -> PyErr {
    let arguments = (class, described(error.note()).to_string());
    let made = py.import("prepack._errors").and_then(|module| module.call_method1("from_json", arguments));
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
