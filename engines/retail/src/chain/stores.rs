//! The [`Chain`], and what its stores want, may get and cost.

use std::ops::Range;
use std::sync::Arc;

use super::curve::Curve;
use super::rows::Row;
use super::terms::{Cell, ItemTerms, Terms};
use crate::grid::Grid;
use crate::model::Expectations;
use crate::packs::{Pack, PackRules};

/// A pack whose contents are given, with what it costs to ship.
#[derive(Clone, Debug)]
pub(crate) struct PricedPack {
    pub units: Pack,
    /// The cost of shipping one copy.
    pub handling: i64,
}

/// An instance in whole numbers, with identical stores merged into one that has a weight.
///
/// Every list of packs that goes with a chain begins with its fixed packs, in order. A pack's index in such a list is
/// called its *place*.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub terms: Terms,
    pub items: Vec<ItemTerms>,
    /// The tables of expected shortage that the cells refer to.
    pub expectations: Arc<Expectations>,
    /// What a designed pack may hold.
    pub rules: PackRules,
    /// The packs whose contents the instance gives.
    pub fixed: Vec<PricedPack>,
    /// How many pack types may be designed.
    pub free_types: usize,
    /// The limits on sums over the stores, such as a budget. A relaxation has none, and multipliers in their place.
    pub rows: Vec<Row>,
    /// Store by item. Stores are in ascending order of demand, so that neighbours take similar allocations.
    pub cells: Grid<Cell>,
    /// For each merged store, how many stores it stands for.
    pub weights: Vec<i64>,
    /// For each store of the instance or chain that this one was made from, the merged store that stands for it.
    pub merged_into: Vec<usize>,
}

impl Chain {
    /// The indices of the merged stores.
    pub fn stores(&self) -> Range<usize> {
        0..self.weights.len()
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    /// Merged stores times items.
    pub fn cell_count(&self) -> u64 {
        (self.weights.len() * self.items.len()) as u64
    }

    /// Whether what one store gets limits what another may.
    pub fn ties_stores(&self) -> bool {
        !self.rows.is_empty()
    }

    /// Whether some row limits the units of a single item.
    pub fn has_supply(&self) -> bool {
        self.rows.iter().any(|row| row.supplied_item().is_some())
    }

    /// Whether some row sets a minimum order for a pack type.
    pub fn has_min_order(&self) -> bool {
        self.rows.iter().any(|row| row.allows_zero && row.units.is_empty())
    }

    /// Whether the chain allows loose units, and some row counts them.
    pub fn has_loose_units_in_rows(&self) -> bool {
        self.terms.loose.is_some() && self.rows.iter().any(|row| !row.units.is_empty())
    }

    /// Whether it can pay to leave a pack type out altogether, beyond giving it to no store that has no use for it.
    pub fn rewards_fewer_types(&self) -> bool {
        self.terms.pack_type > 0 || self.rows.iter().any(|row| row.allows_zero)
    }

    /// The most units of an item that all stores together may get.
    pub fn supply(&self, item: usize) -> i64 {
        self.rows.iter().filter(|row| row.supplied_item() == Some(item)).map(|row| row.most).fold(i64::MAX, i64::min)
    }

    /// Whether some demand is uncertain, and so has a table of expected shortage.
    pub fn has_tables(&self) -> bool {
        !self.expectations.is_empty()
    }

    /// The cost of a unit of the item that does not sell, with its multiplier.
    pub fn unsold_unit_cost(&self, item: usize) -> i64 {
        self.items[item].over + self.items[item].multiplier
    }

    /// For each item, the weighted sum of its curves' offsets. A negative multiplier is charged on the units shipped
    /// less the offset, so that no cost is negative.
    pub fn offsets(&self) -> Vec<i64> {
        let offset = |cell: Cell| Curve::offset(cell, &self.terms, self.expectations.table(cell.table));
        let units = |item| self.stores().map(|store| self.weights[store] * offset(self.cells[store][item])).sum();
        (0..self.item_count()).map(units).collect()
    }

    /// The cost of shipping one pack of the type at this place.
    pub fn handling(&self, pack: usize) -> i64 {
        self.fixed.get(pack).map_or(self.terms.handling, |fixed| fixed.handling)
    }

    /// The handling cost of the dearest pack, designed or fixed.
    pub fn dearest_handling(&self) -> i64 {
        self.fixed.iter().map(|fixed| fixed.handling).fold(self.terms.handling, i64::max)
    }

    pub fn fixed_packs(&self) -> Vec<Pack> {
        self.fixed.iter().map(|fixed| fixed.units.clone()).collect()
    }

    /// Whether any fixed pack holds the item.
    pub fn is_in_fixed_pack(&self, item: usize) -> bool {
        self.fixed.iter().any(|fixed| fixed.units[item] > 0)
    }

    /// A store's cost for an item, by the units that packs bring. Where loose units are allowed, it tops up with them.
    #[inline]
    pub fn curve(&self, store: usize, item: usize) -> Curve<'_> {
        let cell = self.cells[store][item];
        Curve::new(cell, self.items[item], &self.terms, self.expectations.table(cell.table))
    }

