//! The jobs' results. Each gives its files as bytes, and the package reads its figures from the JSON.

use std::collections::BTreeSet;
use std::path::Path;

use prepack::planning::{self, Format, Inspection, Wording};
use prepack::{retail, season};
use pyo3::prelude::*;

use crate::errors::without_gil;

pub fn to_json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("its keys are text")
}

/// The inspection, with notes that name options as keywords and not as flags.
pub fn with_keywords(mut inspection: Inspection) -> Inspection {
    inspection.notes = inspection.typed_notes.iter().map(|note| Wording::Keywords.say(note)).collect();
    inspection
}

fn format_of(extension: &str) -> Result<Format, prepack::Error> {
    Format::of(Path::new(&format!("result.{extension}")))
}

/// An instance's `render` takes the extension as it is.
fn extension_itself(extension: &str) -> Result<&str, prepack::Error> {
    Ok(extension)
}

/// Declares a Python class that wraps one of the library's types, with `render` and the other `$methods`. `$format` is
/// the function that turns a file's extension into what the library's `render` takes.
macro_rules! result_class {
    ($name:ident($inner:ident), $format:expr, { $($methods:tt)* }) => {
        #[pyclass(frozen, module = "prepack._native")]
        pub struct $name {
            pub inner: planning::$inner,
        }

        #[pymethods]
        impl $name {
            fn render(&self, py: Python<'_>, extension: &str) -> PyResult<Vec<u8>> {
                without_gil(py, || self.inner.render($format(extension)?))
            }

            $($methods)*
        }
    };
}

result_class!(Solution(Solution), format_of, {
    fn text(&self) -> String {
        self.inner.to_text(None)
    }

    /// One table, as JSON.
    fn table(&self, py: Python<'_>, name: &str) -> PyResult<String> {
        without_gil(py, || self.inner.table(name).map(|table| to_json(&table)))
    }

    /// Every table, as a JSON array of pairs of a name and a table.
    fn tables(&self, py: Python<'_>) -> String {
        py.detach(|| {
            let named: Vec<_> = self.inner.tables().into_iter().map(|table| (table.name(), table)).collect();
            to_json(&named)
        })
    }
});

result_class!(Sweep(Sweep), format_of, {
    fn text(&self) -> String {
        self.inner.table().to_text(None)
    }
});

result_class!(Backtest(Backtest), format_of, {
    fn text(&self) -> String {
        self.inner.to_text(None)
    }
});

result_class!(Forecast(Forecast), extension_itself, {
    fn text(&self) -> String {
        with_keywords(self.inner.inspection().clone()).to_text(None)
    }
});

result_class!(Instance(Instance), extension_itself, {
    fn text(&self) -> String {
        self.inner.outline()
    }

    fn problem(&self) -> &'static str {
        self.inner.kind().name()
    }

    /// The business rules of a pre-pack instance, or of all of a season's styles, by name.
    fn rules(&self) -> Vec<String> {
        let season = self.inner.get::<season::Season>();
        let styles = season.into_iter().flat_map(season::Season::styles).chain(self.inner.get::<retail::Instance>());
        let rules: BTreeSet<_> = styles.flat_map(retail::Instance::rules).collect();
        let mut names: Vec<String> = rules.iter().map(ToString::to_string).collect();
        if season.is_some_and(|season| season.budget().is_some()) && !rules.contains(&retail::Rule::Budget) {
            names.push(retail::Rule::Budget.to_string());
        }
        if season.is_some_and(|season| season.shared_packs().is_some()) {
            names.push("shared_packs".to_owned());
        }
        names
    }
});
