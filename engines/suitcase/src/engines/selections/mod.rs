//! `selections`: an exact engine that enumerates the selections that would beat the best plan, and decides whether each
//! can be packed, as Caprara and Monaci and Fekete and Schepers do.
//!
//! A [`tree`] adds one piece at a time, the largest first, and is pruned by [`tables`] of knapsack bounds. The
//! [`decision`] has a limit on its work, so that one hard selection does not hold up the rest. Such a selection is put
//! aside, and tried again with more.

mod abscissas;
mod decision;
mod ordinates;
mod shapes;
mod tables;
mod tree;

use prepack_race::{Context, Engine, Halt, Parallelism};

use crate::model::{Instance, Plan};
use tree::Tree;

/// Beyond these, no tree would end.
const MOST_PACKED: usize = 60;
const MOST_PIECES: usize = 1_000;
/// The nodes that a decision gets at first, and how that grows with each round.
const FIRST_NODES: u64 = 400;
const GROWTH: u64 = 4;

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
        match areas.len() > MOST_PIECES
            || areas.get(..=MOST_PACKED).is_some_and(|smallest| smallest.iter().sum::<i64>() <= instance.area())
        {
            true => {
                Err(format!("it takes at most {MOST_PIECES} pieces, of which at most {MOST_PACKED} might fit together"))
            }
            false => Ok(()),
        }
    }

    fn share(&self) -> f64 {
        tree::SHARE
    }

    fn parallelism(&self) -> Parallelism {
        Parallelism::Single
    }

    fn run(&self, instance: &Instance, _: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        context.offer(Plan::default())?;
        let mut tree = Tree::new(instance, context);
        let mut nodes = FIRST_NODES;
        tree.search_all(nodes)?;
        while tree.prove_bound() {
            nodes = nodes.saturating_mul(GROWTH);
            tree.search_undecided(nodes)?;
        }
        Ok(())
    }
}
