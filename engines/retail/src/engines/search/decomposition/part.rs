//! A part of the items as a problem of its own, and how solutions pass between a part and one that contains it.

use std::borrow::Cow;

use crate::chain::{Allocation, Chain};
use crate::engines::search::solution::Solution;
use crate::grid::Grid;
use crate::packs::{Pack, size};
use crate::store_bound::{store_bounds, weighted_sum};

/// A bit for each group of items.
pub(crate) type GroupSet = u32;

/// The problem on the items of some groups.
pub(crate) struct Part<'a> {
    pub groups: GroupSet,
    pub chain: Cow<'a, Chain>,
    /// No solution of the part costs less.
    pub bound: i64,
    whole: &'a Chain,
    /// The part's items among the whole's, in ascending order.
    items: Vec<usize>,
    /// The part's fixed packs among the whole's, in ascending order.
    fixed: Vec<usize>,
    /// By the number of designed types in use, the best solution found.
    pub(super) best: Vec<Option<Solution>>,
}

impl<'a> Part<'a> {
    /// `chain` is the whole itself, borrowed, or the whole with only `items`.
    pub(super) fn new(whole: &'a Chain, groups: GroupSet, items: Vec<usize>, chain: Cow<'a, Chain>) -> Self {
        let mut best = vec![None; whole.free_types + 1];
        best[0] = Some(Solution::empty(&chain));
        let bound = weighted_sum(&chain, &store_bounds(&chain));
        Self { groups, chain, bound, whole, fixed: whole.fixed_within(&items), items, best }
    }

    pub(super) fn has_fixed_packs(&self) -> bool {
        !self.fixed.is_empty()
    }

    /// What a solution of `outer` does for this part's items. None if a pack holds items from both inside and outside
    /// the part, or if a store takes more types than the part's quota.
    pub(super) fn project(&self, outer: &Self, solution: &Solution) -> Option<Solution> {
        let item_places = self.item_places_in(outer);
        let fixed_places = self.fixed_places_in(outer);
        let mut packs = Vec::new();
        let mut pack_places = Vec::new();
        for (place, pack) in solution.packs.iter().enumerate() {
            let inside: Pack = item_places.iter().map(|&item| pack[item]).collect();
            if size(&inside) == 0 && !fixed_places.contains(&place) {
                continue;
            }
            if size(&inside) < size(pack) {
                return None;
            }
            packs.push(inside);
            pack_places.push(place);
        }

        let chain = &*self.chain;
        let copies = self.gather_columns(outer, &solution.allocation, &pack_places);
        let types_of = |store: usize| copies[store].iter().filter(|&&count| count > 0).count();
        if chain.terms.types_per_store.is_some_and(|quota| chain.stores().any(|store| types_of(store) > quota)) {
            return None;
        }
        let outer_loose = if chain.ties_stores() { solution.loose_units(&outer.chain) } else { None };
        let loose = outer_loose.map(|units| self.gather_columns(outer, &units, &item_places));
        Some(Solution::with_loose(chain, packs, Allocation { copies, loose }))
    }

    /// Adds a solution of this part to `merged`, a solution of `outer`. Its designed packs take the next `free_places`.
    pub(super) fn merge_into(
        &self,
        solution: &Solution,
        outer: &Self,
        merged: &mut Solution,
        free_places: &mut impl Iterator<Item = usize>,
    ) {
        let item_places = self.item_places_in(outer);
        let fixed_places = self.fixed_places_in(outer).into_iter();
        let pack_places: Vec<usize> = fixed_places.chain(free_places).take(solution.packs.len()).collect();
        for (&place, pack) in pack_places.iter().zip(&solution.packs) {
            for (&item, &units) in item_places.iter().zip(pack) {
                merged.packs[place][item] = units;
            }
        }
        self.scatter_columns(&solution.allocation, outer, &mut merged.allocation, &pack_places);
        if let Some(merged_loose) = &mut merged.loose
            && let Some(loose) = solution.loose_units(&self.chain)
        {
            self.scatter_columns(&loose, outer, merged_loose, &item_places);
        }
        merged.cost = merged.cost.saturating_add(solution.cost);
    }

    /// The `columns` of a grid over the stores of `outer`, as a grid over this part's stores.
    fn gather_columns(&self, outer: &Self, outer_grid: &Grid<u32>, columns: &[usize]) -> Grid<u32> {
        let mut grid = Grid::new(self.chain.weights.len(), columns.len());
        for store in self.whole.stores() {
            let outer_row = &outer_grid[outer.store_for(store)];
            for (value, &column) in grid[self.store_for(store)].iter_mut().zip(columns) {
                *value = outer_row[column];
            }
        }
        grid
    }

    /// Writes a grid over this part's stores into the `columns` of a grid over the stores of `outer`.
    fn scatter_columns(&self, grid: &Grid<u32>, outer: &Self, outer_grid: &mut Grid<u32>, columns: &[usize]) {
        for store in self.whole.stores() {
            let outer_row = &mut outer_grid[outer.store_for(store)];
            for (&value, &column) in grid[self.store_for(store)].iter().zip(columns) {
                outer_row[column] = value;
            }
        }
    }

    /// Where each of this part's items is among those of `outer`.
    fn item_places_in(&self, outer: &Self) -> Vec<usize> {
        self.items.iter().filter_map(|item| outer.items.binary_search(item).ok()).collect()
    }

    /// Where each of this part's fixed packs is among those of `outer`.
    fn fixed_places_in(&self, outer: &Self) -> Vec<usize> {
        self.fixed.iter().filter_map(|pack| outer.fixed.binary_search(pack).ok()).collect()
    }

    /// The part's store that stands for a store of the whole. Stores that differ only outside the part are merged.
    fn store_for(&self, whole_store: usize) -> usize {
        match &self.chain {
            Cow::Borrowed(_) => whole_store,
            Cow::Owned(chain) => chain.merged_into[whole_store],
        }
    }
}
