//! Incremental allocation, for searches that change a pack or two at a time.
//!
//! Each store keeps its allocation less a *window* of copies of each freed pack, and the depth-first search finds the
//! best way to fill up from there. That is exact for a store whose copies all lie within the window, and costs the same
//! however deep demand is.

use fearless_simd::Level;
use prepack_race::audit;
use prepack_race::audit::{Finding, same};

use super::blocks::Blocks;
use super::depth_first::DepthFirst;
use super::element::{Element, Slot};
use super::pack_matrix::PackMatrix;
use super::reallocation::Reallocation;
use crate::chain::Chain;
use crate::grid::Grid;
use crate::packs::{Pack, size};

/// The depth-first search settles for the best so far after this many nodes.
const NODE_BUDGET: u64 = 20_000;

/// The fractional bits in the fixed-point ratio by which a resized pack's copies are scaled.
const RATIO_BITS: u32 = 16;

/// A [`Reallocation`] in vectors, whose elements are the stores of a block.
pub(crate) struct Window<'a, T: Element> {
    chain: &'a Chain,
    blocks: Blocks<T>,
    depth_first: DepthFirst<T>,
    /// All packs of the proposal.
    all_packs: PackMatrix<T>,
    /// The packs of the proposal that the search may add copies of.
    freed_packs: PackMatrix<T>,
    /// Block by pack: the copies that each store gets.
    counts: Grid<Slot<T>>,
    /// For each pack, how the proposal treats its copies.
    cuts: Vec<Cut>,
    /// For each pack, the copies that the stores of the block in hand keep before the search fills up.
    kept: Vec<Slot<T>>,
    /// Each block's change from the cost of shipping nothing.
    costs: Vec<i64>,
}

/// What a proposal does to each store's copies of one pack before the search.
#[derive(Clone, Copy)]
struct Cut {
    /// The copies that are taken away: the window for a freed pack, and otherwise 0.
    copies: i64,
    /// Set if the pack's contents changed.
    changed: Option<Sizes>,
}

/// A pack's size before and after a proposal. They may be equal.
#[derive(Clone, Copy)]
struct Sizes {
    old: u32,
    new: u32,
}

impl<'a, T: Element> Window<'a, T> {
    /// Starts from an allocation, store by pack.
    pub fn new(chain: &'a Chain, allocation: &Grid<u32>) -> Self {
        let blocks = Blocks::<T>::new(chain);
        let pack_count = allocation[0].len();
        let mut counts = Grid::<Slot<T>>::new(blocks.count(), pack_count);
        for store in chain.stores() {
            for (slot, &copies) in counts[store / T::COUNT].iter_mut().zip(&allocation[store]) {
                slot.set(store % T::COUNT, copies.into());
            }
        }
        Self {
            chain,
            depth_first: DepthFirst::new(&blocks, Level::new()),
            all_packs: PackMatrix::default(),
            freed_packs: PackMatrix::default(),
            counts,
            cuts: Vec::new(),
            kept: vec![Slot::default(); pack_count],
            costs: vec![0; blocks.count()],
            blocks,
        }
    }

    /// The block's cost must be what its stores' curves give for their copies.
    fn audit(&self, block: usize, packs: &[Pack]) -> Finding {
        let change = |(offset, store): (usize, usize)| {
            let copies: Vec<u32> = self.counts[block].iter().map(|counts| counts.get(offset) as u32).collect();
            let change = self.chain.store_cost(store, packs, &copies)? - self.chain.store_cost(store, &[], &[])?;
            Some(self.chain.weights[store] * change)
        };
        same("a block's cost", Some(self.costs[block]), self.blocks.stores(block).enumerate().map(change).sum())
    }

    /// Allocates the proposal's packs to a block, and returns its change from the cost of shipping nothing. The copies
    /// are those in `kept`, plus those that the search has if it `keeps_counts`.
    fn reallocate(&mut self, block: usize, keeps_counts: bool) -> i64 {
        self.cut_copies(block);
        let kept_change = loop {
            let shipped = self.depth_first.load_shipped(&self.blocks, block, &self.all_packs, &self.kept);
            if shipped.overfull == 0 {
                break shipped.change;
            }
            self.shed(shipped.overfull);
        };
        self.depth_first.run(&self.blocks, block, &self.freed_packs, NODE_BUDGET, keeps_counts);
        let added_change = self.depth_first.change();
        let weights = self.chain.weights[self.blocks.stores(block)].iter().enumerate();
        weights.map(|(offset, weight)| weight * (kept_change.get(offset) + added_change.get(offset))).sum()
    }

