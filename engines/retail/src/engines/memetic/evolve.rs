//! The first phase: a generational memetic algorithm.

use prepack_race::Halt;
use rand::prelude::*;

use super::breeder::{Breeder, Individual};
use super::operators::{crossover, mutate};
use crate::packs::{random_unit, size};

/// Local search gives up after this many failed changes per configuration.
const FAILURES_PER_PACK: usize = 15;

impl Breeder<'_> {
    /// Returns the final population, fittest first. It ends early rather than leave the second phase no time.
    pub(super) fn evolve(&mut self) -> Result<Vec<Individual>, Halt> {
        let settings = self.context.settings().clone();
        let count: usize = settings.get("population");
        let used = self.context.limit_used();
        let end = used + (1.0 - used) * settings.get::<f64>("first_phase");
        let mut population = Vec::new();
        for number in 0..count {
            let packs = self.construct(number)?;
            population.push(self.individual(packs)?);
        }
        for _ in 0..settings.get("generations") {
            let mut offspring = Vec::new();
            while offspring.len() < count {
                let [mother, father] = [(); 2].map(|()| &population[self.tournament(&population)].packs);
                for mut packs in crossover(mother, father, &self.chain.rules, &mut self.random) {
                    if self.random.random_bool(settings.get("mutation_rate")) {
                        mutate(&mut packs, &mut self.random);
                    }
                    let mut child = self.individual(packs)?;
                    if self.random.random_bool(settings.get("local_search_rate")) {
                        self.local_search(&mut child)?;
                    }
                    offspring.push(child);
                }
            }
            // The fittest of parents and offspring survive, one for each cost so that clones do not take over.
            population.extend(offspring.into_iter().chain(self.immigrant()?));
            population.sort_by_key(|individual| individual.cost);
            population.dedup_by_key(|individual| individual.cost);
            population.truncate(count);
            if self.context.limit_used() >= end {
                break;
            }
        }
        Ok(population)
    }

    fn tournament(&mut self, population: &[Individual]) -> usize {
        let [a, b] = [(); 2].map(|()| self.random.random_range(0..population.len()));
        if population[a].cost <= population[b].cost { a } else { b }
    }

    /// Changes the number of some item in a configuration, and keeps any change that is no worse.
    fn local_search(&mut self, individual: &mut Individual) -> Result<(), Halt> {
        let mut failures = 0;
        while failures < FAILURES_PER_PACK * individual.packs.len() {
            let index = self.random.random_range(0..individual.packs.len());
            let before = individual.packs[index].clone();
            self.change_counts(&mut individual.packs[index]);
            let cost = self.fitness(&individual.packs)?;
            self.pool.insert(&individual.packs[index]);
            failures = if cost < individual.cost { 0 } else { failures + 1 };
            if cost <= individual.cost {
                individual.cost = cost;
            } else {
                individual.packs[index] = before;
            }
        }
        Ok(())
    }

    /// Exchanges one unit for another, or moves to the next capacity up or down.
    fn change_counts(&mut self, pack: &mut [u32]) {
        let (capacities, current) = (&self.chain.rules.capacities, size(pack));
        let neighbour = match self.random.random_range(0..6) {
            0 => capacities.iter().find(|&&capacity| capacity > current),
            1 => capacities.iter().rfind(|&&capacity| capacity < current),
            _ => None,
        };
        let (dropped, added) = neighbour.map_or((1, 1), |&k| (current.saturating_sub(k), k.saturating_sub(current)));
        (0..dropped).for_each(|_| pack[random_unit(pack, &mut self.random)] -= 1);
        (0..added).for_each(|_| pack[self.random.random_range(0..pack.len())] += 1);
    }
}
