//! `memetic`: the hybrid metaheuristic of Hoskins et al., section 4.
//!
//! The paper calls a pack type a *configuration*. In the first phase, a memetic algorithm ([`evolve`]) fills a [`pool`]
//! with packs. The second phase chooses the best few, by large neighbourhood search ([`lns`]) or by a MILP
//! ([`covering`]). Both phases repeat until the race ends.

mod breeder;
mod construct;
mod covering;
mod evolve;
mod lns;
mod operators;
mod pool;

use prepack_mip::Solver;
use prepack_race::{Context, Engine, Halt, Parameter};

use super::common::{PAPERS_RULES, check_memory, offer_empty_plan};
use crate::instance::Instance;
use breeder::Breeder;

/// The memory that a lane needs for each store and item.
const BYTES_PER_CELL: u64 = 32;

pub(super) struct Memetic;

impl Engine<Instance> for Memetic {
    fn name(&self) -> &str {
        "memetic"
    }

    fn summary(&self) -> &str {
        "Hoskins et al.'s hybrid: a memetic algorithm fills a pool of packs, and a second phase picks from it"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![
            Parameter::choice("assignment", "lns", &["lns", "set-covering"], "the second phase"),
            Parameter::integer("population", 50, 4..=1_000, "individuals in a generation"),
            Parameter::integer("generations", 300, 1..=10_000, "the most generations before the second phase"),
            Parameter::real("mutation_rate", 0.2, 0.0..=1.0, "the chance that an offspring mutates"),
            Parameter::real("local_search_rate", 0.04, 0.0..=1.0, "the chance that an offspring gets local search"),
            Parameter::integer("lns_patience", 60, 1..=100_000, "steps without improvement that end the LNS"),
            Parameter::integer("lns_removals", 3, 1..=20, "the most configurations that one LNS step removes"),
            Parameter::integer("covering_work", 5_000_000, 10_000..=1_000_000_000, "work units for set covering"),
            Parameter::real("first_phase", 0.5, 0.01..=1.0, "the most of the remaining limit that a first phase takes"),
        ]
    }

    fn supports(&self, instance: &Instance, memory_limit: u64) -> Result<(), String> {
        instance.require_only(PAPERS_RULES)?;
        check_memory(instance, BYTES_PER_CELL, memory_limit)
    }

    fn run(&self, instance: &Instance, seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        offer_empty_plan(instance, context)?;
        let use_lns = context.settings().get::<String>("assignment") == "lns";
        // Setting up the evaluator takes long on a large chain. Paying first lets engines with a larger share go ahead.
        context.spend(instance.chain.cell_count() / 10)?;
        let mut breeder = Breeder::new(&instance.chain, seed, context);
        let mut solver = Solver::default();
        loop {
            breeder.pool.clear();
            let population = breeder.evolve()?;
            if use_lns {
                breeder.search_pool(population[0].clone())?;
            } else {
                breeder.cover(&population, &mut solver)?;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::Recipe;
    use crate::testing::{definition, engine, in_a_lane_of, solve};

    /// Each individual has one of the two packs that the demand is made of, but for two units.
    fn combines_two_individuals(
        instance: &Instance,
        context: &mut Context<Instance>,
        by_covering: bool,
    ) -> Result<(), Halt> {
        let mut breeder = Breeder::new(&instance.chain, 1, context);
        let population = [
            breeder.individual(vec![vec![1, 2, 1], vec![0, 0, 6]])?,
            breeder.individual(vec![vec![4, 0, 0], vec![3, 0, 3]])?,
        ];
        assert!(population.iter().all(|individual| individual.cost > 30));
        if by_covering {
            breeder.cover(&population, &mut Solver::default())?;
        } else {
            breeder.search_pool(population[0].clone())?;
        }
        assert_eq!(breeder.context.best_objective(), Some(20));
        Ok(())
    }

    #[test]
    fn each_second_phase_picks_the_best_packs_of_the_pool() {
        let mut definition = definition(2, &[4, 6], &[&[1, 2, 1], &[4, 2, 4], &[5, 4, 5], &[7, 2, 7], &[3, 2, 3]]);
        for item in &mut definition.items {
            item.overstock_limit = Some(0.into());
        }
        in_a_lane_of("memetic", &definition, |instance, context| combines_two_individuals(instance, context, true));
        in_a_lane_of("memetic", &definition, |instance, context| combines_two_individuals(instance, context, false));
    }

    #[test]
    fn the_second_phase_starts_within_a_short_limit() {
        let chain = Recipe { stores: 20, colours: 2, pack_types: 6, ..Recipe::default() }.chain().unwrap();
        let costs = |first_phase: &str| {
            ["lns", "set-covering"].map(|phase| {
                let entrant =
                    engine("memetic").set("assignment", phase).unwrap().set("first_phase", first_phase).unwrap();
                solve(chain.definition(), entrant, 100_000).standings.objective
            })
        };
        // The choice of second phase can make a difference only if the first phase leaves it time.
        let with_time = costs("0.1");
        let without_time = costs("1");
        assert!(with_time[0] != with_time[1] && without_time[0] == without_time[1], "{with_time:?} {without_time:?}");
    }
}
