//! `copies`: branch and bound over the stores' copies, for a few stores with demand of any depth.
//!
//! It fixes the capacities, and then one store at a time its copies of each type. The [`covering`] bound rules out
//! whole ranges of the first store's copies. Below that, the bound lets every item choose its units in each pack
//! freely. Once all copies are fixed, a dynamic programme gives the best contents.

mod covering;
mod passes;
mod ranges;
#[cfg(test)]
mod tests;
mod tree;

use prepack_race::{Context, Engine, Halt, Parallelism};

use super::common::{STORE_RULES, offer_empty_plan};
use super::proving::Prover;
use super::selection::Selection;
use crate::contents::MOST_TYPES;
use crate::instance::Instance;
use crate::rules::Rule;

const MOST_STORES: usize = 8;
const MOST_ITEMS: usize = 200;

/// The most choices of fixed packs and capacities, each of which is the root of a tree.
const MOST_SELECTIONS: f64 = 100_000.0;

/// The memory for a state or a column of the dynamic programme, with its share of the tables around it.
const BYTES_PER_STATE: u64 = 200;
const MOST_BYTES: u64 = 200 << 20;

pub(super) struct Copies;

impl Engine<Instance> for Copies {
    fn name(&self) -> &str {
        "copies"
    }

    fn summary(&self) -> &str {
        "Branch and bound over the copies, with the contents solved exactly; proves optima for a few stores and types"
    }

    fn supports(&self, instance: &Instance, _: u64) -> Result<(), String> {
        // The contents are solved an item at a time, which can keep to an item's supply but not to a pack's weight.
        let mut rules: Vec<Rule> = STORE_RULES.iter().copied().filter(|&rule| rule != Rule::PackWeight).collect();
        rules.push(Rule::Supply);
        instance.require_only(&rules)?;
        let chain = &instance.chain;
        let types = chain.fixed.len() + chain.free_types;
        if chain.weights.len() > MOST_STORES || types > MOST_TYPES || chain.item_count() > MOST_ITEMS {
            Err(format!("it takes at most {MOST_STORES} stores, {MOST_TYPES} pack types and {MOST_ITEMS} items"))
        } else if Selection::count(chain, chain.free_types) > MOST_SELECTIONS {
            Err("there are too many sets of capacities to search".to_owned())
        } else if chain.ties_stores() && chain.terms.loose.is_some() {
            Err("its method has no supply together with loose_cost".to_owned())
        } else if chain.rules.ties_groups() {
            Err("its method has no rule that ties a pack's groups".to_owned())
        } else {
            Ok(())
        }
    }

    fn parallelism(&self) -> Parallelism {
        Parallelism::Single
    }

    fn run(&self, instance: &Instance, _: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        offer_empty_plan(instance, context)?;
        let states = context.memory_limit().min(MOST_BYTES) / BYTES_PER_STATE;
        let states_per_item = states as usize / instance.chain.item_count();
        passes::deepen(instance, 1 + states_per_item, &mut Prover::new(context))
    }
}
