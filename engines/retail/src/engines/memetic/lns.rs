//! The second phase of Hoskins et al., section 4, as their large neighbourhood search. It picks the best packs from the
//! pool of all that the first phase met.

use prepack_race::Halt;
use rand::prelude::*;

use super::breeder::{Breeder, Individual};

impl Breeder<'_> {
    /// Removes random packs from `current` and replaces them by best insertion, until that stops paying.
    pub(super) fn search_pool(&mut self, mut current: Individual) -> Result<(), Halt> {
        let patience: usize = self.context.settings().get("lns_patience");
        let most_removed = self.context.settings().get::<usize>("lns_removals").min(current.packs.len());
        let mut failures = 0;
        while failures < patience {
            let mut candidate = current.clone();
            candidate.packs.shuffle(&mut self.random);
            let removed = self.random.random_range(1..=most_removed);
            candidate.packs.truncate(current.packs.len() - removed);
            while candidate.packs.len() < current.packs.len() {
                self.insert_best(&mut candidate)?;
            }
            failures = if candidate.cost < current.cost { 0 } else { failures + 1 };
            if candidate.cost <= current.cost {
                current = candidate;
            }
        }
        Ok(())
    }

    /// Adds the pack of the pool that gives the individual its lowest cost.
    fn insert_best(&mut self, individual: &mut Individual) -> Result<(), Halt> {
        let last = individual.packs.len();
        individual.packs.push(Vec::new());
        // Starting anywhere in the pool breaks ties at random.
        let start = self.random.random_range(0..self.pool.packs.len());
        let mut best_cost = i64::MAX;
        let mut best_index = start;
        for index in (start..self.pool.packs.len()).chain(0..start) {
            individual.packs[last].clone_from(&self.pool.packs[index]);
            let cost = self.fitness(&individual.packs)?;
            if cost < best_cost {
                best_cost = cost;
                best_index = index;
            }
        }
        individual.cost = best_cost;
        individual.packs[last].clone_from(&self.pool.packs[best_index]);
        Ok(())
    }
}
