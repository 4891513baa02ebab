//! Incremental allocation by steepest descent from each store's last copies. It takes any curve and any limit, where
//! the [`Window`](super::Window) takes neither tables nor a limit on copies.

use prepack_race::audit;
use prepack_race::audit::same;

use super::operations::Operations;
use super::reallocation::Reallocation;
use super::shipment::Shipment;
use crate::chain::Chain;
use crate::grid::Grid;
use crate::packs::{Pack, size};

/// Small blocks let annealing reject a bad move early.
const BLOCK_STORES: usize = 8;

/// Items priced in one unit of work.
const OPERATIONS_PER_WORK: u64 = 300;

/// Loading a shipment is charged as much as pricing this many steps.
const STEPS_PER_LOAD: u64 = 6;

/// A [`Reallocation`] that takes one store at a time.
pub(crate) struct LocalSearch<'a> {
    chain: &'a Chain,
    /// The store in hand.
    shipment: Shipment<'a>,
    /// The committed copies, store by pack.
    allocation: Grid<u32>,
    /// One for each pack.
    sizes: Vec<Sizes>,
    /// The packs whose copies the descent may change.
    freed: Vec<usize>,
    /// Each block's committed cost.
    costs: Vec<i64>,
    operations: Operations<OPERATIONS_PER_WORK>,
}

/// A pack's size before and after the proposal.
#[derive(Clone, Copy)]
struct Sizes {
    old: i64,
    new: i64,
}

impl Sizes {
    /// The copies of the new pack that bring about as many units as `copies` of the old one.
    fn convert(self, copies: i64) -> i64 {
        if self.new == 0 {
            0
        } else if self.old == self.new {
            copies
        } else {
            (copies * self.old + self.new / 2) / self.new
        }
    }
}

impl<'a> LocalSearch<'a> {
    /// Starts from an allocation, store by pack.
    pub fn new(chain: &'a Chain, allocation: &Grid<u32>) -> Self {
        Self {
            chain,
            shipment: Shipment::new(chain),
            allocation: allocation.clone(),
            sizes: Vec::new(),
            freed: Vec::new(),
            costs: vec![0; chain.weights.len().div_ceil(BLOCK_STORES)],
            operations: Operations::default(),
        }
    }

    /// The stores of a block. Stores ascend in size, so a block takes them at even intervals to be like any other.
    fn stores(&self, block: usize) -> impl Iterator<Item = usize> + use<> {
        self.chain.stores().skip(block).step_by(self.costs.len())
    }

    /// Allocates the proposal's packs to a store. Leaves its copies in the shipment, and returns their weighted cost.
    fn reallocate(&mut self, store: usize) -> i64 {
        let steps_priced = self.load_allowed(store) + self.descend();
        self.operations.add(steps_priced * (3 + self.chain.item_count() as u64));
        self.shipment.cost() * self.chain.weights[store]
    }

    /// Loads the store's last copies, converted to the new sizes and cut until they are allowed. Returns the effort,
    /// in steps priced.
    fn load_allowed(&mut self, store: usize) -> u64 {
        let most_copies = self.chain.terms.most_copies();
        let converted = (self.allocation[store].iter().zip(&self.sizes))
            .map(|(&copies, sizes)| sizes.convert(copies.into()).min(most_copies));
        self.shipment.load(store, converted);
        let mut loads = 1;
        while !self.shipment.is_allowed() {
            let fewer: Vec<i64> = self.shipment.copies.iter().map(|copies| copies * 7 / 8).collect();
            self.shipment.load(store, fewer.into_iter());
            loads += 1;
        }
        loads * STEPS_PER_LOAD
    }

    /// Takes the shipment's best step until none lowers its cost. Returns the effort, in steps priced.
    fn descend(&mut self) -> u64 {
        let shipment = &mut self.shipment;
        let mut steps_priced = 0;
        loop {
            let mut best_change = 0;
            let mut best_step = None;
            shipment.for_each_step(&self.freed, |step| {
                if let Some(change) = shipment.change(step)
                    && change < best_change
                {
                    best_change = change;
                    best_step = Some(step);
                }
                steps_priced += 1;
            });
            let Some(mut step) = best_step else { return steps_priced };
            // Deep demand may be many steps away, so the step doubles for as long as that helps.
            loop {
                shipment.apply(step);
                step = step.doubled();
                steps_priced += 2;
                if shipment.change(step).is_none_or(|change| change >= 0) {
                    break;
                }
            }
        }
    }
}

impl Reallocation for LocalSearch<'_> {
    fn block_count(&self) -> usize {
        self.costs.len()
    }

    fn cost(&self) -> i64 {
        self.costs.iter().sum()
    }

    fn propose(&mut self, old: &[Pack], new: &[Pack], freed: &[usize], _window: i64) {
        self.shipment.set_packs(new);
        self.sizes =
            old.iter().zip(new).map(|(old, new)| Sizes { old: size(old).into(), new: size(new).into() }).collect();
        self.freed = freed.iter().copied().filter(|&pack| size(&new[pack]) > 0).collect();
    }

    fn price(&mut self, block: usize) -> i64 {
        self.stores(block).map(|store| self.reallocate(store)).sum::<i64>() - self.costs[block]
    }

    fn commit(&mut self, block: usize, packs: &[Pack]) {
        self.costs[block] = 0;
        for store in self.stores(block) {
            self.costs[block] += self.reallocate(store);
            for (committed, &copies) in self.allocation[store].iter_mut().zip(&self.shipment.copies) {
                *committed = copies as u32;
            }
        }
        let weighted_cost = |store: usize| {
            Some(self.chain.weights[store] * self.chain.store_cost(store, packs, &self.allocation[store])?)
        };
        audit!(same("a block's cost", Some(self.costs[block]), self.stores(block).map(weighted_cost).sum()));
    }

    fn read_allocation(&self, allocation: &mut Grid<u32>) {
        allocation.clone_from(&self.allocation);
    }

    fn take_work(&mut self) -> u64 {
        self.operations.take_work()
    }
}
