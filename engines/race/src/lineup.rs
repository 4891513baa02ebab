//! Decides which engines start a race, and how many lanes each of them gets.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::engine::{Entrant, Parallelism};
use crate::lane::describe_panic;
use crate::outcome::Ending;
use crate::problem::Problem;
use crate::scheduler::Claim;
use crate::scoreboard::Scoreboard;
use crate::shared::Lane;

/// The indices of the entrants that support the instance within `memory_limit` bytes each.
///
/// Why each of the others sits out is recorded on the scoreboard.
pub(crate) fn choose_starters<P: Problem>(
    entrants: &[Entrant<P>],
    problem: &P,
    memory_limit: u64,
    scoreboard: &mut Scoreboard<P>,
) -> Vec<usize> {
    let mut starters = Vec::new();
    for (index, entrant) in entrants.iter().enumerate() {
        match catch_unwind(AssertUnwindSafe(|| entrant.engine.supports(problem, memory_limit))) {
            Ok(Ok(())) => starters.push(index),
            Ok(Err(reason)) => scoreboard.record_ending(index, Ending::Skipped(reason)),
            Err(payload) => scoreboard.record_ending(index, Ending::Failed(describe_panic(&*payload))),
        }
    }
    starters
}

/// The engines that start a race, and the cores that they share.
pub(crate) struct Lineup<'a, P: Problem> {
    pub entrants: &'a [Entrant<P>],
    /// Indices into `entrants`.
    pub starters: &'a [usize],
    pub threads: usize,
    /// Whether the engines are to get equal time.
    pub independent: bool,
}

impl<P: Problem> Lineup<'_, P> {
    /// The lanes of all the starters, engine by engine.
    pub fn lanes(&self) -> Vec<Lane> {
        let mut lanes = Vec::new();
        for &engine in self.starters {
            lanes.extend((0..self.lane_count(engine)).map(|sibling| Lane { engine, sibling, ..Lane::default() }));
        }
        lanes
    }

    /// The claim on core time of each lane of an engine.
    pub fn claim(&self, engine: usize) -> Claim {
        if self.independent {
            return Claim::from(1.0);
        }
        let entrant = &self.entrants[engine];
        Claim { share: entrant.engine.share(), opening: entrant.opening_share }
    }

    fn lane_count(&self, engine: usize) -> usize {
        match self.parallelism(engine) {
            Parallelism::Single => 1,
            // More lanes than this would give an engine more than an equal part of the cores.
            _ if self.independent => (self.threads / self.starters.len()).max(1),
            Parallelism::EveryCore => self.threads,
            Parallelism::SpareCores if self.starters_with(Parallelism::EveryCore) > 0 => 1,
            Parallelism::SpareCores => {
                let spare_cores = self.threads.saturating_sub(self.starters_with(Parallelism::Single));
                spare_cores.div_ceil(self.starters_with(Parallelism::SpareCores)).max(1)
            }
        }
    }

    fn parallelism(&self, engine: usize) -> Parallelism {
        self.entrants[engine].engine.parallelism()
    }

    fn starters_with(&self, parallelism: Parallelism) -> usize {
        self.starters.iter().filter(|&&engine| self.parallelism(engine) == parallelism).count()
    }
}
