//! `lagrangian`: the case of one pack type for each store, which is a p-median problem.
//!
//! Every pack is a possible median, and a store's distance to it is its cost at the best number of copies. The rule
//! that a store takes one pack is relaxed with a Lagrange multiplier, which subgradient steps fit. Only the packs
//! that cost a store less than its multiplier matter, so they are [listed](lists) as the multipliers rise. Branch and
//! bound on whether a pack is made closes the gap.

mod lists;
mod relaxation;
mod tree;

use prepack_race::{Context, Engine, Halt, Parallelism};

use super::common::{STORE_RULES, check_memory, offer_empty_plan};
use super::proving::Prover;
use crate::instance::Instance;

use lists::Lists;
use tree::Tree;

const MOST_ITEMS: usize = 40;

/// The memory for each store and item: the item's costs, and those of the items from it on taken as one.
const BYTES_PER_CELL: u64 = 600;

/// The lists stop growing at half of this memory, which leaves the bound valid but weaker.
const MOST_BYTES: u64 = 300 << 20;

pub(super) struct Lagrangian;

impl Engine<Instance> for Lagrangian {
    fn name(&self) -> &str {
        "lagrangian"
    }

    fn summary(&self) -> &str {
        "Lagrangian relaxation of the p-median problem, with branching; proves optima when a store gets one pack type"
    }

    fn supports(&self, instance: &Instance, memory_limit: u64) -> Result<(), String> {
        instance.require_only(STORE_RULES)?;
        let chain = &instance.chain;
        if chain.terms.types_per_store.unwrap_or(chain.fixed.len() + chain.free_types) != 1 {
            return Err("it needs max_types_per_store to be 1".to_owned());
        }
        if chain.item_count() > MOST_ITEMS {
            return Err(format!("it takes at most {MOST_ITEMS} items"));
        }
        check_memory(instance, BYTES_PER_CELL, memory_limit.min(MOST_BYTES) / 2)
    }

    fn parallelism(&self) -> Parallelism {
        Parallelism::Single
    }

    fn run(&self, instance: &Instance, _: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        offer_empty_plan(instance, context)?;
        let bytes = context.memory_limit().min(MOST_BYTES) / 2;
        let mut prover = Prover::new(context);
        let lists = Lists::new(&instance.chain, bytes, &mut prover)?;
        Tree::new(instance, lists, prover).search()
    }
}
