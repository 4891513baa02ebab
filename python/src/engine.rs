//! An engine that is written in Python, as the race sees it.

use std::sync::{Arc, Mutex, PoisonError};

use prepack::planning::{Control, JsonPlans};
use prepack::{Context, Engine, Halt, Parallelism, Parameter, Program, cargo, retail, season, suitcase};
use pyo3::prelude::*;

use crate::lane;
use crate::results::Instance;

/// Whether the interpreter is about to exit. A lane holds this lock while it runs Python code, since the process would
/// abort if the interpreter ended meanwhile.
static IS_EXITING: Mutex<bool> = Mutex::new(false);

/// Waits for any lane that is starting its engine, and lets no other start. It is for `atexit`.
#[pyfunction]
pub fn stop_starting_engines(py: Python<'_>) {
    py.detach(|| *IS_EXITING.lock().unwrap_or_else(PoisonError::into_inner) = true);
}

/// Runs Python code on a lane's thread, unless the interpreter is exiting.
fn attach_before_exit<T>(work: impl FnOnce(Python<'_>) -> T) -> Option<T> {
    let is_exiting = IS_EXITING.lock().unwrap_or_else(PoisonError::into_inner);
    if *is_exiting { None } else { Python::try_attach(work) }
}

/// The fields of `Entry` in `prepack/_given.py`.
#[derive(Clone, FromPyObject)]
pub struct PythonEngine {
    name: String,
    summary: String,
    share: f64,
    #[pyo3(from_py_with = parameters_of)]
    parameters: Vec<Parameter>,
    /// Starts a Python thread that runs the engine. It takes the lane, the instance, the seed and the settings.
    #[pyo3(from_py_with = shared)]
    start: Arc<Py<PyAny>>,
}

fn shared(object: &Bound<'_, PyAny>) -> PyResult<Arc<Py<PyAny>>> {
    Ok(Arc::new(object.clone().unbind()))
}

/// The fields of `Declared` in `prepack/_given.py`.
#[derive(FromPyObject)]
struct Declared<'py> {
    name: String,
    help: String,
    kind: String,
    default: Bound<'py, PyAny>,
    domain: Bound<'py, PyAny>,
}

impl Declared<'_> {
    fn parameter(&self) -> PyResult<Parameter> {
        let Self { name, help, kind, default, domain } = self;
        Ok(match kind.as_str() {
            "integer" => {
                let (least, most) = domain.extract()?;
                Parameter::integer(name, default.extract()?, least..=most, help)
            }
            "real" => {
                let (least, most) = domain.extract()?;
                Parameter::real(name, default.extract()?, least..=most, help)
            }
            _ => {
                let words: Vec<String> = domain.extract()?;
                let words: Vec<&str> = words.iter().map(String::as_str).collect();
                Parameter::choice(name, &default.extract::<String>()?, &words, help)
            }
        })
    }
}

fn parameters_of(list: &Bound<'_, PyAny>) -> PyResult<Vec<Parameter>> {
    list.extract::<Vec<Declared<'_>>>()?.iter().map(Declared::parameter).collect()
}

/// Gives a `Control` or a `Program` the engine in every family. It sits out of those that it is not for.
macro_rules! in_every_family {
    ($host:expr, $engine:expr) => {
        $host
            .with_engine::<retail::Instance>($engine.clone())
            .with_engine::<season::Season>($engine.clone())
            .with_engine::<suitcase::Instance>($engine.clone())
            .with_engine::<cargo::Instance>($engine.clone())
    };
}

impl PythonEngine {
    pub fn added_to(&self, control: Control) -> Control {
        // Only a bench needs a fingerprint, and gives its own.
        in_every_family!(control, self).with_guest(&self.name, "")
    }

    pub fn added_to_program(&self, program: Program) -> Program {
        in_every_family!(program, self)
    }
}

impl<P: JsonPlans> Engine<P> for PythonEngine {
    fn name(&self) -> &str {
        &self.name
    }

    fn summary(&self) -> &str {
        &self.summary
    }

    fn parameters(&self) -> Vec<Parameter> {
        self.parameters.clone()
    }

    fn share(&self) -> f64 {
        self.share
    }

    /// Further lanes would only take turns at the GIL.
    fn parallelism(&self) -> Parallelism {
        Parallelism::Single
    }

    fn run(&self, problem: &P, seed: u64, context: &mut Context<P>) -> Result<(), Halt> {
        let (lane, messages) = lane::connect();
        let instance = Instance { inner: context.problem().into_instance() };
        let settings: Vec<(&str, &str)> = context.settings().iter().collect();
        let started = attach_before_exit(|py| {
            self.start.call1(py, (lane, instance, seed, settings)).map(drop).map_err(|error| error.to_string())
        });
        match started {
            Some(Ok(())) => lane::serve(&messages, problem, context),
            Some(Err(cause)) => Err(Halt::Failed(format!("it could not be started: {cause}"))),
            // The interpreter is exiting.
            None => Err(Halt::Stopped),
        }
    }
}
