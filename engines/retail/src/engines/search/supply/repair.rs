//! Turns packs into a plan that keeps to the supply.

use prepack_race::audit::{Finding, same};
use prepack_race::{Halt, audit};
use rand::prelude::*;

use crate::chain::Chain;
use crate::evaluator::{Branch, Links};
use crate::grid::Grid;
use crate::meter::Meter;
use crate::packs::{Pack, Random};

/// Who holds the limited items.
struct Stock {
    /// Store by item. Until it is served, a store holds what it must get.
    held: Vec<Vec<i64>>,
    /// What nobody holds of each item that has a supply.
    left: Vec<Option<i64>>,
}

impl Stock {
    fn new(chain: &Chain) -> Self {
        let required = |store: usize| chain.cells[store].iter().map(|cell| cell.required).collect();
        let held: Vec<Vec<i64>> = chain.stores().map(required).collect();
        Self { left: Self::unheld(chain, &held), held }
    }

    fn unheld(chain: &Chain, held: &[Vec<i64>]) -> Vec<Option<i64>> {
        let total = |item: usize| held.iter().map(|row| row[item]).sum::<i64>();
        chain.items.iter().enumerate().map(|(item, terms)| terms.supply.map(|supply| supply - total(item))).collect()
    }

    /// The most units that the store could have.
    fn available(&self, store: usize, item: usize) -> i64 {
        self.left[item].map_or(i64::MAX, |left| (left + self.held[store][item]).max(0))
    }

    fn set(&mut self, store: usize, item: usize, units: i64) {
        self.left[item] = self.left[item].map(|left| left + self.held[store][item] - units);
        self.held[store][item] = units;
    }

    fn audit(&self, chain: &Chain) -> Finding {
        same("the supply that is left", &self.left, &Self::unheld(chain, &self.held))
    }
}

/// Serves the stores in random order from what is left, first as the relaxation would and then once more at true costs.
/// Returns the allocation and the loose units.
pub(crate) fn repair(
    chain: &Chain,
    relaxed: &Chain,
    packs: &[Pack],
    nodes_per_store: u64,
    random: &mut Random,
    meter: &mut dyn Meter,
) -> Result<(Grid<u32>, Option<Grid<u32>>), Halt> {
    let (stores, items) = (chain.weights.len(), chain.item_count());
    let (mut allocation, mut loose) = (Grid::new(stores, packs.len()), Grid::new(stores, items));
    let mut stock = Stock::new(chain);
    let mut linked: Vec<Vec<usize>> = Links::default().groups(packs).map(Iterator::collect).collect();
    if chain.terms.types_per_store.is_some() && !linked.is_empty() {
        linked = vec![linked.concat()];
    }
    let mut branches: Vec<Branch> = linked.iter().map(|_| Branch::default()).collect();
    let (mut order, mut alone) = (chain.stores().collect::<Vec<usize>>(), chain.with_stores(&[0]));

    for terms in [relaxed, chain] {
        alone.items.clone_from(&terms.items);
        branches
            .iter_mut()
            .zip(&linked)
            .for_each(|(branch, group)| branch.set_packs(&alone, packs, group.iter().copied()));
        order.shuffle(random);
        for &store in &order {
            alone.cells[0].copy_from_slice(&terms.cells[store]);
            for (item, cell) in alone.cells[0].iter_mut().enumerate() {
                cell.ceiling = cell.ceiling.min(stock.available(store, item));
            }
            for (branch, group) in branches.iter_mut().zip(&linked) {
                branch.solve(&alone, 0, nodes_per_store, meter)?;
                group.iter().zip(branch.best()).for_each(|(&pack, &copies)| allocation[store][pack] = copies as u32);
            }
            for (item, packed) in chain.packed_units(packs, &allocation[store]).into_iter().enumerate() {
                let units = packed.max(alone.curve(0, item).topped_up_to);
                loose[store][item] = (units - packed) as u32;
                stock.set(store, item, units);
            }
        }
        audit!(stock.audit(chain));
    }
    meter.spend(1 + chain.cell_count() / 10)?;
    Ok((allocation, chain.terms.loose.map(|_| loose)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::Instance;

    #[test]
    fn the_audit_catches_units_that_were_not_counted() {
        let mut definition = crate::testing::definition(1, &[2], &[&[4], &[6]]);
        definition.items[0].supply = Some(7);
        let chain = Instance::new(definition).unwrap().chain;
        let mut stock = Stock::new(&chain);
        stock.set(0, 0, 4);
        assert_eq!((stock.audit(&chain), stock.available(1, 0)), (Ok(()), 3));
        stock.held[1][0] = 2;
        assert!(stock.audit(&chain).is_err());
    }
}