    /// Sets `kept` to the block's copies, less the proposal's cuts.
    #[inline]
    fn cut_copies(&mut self, block: usize) {
        for ((kept, counts), cut) in self.kept.iter_mut().zip(&self.counts[block]).zip(&self.cuts) {
            *kept = *counts;
            match cut.changed {
                Some(Sizes { old, new }) if old == 0 || new == 0 => *kept = Slot::default(),
                // About as many units as before should come in the resized pack.
                Some(Sizes { old, new }) if old != new => {
                    let ratio = (i64::from(old) << RATIO_BITS) / i64::from(new);
                    kept.update(|_, copies| (((copies * ratio) >> RATIO_BITS) - cut.copies).max(0));
                }
                _ => kept.reduce(cut.copies),
            }
        }
    }

    /// Takes an eighth of the kept copies from each store whose bit is set in `overfull`: copies of the changed packs
    /// if it has any, and otherwise of all.
    fn shed(&mut self, mut overfull: u64) {
        while overfull != 0 {
            let offset = overfull.trailing_zeros() as usize;
            overfull &= overfull - 1;
            let has_changed_pack =
                self.kept.iter().zip(&self.cuts).any(|(kept, cut)| cut.changed.is_some() && kept.get(offset) > 0);
            for (kept, cut) in self.kept.iter_mut().zip(&self.cuts) {
                if !has_changed_pack || cut.changed.is_some() {
                    kept.set(offset, kept.get(offset) * 7 / 8);
                }
            }
        }
    }
}

impl<T: Element> Reallocation for Window<'_, T> {
    fn block_count(&self) -> usize {
        self.costs.len()
    }

    fn cost(&self) -> i64 {
        self.blocks.empty_cost + self.costs.iter().sum::<i64>()
    }

    fn propose(&mut self, old: &[Pack], new: &[Pack], freed: &[usize], window: i64) {
        // The search counts only the types that it adds, so under a limit on types no copies of a freed pack are kept.
        let window = if self.chain.terms.types_per_store.is_some() { T::MAX.into() } else { window };
        self.cuts.clear();
        self.cuts.resize(new.len(), Cut { copies: 0, changed: None });
        for &pack in freed {
            let changed = (old[pack] != new[pack]).then(|| Sizes { old: size(&old[pack]), new: size(&new[pack]) });
            self.cuts[pack] = Cut { copies: window, changed };
        }
        self.all_packs.compile(self.chain, &self.blocks, new, 0..new.len());
        let nonempty = freed.iter().copied().filter(|&pack| size(&new[pack]) > 0);
        self.freed_packs.compile(self.chain, &self.blocks, new, nonempty);
    }

    fn price(&mut self, block: usize) -> i64 {
        self.reallocate(block, false) - self.costs[block]
    }

    fn commit(&mut self, block: usize, packs: &[Pack]) {
        self.costs[block] = self.reallocate(block, true);
        self.counts[block].copy_from_slice(&self.kept);
        for (step, added) in self.freed_packs.steps.iter().zip(self.depth_first.counts()) {
            self.counts[block][step.pack].update(|offset, copies| copies + added.get(offset));
        }
        audit!(self.audit(block, packs));
    }

    fn read_allocation(&self, allocation: &mut Grid<u32>) {
        for store in self.chain.stores() {
            for (copies, counts) in allocation[store].iter_mut().zip(&self.counts[store / T::COUNT]) {
                *copies = counts.get(store % T::COUNT) as u32;
            }
        }
    }

    fn take_work(&mut self) -> u64 {
        self.depth_first.take_work()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn commit_after(fault: fn(&mut Window<'_, i16>)) {
        let chain = crate::testing::instance(2, &[3], &[&[8, 9]]).chain;
        let packs = [vec![2, 1], vec![1, 2]];
        let mut window = Window::new(&chain, &Grid::new(1, 2));
        window.propose(&packs, &packs, &[0, 1], 2);
        window.commit(0, &packs);
        window.propose(&packs, &packs, &[0], 2);
        fault(&mut window);
        window.commit(0, &packs);
    }

    #[test]
    fn a_sound_window_passes_the_audit() {
        commit_after(|_| {});
    }

    #[test]
    #[should_panic(expected = "audit failed: a block's cost")]
    fn the_audit_catches_a_pack_that_was_not_compiled_again() {
        commit_after(|window| window.all_packs.entries.iter_mut().for_each(|entry| entry.units *= 3));
    }

    #[test]
    #[should_panic(expected = "audit failed: a block's cost")]
    fn the_audit_catches_copies_that_go_to_the_wrong_pack() {
        commit_after(|window| window.freed_packs.steps[0].pack = 1);
    }
}
