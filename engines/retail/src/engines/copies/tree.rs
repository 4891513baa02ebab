//! One pass of the branch and bound over the stores' copies, for one selection of pack types.
//!
//! Each depth fixes one store's copies of every type, by halving their ranges. [`Covering`] rules out whole ranges of
//! the first store. [`Contents`] bounds the items' cost for the stores so far, and at a leaf it finds the best contents
//! of the packs.

use prepack_race::Halt;

use super::covering::Covering;
use super::ranges::{Ranges, StoreLimits};
use crate::chain::Chain;
use crate::contents::{Contents, Layout, MOST_TYPES, PerType, dot};
use crate::engines::proving::Prover;
use crate::engines::selection::Selection;
use crate::grid::Grid;
use crate::meter::{Meter, Tally};
use crate::packs::Pack;
use crate::store_bound::{PackKind, StoreBound};

pub(super) struct Tree<'a, 'b, 'c> {
    chain: &'a Chain,
    selection: &'a Selection,
    contents: &'a mut Contents<'b>,
    /// The bound on the first store.
    covering: &'a mut Covering,
    prover: &'a mut Prover<'c>,
    /// The types' sizes, and the copies of the stores that are decided.
    layout: Layout,
    /// The cost of handling a copy of each type.
    handling: PerType,
    /// For each store, a bound on the cost of the stores after it.
    later_bounds: Vec<i64>,
    /// Only plans that cost less than this are sought. It falls as they are found.
    threshold: i64,
    tally: Tally,
}

/// The costs of the stores that are decided.
#[derive(Clone, Copy)]
struct Node {
    /// The cost of the pack types and of handling.
    pack_cost: i64,
    /// A bound on the cost of understock and overstock.
    item_bound: i64,
}

impl<'a, 'b, 'c> Tree<'a, 'b, 'c> {
    pub fn new(
        chain: &'a Chain,
        selection: &'a Selection,
        contents: &'a mut Contents<'b>,
        covering: &'a mut Covering,
        threshold: i64,
        prover: &'a mut Prover<'c>,
    ) -> Self {
        let mut handling = [0; MOST_TYPES];
        for (pack_type, place) in selection.places(chain).enumerate() {
            handling[pack_type] = chain.handling(place);
        }
        Self {
            chain,
            selection,
            contents,
            covering,
            prover,
            layout: root_layout(chain, selection),
            handling,
            later_bounds: later_bounds(chain, selection, handling),
            threshold,
            tally: Tally::per_work(60),
        }
    }

    /// The least cost of a plan that ships every type, or the threshold if none is lower.
    pub fn search(mut self) -> Result<i64, Halt> {
        self.prover.spend(1 + self.chain.cell_count() / 20)?;
        self.visit(Node { pack_cost: self.chain.terms.pack_type * self.selection.len() as i64, item_bound: 0 })?;
        Ok(self.threshold)
    }

    /// Branches on the next store.
    fn visit(&mut self, node: Node) -> Result<(), Halt> {
        let store = self.layout.copies.len();
        let budget = self.budget(node);
        let Some(totals) = self.contents.pooled(store).below(budget + 1) else { return Ok(()) };
        let limits = StoreLimits {
            sizes: self.layout.sizes,
            totals,
            most_types: self.chain.terms.types_per_store,
            is_twin: std::array::from_fn(|pack_type| self.is_twin(pack_type)),
        };
        let mut ranges = Ranges { fewest: [0; MOST_TYPES], most: [0; MOST_TYPES] };
        let is_last_store = store + 1 == self.chain.weights.len();
        for pack_type in 0..self.selection.len() {
            // Every selected type must go to some store.
            let is_shipped = self.layout.copies.iter().any(|copies| copies[pack_type] > 0);
            ranges.fewest[pack_type] = i64::from(is_last_store && !is_shipped);
            ranges.most[pack_type] = self.chain.most_copies_of_any(store);
        }
        self.bisect(node, ranges, &limits)
    }

    /// The most that the next store may cost in a plan below the threshold, which first falls to the race's best.
    fn budget(&mut self, node: Node) -> i64 {
        let store = self.layout.copies.len();
        self.threshold = self.threshold.min(self.prover.best());
        let gap = self.threshold - node.pack_cost - node.item_bound - self.later_bounds[store];
        // A merged store stands for several, which share the gap.
        (gap - 1).div_euclid(self.chain.weights[store])
    }

    /// Whether a type and the one before are both designed, and alike in their size and their copies so far.
    fn is_twin(&self, pack_type: usize) -> bool {
        let is_as_previous = |by_type: &PerType| by_type[pack_type] == by_type[pack_type - 1];
        pack_type > self.selection.fixed.len()
            && is_as_previous(&self.layout.sizes)
            && self.layout.copies.iter().all(is_as_previous)
    }

