//! Packs with their allocation on one chain, and what that costs.

use prepack_race::Halt;

use crate::chain::{Allocation, AllocationCost, Chain};
use crate::evaluator::Evaluator;
use crate::grid::Grid;
use crate::meter::{Budgeted, Meter};
use crate::model::Plan;
use crate::packs::{Pack, size};
use crate::tied::penalty;

/// What a solution pays for breaking any row, beside a penalty for how far it does.
pub(super) const INFEASIBLE: i64 = 1 << 58;

#[derive(Clone)]
pub(super) struct Solution {
    /// The fixed packs, and then the designed ones. A type of either kind that is not in use is an empty pack.
    pub packs: Vec<Pack>,
    /// Store by pack: the copies.
    pub allocation: Grid<u32>,
    /// Store by item: the loose units, where rows tie the stores. Elsewhere they follow from the packs.
    pub loose: Option<Grid<u32>>,
    /// It is `i64::MAX` if a store's ceiling is broken, or if the solution has not been priced.
    pub cost: i64,
}

impl Solution {
    /// Prices an allocation, and empties the packs that nobody gets.
    pub fn new(chain: &Chain, mut packs: Vec<Pack>, allocation: Grid<u32>) -> Self {
        if chain.ties_stores() {
            let loose = chain.loose_units(&packs, &allocation);
            return Self::tied(chain, packs, Allocation { copies: allocation, loose });
        }
        let mut cost: i64 = 0;
        for (place, pack) in packs.iter_mut().enumerate() {
            let copies: i64 =
                chain.stores().map(|store| chain.weights[store] * i64::from(allocation[store][place])).sum();
            if copies == 0 {
                pack.fill(0);
            } else {
                cost += copies * chain.handling(place) + chain.terms.pack_type;
            }
        }
        for store in chain.stores() {
            for (item, units) in chain.packed_units(&packs, &allocation[store]).into_iter().enumerate() {
                let item_cost = chain.curve(store, item).at(units).unwrap_or(i64::MAX);
                cost = cost.saturating_add(item_cost.saturating_mul(chain.weights[store]));
            }
        }
        Self { packs, allocation, loose: None, cost }
    }

    /// Prices an allocation to tied stores, with penalties for the rows that it breaks, and empties the packs that
    /// nobody gets. Exceeding a part's share of a row costs the penalty, but is not [`INFEASIBLE`].
    pub fn tied(chain: &Chain, mut packs: Vec<Pack>, allocation: Allocation) -> Self {
        let AllocationCost { mut cost, lacks_required } = chain.cost(&packs, &allocation);
        let mut is_infeasible = lacks_required;
        let totals = chain.totals(&packs, &allocation, chain.stores());
        for (pack, &copies) in packs.iter_mut().zip(&totals.copies) {
            if copies == 0 {
                pack.fill(0);
            } else {
                cost = cost.saturating_add(chain.terms.pack_type);
            }
        }
        for row in &chain.rows {
            let violation = row.violation(row.sum(&totals.units, &totals.copies));
            if violation > 0 {
                cost = cost.saturating_add((violation as f64 * penalty(chain, row)) as i64);
                is_infeasible |= !row.is_share;
            }
        }
        if is_infeasible {
            cost = cost.saturating_add(INFEASIBLE);
        }
        Self { packs, allocation: allocation.copies, loose: allocation.loose, cost }
    }

    /// Prices an allocation on any chain. Its loose units count only where rows tie the stores.
    pub fn with_loose(chain: &Chain, packs: Vec<Pack>, allocation: Allocation) -> Self {
        if chain.ties_stores() {
            Self::tied(chain, packs, allocation)
        } else {
            Self::new(chain, packs, allocation.copies)
        }
    }

    /// The solution that ships no pack.
    pub fn empty(chain: &Chain) -> Self {
        Self::new(chain, chain.fixed_packs(), Grid::new(chain.weights.len(), chain.fixed.len()))
    }

    /// The best allocation of `packs`, unless finding it takes more than `budget` work.
    pub fn allocated(chain: &Chain, packs: &[Pack], budget: u64, meter: &mut dyn Meter) -> Result<Option<Self>, Halt> {
        let mut evaluator = Evaluator::new(chain);
        if evaluator.allocate(packs, &mut Budgeted::new(meter, budget)).is_err() {
            // Either the budget ran out or the race stopped. In the second case, the caller's meter halts again.
            meter.spend(0)?;
            return Ok(None);
        }
        Ok(Some(Self::new(chain, packs.to_vec(), evaluator.allocation().clone())))
    }

    /// A budget for [`allocated`](Self::allocated) that is enough unless the packs are unusually hard.
    pub fn ample_budget(chain: &Chain) -> u64 {
        1_000 + 5 * chain.cell_count()
    }

    pub fn of_plan(chain: &Chain, plan: &Plan) -> Self {
        let packs = chain.packs_of(plan);
        let allocation = chain.allocation_of(plan, &packs);
        Self::with_loose(chain, packs, allocation)
    }

    pub fn to_plan(&self, chain: &Chain) -> Plan {
        chain.plan_with_loose(&self.packs, &self.allocation, self.loose_units(chain).as_ref())
    }

    /// Store by item: the loose units, where the chain allows any.
    pub fn loose_units(&self, chain: &Chain) -> Option<Grid<u32>> {
        self.loose.clone().or_else(|| chain.loose_units(&self.packs, &self.allocation))
    }

    /// The places of the designed packs that are in use.
    pub fn designed_places(&self, chain: &Chain) -> impl Iterator<Item = usize> {
        (chain.fixed.len()..self.packs.len()).filter(|&place| size(&self.packs[place]) > 0)
    }

    /// The same solution with exactly `types` places for designed packs, which must be enough for those in use.
    pub fn with_types(&self, chain: &Chain, types: usize) -> Self {
        let kept_places: Vec<usize> = (0..chain.fixed.len()).chain(self.designed_places(chain)).collect();
        let mut packs: Vec<Pack> = kept_places.iter().map(|&place| self.packs[place].clone()).collect();
        packs.resize(chain.fixed.len() + types, vec![0; chain.item_count()]);
        let mut allocation = Grid::new(chain.weights.len(), packs.len());
        for store in chain.stores() {
            for (copies, &place) in allocation[store].iter_mut().zip(&kept_places) {
                *copies = self.allocation[store][place];
            }
        }
        Self { packs, allocation, loose: self.loose.clone(), cost: self.cost }
    }
}
