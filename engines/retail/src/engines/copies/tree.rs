//! One pass of the branch and bound, for one selection of pack types.

use std::ops::RangeInclusive;

use prepack_race::Halt;

use crate::chain::Chain;
use crate::contents::{Contents, Layout, MOST_TYPES, PerType, dot};
use crate::engines::proving::Prover;
use crate::engines::selection::Selection;
use crate::grid::Grid;
use crate::meter::{Meter, Tally};
use crate::packs::Pack;
use crate::store_bound::StoreBound;

pub(super) struct Tree<'a, 'b, 'c> {
    chain: &'a Chain,
    selection: &'a Selection,
    contents: &'a mut Contents<'b>,
    prover: &'a mut Prover<'c>,
    layout: Layout,
    handling: PerType,
    /// For each store, a bound on the cost of those after it.
    later: Vec<i64>,
    threshold: i64,
    tally: Tally,
}

/// The costs so far.
#[derive(Clone, Copy)]
struct Node {
    /// Of handling and of the types.
    packs: i64,
    /// A bound on that of the items.
    items: i64,
}

impl<'a, 'b, 'c> Tree<'a, 'b, 'c> {
    pub fn new(
        chain: &'a Chain,
        selection: &'a Selection,
        contents: &'a mut Contents<'b>,
        threshold: i64,
        prover: &'a mut Prover<'c>,
    ) -> Self {
        let mut layout = Layout { ranges: vec![Default::default(); chain.item_count()], ..Layout::default() };
        let mut handling = [0; MOST_TYPES];
        for (t, (place, size)) in selection.places(chain).zip(selection.sizes(chain)).enumerate() {
            (layout.sizes[t], handling[t]) = (size.into(), chain.handling(place));
            for (item, [fewest, most]) in layout.ranges.iter_mut().enumerate() {
                let designed = (chain.rules.least[item], chain.rules.most(item).min(size));
                let (low, high) = chain.fixed.get(place).map_or(designed, |(pack, _)| (pack[item], pack[item]));
                (fewest[t], most[t]) = (low.into(), high.into());
            }
        }
        let mut bound = StoreBound::default();
        bound.set_sizes(selection.sizes(chain).zip(handling), 64);
        let mut own = |store| chain.weights[store] * bound.of((0..chain.item_count()).map(|i| chain.curve(store, i)));
        let bounds: Vec<i64> = chain.stores().map(&mut own).collect();
        let later = chain.stores().map(|store| bounds[store + 1..].iter().sum()).collect();
        Self { chain, selection, contents, prover, layout, handling, later, threshold, tally: Tally::per_work(60) }
    }

    /// The least cost of a plan that ships every type, or the threshold if none is lower.
    pub fn search(mut self) -> Result<i64, Halt> {
        self.prover.spend(1 + self.chain.cell_count() / 20)?;
        self.visit(Node { packs: self.chain.terms.pack_type * self.selection.len() as i64, items: 0 })?;
        Ok(self.threshold)
    }

    /// Branches on the next store.
    fn visit(&mut self, node: Node) -> Result<(), Halt> {
        let store = self.layout.copies.len();
        self.threshold = self.threshold.min(self.prover.best());
        let spare = self.threshold - node.packs - node.items - self.later[store];
        let Some(totals) = self.contents.pooled(store).below((spare - 1).div_euclid(self.chain.weights[store]) + 1)
        else {
            return Ok(());
        };
        self.choose(node, 0, [0; MOST_TYPES], self.chain.most_copies_of_any(store), &totals)
    }

    /// Tries the copies of each type from `place` on that bring the store one of the `totals`.
    fn choose(
        &mut self,
        node: Node,
        place: usize,
        mut copies: PerType,
        most: i64,
        totals: &RangeInclusive<i64>,
    ) -> Result<(), Halt> {
        let sizes = self.layout.sizes;
        if place == self.selection.len() {
            return self.try_copies(node, copies);
        }
        let units = dot(&copies, &sizes);
        let lacking = totals.start() - units - most * sizes[place + 1..].iter().sum::<i64>();
        let (fewest, mut limit) = ((lacking.max(0) + sizes[place] - 1) / sizes[place], most);
        // Designed types that have been alike so far stay in descending order.
        let is_alike = |row: &PerType| row[place] == row[place - 1];
        if place > self.selection.fixed.len() && is_alike(&sizes) && self.layout.copies.iter().all(is_alike) {
            limit = copies[place - 1];
        }
        if self.chain.terms.types_per_store == Some(copies.iter().filter(|&&count| count > 0).count()) {
            limit = 0;
        }
        self.tally.add(2, self.prover)?;
        for count in fewest..=limit.min((totals.end() - units) / sizes[place]) {
            copies[place] = count;
            self.choose(node, place + 1, copies, most, totals)?;
        }
        Ok(())
    }

    fn try_copies(&mut self, node: Node, copies: PerType) -> Result<(), Halt> {
        let store = self.layout.copies.len();
        let weight = self.chain.weights[store];
        let packs = node.packs.saturating_add(dot(&copies, &self.handling).saturating_mul(weight));
        let own = self.contents.pooled(store).at(dot(&copies, &self.layout.sizes)).saturating_mul(weight);
        let (pooled, limit) =
            (node.items.saturating_add(own), (self.threshold - self.later[store]).saturating_sub(packs));
        self.tally.add(3, self.prover)?;
        if pooled >= limit {
            return Ok(());
        }
        self.layout.copies.push(copies);
        let is_shipped = |t: usize| self.layout.copies.iter().any(|row| row[t] > 0);
        if store + 1 < self.chain.weights.len() {
            if let Some(items) = self.contents.bound(&self.layout, limit, self.prover)? {
                self.visit(Node { packs, items: items.max(pooled) })?;
            }
        } else if (0..self.selection.len()).all(is_shipped)
            && let Some((cost, contents)) = self.contents.solve(&self.layout, limit, self.prover)?
        {
            self.threshold = packs + cost;
            self.offer(contents)?;
        }
        self.layout.copies.pop();
        Ok(())
    }

    fn offer(&mut self, contents: Vec<Pack>) -> Result<(), Halt> {
        let mut packs = self.chain.fixed_packs();
        packs.extend(contents.into_iter().skip(self.selection.fixed.len()));
        let mut allocation = Grid::new(self.chain.weights.len(), packs.len());
        for (store, copies) in self.layout.copies.iter().enumerate() {
            self.selection.places(self.chain).zip(copies).for_each(|(place, &n)| allocation[store][place] = n as u32);
        }
        self.prover.context.offer(self.chain.plan(&packs, &allocation)).map(drop)
    }
}
