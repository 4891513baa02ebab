//! `search`: our own method, a decomposition with adaptive operator selection.
//!
//! The items are split into [`groups`]. A [`decomposition`] keeps the best packs for each set of groups and each number
//! of types, and a dynamic programme combines them into the plan. The [`main_loop`] improves one entry at a time,
//! and [`restarts`] keep it from settling. Where rows tie the stores, [`pricing`] stands between the operators and the
//! real chain.

mod anneal;
mod decomposition;
mod elite;
mod given;
mod given_tied;
mod groups;
mod initial;
mod least_squares;
mod main_loop;
mod moments;
mod moves;
mod operators;
mod parameters;
mod pricing;
mod recount;
mod replace;
mod reshape;
mod restarts;
mod selection;
mod solution;
mod surrogate;
mod tasks;

use prepack_race::{Context, Engine, Halt, Parallelism, Parameter};
use rand::prelude::*;

use super::common::{check_memory, offer_empty_plan, require_chain_rules};
use crate::instance::Instance;
use crate::packs::Random;

/// One part's cells, with the blocks and solutions made from them.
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
        parameters::exposed()
    }

    fn supports(&self, instance: &Instance, memory_limit: u64) -> Result<(), String> {
        require_chain_rules(instance)?;
        check_memory(instance, BYTES_PER_CELL / 2, memory_limit)
    }

    fn share(&self) -> f64 {
        restarts::SHARE
    }

    fn parallelism(&self) -> Parallelism {
        Parallelism::EveryCore
    }

    fn run(&self, instance: &Instance, seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        let (chain, mut parameters) = (&instance.chain, parameters::read(context.settings()));
        let affordable_parts = context.memory_limit() / (BYTES_PER_CELL * chain.cell_count());
        parameters.selection.most_parts = affordable_parts.min(parameters.selection.most_parts as u64) as usize;
        let mut random = Random::seed_from_u64(seed);

        offer_empty_plan(instance, context)?;
        if chain.free_types == 0 {
            given::allocate(instance, &parameters.pricing, &mut random, context)?;
        }
        let groups = groups::groups(chain, &parameters.grouping);
        initial::offer(instance, &groups, &parameters, &mut random, context)?;
        restarts::search(instance, &groups, &parameters, random, context)
    }
}
