//! The merged stores, and what they want and may get.

use std::ops::Range;
use std::sync::Arc;

use super::curve::Curve;
use super::rows::Row;
use super::terms::{Cell, ItemTerms, Terms};
use crate::grid::Grid;
use crate::model::Expectations;
use crate::packs::{Pack, PackRules};

/// A list of packs always begins with the fixed packs, in order.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub terms: Terms,
    pub items: Vec<ItemTerms>,
    /// The tables that the cells refer to.
    pub expectations: Arc<Expectations>,
    pub rules: PackRules,
    /// The fixed packs, each with its handling cost.
    pub fixed: Vec<(Pack, i64)>,
    /// How many pack types may be designed.
    pub free_types: usize,
    /// The limits that tie the stores together. A relaxation has none, and multipliers in their place.
    pub rows: Vec<Row>,
    /// Store by item. Stores are in ascending order of demand, so that neighbours take similar allocations.
    pub cells: Grid<Cell>,
    /// How many stores each one stands for.
    pub weights: Vec<i64>,
    /// For each store of what this chain was made from, the merged store that stands for it.
    pub merged_into: Vec<usize>,
}

impl Chain {
    pub fn stores(&self) -> Range<usize> {
        0..self.weights.len()
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    pub fn cell_count(&self) -> u64 {
        (self.weights.len() * self.items.len()) as u64
    }

    /// Whether what one store gets limits what another may.
    pub fn ties_stores(&self) -> bool {
        !self.rows.is_empty()
    }

    pub fn has_supply(&self) -> bool {
        self.rows.iter().any(|row| row.supplied_item().is_some())
    }

    pub fn has_min_order(&self) -> bool {
        self.rows.iter().any(|row| row.allows_zero && row.units.is_empty())
    }

    /// The most units of an item that all stores together may get.
    pub fn supply(&self, item: usize) -> i64 {
        self.rows.iter().filter(|row| row.supplied_item() == Some(item)).map(|row| row.most).fold(i64::MAX, i64::min)
    }

    pub fn has_tables(&self) -> bool {
        !self.expectations.is_empty()
    }

    /// The cost of a unit of the item that does not sell, with its multiplier.
    pub fn line(&self, item: usize) -> i64 {
        self.items[item].over + self.items[item].multiplier
    }

    /// For each item, the units from which its curves count a negative multiplier.
    pub fn offsets(&self) -> Vec<i64> {
        let offset = |cell: Cell| Curve::offset(cell, &self.terms, self.expectations.table(cell.table));
        let units = |item| self.stores().map(|store| self.weights[store] * offset(self.cells[store][item])).sum();
        (0..self.item_count()).map(units).collect()
    }

    /// The cost of shipping one pack of the type at this position in a list of packs.
    pub fn handling(&self, pack: usize) -> i64 {
        self.fixed.get(pack).map_or(self.terms.handling, |&(_, cost)| cost)
    }

    pub fn fixed_packs(&self) -> Vec<Pack> {
        self.fixed.iter().map(|(pack, _)| pack.clone()).collect()
    }

    #[inline]
    pub fn curve(&self, store: usize, item: usize) -> Curve<'_> {
        let cell = self.cells[store][item];
        Curve::new(cell, self.items[item], &self.terms, self.expectations.table(cell.table))
    }

    /// The cost by all units that the store gets, loose ones too.
    #[inline]
    pub fn curve_without_loose(&self, store: usize, item: usize) -> Curve<'_> {
        let (cell, terms) = (self.cells[store][item], Terms { loose: None, ..self.terms });
        Curve::new(cell, self.items[item], &terms, self.expectations.table(cell.table))
    }

    /// The units beyond which more of an item cannot help the store.
    pub fn wanted(&self, store: usize, item: usize) -> i64 {
        let Cell { demand, required, .. } = self.cells[store][item];
        required.max((demand + self.terms.quantity_scale - 1) / self.terms.quantity_scale)
    }

    /// The most loose units of an item that could be of use: to the store, or else to reach a row's minimum.
    pub fn most_loose(&self, store: usize, item: usize) -> i64 {
        self.wanted(store, item).max(self.terms.forced_units).min(self.cells[store][item].ceiling)
    }

    /// The most copies of any pack that the store may take and that could all be of use.
    pub fn most_copies_of_any(&self, store: usize) -> i64 {
        let roomiest = self.cells[store].iter().map(|cell| cell.ceiling).fold(0, i64::max);
        let wanted = (0..self.item_count()).map(|item| self.wanted(store, item));
        wanted.fold(self.terms.forced_copies.min(roomiest), i64::max).min(self.terms.most_copies())
    }

    /// The most copies of `pack` that the store can take and that could all be of use.
    pub fn most_copies(&self, store: usize, pack: &[u32]) -> i64 {
        let contents = || pack.iter().map(|&units| i64::from(units)).enumerate().filter(|&(_, units)| units > 0);
        let fitting = contents().map(|(item, units)| self.cells[store][item].ceiling / units).min();
        let useful = contents().map(|(item, units)| (self.wanted(store, item) + units - 1) / units);
        let useful = useful.max().map(|useful| useful.max(self.terms.forced_copies));
        fitting.min(useful).unwrap_or(0).clamp(0, self.terms.most_copies())
    }

    /// The most units of an item that a useful designed pack holds.
    pub fn most_per_pack(&self, item: usize) -> u32 {
        let roomiest = self.stores().map(|store| self.cells[store][item].ceiling).max().unwrap_or(0);
        roomiest.clamp(0, self.rules.most(item).into()) as u32
    }

    /// Units of each item over all stores.
    pub fn total_demand(&self) -> Vec<f64> {
        let total = |item| self.stores().map(|store| (self.weights[store] * self.wanted(store, item)) as f64).sum();
        (0..self.item_count()).map(total).collect()
    }

    /// The units of each item in `counts` packs of each type.
    pub fn packed_units(&self, packs: &[Pack], counts: &[u32]) -> Vec<i64> {
        let mut units = vec![0; self.item_count()];
        for (pack, &count) in packs.iter().zip(counts).filter(|&(_, &count)| count > 0) {
            units.iter_mut().zip(pack).for_each(|(total, &each)| *total += i64::from(each) * i64::from(count));
        }
        units
    }

    /// A store's cost with `copies` of each pack, by the plain sum that audits use; none above a ceiling.
    pub fn store_cost(&self, store: usize, packs: &[Pack], copies: &[u32]) -> Option<i64> {
        let handling = copies.iter().enumerate().map(|(pack, &copies)| self.handling(pack) * i64::from(copies));
        let units = self.packed_units(packs, copies).into_iter().enumerate();
        units.map(|(item, units)| self.curve(store, item).at(units)).chain(handling.map(Some)).sum()
    }
}