    /// A store's cost for an item, by all the units that it gets. No loose units are added, or charged for.
    #[inline]
    pub fn curve_without_loose(&self, store: usize, item: usize) -> Curve<'_> {
        let cell = self.cells[store][item];
        let terms = Terms { loose: None, ..self.terms };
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
        let highest_ceiling = self.cells[store].iter().map(|cell| cell.ceiling).fold(0, i64::max);
        let forced = self.terms.forced_copies.min(highest_ceiling);
        let useful = (0..self.item_count()).map(|item| self.wanted(store, item)).fold(forced, i64::max);
        useful.min(self.terms.most_copies())
    }

    /// The most copies of `pack` that the store can take and that could all be of use.
    pub fn most_copies(&self, store: usize, pack: &[u32]) -> i64 {
        let contents = || pack.iter().map(|&units| i64::from(units)).enumerate().filter(|&(_, units)| units > 0);
        let Some(fitting) = contents().map(|(item, units)| self.cells[store][item].ceiling / units).min() else {
            return 0;
        };
        let covering = contents().map(|(item, units)| (self.wanted(store, item) + units - 1) / units);
        let useful = covering.fold(self.terms.forced_copies, i64::max);
        fitting.min(useful).clamp(0, self.terms.most_copies())
    }

    /// The most units of an item that a useful designed pack holds.
    pub fn most_per_pack(&self, item: usize) -> u32 {
        let highest_ceiling = self.stores().map(|store| self.cells[store][item].ceiling).max().unwrap_or(0);
        highest_ceiling.clamp(0, self.rules.most(item).into()) as u32
    }

    /// The units of each item that all stores together want.
    pub fn total_demand(&self) -> Vec<f64> {
        let total = |item| self.stores().map(|store| (self.weights[store] * self.wanted(store, item)) as f64).sum();
        (0..self.item_count()).map(total).collect()
    }

    /// The units of each item in `counts` packs of each type.
    pub fn packed_units(&self, packs: &[Pack], counts: &[u32]) -> Vec<i64> {
        let mut units = vec![0; self.item_count()];
        for (pack, &count) in packs.iter().zip(counts).filter(|&(_, &count)| count > 0) {
            for (total, &per_pack) in units.iter_mut().zip(pack) {
                *total += i64::from(per_pack) * i64::from(count);
            }
        }
        units
    }

    /// A store's unweighted cost with `copies` of each pack, or `None` if they take an item above its ceiling. It is
    /// the plain sum that audits compare the fast code with.
    pub fn store_cost(&self, store: usize, packs: &[Pack], copies: &[u32]) -> Option<i64> {
        let mut cost = 0;
        for (item, units) in self.packed_units(packs, copies).into_iter().enumerate() {
            cost += self.curve(store, item).at(units)?;
        }
        Some(cost + self.handling_of(copies))
    }

    /// The handling cost of `copies` of each pack.
    pub(super) fn handling_of(&self, copies: &[u32]) -> i64 {
        copies.iter().enumerate().map(|(pack, &count)| self.handling(pack) * i64::from(count)).sum()
    }
}
