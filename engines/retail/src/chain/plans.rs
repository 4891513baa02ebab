//! Converts between an allocation to a chain's merged stores and a [`Plan`] for the instance's stores.

use std::ops::Range;

use super::stores::Chain;
use crate::grid::Grid;
use crate::model::Plan;
use crate::packs::Pack;

/// All that a chain's stores get. The loose units are listed because, where rows tie the stores, they do not follow
/// from the packs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Allocation {
    /// The packs shipped, store by pack.
    pub copies: Grid<u32>,
    /// The loose units shipped, store by item, where the chain allows any.
    pub loose: Option<Grid<u32>>,
}

/// What some stores get in all.
pub(crate) struct Totals {
    /// The units of each item, packed or loose.
    pub units: Vec<i64>,
    /// The copies of each pack.
    pub copies: Vec<i64>,
}

/// What an allocation costs the stores.
pub(crate) struct AllocationCost {
    /// The cost of shortage, excess, handling and loose units. It leaves out the pack type cost.
    pub cost: i64,
    /// Whether a store lacks a unit that it must get.
    pub lacks_required: bool,
}

impl Chain {
    /// What `stores` get in all.
    pub fn totals(&self, packs: &[Pack], allocation: &Allocation, stores: Range<usize>) -> Totals {
        let column_sum = |grid: &Grid<u32>, column: usize| {
            stores.clone().map(|store| self.weights[store] * i64::from(grid[store][column])).sum::<i64>()
        };
        let copies: Vec<i64> = (0..packs.len()).map(|pack| column_sum(&allocation.copies, pack)).collect();
        let units_of = |item: usize| {
            let packed: i64 = packs.iter().zip(&copies).map(|(pack, copies)| i64::from(pack[item]) * copies).sum();
            packed + allocation.loose.as_ref().map_or(0, |loose| column_sum(loose, item))
        };
        let units = (0..self.item_count()).map(units_of).collect();
        Totals { units, copies }
    }

    /// Prices the allocation store by store, whether or not it keeps to the rows.
    pub fn cost(&self, packs: &[Pack], allocation: &Allocation) -> AllocationCost {
        let mut total = 0_i64;
        let mut lacks_required = false;
        for store in self.stores() {
            let copies = &allocation.copies[store];
            let mut cost = self.handling_of(copies);
            for (item, packed) in self.packed_units(packs, copies).into_iter().enumerate() {
                let loose = allocation.loose.as_ref().map_or(0, |loose| loose[store][item].into());
                let mismatch_cost = self.curve_without_loose(store, item).at(packed + loose).unwrap_or(i64::MAX);
                cost = cost.saturating_add(mismatch_cost).saturating_add(loose * self.terms.loose.unwrap_or(0));
                lacks_required |= packed + loose < self.cells[store][item].required;
            }
            total = total.saturating_add(cost.saturating_mul(self.weights[store]));
        }
        AllocationCost { cost: total, lacks_required }
    }

    /// The plan that gives each merged store its row of `copies`, and the loose units that suit it best.
    pub fn plan(&self, packs: &[Pack], copies: &Grid<u32>) -> Plan {
        self.plan_with_loose(packs, copies, self.loose_units(packs, copies).as_ref())
    }

    /// The best loose units to send beside these `copies`, store by item. `None` if the chain allows no loose units.
    pub fn loose_units(&self, packs: &[Pack], copies: &Grid<u32>) -> Option<Grid<u32>> {
        let mut loose = self.empty_loose_grid()?;
        for store in self.stores() {
            for (item, packed) in self.packed_units(packs, &copies[store]).into_iter().enumerate() {
                loose[store][item] = (self.curve(store, item).topped_up_to - packed).max(0) as u32;
            }
        }
        Some(loose)
    }

    /// Zeros, store by item, if the chain allows loose units.
    fn empty_loose_grid(&self) -> Option<Grid<u32>> {
        self.terms.loose.is_some().then(|| Grid::new(self.weights.len(), self.item_count()))
    }

    /// Spells out a plan for every store of the instance, leaving out designed packs that nobody gets. A fixed pack is
    /// listed with its contents even if its place in `packs` was emptied.
    pub fn plan_with_loose(&self, packs: &[Pack], copies: &Grid<u32>, loose: Option<&Grid<u32>>) -> Plan {
        let is_shipped = |place: usize| self.stores().any(|store| copies[store][place] > 0);
        let listed: Vec<usize> =
            (0..packs.len()).filter(|&place| place < self.fixed.len() || is_shipped(place)).collect();
        let contents = |&place: &usize| match self.fixed.get(place) {
            Some(fixed) => fixed.units.clone(),
            None => packs[place].clone(),
        };
        let copies_for = |&store: &usize| listed.iter().map(|&place| copies[store][place]).collect();
        Plan {
            packs: listed.iter().map(contents).collect(),
            allocation: self.merged_into.iter().map(copies_for).collect(),
            loose: loose.map(|loose| self.merged_into.iter().map(|&store| loose[store].to_vec()).collect()),
        }
    }

    /// The plan that ships no packs. It is valid unless some store must get something.
    pub fn empty_plan(&self) -> Plan {
        self.plan(&self.fixed_packs(), &Grid::new(self.weights.len(), self.fixed.len()))
    }

    /// The plan that ships no packs, and no loose units either.
    pub fn plan_without_units(&self) -> Plan {
        let no_loose_units = self.terms.loose.map(|_| Grid::new(self.weights.len(), self.item_count()));
        let no_copies = Grid::new(self.weights.len(), self.fixed.len());
        self.plan_with_loose(&self.fixed_packs(), &no_copies, no_loose_units.as_ref())
    }

    /// A valid plan's packs in the chain's order: all the fixed packs, and then the designed ones.
    pub fn packs_of(&self, plan: &Plan) -> Vec<Pack> {
        let mut designed = plan.packs.clone();
        for fixed in &self.fixed {
            if let Some(position) = designed.iter().position(|pack| *pack == fixed.units) {
                designed.remove(position);
            }
        }
        [self.fixed_packs(), designed].concat()
    }

    /// The copies and loose units of a valid plan, for the packs that [`packs_of`](Self::packs_of) lists.
    pub fn allocation_of(&self, plan: &Plan, packs: &[Pack]) -> Allocation {
        let mut copies = Grid::new(self.weights.len(), packs.len());
        let mut is_taken = vec![false; packs.len()];
        for (column, pack) in plan.packs.iter().enumerate() {
            let Some(place) = (0..packs.len()).find(|&place| !is_taken[place] && packs[place] == *pack) else {
                continue;
            };
            is_taken[place] = true;
            for (row, &store) in plan.allocation.iter().zip(&self.merged_into) {
                copies[store][place] = row[column];
            }
        }
        let mut loose = self.empty_loose_grid();
        if let Some(loose) = &mut loose {
            for (row, &store) in plan.loose.iter().flatten().zip(&self.merged_into) {
                loose[store].copy_from_slice(row);
            }
        }
        Allocation { copies, loose }
    }
}
