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

pub(crate) struct Window<'a, T: Element> {
    chain: &'a Chain,
    blocks: Blocks<T>,
    depth_first: DepthFirst<T>,
    all: PackMatrix<T>,
    freed: PackMatrix<T>,
    /// Block by pack: the copies that each store gets.
    counts: Grid<Slot<T>>,
    /// For each pack, how the proposal treats its copies.
    cuts: Vec<Cut>,
    kept: Vec<Slot<T>>,
    /// Each block's change from the cost of shipping nothing.
    costs: Vec<i64>,
}

#[derive(Clone, Copy)]
struct Cut {
    copies: i64,
    /// The pack's old and new size, if its contents changed.
    resized: Option<(u32, u32)>,
}

impl<'a, T: Element> Window<'a, T> {
    /// Starts from an allocation.
    pub fn new(chain: &'a Chain, allocation: &Grid<u32>) -> Self {
        let (blocks, packs) = (Blocks::<T>::new(chain), allocation[0].len());
        let mut counts = Grid::<Slot<T>>::new(blocks.count(), packs);
        for (store, pack) in chain.stores().flat_map(|store| (0..packs).map(move |pack| (store, pack))) {
            counts[store / T::COUNT][pack].set(store % T::COUNT, allocation[store][pack].into());
        }
        Self {
            chain,
            depth_first: DepthFirst::new(&blocks, Level::new()),
            all: PackMatrix::default(),
            freed: PackMatrix::default(),
            counts,
            cuts: Vec::new(),
            kept: vec![Slot::default(); packs],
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

    fn reallocate(&mut self, block: usize, track: bool) -> i64 {
        for ((kept, counts), cut) in self.kept.iter_mut().zip(&self.counts[block]).zip(&self.cuts) {
            *kept = *counts;
            match cut.resized {
                Some((0, _) | (_, 0)) => *kept = Slot::default(),
                // About as many units as before should come in the resized pack.
                Some((old, new)) if old != new => {
                    let ratio = (i64::from(old) << 16) / i64::from(new);
                    kept.update(|_, copies| (((copies * ratio) >> 16) - cut.copies).max(0));
                }
                _ => kept.reduce(cut.copies),
            }
        }
        let start = loop {
            let (cost, overfull) = self.depth_first.load_shipped(&self.blocks, block, &self.all, &self.kept);
            if overfull == 0 {
                break cost;
            }
            self.shed(overfull);
        };
        self.depth_first.run(&self.blocks, block, &self.freed, NODE_BUDGET, track);
        let weights = &self.chain.weights[self.blocks.stores(block)];
        weights
            .iter()
            .enumerate()
            .map(|(offset, weight)| weight * (start.get(offset) + self.depth_first.change().get(offset)))
            .sum()
    }

    /// Takes copies from the stores whose bits are set: of the changed packs if they have any, else of all.
    fn shed(&mut self, mut overfull: u64) {
        while overfull != 0 {
            let offset = overfull.trailing_zeros() as usize;
            overfull &= overfull - 1;
            let suspect = |(kept, cut): (&Slot<T>, &Cut)| cut.resized.is_some() && kept.get(offset) > 0;
            let changed_only = self.kept.iter().zip(&self.cuts).any(suspect);
            for (kept, _) in
                self.kept.iter_mut().zip(&self.cuts).filter(|(_, cut)| !changed_only || cut.resized.is_some())
            {
                kept.set(offset, kept.get(offset) * 7 / 8);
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
        // Under a limit on types per store, kept copies would use types up behind the depth-first search's back.
        let window = if self.chain.terms.types_per_store.is_some() { T::MAX.into() } else { window };
        self.cuts.clear();
        self.cuts.resize(new.len(), Cut { copies: 0, resized: None });
        for &pack in freed {
            let resized = (old[pack] != new[pack]).then(|| (size(&old[pack]), size(&new[pack])));
            self.cuts[pack] = Cut { copies: window, resized };
        }
        self.all.compile(self.chain, &self.blocks, new, 0..new.len());
        self.freed.compile(self.chain, &self.blocks, new, freed.iter().copied().filter(|&pack| size(&new[pack]) > 0));
    }

    fn price(&mut self, block: usize) -> i64 {
        self.reallocate(block, false) - self.costs[block]
    }

    fn commit(&mut self, block: usize, packs: &[Pack]) {
        self.costs[block] = self.reallocate(block, true);
        self.counts[block].copy_from_slice(&self.kept);
        for (step, added) in self.freed.steps.iter().zip(self.depth_first.counts()) {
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
        let (chain, packs) = (crate::testing::instance(2, &[3], &[&[8, 9]]).chain, [vec![2, 1], vec![1, 2]]);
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
        commit_after(|window| window.all.entries.iter_mut().for_each(|entry| entry.units *= 3));
    }

    #[test]
    #[should_panic(expected = "audit failed: a block's cost")]
    fn the_audit_catches_copies_that_go_to_the_wrong_pack() {
        commit_after(|window| window.freed.steps[0].pack = 1);
    }
}
