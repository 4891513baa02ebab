//! The operators of one main loop, with the user's settings applied.

use prepack_race::Settings;

use super::operator::{Operator, Subproblem};
use super::operators;

/// An operator's place in the list in `operators/mod.rs`.
pub(super) type OperatorId = usize;

pub(super) struct Portfolio {
    operators: Vec<Box<dyn Operator>>,
    /// The operator that the setting `without` names, if it names one.
    left_out: Option<OperatorId>,
}

impl Portfolio {
    pub fn new(settings: &Settings) -> Self {
        let mut operators = operators::all();
        for tunable in operators.iter_mut().flat_map(|operator| operator.tunables()) {
            tunable.set_from(settings);
        }
        let without: String = settings.get("without");
        let left_out = operators.iter().position(|operator| operator.name() == without);
        Self { operators, left_out }
    }

    pub fn operator(&self, id: OperatorId) -> &dyn Operator {
        &*self.operators[id]
    }

    pub fn operator_mut(&mut self, id: OperatorId) -> &mut dyn Operator {
        &mut *self.operators[id]
    }

    /// The operators that are not left out.
    pub fn enabled(&self) -> impl Iterator<Item = OperatorId> {
        (0..self.operators.len()).filter(|&id| Some(id) != self.left_out)
    }

    /// The operator with this name, unless it is left out. An unknown name is a bug in the operator that gave it.
    pub fn named(&self, name: &str) -> Option<OperatorId> {
        let id = self.operators.iter().position(|operator| operator.name() == name);
        assert!(id.is_some(), "no operator is called {name}");
        if id == self.left_out { None } else { id }
    }

    /// The operators that are not left out and suit the subproblem.
    pub fn suited_to(&self, subproblem: &Subproblem<'_>) -> Vec<OperatorId> {
        self.enabled().filter(|&id| self.operators[id].suits(subproblem)).collect()
    }
}
