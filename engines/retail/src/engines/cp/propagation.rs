//! Constraint propagation: runs the propagators whose variables have changed, until no domain changes.

use std::collections::VecDeque;

use prepack_race::audit;
use prepack_race::audit::{Finding, ensure};

use super::domains::{Domains, Var};
use super::propagators::Propagator;

/// A propagator of up to this many variables is cheap, and runs before any other.
const FEW_VARIABLES: u32 = 3;

/// The variables and the constraints on them. A propagator is known by its number, in order of posting.
#[derive(Default)]
pub(super) struct Network {
    pub domains: Domains,
    propagators: Vec<Box<dyn Propagator + Send>>,
    /// For each variable, the propagators that a change wakes.
    watchers: Vec<Vec<u32>>,
    agenda: Agenda,
    /// Changes before this place on the trail have woken their watchers.
    noticed: usize,
    /// The variables that propagators have visited, as a measure of work.
    pub effort: u64,
}

impl Network {
    /// Adds a propagator, to be run by the next [`propagate`](Self::propagate).
    pub fn post(&mut self, propagator: impl Propagator + Send + 'static) {
        let id = self.propagators.len() as u32;
        let variables = propagator.variables();
        self.watchers.resize(self.domains.count(), Vec::new());
        for &var in &variables {
            self.watchers[var as usize].push(id);
        }
        self.propagators.push(Box::new(propagator));
        self.agenda.states.push(PropagatorState { variable_count: variables.len() as u32, is_queued: false });
        self.agenda.wake(id);
    }

    /// Reaches a fixed point, or returns the number of the propagator that failed.
    pub fn propagate(&mut self) -> Result<(), usize> {
        loop {
            self.wake_watchers();
            let Some(id) = self.agenda.pop() else {
                audit!(self.audit());
                return Ok(());
            };
            self.effort += u64::from(self.agenda.states[id].variable_count);
            if self.propagators[id].propagate(&mut self.domains).is_err() {
                self.agenda.clear();
                return Err(id);
            }
        }
    }

    /// Queues the propagators of every variable that has changed since the last call.
    #[inline]
    fn wake_watchers(&mut self) {
        for place in self.noticed..self.domains.mark() {
            let var: Var = self.domains.changed_at(place);
            for &id in &self.watchers[var as usize] {
                self.agenda.wake(id);
            }
        }
        self.noticed = self.domains.mark();
    }

    /// At a fixed point no propagator has anything to do, whether or not it was woken.
    fn audit(&mut self) -> Finding {
        self.domains.audit()?;
        let mark = self.domains.mark();
        let is_consistent = self.propagators.iter().all(|propagator| propagator.propagate(&mut self.domains).is_ok());
        ensure(is_consistent && self.domains.mark() == mark, "a propagator was not woken")
    }

    /// Returns to a state that was a fixed point.
    pub fn undo_to(&mut self, mark: usize) {
        self.domains.undo_to(mark);
        self.noticed = mark;
    }
}

/// The propagators that are waiting to run.
#[derive(Default)]
struct Agenda {
    /// The queue for propagators of up to [`FEW_VARIABLES`].
    cheap: VecDeque<u32>,
    costly: VecDeque<u32>,
    /// One for each propagator, queued or not.
    states: Vec<PropagatorState>,
}

struct PropagatorState {
    variable_count: u32,
    is_queued: bool,
}

impl Agenda {
    /// Queues a propagator, unless it is queued already.
    #[inline]
    fn wake(&mut self, id: u32) {
        let state = &mut self.states[id as usize];
        if !state.is_queued {
            state.is_queued = true;
            let queue = if state.variable_count <= FEW_VARIABLES { &mut self.cheap } else { &mut self.costly };
            queue.push_back(id);
        }
    }

    /// Takes the next propagator to run.
    #[inline]
    fn pop(&mut self) -> Option<usize> {
        let id = self.cheap.pop_front().or_else(|| self.costly.pop_front())? as usize;
        self.states[id].is_queued = false;
        Some(id)
    }

    fn clear(&mut self) {
        for id in self.cheap.drain(..).chain(self.costly.drain(..)) {
            self.states[id as usize].is_queued = false;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::cp::propagators::Exclusive;

    #[test]
    #[should_panic(expected = "audit failed: a propagator was not woken")]
    fn the_audit_catches_a_lost_watch() {
        let mut network = Network::default();
        let left = network.domains.add(0, 5);
        let right = network.domains.add(0, 5);
        network.post(Exclusive { left, right });
        assert_eq!(network.propagate(), Ok(()));
        network.watchers[left as usize].clear();
        network.domains.at_least(left, 1).unwrap();
        let _ = network.propagate();
    }
}
