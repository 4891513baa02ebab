//! Reads packs from Python's lists and arrays. It runs on every pricing, so the usual cases come first.

use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PyString, PyTuple};

use crate::errors;

/// Reads a row of units for each pack. The error is an `InputError` that names the place.
pub fn packs_of(packs: &Bound<'_, PyAny>) -> PyResult<Vec<Vec<u32>>> {
    if let Some(rows) = rows_of_array(packs) {
        return Ok(rows);
    }
    let rows = list_of(packs).map_err(|error| refusal(packs, error, "packs", "a list of packs"))?;
    let mut all = Vec::with_capacity(rows.len());
    for (index, row) in rows.iter().enumerate() {
        all.push(pack_of(&row, || format!("packs[{index}]"))?);
    }
    Ok(all)
}

/// Reads one pack's units of each item. `place` gives what an error calls it.
pub fn pack_of(pack: &Bound<'_, PyAny>, place: impl Fn() -> String) -> PyResult<Vec<u32>> {
    let entries = list_of(pack).map_err(|error| refusal(pack, error, &place(), "a list of units for each item"))?;
    let mut units = Vec::with_capacity(entries.len());
    for (item, entry) in entries.iter().enumerate() {
        let Some(count) = count_of(&entry) else {
            let message = format!("{}[{item}]: expected a whole number of units, not {entry:?}", place());
            return Err(errors::plain(pack.py(), "InputError", message));
        };
        units.push(count);
    }
    Ok(units)
}

fn list_of<'py>(value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
    if let Ok(list) = value.cast::<PyList>() {
        return Ok(list.clone());
    }
    if let Ok(tuple) = value.cast::<PyTuple>() {
        return Ok(tuple.to_list());
    }
    if value.is_instance_of::<PyString>() || value.is_instance_of::<PyDict>() {
        return Err(PyTypeError::new_err("its entries would be misread"));
    }
    // An array's own conversion is far quicker than going through its elements.
    let entries = value.call_method0(intern!(value.py(), "tolist")).unwrap_or_else(|_| value.clone());
    Ok(value.py().get_type::<PyList>().call1((entries,))?.cast_into()?)
}

/// Replaces the `TypeError` for a value that is no list. Any other error came from the user's own iterator.
fn refusal(value: &Bound<'_, PyAny>, error: PyErr, place: &str, expected: &str) -> PyErr {
    if !error.is_instance_of::<PyTypeError>(value.py()) {
        return error;
    }
    let type_name = value.get_type().name().map(|name| name.to_string()).unwrap_or_default();
    errors::plain(value.py(), "InputError", format!("{place}: expected {expected}, not {type_name}"))
}

/// A count may be a float that is whole, as in an array that `numpy.zeros` made.
fn count_of(entry: &Bound<'_, PyAny>) -> Option<u32> {
    if let Ok(count) = entry.extract() {
        return Some(count);
    }
    whole(entry.extract().ok()?)
}

fn whole(number: f64) -> Option<u32> {
    let count = number as u32;
    (f64::from(count) == number).then_some(count)
}

/// The rows of a NumPy array of counts, read from its bytes. None for anything else, even an array with a bad entry.
fn rows_of_array(packs: &Bound<'_, PyAny>) -> Option<Vec<Vec<u32>>> {
    if packs.is_instance_of::<PyList>() || packs.is_instance_of::<PyTuple>() {
        return None;
    }
    let py = packs.py();
    let (_, width): (usize, usize) = packs.getattr(intern!(py, "shape")).ok()?.extract().ok()?;
    let kind: char = packs.getattr(intern!(py, "dtype")).ok()?.getattr(intern!(py, "kind")).ok()?.extract().ok()?;
    if width == 0 || !matches!(kind, 'i' | 'u' | 'f') {
        return None;
    }
    let floats = packs.call_method1(intern!(py, "astype"), (intern!(py, "float64"),)).ok()?;
    let bytes = floats.call_method0(intern!(py, "tobytes")).ok()?.cast_into::<PyBytes>().ok()?;
    let (numbers, _) = bytes.as_bytes().as_chunks();
    let mut rows = Vec::new();
    for row in numbers.chunks(width) {
        let mut units = Vec::with_capacity(width);
        for &number in row {
            units.push(whole(f64::from_ne_bytes(number))?);
        }
        rows.push(units);
    }
    Some(rows)
}
