//! From what the merged stores get to a plan for the instance, and back.

use std::ops::Range;

use super::stores::Chain;
use crate::grid::Grid;
use crate::model::Plan;
use crate::packs::Pack;

/// All that the stores get. Where rows tie them, their loose units do not follow from their packs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Allocation {
    /// Store by pack.
    pub copies: Grid<u32>,
    /// Store by item, where the chain allows any.
    pub loose: Option<Grid<u32>>,
}

impl Chain {
    /// The units of each item, and the copies of each pack, that these stores get in all.
    pub fn totals(&self, packs: &[Pack], allocation: &Allocation, stores: Range<usize>) -> (Vec<i64>, Vec<i64>) {
        let column = |grid: &Grid<u32>, column: usize| {
            stores.clone().map(|store| self.weights[store] * i64::from(grid[store][column])).sum::<i64>()
        };
        let copies: Vec<i64> = (0..packs.len()).map(|pack| column(&allocation.copies, pack)).collect();
        let units = |item: usize| {
            let packed: i64 = packs.iter().zip(&copies).map(|(pack, copies)| i64::from(pack[item]) * copies).sum();
            packed + allocation.loose.as_ref().map_or(0, |loose| column(loose, item))
        };
        ((0..self.item_count()).map(units).collect(), copies)
    }

    /// The allocation's cost without that of the types, and whether a store lacks a unit that it must get.
    pub fn cost(&self, packs: &[Pack], allocation: &Allocation) -> (i64, bool) {
        let (mut total, mut lacks) = (0_i64, false);
        for store in self.stores() {
            let copies = &allocation.copies[store];
            let mut cost: i64 = copies.iter().enumerate().map(|(pack, &n)| self.handling(pack) * i64::from(n)).sum();
            for (item, packed) in self.packed_units(packs, copies).into_iter().enumerate() {
                let loose = allocation.loose.as_ref().map_or(0, |loose| loose[store][item].into());
                let own = self.curve_without_loose(store, item).at(packed + loose).unwrap_or(i64::MAX);
                cost = cost.saturating_add(own).saturating_add(loose * self.terms.loose.unwrap_or(0));
                lacks |= packed + loose < self.cells[store][item].required;
            }
            total = total.saturating_add(cost.saturating_mul(self.weights[store]));
        }
        (total, lacks)
    }

    /// The plan that gives each merged store its row of `allocation`, and the loose units that suit it best.
    pub fn plan(&self, packs: &[Pack], allocation: &Grid<u32>) -> Plan {
        self.plan_with_loose(packs, allocation, self.loose_units(packs, allocation).as_ref())
    }

    /// Store by item, where the chain allows any.
    pub fn loose_units(&self, packs: &[Pack], allocation: &Grid<u32>) -> Option<Grid<u32>> {
        self.terms.loose.map(|_| {
            let mut loose = Grid::new(self.weights.len(), self.item_count());
            for store in self.stores() {
                for (item, packed) in self.packed_units(packs, &allocation[store]).into_iter().enumerate() {
                    loose[store][item] = (self.curve(store, item).topped_up_to - packed).max(0) as u32;
                }
            }
            loose
        })
    }

    /// Spells out a plan for every store of the instance, leaving out designed packs that nobody gets. A fixed
    /// pack is listed even if its place was emptied.
    pub fn plan_with_loose(&self, packs: &[Pack], allocation: &Grid<u32>, loose: Option<&Grid<u32>>) -> Plan {
        let shipped = |pack: usize| self.stores().any(|store| allocation[store][pack] > 0);
        let kept: Vec<usize> = (0..packs.len()).filter(|&pack| pack < self.fixed.len() || shipped(pack)).collect();
        let row = |&store: &usize| kept.iter().map(|&pack| allocation[store][pack]).collect();
        Plan {
            packs: kept
                .iter()
                .map(|&pack| self.fixed.get(pack).map_or(&packs[pack], |given| &given.0).clone())
                .collect(),
            allocation: self.merged_into.iter().map(row).collect(),
            loose: loose.map(|loose| self.merged_into.iter().map(|&store| loose[store].to_vec()).collect()),
        }
    }

    /// The plan that ships no packs. It is valid unless some store must get something.
    pub fn empty_plan(&self) -> Plan {
        self.plan(&self.fixed_packs(), &Grid::new(self.weights.len(), self.fixed.len()))
    }

    /// The designed packs of a valid plan, after all the fixed ones.
    pub fn packs_of(&self, plan: &Plan) -> Vec<Pack> {
        let mut designed = plan.packs.clone();
        for (fixed, _) in &self.fixed {
            designed.iter().position(|pack| pack == fixed).map(|position| designed.remove(position));
        }
        [self.fixed_packs(), designed].concat()
    }

    /// The copies and loose units of a valid plan, for the packs that [`packs_of`](Self::packs_of) lists.
    pub fn allocation_of(&self, plan: &Plan, packs: &[Pack]) -> Allocation {
        let (mut copies, mut taken) = (Grid::new(self.weights.len(), packs.len()), vec![false; packs.len()]);
        for (column, pack) in plan.packs.iter().enumerate() {
            let Some(place) = (0..packs.len()).find(|&place| !taken[place] && packs[place] == *pack) else { continue };
            taken[place] = true;
            plan.allocation.iter().zip(&self.merged_into).for_each(|(row, &store)| copies[store][place] = row[column]);
        }
        let loose = self.terms.loose.map(|_| {
            let mut loose = Grid::new(self.weights.len(), self.item_count());
            let rows = plan.loose.iter().flatten().zip(&self.merged_into);
            rows.for_each(|(row, &store)| loose[store].copy_from_slice(row));
            loose
        });
        Allocation { copies, loose }
    }
}
