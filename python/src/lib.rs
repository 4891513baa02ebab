//! The library's jobs for Python. Each releases the GIL; the package in `prepack/` gives them their keywords.

mod errors;
mod requests;
mod results;
mod watch;

use std::ffi::OsString;
use std::path::PathBuf;

use prepack::planning::{
    self, BacktestOptions, BatchOptions, Distribution, ForecastOptions, Job, OptionSpec, SweepOptions,
};
use pyo3::prelude::*;
use serde_json::json;

use errors::released;
use requests::{File, Given};
use results::{Backtest, Forecast, Season, Solution, Sweep};
use watch::Watch;

/// The table of options, as JSON.
#[pyfunction]
fn options() -> String {
    results::json(&planning::options())
}

/// The option that a keyword means, as JSON, with whether the job takes it.
#[pyfunction]
fn option(py: Python<'_>, keyword: &str, job: &str) -> PyResult<(String, bool)> {
    let job: Job = serde_json::from_value(job.into()).expect("the package names a job");
    released(py, || OptionSpec::named(keyword).map(|spec| (results::json(spec), job.takes(spec))))
}

#[pyfunction]
fn names_stores(py: Python<'_>, file: File) -> PyResult<bool> {
    released(py, || Ok(planning::names_stores(&file.open()?)))
}

#[pyfunction]
fn plan(py: Python<'_>, given: Given, watch: &Watch) -> PyResult<Solution> {
    released(py, || planning::plan(&given.request()?, &watch.control()).map(Solution))
}

fn instance(request: &planning::Request, watch: &Watch) -> Result<planning::Instance, prepack::Error> {
    planning::read_request(request).inspect(|instance| watch.add(instance.typed_notes()))
}

#[pyfunction]
fn convert(py: Python<'_>, given: Given, extension: &str, watch: &Watch) -> PyResult<Vec<u8>> {
    released(py, || instance(&given.request()?, watch)?.render(extension))
}

/// As JSON, and as text.
#[pyfunction]
fn inspect(py: Python<'_>, given: Given) -> PyResult<(String, String)> {
    released(py, || {
        let (source, request) = given.open()?;
        let inspection = results::worded(planning::inspect(&source, &request.into())?);
        let mut fields = json!(inspection);
        fields["totals"] = json!(inspection.totals);
        Ok((fields.to_string(), inspection.to_text(None)))
    })
}

#[pyfunction]
fn sweep(
    py: Python<'_>,
    given: Given,
    types: (Option<usize>, Option<usize>),
    totals: Vec<u64>,
    budgets: Vec<String>,
    watch: &Watch,
) -> PyResult<Sweep> {
    released(py, || {
        let (mut request, mut options) = (given.request()?, SweepOptions::default());
        (options.limits, (options.from, options.to), options.totals) = ((&request).into(), types, totals);
        for text in budgets {
            let mut single = planning::Request::new();
            single.set("budget", &text)?;
            options.budgets.extend(single.get("budget").and_then(|own| own.parse::<prepack::Decimal>().ok()));
        }
        options.adapt(&mut request)?;
        planning::sweep(&instance(&request, watch)?, &options, &watch.control()).map(Sweep)
    })
}

#[pyfunction]
fn forecast(py: Python<'_>, given: Given, watch: &Watch) -> PyResult<Forecast> {
    released(py, || {
        let (sales, request) = given.open()?;
        let forecast = planning::forecast(&sales, &request.into(), &ForecastOptions::default())?;
        watch.add(&forecast.inspection().typed_notes);
        Ok(Forecast(forecast))
    })
}

#[pyfunction]
fn season(py: Python<'_>, given: Given, watch: &Watch) -> PyResult<Season> {
    released(py, || {
        let season = planning::season(&given.request()?, &watch.control())?;
        watch.add(season.typed_notes());
        Ok(Season(season))
    })
}

#[pyfunction]
fn backtest(py: Python<'_>, given: Given, watch: &Watch) -> PyResult<Backtest> {
    released(py, || {
        let ((sales, request), mut options) = (given.open()?, BacktestOptions::default());
        options.limits = (&request).into();
        let backtest = planning::backtest(&sales, &request.into(), &options, &watch.control())?;
        watch.add(backtest.typed_notes());
        Ok(Backtest(backtest))
    })
}

/// Its report, as JSON.
#[pyfunction]
fn batch(
    py: Python<'_>,
    given: Given,
    paths: (PathBuf, PathBuf),
    shard: Option<(usize, usize)>,
    merge: bool,
    watch: &Watch,
) -> PyResult<String> {
    released(py, || {
        let (request, mut options) = (given.request()?, BatchOptions::default());
        (options.limits, options.read) = ((&request).into(), request.into());
        options.distribution = match shard {
            Some((number, count)) => Distribution::Shard { number, count },
            None if merge => Distribution::Merge,
            None => Distribution::Local,
        };
        let report = planning::batch(&paths.0, &paths.1, &options, &watch.control())?;
        let failures: Vec<_> =
            report.failures.iter().map(|(name, error)| (name, planning::Wording::Keywords.say(error.note()))).collect();
        let summary = report.summary.map(|path| path.to_string_lossy().into_owned());
        Ok(json!({ "solved": report.solved, "kept": report.kept, "missing": report.missing, "failures": failures, "summary": summary }).to_string())
    })
}

#[pyfunction]
fn check(py: Python<'_>, given: Given, plan: File, watch: &Watch) -> PyResult<Solution> {
    let (instance, plan) = released(py, || Ok((instance(&given.request()?, watch)?, plan.open()?)))?;
    py.detach(|| planning::check(&instance, &plan)).map(Solution).map_err(|error| errors::invalid_plan(py, &error))
}

/// Writes a file whole or not at all.
#[pyfunction]
fn write(py: Python<'_>, path: PathBuf, bytes: &[u8]) -> PyResult<()> {
    released(py, || planning::check_writable(&path, &[]).and_then(|()| planning::write_file(&path, bytes)))
}

#[pyfunction]
fn main(py: Python<'_>, program: PathBuf, arguments: Vec<OsString>) -> u8 {
    py.detach(|| prepack::Program::new().run_as(program, arguments))
}

/// In a worker it never returns.
#[pyfunction]
fn serve_if_worker() {
    prepack::enable_worker_processes();
}

#[pyfunction]
fn start_workers_with(program: OsString, arguments: Vec<OsString>) {
    prepack::start_workers_with(program, arguments);
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        Backtest, Forecast, Season, Solution, Sweep, Watch, backtest, batch, check, convert, forecast, inspect, main,
        names_stores, option, options, plan, season, serve_if_worker, start_workers_with, sweep, write,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
