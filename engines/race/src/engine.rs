//! The trait that every solution method implements.

use std::sync::Arc;

use crate::context::Context;
use crate::halt::Halt;
use crate::parameter::{Parameter, SettingError, Settings};
use crate::problem::Problem;

/// How many lanes an engine can put to use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parallelism {
    /// One lane, since a second seed would repeat the work of the first.
    Single,
    /// One lane, and more with other seeds when cores are spare.
    SpareCores,
    /// A lane on every core.
    EveryCore,
}

/// A solution method for one problem family.
pub trait Engine<P: Problem>: Send + Sync + 'static {
    /// The name that selects the engine and is credited with its plans.
    fn name(&self) -> &str;

    /// One line on the method.
    fn summary(&self) -> &str {
        ""
    }

    /// What can be set, with the defaults.
    fn parameters(&self) -> Vec<Parameter> {
        Vec::new()
    }

    /// Says beforehand why the engine cannot take the instance within `memory_limit` bytes, if it cannot.
    fn supports(&self, _problem: &P, _memory_limit: u64) -> Result<(), String> {
        Ok(())
    }

    /// The weight of each of the engine's lanes when core time is shared out. An independent race ignores it.
    fn share(&self) -> f64 {
        1.0
    }

    /// How many lanes the engine can put to use.
    fn parallelism(&self) -> Parallelism {
        Parallelism::SpareCores
    }

    /// Searches until done or halted, calling [`Context::spend`] about once a millisecond or more often.
    fn run(&self, problem: &P, seed: u64, context: &mut Context<P>) -> Result<(), Halt>;
}

/// An engine with its settings, ready to race.
pub struct Entrant<P: Problem> {
    pub(crate) engine: Arc<dyn Engine<P>>,
    pub(crate) settings: Settings,
    pub(crate) opening_share: f64,
}

impl<P: Problem> Entrant<P> {
    /// The engine with its default settings.
    pub fn new(engine: impl Engine<P>) -> Self {
        Self { settings: Settings::defaults(engine.parameters()), engine: Arc::new(engine), opening_share: 0.0 }
    }

    /// Changes one of the engine's parameters.
    pub fn set(mut self, key: &str, value: &str) -> Result<Self, SettingError> {
        self.settings.set(key, value)?;
        Ok(self)
    }

    /// Gives each of the engine's lanes at least this [share](Engine::share) at first, so that a quick proof is not
    /// held up by other engines.
    pub fn with_opening_share(self, opening_share: f64) -> Self {
        Self { opening_share, ..self }
    }

    /// The engine itself.
    pub fn engine(&self) -> &dyn Engine<P> {
        &*self.engine
    }

    /// The value of every parameter.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }
}

impl<P: Problem> Clone for Entrant<P> {
    fn clone(&self) -> Self {
        Self { engine: Arc::clone(&self.engine), settings: self.settings.clone(), opening_share: self.opening_share }
    }
}
