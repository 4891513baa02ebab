//! Packs compiled for the depth-first search: sparse, split into groups that share no item, and ordered to prune early.
//!
//! A *row* is one hinge of an item's cost, as in [`Blocks`]. On the base problem each item has one.

use std::ops::Range;

use super::blocks::Blocks;
use super::element::Element;
use super::links::Links;
use crate::chain::Chain;
use crate::packs::Pack;

/// What a pack brings to one row.
#[derive(Clone, Copy)]
pub(crate) struct Entry<T> {
    pub row: u32,
    pub units: T,
}

/// One pack type. Adding a copy of it is one step of the search.
#[derive(Clone)]
pub(crate) struct Step<T> {
    /// The pack's position in the caller's list.
    pub pack: usize,
    /// Where the pack's entries are in [`PackMatrix::entries`].
    pub entries: Range<usize>,
    /// The pack's cost, with its handling, if all of it were overstock.
    pub price: T,
    /// Bit `n` says that the pack brings something to `rows[n]`. Rows past the 64th are not tracked, which only prunes
    /// less.
    pub reach: u64,
}

/// Packs that are allocated together.
#[derive(Default)]
pub(crate) struct PackMatrix<T> {
    pub steps: Vec<Step<T>>,
    pub entries: Vec<Entry<T>>,
    /// The rows that any of the packs touches.
    pub rows: Vec<u32>,
    /// The most of these pack types that one store may get.
    pub most_types: usize,
    /// The most copies of one pack type that one store may get.
    pub most_copies: i64,
    /// Scratch: each row's position in `rows`.
    positions: Vec<u32>,
}

impl<T: Element> PackMatrix<T> {
    /// Compiles the packs at the positions `chosen`.
    pub fn compile(&mut self, chain: &Chain, blocks: &Blocks<T>, packs: &[Pack], chosen: impl Iterator<Item = usize>) {
        self.steps.clear();
        self.entries.clear();
        self.rows.clear();
        self.positions.clear();
        self.positions.resize(chain.item_count() * blocks.rows_per_item, u32::MAX);
        self.most_types = chain.terms.types_per_store.unwrap_or(usize::MAX);
        self.most_copies = chain.terms.most_copies();
        for pack in chosen {
            let start = self.entries.len();
            let mut price = chain.handling(pack);
            let mut reach = 0;
            for (item, &units) in packs[pack].iter().enumerate().filter(|&(_, &units)| units > 0) {
                price += i64::from(units) * chain.unsold_unit_cost(item);
                for row in blocks.rows(item) {
                    if self.positions[row] == u32::MAX {
                        self.positions[row] = self.rows.len() as u32;
                        self.rows.push(row as u32);
                    }
                    reach |= 1_u64.checked_shl(self.positions[row]).unwrap_or(0);
                    self.entries.push(Entry { row: row as u32, units: T::narrow(units.into()) });
                }
            }
            self.steps.push(Step { pack, entries: start..self.entries.len(), price: T::narrow(price), reach });
        }
        self.order_steps();
    }

    /// The rows that a step's pack brings something to, with its units in each.
    #[inline(always)]
    pub fn entries_of(&self, step: usize) -> &[Entry<T>] {
        &self.entries[self.steps[step].entries.clone()]
    }

    /// Puts first the packs of the row that fewest packs reach, and orders the rest in the same way. Once those packs
    /// are decided, that row's shortage is certain, which raises the search's bound.
    fn order_steps(&mut self) {
        let mut placed = 0;
        while placed + 1 < self.steps.len() {
            let rest = &mut self.steps[placed..];
            let Some(row_bit) = rarest_row(rest) else { return };
            let mut front = 0;
            for index in 0..rest.len() {
                if rest[index].reach & row_bit != 0 {
                    rest.swap(front, index);
                    front += 1;
                }
            }
            placed += front;
        }
    }
}

/// The bit of the first row that fewest of the steps reach, of those that any does. Four or more count as equally many.
fn rarest_row<T>(steps: &[Step<T>]) -> Option<u64> {
    // `reached[n]` has the rows that more than `n` steps reach. The last stays empty.
    let mut reached = [0_u64; 5];
    for step in steps {
        for times in (1..4).rev() {
            reached[times] |= reached[times - 1] & step.reach;
        }
        reached[0] |= step.reach;
    }
    let rarest = reached.windows(2).map(|pair| pair[0] & !pair[1]).find(|&rows| rows != 0)?;
    Some(1 << rarest.trailing_zeros())
}

/// Reusable room for the matrices of a list of packs.
#[derive(Default)]
pub(crate) struct PackMatrices<T> {
    matrices: Vec<PackMatrix<T>>,
    links: Links,
}

impl<T: Element> PackMatrices<T> {
    /// One matrix for each group of packs that are linked by shared items.
    pub fn compile(&mut self, chain: &Chain, blocks: &Blocks<T>, packs: &[Pack]) -> &mut [PackMatrix<T>] {
        let mut count = 0;
        for members in self.links.groups(packs) {
            if count == self.matrices.len() {
                self.matrices.push(PackMatrix::default());
            }
            self.matrices[count].compile(chain, blocks, packs, members);
            count += 1;
        }
        &mut self.matrices[..count]
    }
}
