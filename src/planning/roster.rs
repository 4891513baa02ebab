//! The engines that a job can choose from.

use std::any::Any;
use std::sync::Arc;

use prepack_race::{Engine, Entrant, Parameter, Problem, nearest};

use super::program::{Inputs, ProgramCommand, ProgramEngine};
use crate::error::{Error, Result};
use crate::family::dispatch::with_family;
use crate::family::interface::{Family, Racing};
use crate::schema::ProblemKind;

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
    /// The outside programs, which are also among the `added` for every family.
    programs: Vec<ProgramCommand>,
}

impl Roster {
    pub fn add<P: Problem>(&mut self, engine: impl Engine<P>) {
        self.added.push(Arc::new(Entrant::new(engine)));
    }

    /// Adds an outside program to every family.
    pub fn add_program(&mut self, command: ProgramCommand) {
        for &kind in ProblemKind::ALL {
            with_family!(kind, F => self.add::<F>(ProgramEngine::new(command.clone(), None)));
        }
        self.programs.retain(|program| program.name != command.name);
        self.programs.push(command);
    }

    pub fn programs(&self) -> &[ProgramCommand] {
        &self.programs
    }

    /// The outside program of this name.
    pub fn program(&self, name: &str) -> Option<&ProgramCommand> {
        self.programs.iter().find(|program| program.name == name)
    }

    /// The roster for a race on one instance. Its programs' files are written now, and so not on the race's clock.
    pub fn prepared_for<F: Family>(&self, instance: &F) -> Result<Self> {
        let mut roster = self.clone();
        if !self.programs.is_empty() {
            let inputs = Arc::new(Inputs::write(instance, &self.programs)?);
            for command in &self.programs {
                roster.add::<F>(ProgramEngine::new(command.clone(), Some(Arc::clone(&inputs))));
            }
        }
        Ok(roster)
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
