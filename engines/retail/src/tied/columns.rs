//! The Dantzig-Wolfe decomposition of a tied problem: its blocks, and the columns and rays of the master problem.

use std::ops::Range;

use super::problem::{TiedProblem, add_entries};
use super::subproblem::Subproblem;
use crate::grid::Grid;
use crate::packs::size;

/// Stores share a block once there would be more blocks than this.
const MOST_BLOCKS: usize = 1_200;

/// A ray is a little cheaper than it should be, so that the multipliers stay clear of a price at which excess is free.
const RAY_DISCOUNT: f64 = 0.9999;

/// Some stores of one section, and what they get of one linked set.
pub(super) struct Block {
    pub stores: Range<usize>,
    pub section: usize,
    pub set: usize,
}

/// The true cost of shipping something, and what that adds to each row.
pub(super) struct CostAndSums {
    pub cost: f64,
    pub sums: Vec<i64>,
}

/// Blocks that together cover every store and linked set.
pub(super) fn blocks(problem: &TiedProblem<'_>) -> Vec<Block> {
    let stores_per_block = (problem.chain.weights.len() * problem.sets.len()).div_ceil(MOST_BLOCKS).max(1);
    let mut blocks = Vec::new();
    for (index, section) in problem.sections.iter().enumerate() {
        for start in section.stores.clone().step_by(stores_per_block) {
            let stores = start..section.stores.end.min(start + stores_per_block);
            blocks.extend((0..problem.sets.len()).map(|set| Block { stores: stores.clone(), section: index, set }));
        }
    }
    blocks
}

impl Block {
    /// Whether two tables of copies, store by pack, are the same within the block.
    pub fn has_same_copies(&self, problem: &TiedProblem<'_>, first: &Grid<u32>, second: &Grid<u32>) -> bool {
        let packs = &problem.sets[self.set].packs;
        self.stores.clone().all(|store| packs.iter().all(|&pack| first[store][pack] == second[store][pack]))
    }

    /// The block's column for these copies, with the loose units that are best at the subproblem's prices.
    pub fn column(&self, problem: &TiedProblem<'_>, subproblem: &Subproblem<'_>, copies: &Grid<u32>) -> CostAndSums {
        let chain = problem.chain;
        let set = &problem.sets[self.set];
        let section = &problem.sections[self.section];
        let mut cost = 0.0;
        let mut sums = vec![0; problem.rows.len()];
        for &pack in &set.packs {
            let count: i64 = self.stores.clone().map(|store| i64::from(copies[store][pack])).sum();
            cost += (count * chain.handling(pack)) as f64;
            add_entries(&mut sums, &section.copies[pack], count);
        }
        for store in self.stores.clone() {
            for &item in &set.items {
                let packed = problem.packed(set, &copies[store], item);
                let loose = subproblem.best_loose(self.section, store, item, packed);
                let item_cost = chain.curve_without_loose(store, item).at(packed + loose).unwrap_or(i64::MAX);
                cost += item_cost as f64 + (loose * chain.terms.loose.unwrap_or(0)) as f64;
                add_entries(&mut sums, &section.units[item], packed + loose);
            }
        }
        CostAndSums { cost, sums }
    }
}

/// The rays: one more pack or loose unit that is all excess. They keep the multipliers from making excess pay, which
/// can happen only if some row has a minimum.
pub(super) fn rays(problem: &TiedProblem<'_>) -> Vec<CostAndSums> {
    let chain = problem.chain;
    let mut rays = Vec::new();
    if !problem.windows.iter().any(|window| window.least > 0) {
        return rays;
    }
    for section in &problem.sections {
        for (place, pack) in problem.packs.iter().enumerate().filter(|(_, pack)| size(pack) > 0) {
            let mut cost = chain.handling(place) as f64;
            let mut sums = vec![0; problem.rows.len()];
            add_entries(&mut sums, &section.copies[place], 1);
            for (item, &units) in pack.iter().enumerate() {
                cost += (i64::from(units) * chain.items[item].over) as f64;
                add_entries(&mut sums, &section.units[item], units.into());
            }
            rays.push(CostAndSums { cost: RAY_DISCOUNT * cost, sums });
        }
        if let Some(loose_cost) = chain.terms.loose {
            for (item, entries) in chain.items.iter().zip(&section.units) {
                let mut sums = vec![0; problem.rows.len()];
                add_entries(&mut sums, entries, 1);
                rays.push(CostAndSums { cost: RAY_DISCOUNT * (loose_cost as f64 + item.over as f64), sums });
            }
        }
    }
    rays
}
