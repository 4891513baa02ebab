//! The library's jobs for Python. Each releases the GIL; the package in `prepack/` gives them their keywords.

mod errors;
mod requests;
mod results;

use std::ffi::OsString;
use std::path::PathBuf;

use prepack::planning::{self, BacktestOptions, ForecastOptions, ProblemKind, SweepOptions};
use pyo3::prelude::*;

use errors::released;
use requests::{File, Limits, RaceRequest, Reading, Watch};
use results::{Backtest, Forecast, Solution, Sweep};

#[pyfunction]
fn race(py: Python<'_>, reading: Reading, request: RaceRequest, watch: &Watch) -> PyResult<Solution> {
    released(py, || {
        let options = request.options()?;
        planning::race(&reading.instance(planning::read, watch)?, &options, &watch.control()).map(Solution)
    })
}

#[pyfunction]
fn allocate(py: Python<'_>, reading: Reading, request: RaceRequest, watch: &Watch) -> PyResult<Solution> {
    released(py, || {
        let options = request.options()?;
        let instance = reading.instance(|source, read| planning::read_for_allocation(source, None, read), watch)?;
        planning::allocate(&instance, &options, &watch.control()).map(Solution)
    })
}

#[pyfunction]
fn sweep(
    py: Python<'_>,
    reading: Reading,
    limits: Limits,
    types: (Option<usize>, Option<usize>),
    totals: Vec<u64>,
    watch: &Watch,
) -> PyResult<Sweep> {
    released(py, || {
        let mut options = SweepOptions::default();
        (options.limits, (options.from, options.to), options.totals) = (limits.into(), types, totals);
        let read = |source: &_, read: &planning::ReadOptions| {
            let mut read = read.clone();
            (read.problem, read.max_pack_types) =
                (Some(ProblemKind::Prepack), types.1.map(|most| most as u32).or(read.max_pack_types));
            planning::read(source, &read)
        };
        planning::sweep(&reading.instance(read, watch)?, &options, &watch.control()).map(Sweep)
    })
}

#[pyfunction]
fn forecast(
    py: Python<'_>,
    reading: Reading,
    total: Option<u64>,
    new_stores: Vec<String>,
    closed_stores: Vec<String>,
) -> PyResult<Forecast> {
    released(py, || {
        let ((source, read), mut options) = (reading.open()?, ForecastOptions::default());
        (options.total, options.new_stores, options.closed_stores) = (total, new_stores, closed_stores);
        planning::forecast(&source, &read, &options).map(Forecast)
    })
}

#[pyfunction]
fn backtest(
    py: Python<'_>,
    reading: Reading,
    limits: Limits,
    until: String,
    top: Option<usize>,
    watch: &Watch,
) -> PyResult<Backtest> {
    released(py, || {
        let ((source, read), mut options) = (reading.open()?, BacktestOptions::default());
        (options.until, options.top, options.limits) = (until, top, limits.into());
        planning::backtest(&source, &read, &options, &watch.control()).map(Backtest)
    })
}

#[pyfunction]
fn check(py: Python<'_>, reading: Reading, plan: File, watch: &Watch) -> PyResult<Solution> {
    let (instance, plan) = released(py, || Ok((reading.instance(planning::read, watch)?, plan.open()?)))?;
    py.detach(|| planning::check(&instance, &plan)).map(Solution).map_err(|error| errors::invalid_plan(py, &error))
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
        Backtest, Forecast, Solution, Sweep, Watch, allocate, backtest, check, forecast, main, race, serve_if_worker,
        start_workers_with, sweep,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
