//! The engines that a job can choose from.

use std::any::Any;
use std::sync::Arc;

use prepack_race::{Engine, Entrant, Parameter, Problem, nearest};

use crate::error::{Error, Result};
use crate::family::interface::Racing;

/// What an engine says of itself.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EngineDescription {
    /// The name that selects it.
    pub name: String,
    /// One line on its method.
    pub summary: String,
    /// What can be set, with the defaults.
    pub parameters: Vec<Parameter>,
}

impl EngineDescription {
    pub(super) fn of<P: Problem>(entrant: &Entrant<P>) -> Self {
        let engine = entrant.engine();
        Self { name: engine.name().to_owned(), summary: engine.summary().to_owned(), parameters: engine.parameters() }
    }
}

/// The built-in engines of every family, and those that the caller has added.
#[derive(Clone, Default)]
pub(crate) struct Roster {
    /// Each is an `Entrant` of some family.
    added: Vec<Arc<dyn Any + Send + Sync>>,
}

impl Roster {
    pub fn add<P: Problem>(&mut self, engine: impl Engine<P>) {
        self.added.push(Arc::new(Entrant::new(engine)));
    }

    /// All engines of a family. An added one takes the place of any other of its name.
    pub fn all<F: Racing>(&self) -> Vec<Entrant<F>> {
        let mut entrants = F::engines();
        for added in self.added.iter().filter_map(|entrant| entrant.downcast_ref::<Entrant<F>>()) {
            entrants.retain(|entrant| entrant.engine().name() != added.engine().name());
            entrants.push(added.clone());
        }
        entrants
    }

    /// The engine of this name, with `settings` of the form `KEY=VALUE`.
    pub fn configured<F: Racing>(&self, name: &str, settings: &[String]) -> Result<Entrant<F>> {
        let all = self.all::<F>();
        let names: Vec<&str> = all.iter().map(|entrant| entrant.engine().name()).collect();
        let Some(position) = names.iter().position(|&known| known == name) else {
            let hint = nearest(name, names.iter().copied()).unwrap_or_default();
            let known = names.join(", ");
            let message = format!("unknown engine `{name}`; did you mean `{hint}`? {} has {known}", F::NAME);
            return Err(Error::input(message));
        };
        let mut entrant = all[position].clone();
        for setting in settings {
            let Some((key, value)) = setting.split_once('=') else {
                return Err(Error::input(format!("`{setting}` is not KEY=VALUE")));
            };
            entrant =
                entrant.set(key.trim(), value.trim()).map_err(|error| Error::input(format!("{name}: {error}")))?;
        }
        Ok(entrant)
    }

    /// The named engines, each once, or all of them if none is named.
    pub fn chosen<F: Racing>(&self, names: &[String]) -> Result<Vec<Entrant<F>>> {
        if names.is_empty() {
            return Ok(self.all());
        }
        let mut entrants = Vec::new();
        for (index, name) in names.iter().enumerate() {
            if !names[..index].contains(name) {
                entrants.push(self.configured(name.trim(), &[])?);
            }
        }
        Ok(entrants)
    }
}
