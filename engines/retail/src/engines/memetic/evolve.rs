//! The first phase of Hoskins et al., section 4: a generational memetic algorithm, whose individuals are sets of packs.

use prepack_race::{Halt, Settings};
use rand::prelude::*;

use super::breeder::{Breeder, Individual};
use super::operators::{add_random_unit, crossover, mutate, remove_random_unit, resize};
use crate::packs::size;

/// Local search gives up after this many failed changes in a row for each pack.
const FAILURES_PER_PACK: usize = 15;

impl Breeder<'_> {
    /// Returns the final population, fittest first. It ends early rather than leave the second phase no time.
    pub(super) fn evolve(&mut self) -> Result<Vec<Individual>, Halt> {
        let settings = self.context.settings().clone();
        let population_size: usize = settings.get("population");
        let limit_used = self.context.limit_used();
        let limit_used_at_end = limit_used + (1.0 - limit_used) * settings.get::<f64>("first_phase");
        let mut population = Vec::new();
        for number in 0..population_size {
            let packs = self.construct(number)?;
            population.push(self.individual(packs)?);
        }
        for _ in 0..settings.get("generations") {
            let offspring = self.breed(&population, population_size, &settings)?;
            population.extend(offspring);
            if let Some(immigrant) = self.immigrant()? {
                population.push(immigrant);
            }
            // The fittest of parents and offspring survive, one for each cost so that clones do not take over.
            population.sort_by_key(|individual| individual.cost);
            population.dedup_by_key(|individual| individual.cost);
            population.truncate(population_size);
            if self.context.limit_used() >= limit_used_at_end {
                break;
            }
        }
        Ok(population)
    }

    /// Makes at least `count` offspring by crossover. Some of them mutate, and some get local search.
    fn breed(&mut self, parents: &[Individual], count: usize, settings: &Settings) -> Result<Vec<Individual>, Halt> {
        let mutation_rate = settings.get("mutation_rate");
        let local_search_rate = settings.get("local_search_rate");
        let mut offspring = Vec::new();
        while offspring.len() < count {
            let mother = self.tournament(parents);
            let father = self.tournament(parents);
            for mut packs in crossover(&mother.packs, &father.packs, &self.chain.rules, &mut self.random) {
                if self.random.random_bool(mutation_rate) {
                    mutate(&mut packs, &mut self.random);
                }
                let mut child = self.individual(packs)?;
                if self.random.random_bool(local_search_rate) {
                    self.local_search(&mut child)?;
                }
                offspring.push(child);
            }
        }
        Ok(offspring)
    }

    /// The fitter of two random individuals.
    fn tournament<'p>(&mut self, population: &'p [Individual]) -> &'p Individual {
        let first = &population[self.random.random_range(0..population.len())];
        let second = &population[self.random.random_range(0..population.len())];
        if first.cost <= second.cost { first } else { second }
    }

    /// Makes small random changes to the individual's packs, and keeps each change that is no worse.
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
        let capacities = &self.chain.rules.capacities;
        let current = size(pack);
        let new_capacity = match self.random.random_range(0..6) {
            0 => capacities.iter().find(|&&capacity| capacity > current),
            1 => capacities.iter().rfind(|&&capacity| capacity < current),
            _ => None,
        };
        if let Some(&capacity) = new_capacity {
            resize(pack, capacity, &mut self.random);
        } else {
            remove_random_unit(pack, &mut self.random);
            add_random_unit(pack, &mut self.random);
        }
    }
}
