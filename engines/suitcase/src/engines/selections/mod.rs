//! `selections`: an exact engine that enumerates the selections that would beat the best plan, and decides whether each
//! can be packed, as Caprara and Monaci and Fekete and Schepers do.
//!
//! A [`tree`] adds one piece at a time, the largest first, and is pruned by [`tables`] of knapsack bounds. The
//! [`decision`] has a limit on its work, so that one hard selection does not hold up the rest. Such a selection is put
//! aside, and tried again with a higher limit.

mod abscissas;
mod decision;
mod ordinates;
mod shapes;
mod tables;
mod tree;

use prepack_race::{Context, Engine, Halt, Parallelism};

use crate::model::{Instance, Plan};
use tree::Tree;

/// The engine sits out if more pieces than this might fit together, since its tree would not end.
const MOST_PACKED: usize = 60;
/// The engine sits out if the instance has more pieces than this.
const MOST_PIECES: usize = 1_000;
/// The node limit of a decision in the first round.
const FIRST_NODE_LIMIT: u64 = 400;
/// The factor by which a decision's node limit grows with each round.
const NODE_LIMIT_GROWTH: u64 = 4;

pub(super) struct Selections;

impl Engine<Instance> for Selections {
    fn name(&self) -> &str {
        "selections"
    }

    fn summary(&self) -> &str {
        "Enumerates the selections that would beat the best plan, and decides whether each can be packed; proves optima"
    }

    fn supports(&self, instance: &Instance, _: u64) -> Result<(), String> {
        let mut areas: Vec<i64> = instance.pieces.iter().map(|piece| piece.area()).collect();
        areas.sort_unstable();
        let too_many_fit =
            areas.get(..=MOST_PACKED).is_some_and(|smallest| smallest.iter().sum::<i64>() <= instance.area());
        if areas.len() > MOST_PIECES || too_many_fit {
            return Err(format!(
                "it takes at most {MOST_PIECES} pieces, of which at most {MOST_PACKED} might fit together"
            ));
        }
        Ok(())
    }

    fn share(&self) -> f64 {
        tree::FIRST_SHARE
    }

    fn parallelism(&self) -> Parallelism {
        Parallelism::Single
    }

    fn run(&self, instance: &Instance, _: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        context.offer(Plan::default())?;
        let mut tree = Tree::new(instance, context);
        let mut node_limit = FIRST_NODE_LIMIT;
        tree.search_all(node_limit)?;
        tree.prove_bound();
        while tree.has_undecided() {
            node_limit = node_limit.saturating_mul(NODE_LIMIT_GROWTH);
            tree.search_undecided(node_limit)?;
            tree.prove_bound();
        }
        Ok(())
    }
}
