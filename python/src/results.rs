//! The jobs' results. Each gives its files as bytes, and the package reads its figures from the JSON.

use std::path::Path;

use prepack::planning::{self, Format, Inspection, Wording};
use pyo3::prelude::*;

use crate::errors::released;

pub fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("its keys are text")
}

/// With its notes in Python's words.
pub fn worded(mut inspection: Inspection) -> Inspection {
    inspection.notes = inspection.typed_notes.iter().map(|note| Wording::Keywords.say(note)).collect();
    inspection
}

fn format_of(extension: &str) -> Result<Format, prepack::Error> {
    Format::of(Path::new(&format!("result.{extension}")))
}

/// A class for one of the library's types. `$format` makes what its `render` takes of an extension.
macro_rules! result {
    ($name:ident($inner:ident), $format:expr, { $($methods:tt)* }) => {
        #[pyclass(frozen, module = "prepack._native")]
        pub struct $name(pub planning::$inner);

        #[pymethods]
        impl $name {
            fn render(&self, py: Python<'_>, extension: &str) -> PyResult<Vec<u8>> {
                released(py, || self.0.render($format(extension)?))
            }

            $($methods)*
        }
    };
}

result!(Solution(Solution), format_of, {
    fn text(&self) -> String {
        self.0.to_text(None)
    }

    fn table(&self, py: Python<'_>, name: &str) -> PyResult<String> {
        released(py, || self.0.table(name).map(|table| json(&table)))
    }

    fn tables(&self, py: Python<'_>) -> String {
        py.detach(|| json(&self.0.tables().into_iter().map(|table| (table.name(), table)).collect::<Vec<_>>()))
    }
});

result!(Sweep(Sweep), format_of, {
    fn text(&self) -> String {
        self.0.table().to_text(None)
    }
});

result!(Backtest(Backtest), format_of, {
    fn text(&self) -> String {
        self.0.to_text(None)
    }
});

result!(Forecast(Forecast), Ok::<_, prepack::Error>, {
    fn text(&self) -> String {
        worded(self.0.inspection().clone()).to_text(None)
    }
});

result!(Season(Instance), Ok::<_, prepack::Error>, {
    fn text(&self) -> String {
        self.0.outline()
    }
});
