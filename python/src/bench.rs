//! Runs a bench for Python.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;

use prepack::Error;
use prepack::planning::Limits;
use prepack::research::{self, BenchOptions, Contender, Experiment};
use pyo3::prelude::*;

use crate::errors::without_gil;
use crate::requests::Given;
use crate::watch::Watch;

/// The fields of `Bench` in `prepack/_given.py`.
#[derive(FromPyObject)]
pub struct Bench {
    folder: PathBuf,
    experiment_file: Option<PathBuf>,
    data: Option<PathBuf>,
    best_known: Option<String>,
    instances: Vec<String>,
    engines: Vec<String>,
    commands: Vec<String>,
    seeds: Option<u32>,
    first_seed: Option<u32>,
    threads: Option<u16>,
    grace: Option<f64>,
    jobs: Option<usize>,
    program: PathBuf,
    program_arguments: Vec<OsString>,
    fingerprints: BTreeMap<String, String>,
}

impl Bench {
    /// The experiment of the file, or else the default one, with whatever the keywords and the `limits` override.
    fn experiment(&self, limits: &Limits) -> Result<Experiment, Error> {
        let mut experiment = match &self.experiment_file {
            Some(path) => Experiment::read(path, self.data.as_deref())?,
            None => Experiment::default(),
        };
        experiment.instances.extend(self.instances.iter().cloned());
        let engines = self.engines.iter().map(|text| Contender::engine(text));
        let programs = self.commands.iter().map(|text| Contender::outside(text));
        let contenders = engines.chain(programs).collect::<Result<Vec<_>, _>>()?;
        if !contenders.is_empty() {
            experiment.engines = contenders;
        }
        experiment.best_known = self.best_known.clone().or(experiment.best_known);
        experiment.seeds = self.seeds.unwrap_or(experiment.seeds);
        experiment.first_seed = self.first_seed.unwrap_or(experiment.first_seed);
        experiment.threads = self.threads.unwrap_or(experiment.threads);
        experiment.grace = self.grace.unwrap_or(experiment.grace);
        if limits.time_limit.is_some() || limits.work_limit.is_some() {
            experiment.time_limit = limits.time_limit;
            experiment.work_limit = limits.work_limit;
        }
        experiment.gap = limits.gap.or(experiment.gap);
        experiment.stall = limits.stall.or(experiment.stall);
        Ok(experiment)
    }
}

/// Makes the runs that are not stored yet. `given` says how to read the instances, and has the limits of each run.
#[pyfunction]
pub fn run_bench(py: Python<'_>, bench: Bench, given: Given, watch: &Watch) -> PyResult<()> {
    without_gil(py, || {
        let request = given.request()?;
        let experiment = bench.experiment(&Limits::from(&request))?;
        let mut options = BenchOptions::default();
        options.read = request.into();
        options.jobs = bench.jobs;
        options.program = bench.program;
        options.program_arguments = bench.program_arguments;
        let mut control = watch.control();
        for (name, fingerprint) in &bench.fingerprints {
            control = control.with_guest(name, fingerprint);
        }
        research::bench(&experiment, &bench.folder, &options, &control)
    })
}
