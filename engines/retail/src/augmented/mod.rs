//! Allocation by the method of multipliers, so that the rows' prices follow the packs.
//!
//! A fixed multiplier is right only for the packs that it was fitted to. An augmented Lagrangian adds a [`penalty`] on
//! the square of each row's violation, so a row's price rises as soon as other packs load it. That is one mechanism for
//! a supply, cartons, a budget, a total and a minimum order.
//!
//! An [`Assignment`] holds packs with their copies in each store, and what each of a few small [`steps`] would cost
//! each store. After a change of packs, [`repacking`] prices the steps again for the items that changed, and a
//! [`descent`] takes the cheapest step of any store until none pays. Costs come from [`tables`], so any curve will do.
//!
//! The costs here are floating point and the descent is a heuristic, so nothing here proves a bound.

mod assignment;
mod descent;
mod lanes;
mod penalty;
mod repacking;
mod steps;
mod switching;
mod tables;
#[cfg(test)]
mod tests;

use fearless_simd::Level;

use crate::chain::Chain;
pub(crate) use assignment::Assignment;
use tables::Tables;

/// The most pack types, fixed ones included.
const MOST_PACKS: usize = 24;

/// The operations, of about a processor cycle each, in one unit of work.
const OPERATIONS_PER_WORK: u64 = 2_500;

/// Allocates packs to the stores of one chain, under its rows.
pub(crate) struct Augmented<'a> {
    chain: &'a Chain,
    tables: Tables,
    level: Level,
    /// Scratch: for each store, whether a change of packs has changed its copies.
    is_store_changed: Vec<bool>,
    /// Scratch: the items whose units a change of packs has changed.
    changed_items: Vec<usize>,
    /// Scratch: the terms of a block that those items had before.
    old_terms: Vec<steps::Term>,
    /// Scratch: a table position for each store.
    positions: Vec<i32>,
    /// The operations that have not yet been reported as work.
    operations: u64,
}

impl<'a> Augmented<'a> {
    /// Whether this many packs are few enough, and the chain's demand shallow enough for tables and single steps.
    pub fn takes(chain: &Chain, pack_count: usize) -> bool {
        (1..=MOST_PACKS).contains(&pack_count) && tables::are_short(chain)
    }

    /// Loose units follow from the packs, and add nothing to the rows. A chain whose rows count them needs
    /// [`Relaxation::of_loose_units`](crate::tied::Relaxation::of_loose_units).
    pub fn new(chain: &'a Chain) -> Self {
        let tables = Tables::new(chain);
        Self {
            chain,
            operations: 20 * tables.len() as u64 + 50 * chain.cell_count(),
            tables,
            level: Level::new(),
            is_store_changed: Vec::new(),
            changed_items: Vec::new(),
            old_terms: Vec::new(),
            positions: Vec::new(),
        }
    }

    pub fn charge(&mut self, operations: u64) {
        self.operations += operations;
    }

    /// The whole units of work done since the last call.
    pub fn take_work(&mut self) -> u64 {
        let work = self.operations / OPERATIONS_PER_WORK;
        self.operations %= OPERATIONS_PER_WORK;
        work
    }
}
