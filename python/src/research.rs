//! The researcher's jobs: generating instances, benches and their analysis, and recommending a method.

use std::ffi::OsString;
use std::path::PathBuf;

use prepack::planning::{self, Generator, Limits};
use prepack::research::{self, AnalysisOptions, RecommendOptions, Selector};
use pyo3::prelude::*;

use crate::errors::{self, without_gil};
use crate::requests::{File, Given, read_instance};
use crate::results::{Instance, to_json};
use crate::watch::Watch;

/// Makes an instance of this `kind`. Each of the `options` pairs a name with its value as text.
#[pyfunction]
pub fn generate(
    py: Python<'_>,
    kind: &str,
    operand: Option<OsString>,
    options: Vec<(String, OsString)>,
    seed: u64,
) -> PyResult<Instance> {
    let refusal = |message: String| errors::plain(py, "InputError", message);
    let Some(spec) = Generator::KINDS.iter().find(|spec| spec.name == kind) else {
        let kinds: Vec<_> = Generator::KINDS.iter().map(|spec| spec.name).collect();
        return Err(refusal(format!("there is no generator `{kind}`; choose among {}", kinds.join(", "))));
    };
    let mut given = Vec::new();
    if let Some(text) = operand {
        let operand = spec.operand.ok_or_else(|| refusal(format!("the generator `{kind}` takes only keywords")))?;
        given.push((operand.name, text));
    }
    for (name, text) in options {
        let mut known = spec.operand.iter().chain(spec.options);
        let Some(option) = known.find(|option| option.name == name || option.alias == Some(&name)) else {
            let names: Vec<_> = spec.options.iter().map(|option| option.name).collect();
            return Err(refusal(format!("{name}: `{kind}` has no such option, only {}", names.join(", "))));
        };
        given.push((option.name, text));
    }
    without_gil(py, || Ok(Instance { inner: planning::generate(&spec.with(&given)?, seed)? }))
}

#[pyclass(frozen, module = "prepack._native")]
pub struct Analysis {
    inner: research::Analysis,
}

#[pymethods]
impl Analysis {
    fn text(&self) -> String {
        self.inner.to_text(None)
    }

    fn html(&self, py: Python<'_>) -> String {
        py.detach(|| self.inner.to_html())
    }

    /// Every table, as a JSON array of pairs of a name and a table.
    fn tables(&self) -> String {
        let named: Vec<_> = self.inner.tables().into_iter().map(|table| (table.name(), table)).collect();
        to_json(&named)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        without_gil(py, || self.inner.save(&path))
    }

    fn export_latex(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        without_gil(py, || self.inner.export_latex(&folder))
    }

    fn export_aslib(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        without_gil(py, || self.inner.export_aslib(&folder))
    }
}

#[pyfunction]
pub fn analyse(py: Python<'_>, folders: Vec<PathBuf>, all: bool, best_known: Option<PathBuf>) -> PyResult<Analysis> {
    let mut options = AnalysisOptions::default();
    options.all = all;
    options.best_known = best_known;
    without_gil(py, || Ok(Analysis { inner: research::analyse_with(&folders, &options)? }))
}

/// Names the method to use among the `engines`, as JSON and as text.
#[pyfunction]
pub fn recommend(
    py: Python<'_>,
    given: Given,
    engines: Vec<String>,
    commands: Vec<String>,
    probe: Option<f64>,
    selector: Option<File>,
    watch: &Watch,
) -> PyResult<(Vec<u8>, String)> {
    without_gil(py, || {
        let selector = match selector {
            Some(file) => Selector::read(&file.open()?)?,
            None => Selector::built_in()?,
        };
        let request = given.request()?;
        let instance = read_instance(&request, watch)?;
        let mut options = RecommendOptions::default();
        options.engines = engines;
        options.limits = Limits::from(&request);
        options.probe = probe;
        let control = watch.control().with_programs(&commands)?;
        let advice = research::recommend(&instance, &selector, &options, &control)?;
        Ok((advice.to_json(), advice.to_text(None)))
    })
}
