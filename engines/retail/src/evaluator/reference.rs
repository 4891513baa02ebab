//! The plain scalar search: the slow reference for the evaluator, on the base problem.

use crate::chain::{Cell, Chain};
use crate::packs::Pack;

/// The least cost with these packs, one store and one item at a time.
pub(super) fn cost(chain: &Chain, packs: &[Pack]) -> i64 {
    let mut search = Search { chain, packs, cells: &[], shipped: vec![0; chain.item_count()], best: 0 };
    let mut total = 0;
    for store in chain.stores() {
        search.cells = &chain.cells[store];
        search.best = i64::MAX;
        search.visit(0);
        total += search.best * chain.weights[store];
    }
    total
}

/// A depth-first search for one store.
struct Search<'a> {
    chain: &'a Chain,
    packs: &'a [Pack],
    cells: &'a [Cell],
    /// The units of each item on the current branch.
    shipped: Vec<i64>,
    /// The least cost so far.
    best: i64,
}

impl Search<'_> {
    /// Tries every multiset of the packs from `first` on. Overstock only grows, so its cost is a bound that prunes.
    fn visit(&mut self, first: usize) {
        let mut shortage_cost = 0;
        let mut excess_cost = 0;
        for ((&units, cell), item) in self.shipped.iter().zip(self.cells).zip(&self.chain.items) {
            shortage_cost += item.under * (cell.demand - units).max(0);
            excess_cost += item.over * (units - cell.demand).max(0);
        }
        self.best = self.best.min(shortage_cost + excess_cost);
        for (index, pack) in self.packs.iter().enumerate().skip(first) {
            if excess_cost < self.best && self.has_room_for(pack) {
                self.shipped.iter_mut().zip(pack).for_each(|(units, &more)| *units += i64::from(more));
                self.visit(index);
                self.shipped.iter_mut().zip(pack).for_each(|(units, &more)| *units -= i64::from(more));
            }
        }
    }

    fn has_room_for(&self, pack: &Pack) -> bool {
        let mut items = self.shipped.iter().zip(pack).zip(self.cells);
        items.all(|((units, &more), cell)| units + i64::from(more) <= cell.ceiling)
    }
}
