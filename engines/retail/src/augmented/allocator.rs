//! The allocator's tables, scratch space and count of work. Its methods are in the files beside this one.

use fearless_simd::Level;

use super::steps;
use super::tables::{self, Tables};
use crate::chain::Chain;

/// The most pack types, fixed ones included.
const MOST_PACKS: usize = 24;

/// The operations, of about a processor cycle each, in one unit of work.
const OPERATIONS_PER_WORK: u64 = 2_500;

/// Allocates packs to the stores of one chain, under its rows.
pub(crate) struct Augmented<'a> {
    pub(super) chain: &'a Chain,
    pub(super) tables: Tables,
    pub(super) level: Level,
    /// Scratch: for each store, whether a change of packs has changed its copies.
    pub(super) is_store_changed: Vec<bool>,
    /// Scratch: the items whose units a change of packs has changed.
    pub(super) changed_items: Vec<usize>,
    /// Scratch: the terms of a block that those items had before.
    pub(super) old_terms: Vec<steps::Term>,
    /// Scratch: a table position for each store.
    pub(super) positions: Vec<i32>,
    /// The operations that have not yet been reported as work.
    pub(super) operations: u64,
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

    /// Counts operations that a caller did for the allocator, so that they are reported as work.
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