    /// Tries the next store's copies in these ranges, half by half.
    fn bisect(&mut self, node: Node, ranges: Ranges, limits: &StoreLimits) -> Result<(), Halt> {
        self.tally.add(2, self.prover)?;
        let Some(ranges) = limits.narrow(ranges) else { return Ok(()) };
        // The covering bound sees one store alone, so it says little once other stores' copies restrict the contents.
        if self.layout.copies.is_empty() {
            let budget = self.budget(node);
            if !self.covering.may_cost_at_most(budget, &ranges, &self.layout, &self.handling, self.prover)? {
                return Ok(());
            }
        }
        if ranges.is_one_choice() {
            return self.try_copies(node, ranges.fewest);
        }
        for half in ranges.halves(&limits.sizes) {
            self.bisect(node, half, limits)?;
        }
        Ok(())
    }

    /// Gives the next store these copies, and goes on below that node unless its bound reaches the threshold.
    fn try_copies(&mut self, node: Node, copies: PerType) -> Result<(), Halt> {
        let store = self.layout.copies.len();
        let weight = self.chain.weights[store];
        let pack_cost = node.pack_cost.saturating_add(dot(&copies, &self.handling).saturating_mul(weight));
        // The quick bound lets the store have its units in whichever items suit it best.
        let store_bound = self.contents.pooled(store).at(dot(&copies, &self.layout.sizes)).saturating_mul(weight);
        let quick_bound = node.item_bound.saturating_add(store_bound);
        let item_limit = (self.threshold - self.later_bounds[store]).saturating_sub(pack_cost);
        self.tally.add(3, self.prover)?;
        if quick_bound >= item_limit {
            return Ok(());
        }
        self.layout.copies.push(copies);
        if store + 1 < self.chain.weights.len() {
            if let Some(item_bound) = self.contents.bound(&self.layout, item_limit, self.prover)? {
                self.visit(Node { pack_cost, item_bound: item_bound.max(quick_bound) })?;
            }
        } else if let Some(filled) = self.contents.solve(&self.layout, item_limit, self.prover)? {
            self.threshold = pack_cost + filled.item_cost;
            self.offer(filled.packs)?;
        }
        self.layout.copies.pop();
        Ok(())
    }

    /// Offers the plan of the layout's copies, with these `contents` of each selected type.
    fn offer(&mut self, contents: Vec<Pack>) -> Result<(), Halt> {
        let mut packs = self.chain.fixed_packs();
        packs.extend(contents.into_iter().skip(self.selection.fixed.len()));
        let mut allocation = Grid::new(self.chain.weights.len(), packs.len());
        for (store, copies) in self.layout.copies.iter().enumerate() {
            for (place, &count) in self.selection.places(self.chain).zip(copies) {
                allocation[store][place] = count as u32;
            }
        }
        self.prover.context.offer(self.chain.plan(&packs, &allocation))?;
        Ok(())
    }
}

/// The selected types' sizes, and the units of each item that they may hold. It has no store's copies yet.
fn root_layout(chain: &Chain, selection: &Selection) -> Layout {
    let mut layout = Layout { ranges: vec![Default::default(); chain.item_count()], ..Layout::default() };
    for (pack_type, (place, size)) in selection.places(chain).zip(selection.sizes(chain)).enumerate() {
        layout.sizes[pack_type] = size.into();
        for (item, range) in layout.ranges.iter_mut().enumerate() {
            if let Some(fixed) = chain.fixed.get(place) {
                range.fewest[pack_type] = fixed.units[item].into();
                range.most[pack_type] = fixed.units[item].into();
            } else {
                range.fewest[pack_type] = chain.rules.least[item].into();
                range.most[pack_type] = chain.rules.most(item).min(size).into();
            }
        }
    }
    layout
}

/// For each store, a bound on the cost of the stores after it, whatever the selected types hold.
fn later_bounds(chain: &Chain, selection: &Selection, handling: PerType) -> Vec<i64> {
    let mut store_bound = StoreBound::default();
    let kinds = selection.sizes(chain).zip(handling).map(|(size, handling)| PackKind { size, handling });
    store_bound.set_sizes(kinds, 64);
    let curves_of = |store: usize| (0..chain.item_count()).map(move |item| chain.curve(store, item));
    let bounds: Vec<i64> =
        chain.stores().map(|store| chain.weights[store] * store_bound.of(curves_of(store))).collect();
    chain.stores().map(|store| bounds[store + 1..].iter().sum()).collect()
}
