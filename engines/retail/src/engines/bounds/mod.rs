//! `bounds`: branch and bound over the contents of all packs at once, for instances with few items and types.
//!
//! It fixes the capacities, and then one item at a time how many units each pack holds. The items still open count as
//! a single item, which can only lower a store's cost. Each pass proves that no packs cost less than a threshold, and
//! the threshold rises until it meets the best plan. Where packs may not mix groups, each of the [`groups`] is bounded
//! alone.

mod groups;
mod joint;
mod leaf;
mod plates;
mod relaxing;
mod tables;
mod tree;

use prepack_race::{Context, Engine, Halt, Parallelism};

use super::common::{check_memory, offer_empty_plan, require_chain_rules};
use super::proving::{Deepening, FULL_SHARE, Prover};
use crate::instance::Instance;
use crate::plates::Order;

use leaf::{FIRST_PLAN, Leaves};
use relaxing::relax_rows;
use tree::{is_searchable, least_below};

/// The memory for each store and item, in the copies of the chain that the engine works on.
const BYTES_PER_CELL: u64 = 100;

/// A tied instance with at most this many stores times items is *tiny*: it is nearly always proven within a second.
const TINY_CELLS: u64 = 24;

/// After this much work on a tiny instance, the best plan is taken to be the optimum.
const TINY_WORK: u64 = 10_000;

pub(super) struct Bounds;

impl Engine<Instance> for Bounds {
    fn name(&self) -> &str {
        "bounds"
    }

    fn summary(&self) -> &str {
        "Branch and bound over pack contents, item by item; proves bounds and optima when items and types are few"
    }

    fn supports(&self, instance: &Instance, memory_limit: u64) -> Result<(), String> {
        require_chain_rules(instance)?;
        let chain = &instance.chain;
        if !is_searchable(chain, chain.free_types)
            && groups::separable_groups(chain).is_none()
            && Order::of(chain).is_none_or(|order| !order.is_small())
        {
            return Err("there are too many sets of packs to search".to_owned());
        }
        check_memory(instance, BYTES_PER_CELL, memory_limit.min(tree::MOST_BYTES))
    }

    fn parallelism(&self) -> Parallelism {
        Parallelism::Single
    }

    fn run(&self, instance: &Instance, _: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        offer_empty_plan(instance, context)?;
        let chain = &instance.chain;
        let mut prover = Prover::new(context);
        // A tiny instance's bound may rise only at the very end, and the heuristics have little left to do on it.
        let is_tiny = chain.ties_stores() && chain.cell_count() <= TINY_CELLS;
        if is_tiny {
            prover.least_share = 4.0 * FULL_SHARE;
        }
        if let Some(order) = Order::of(chain).filter(Order::is_small) {
            plates::search(chain, &order, &mut prover)?;
        }
        if let Some(groups) = groups::separable_groups(chain) {
            groups::search(instance, &groups, &mut prover)?;
        }
        if is_searchable(chain, chain.free_types) {
            deepen(instance, is_tiny, &mut prover)?;
        }
        Ok(())
    }
}

/// Iterative deepening on cost: makes passes over the whole instance until the bound can rise no further.
fn deepen(instance: &Instance, is_tiny: bool, prover: &mut Prover<'_>) -> Result<(), Halt> {
    let chain = &instance.chain;
    let mut passes = Deepening::new(prover.context.bound());
    while passes.proven < prover.best() {
        passes.proven = passes.proven.max(prover.context.bound());
        // On a tiny instance the best plan is soon the optimum, and the passes short of it would only repeat the last.
        let is_last = is_tiny && prover.best() < i64::MAX && prover.context.work() > TINY_WORK;
        let threshold = if is_last { prover.best() } else { passes.threshold(prover.best()) };
        let relaxed = relax_rows(chain, prover)?;
        let mut leaves = Leaves::of_instance(instance, &relaxed);
        // There is no answer if memory ran short.
        let Some(least_cost) = least_below(&mut leaves, chain.free_types, threshold, prover)? else { break };
        match least_cost {
            // The pass had no threshold, and still found no plan.
            i64::MAX => return prover.prove_infeasible(instance),
            // The pass had no threshold, and stopped at its first plan without proving anything.
            FIRST_PLAN => continue,
            _ => passes.proven = least_cost,
        }
        prover.prove(least_cost);
        // Some packs cost that little, if only with the rows relaxed, so no higher threshold would prove more.
        if least_cost < threshold {
            break;
        }
    }
    Ok(())
}
