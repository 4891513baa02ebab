//! What annealing needs of an incremental allocation.

use crate::grid::Grid;
use crate::packs::Pack;

/// Keeps an allocation up to date while packs change. Stores are taken in blocks, so that a bad change can be rejected
/// after a few of them. Every block must be committed once before any is priced.
pub(crate) trait Reallocation {
    fn block_count(&self) -> usize;

    /// The cost of the allocation that has been committed.
    fn cost(&self) -> i64;

    /// Prepares to price the change from `old` packs to `new`. The `freed` packs include every one that differs, and
    /// a store's copies of each should move by about `window` at most.
    fn propose(&mut self, old: &[Pack], new: &[Pack], freed: &[usize], window: i64);

    /// What the proposal would add to a block's cost.
    fn price(&mut self, block: usize) -> i64;

    /// Adopts the proposal's allocation for a block. `packs` are the proposal's new ones.
    fn commit(&mut self, block: usize, packs: &[Pack]);

    /// Writes out the committed copies, store by pack.
    fn read_allocation(&self, allocation: &mut Grid<u32>);

    /// The units of work done since the last call.
    fn take_work(&mut self) -> u64;
}
