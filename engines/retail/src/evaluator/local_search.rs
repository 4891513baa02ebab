//! Incremental allocation by steepest descent from each store's last copies. It takes any curve and any limit, where
//! the [`Window`](super::Window) takes neither tables nor a limit on copies.

use prepack_race::audit;
use prepack_race::audit::same;

use super::reallocation::Reallocation;
use super::shipment::{Shipment, Step};
use crate::chain::Chain;
use crate::grid::Grid;
use crate::packs::{Pack, size};

/// Small blocks let annealing reject a bad move early.
const BLOCK_STORES: usize = 8;

/// Items priced in one unit of work.
const OPERATIONS_PER_WORK: u64 = 300;

pub(crate) struct LocalSearch<'a> {
    chain: &'a Chain,
    shipment: Shipment<'a>,
    allocation: Grid<u32>,
    /// For each pack, its size before and after the proposal.
    sizes: Vec<[i64; 2]>,
    freed: Vec<usize>,
    costs: Vec<i64>,
    operations: u64,
}

impl<'a> LocalSearch<'a> {
    pub fn new(chain: &'a Chain, allocation: &Grid<u32>) -> Self {
        let (shipment, costs) = (Shipment::new(chain), vec![0; chain.weights.len().div_ceil(BLOCK_STORES)]);
        let (allocation, sizes, freed) = (allocation.clone(), Vec::new(), Vec::new());
        Self { chain, shipment, allocation, sizes, freed, costs, operations: 0 }
    }

    /// Stores ascend in size, so a block takes them at even intervals to be like any other.
    fn stores(&self, block: usize) -> impl Iterator<Item = usize> + use<> {
        self.chain.stores().skip(block).step_by(self.costs.len())
    }

    /// Leaves the store's new copies in the shipment, and returns their weighted cost.
    fn descend(&mut self, store: usize) -> i64 {
        let (shipment, most) = (&mut self.shipment, self.chain.terms.most_copies());
        // About as many units as before should come in a resized pack.
        let resized = |(&copies, &[old, new]): (&u32, &[i64; 2])| match new {
            0 => 0,
            _ if old == new => i64::from(copies).min(most),
            _ => ((i64::from(copies) * old + new / 2) / new).min(most),
        };
        shipment.load(store, self.allocation[store].iter().zip(&self.sizes).map(resized));
        let mut priced = 6;
        while !shipment.is_allowed() {
            let fewer: Vec<i64> = shipment.copies.iter().map(|copies| copies * 7 / 8).collect();
            shipment.load(store, fewer.into_iter());
            priced += 6;
        }
        loop {
            let mut best: (i64, Step) = Default::default();
            shipment.for_each_step(&self.freed, |step| {
                best = shipment.change(step).filter(|&change| change < best.0).map_or(best, |change| (change, step));
                priced += 1;
            });
            let (..0, mut step) = best else { break };
            // Deep demand may be many steps away.
            loop {
                shipment.apply(step);
                (step, priced) = (step.map(|(pack, copies)| (pack, 2 * copies)), priced + 2);
                if shipment.change(step).is_none_or(|change| change >= 0) {
                    break;
                }
            }
        }
        self.operations += priced * (3 + shipment.units.len() as u64);
        shipment.cost() * self.chain.weights[store]
    }
}

impl Reallocation for LocalSearch<'_> {
    fn block_count(&self) -> usize {
        self.costs.len()
    }

    fn cost(&self) -> i64 {
        self.costs.iter().sum()
    }

    fn propose(&mut self, old: &[Pack], new: &[Pack], freed: &[usize], _: i64) {
        self.shipment.set_packs(new);
        self.sizes = old.iter().zip(new).map(|(old, new)| [size(old).into(), size(new).into()]).collect();
        self.freed = freed.iter().copied().filter(|&pack| size(&new[pack]) > 0).collect();
    }

    fn price(&mut self, block: usize) -> i64 {
        self.stores(block).map(|store| self.descend(store)).sum::<i64>() - self.costs[block]
    }

    fn commit(&mut self, block: usize, packs: &[Pack]) {
        self.costs[block] = 0;
        for store in self.stores(block) {
            self.costs[block] += self.descend(store);
            self.allocation[store].iter_mut().zip(&self.shipment.copies).for_each(|(own, &new)| *own = new as u32);
        }
        let cost = |s: usize| Some(self.chain.weights[s] * self.chain.store_cost(s, packs, &self.allocation[s])?);
        audit!(same("a block's cost", Some(self.costs[block]), self.stores(block).map(cost).sum()));
    }

    fn read_allocation(&self, allocation: &mut Grid<u32>) {
        allocation.clone_from(&self.allocation);
    }

    fn take_work(&mut self) -> u64 {
        let work = self.operations / OPERATIONS_PER_WORK;
        self.operations %= OPERATIONS_PER_WORK;
        work
    }
}
