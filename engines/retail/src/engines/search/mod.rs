//! `search`: our own method, a decomposition with adaptive operator selection.
//!
//! The items are split into [`groups`]. A [`decomposition`] keeps the best packs for each set of groups and each number
//! of types, and a dynamic programme combines them into the plan. The [`main_loop`] improves one of its entries at a
//! time with one of the [`operators`], and [`restarts`] keep it from settling. Where rows tie the stores, [`pricing`]
//! stands between the operators and the real chain.
//!
//! Start reading at [`main_loop`], and then at the trait in [`operator`].

mod annealing;
mod balancing;
mod decomposition;
mod elite;
mod given;
mod groups;
mod initial;
mod lattice_fit;
mod least_squares;
mod main_loop;
mod moves;
mod operator;
mod operators;
mod parameters;
mod portfolio;
mod pricing;
mod restarts;
mod runner;
mod selection;
mod settings;
mod solution;
mod store_vectors;
mod surrogate;
mod tasks;

use prepack_race::{Context, Engine, Halt, Parallelism, Parameter};
use rand::prelude::*;

use super::common::{check_memory, offer_empty_plan, require_chain_rules};
use crate::instance::Instance;
use crate::packs::Random;
pub(crate) use balancing::{Balancing, Landscape};

/// The memory that one part takes for each store and item, with the blocks and solutions made from it.
const BYTES_PER_CELL: u64 = 40;

pub(super) struct Search;

impl Engine<Instance> for Search {
    fn name(&self) -> &str {
        "search"
    }

    fn summary(&self) -> &str {
        "Our own method: it splits the items into parts, and gives its time to the operators that improve their packs most"
    }

    fn parameters(&self) -> Vec<Parameter> {
        settings::listed()
    }

    fn supports(&self, instance: &Instance, memory_limit: u64) -> Result<(), String> {
        require_chain_rules(instance)?;
        check_memory(instance, BYTES_PER_CELL / 2, memory_limit)
    }

    fn share(&self) -> f64 {
        restarts::FULL_SHARE
    }

    fn parallelism(&self) -> Parallelism {
        Parallelism::EveryCore
    }

    fn run(&self, instance: &Instance, seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        let chain = &instance.chain;
        let mut parameters = settings::read(context.settings());
        let affordable_parts = context.memory_limit() / (BYTES_PER_CELL * chain.cell_count());
        parameters.tasks.most_parts = affordable_parts.min(parameters.tasks.most_parts as u64) as usize;
        let mut random = Random::seed_from_u64(seed);

        offer_empty_plan(instance, context)?;
        if chain.free_types == 0 {
            given::allocate(instance, &parameters.pricing, &mut random, context)?;
        }
        let groups = groups::group_items(chain, &parameters.grouping);
        initial::offer_first_plans(instance, &groups, &parameters, &mut random, context)?;
        restarts::search(instance, &groups, &parameters, random, context)
    }
}
