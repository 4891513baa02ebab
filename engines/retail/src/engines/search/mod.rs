//! `search`: our own method, a decomposition with adaptive operator selection.
//!
//! The items are split into [`groups`]. A [`decomposition`] keeps the best packs for each set of groups and each number
//! of types, and a dynamic programme combines them into the plan. The [`main_loop`] improves one entry at a time,
//! and [`restarts`] keep it from settling.

mod anneal;
mod decomposition;
mod elite;
mod given;
mod groups;
mod initial;
mod least_squares;
mod main_loop;
mod moves;
mod operators;
mod parameters;
mod recount;
mod replace;
mod reshape;
mod restarts;
mod selection;
mod solution;
mod supply;
mod surrogate;
mod tasks;
mod total;

use prepack_race::{Context, Engine, Halt, Parallelism, Parameter};
use rand::prelude::*;

use super::common::{check_memory, offer_empty_plan};
use crate::instance::Instance;
use crate::packs::Random;
use crate::rules::Rule;

/// One part's cells, with the blocks and solutions made from them.
const BYTES_PER_CELL: u64 = 40;

const RULES: &[Rule] = &[
    Rule::DecimalDemand,
    Rule::HandlingCost,
    Rule::PackTypeCost,
    Rule::LooseUnits,
    Rule::FixedPacks,
    Rule::TypesPerStore,
    Rule::SingleGroupPacks,
    Rule::UnderstockLimit,
    Rule::MinPerPack,
    Rule::MaxPerPack,
    Rule::Supply,
    Rule::Minimum,
    Rule::OverstockLimit,
    Rule::ItemCosts,
    Rule::ShipWithoutDemand,
    Rule::OnHand,
    Rule::Uncertainty,
    Rule::TotalUnits,
    Rule::MaxCopies,
];

pub(super) struct Search;

impl Engine<Instance> for Search {
    fn name(&self) -> &str {
        "search"
    }

    fn summary(&self) -> &str {
        "Our own method: annealing on shortlists and residual-guided pack replacement, on parts of the items that it chooses"
    }

    fn parameters(&self) -> Vec<Parameter> {
        parameters::exposed()
    }

    fn supports(&self, instance: &Instance, memory_limit: u64) -> Result<(), String> {
        instance.require_only(RULES)?;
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
            given::allocate(instance, context)?;
            if chain.has_supply() && chain.terms.total.is_none() {
                supply::given::allocate(instance, &parameters.supply, &mut random, context)?;
            }
        }
        let groups = groups::groups(chain, &parameters.grouping);
        if chain.terms.total.is_some() {
            return total::search(instance, &groups, &parameters, random, context);
        }
        if chain.has_supply() && (chain.terms.loose.is_some() || chain.weights.len() <= parameters.supply.few_stores) {
            return supply::rounds::search(instance, &groups, &parameters, u32::MAX, random, context);
        }
        initial::offer(instance, &groups, &parameters, &mut random, context)?;
        restarts::search(instance, &groups, &parameters, random, context)
    }
}
