//! What annealing needs of an incremental allocation.

use crate::grid::Grid;
use crate::packs::Pack;

/// Keeps an allocation up while packs change. Every block of stores must be committed before any is priced.
pub(crate) trait Reallocation {
    fn block_count(&self) -> usize;

    fn cost(&self) -> i64;

    /// Prepares to price the change from `old` packs to `new`. The `freed` packs include every one that differs, and
    /// a store's copies of each should move by about `window` at most.
    fn propose(&mut self, old: &[Pack], new: &[Pack], freed: &[usize], window: i64);

    /// What the proposal would add to a block's cost.
    fn price(&mut self, block: usize) -> i64;

    /// Adopts the proposal's allocation for a block. `packs` are the proposal's new ones.
    fn commit(&mut self, block: usize, packs: &[Pack]);

    /// Store by pack.
    fn read_allocation(&self, allocation: &mut Grid<u32>);

    fn take_work(&mut self) -> u64;
}
