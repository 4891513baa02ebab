//! Packs with their allocation on one chain.

use prepack_race::Halt;

use crate::chain::{Allocation, Chain};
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
    /// An empty pack is a type that is not in use, and that holds for the places of the fixed packs too.
    pub packs: Vec<Pack>,
    /// Store by pack.
    pub allocation: Grid<u32>,
    /// Store by item, where rows tie the stores. Elsewhere the loose units follow from the packs.
    pub loose: Option<Grid<u32>>,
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
        for (index, pack) in packs.iter_mut().enumerate() {
            match chain.stores().map(|store| chain.weights[store] * i64::from(allocation[store][index])).sum() {
                0 => pack.fill(0),
                copies => cost += copies * chain.handling(index) + chain.terms.pack_type,
            }
        }
        for store in chain.stores() {
            for (item, units) in chain.packed_units(&packs, &allocation[store]).into_iter().enumerate() {
                let own = chain.curve(store, item).at(units).unwrap_or(i64::MAX);
                cost = cost.saturating_add(own.saturating_mul(chain.weights[store]));
            }
        }
        Self { packs, allocation, loose: None, cost }
    }

    /// The same with its loose units given, and with penalties for the rows that it breaks.
    pub fn tied(chain: &Chain, mut packs: Vec<Pack>, allocation: Allocation) -> Self {
        let ((mut cost, mut is_broken), (units, copies)) =
            (chain.cost(&packs, &allocation), chain.totals(&packs, &allocation, chain.stores()));
        for (pack, &copies) in packs.iter_mut().zip(&copies) {
            if copies == 0 { pack.fill(0) } else { cost = cost.saturating_add(chain.terms.pack_type) }
        }
        for (row, violation) in chain.rows.iter().map(|row| (row, row.violation(row.sum(&units, &copies)))) {
            if violation > 0 {
                cost = cost.saturating_add((violation as f64 * penalty(chain, row)) as i64);
                is_broken |= !row.is_share;
            }
        }
        let cost = cost.saturating_add(if is_broken { INFEASIBLE } else { 0 });
        Self { packs, allocation: allocation.copies, loose: allocation.loose, cost }
    }

    /// Takes the loose units where they do not follow from the packs.
    pub fn with_loose(chain: &Chain, packs: Vec<Pack>, allocation: Allocation) -> Self {
        if chain.ties_stores() {
            Self::tied(chain, packs, allocation)
        } else {
            Self::new(chain, packs, allocation.copies)
        }
    }

    /// Store by item, where the chain allows any.
    pub fn loose_units(&self, chain: &Chain) -> Option<Grid<u32>> {
        self.loose.clone().or_else(|| chain.loose_units(&self.packs, &self.allocation))
    }

    pub fn empty(chain: &Chain) -> Self {
        Self::new(chain, chain.fixed_packs(), Grid::new(chain.weights.len(), chain.fixed.len()))
    }

    /// Work that is enough to allocate packs to the chain, unless they are unusually hard.
    pub fn ample_budget(chain: &Chain) -> u64 {
        1_000 + 5 * chain.cell_count()
    }

    /// The best allocation of `packs`, unless finding it takes more than `budget` work.
    pub fn allocated(chain: &Chain, packs: &[Pack], budget: u64, meter: &mut dyn Meter) -> Result<Option<Self>, Halt> {
        let mut evaluator = Evaluator::new(chain);
        let mut budgeted = Budgeted::new(meter, budget);
        match evaluator.allocate(packs, &mut budgeted) {
            Ok(_) => Ok(Some(Self::new(chain, packs.to_vec(), evaluator.allocation().clone()))),
            // If the race stopped too, the caller's own meter says so again.
            Err(_) => meter.spend(0).map(|()| None),
        }
    }

    pub fn of_plan(chain: &Chain, plan: &Plan) -> Self {
        let packs = chain.packs_of(plan);
        let allocation = chain.allocation_of(plan, &packs);
        Self::with_loose(chain, packs, allocation)
    }

    pub fn to_plan(&self, chain: &Chain) -> Plan {
        chain.plan_with_loose(&self.packs, &self.allocation, self.loose_units(chain).as_ref())
    }

    /// The places of the designed packs that are in use.
    pub fn designed_places(&self, chain: &Chain) -> impl Iterator<Item = usize> {
        (chain.fixed.len()..self.packs.len()).filter(|&pack| size(&self.packs[pack]) > 0)
    }

    /// The same solution with exactly `types` places for designed packs. Those in use must fit.
    pub fn with_types(&self, chain: &Chain, types: usize) -> Self {
        let kept: Vec<usize> = (0..chain.fixed.len()).chain(self.designed_places(chain)).collect();
        let mut packs: Vec<Pack> = kept.iter().map(|&pack| self.packs[pack].clone()).collect();
        packs.resize(chain.fixed.len() + types, vec![0; chain.item_count()]);
        let mut allocation = Grid::new(chain.weights.len(), packs.len());
        for store in chain.stores() {
            allocation[store].iter_mut().zip(&kept).for_each(|(copies, &pack)| *copies = self.allocation[store][pack]);
        }
        Self { packs, allocation, loose: self.loose.clone(), cost: self.cost }
    }
}
