//! The merged stores, the smaller chains that can be cut from them, and their plans.

use std::ops::Range;
use std::sync::Arc;

use rand::seq::IteratorRandom;
use rustc_hash::FxHashMap;

use super::curve::Curve;
use super::terms::{Cell, ItemTerms, Terms};
use crate::grid::Grid;
use crate::model::{Expectations, Plan};
use crate::packs::{Pack, PackRules, Random, size};

/// A list of packs always begins with the fixed packs, in order.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub terms: Terms,
    pub items: Vec<ItemTerms>,
    /// The tables that the cells refer to.
    pub expectations: Arc<Expectations>,
    pub rules: PackRules,
    /// The fixed packs, each with its handling cost.
    pub fixed: Vec<(Pack, i64)>,
    /// How many pack types may be designed.
    pub free_types: usize,
    /// Whether multipliers stand in for the supply, so that a solution need not keep to it.
    pub is_relaxation: bool,
    /// Store by item. Stores are in ascending order of demand, so that neighbours take similar allocations.
    pub cells: Grid<Cell>,
    /// How many stores each one stands for.
    pub weights: Vec<i64>,
    /// For each store of what this chain was made from, the merged store that stands for it.
    pub merged_into: Vec<usize>,
}

impl Chain {
    pub fn stores(&self) -> Range<usize> {
        0..self.weights.len()
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    pub fn cell_count(&self) -> u64 {
        (self.weights.len() * self.items.len()) as u64
    }

    pub fn has_supply(&self) -> bool {
        self.items.iter().any(|item| item.supply.is_some())
    }

    /// Whether what one store gets limits what another may.
    pub fn ties_stores(&self) -> bool {
        self.has_supply() || self.terms.total.is_some()
    }

    pub fn has_tables(&self) -> bool {
        !self.expectations.is_empty()
    }

    /// The cost of a unit of the item that does not sell, with its multipliers.
    pub fn line(&self, item: usize) -> i64 {
        self.items[item].over + self.items[item].multiplier + self.terms.unit_price
    }

    /// What a negative unit price adds to the sum of the curves, beyond the price of the units.
    pub fn price_offset(&self) -> i64 {
        let offset = |cell: &Cell| Curve::offset(*cell, &self.terms, self.expectations.table(cell.table));
        let units = |store: usize| self.weights[store] * self.cells[store].iter().map(offset).sum::<i64>();
        (-self.terms.unit_price).max(0) * self.stores().map(units).sum::<i64>()
    }

    /// The cost of shipping one pack of the type at this position in a list of packs.
    pub fn handling(&self, pack: usize) -> i64 {
        self.fixed.get(pack).map_or(self.terms.handling, |&(_, cost)| cost)
    }

    pub fn fixed_packs(&self) -> Vec<Pack> {
        self.fixed.iter().map(|(pack, _)| pack.clone()).collect()
    }

    #[inline]
    pub fn curve(&self, store: usize, item: usize) -> Curve<'_> {
        let cell = self.cells[store][item];
        Curve::new(cell, self.items[item], &self.terms, self.expectations.table(cell.table))
    }

    /// The cost by all units that the store gets, loose ones too.
    pub fn curve_without_loose(&self, store: usize, item: usize) -> Curve<'_> {
        let (cell, terms) = (self.cells[store][item], Terms { loose: None, ..self.terms.clone() });
        Curve::new(cell, self.items[item], &terms, self.expectations.table(cell.table))
    }

    /// The units beyond which more of an item cannot help the store.
    pub fn wanted(&self, store: usize, item: usize) -> i64 {
        let Cell { demand, required, .. } = self.cells[store][item];
        required.max((demand + self.terms.quantity_scale - 1) / self.terms.quantity_scale)
    }

    /// The most units of an item that could be of use: to the store, or else to reach the least total.
    pub fn usable(&self, store: usize, item: usize) -> i64 {
        if self.terms.least_total() > 0 { self.cells[store][item].ceiling } else { self.wanted(store, item) }
    }

    /// The most copies of any pack that the store may take and that could all be of use.
    pub fn most_copies_of_any(&self, store: usize) -> i64 {
        (0..self.item_count()).map(|item| self.usable(store, item)).fold(0, i64::max).min(self.terms.most_copies())
    }

    /// The most copies of `pack` that the store can take and that could all be of use.
    pub fn most_copies(&self, store: usize, pack: &[u32]) -> i64 {
        let contents = || pack.iter().map(|&units| i64::from(units)).enumerate().filter(|&(_, units)| units > 0);
        let fitting = contents().map(|(item, units)| self.cells[store][item].ceiling / units).min();
        let useful = contents().map(|(item, units)| (self.usable(store, item) + units - 1) / units).max();
        fitting.min(useful).unwrap_or(0).clamp(0, self.terms.most_copies())
    }

    /// The most units of an item that a useful designed pack holds.
    pub fn most_per_pack(&self, item: usize) -> u32 {
        let roomiest = self.stores().map(|store| self.cells[store][item].ceiling).max().unwrap_or(0);
        roomiest.clamp(0, self.rules.most(item).into()) as u32
    }

    /// Units of each item over all stores.
    pub fn total_demand(&self) -> Vec<f64> {
        let total = |item| self.stores().map(|store| (self.weights[store] * self.wanted(store, item)) as f64).sum();
        (0..self.item_count()).map(total).collect()
    }

    /// The units of each item in `counts` packs of each type.
    pub fn packed_units(&self, packs: &[Pack], counts: &[u32]) -> Vec<i64> {
        let mut units = vec![0; self.item_count()];
        for (pack, &count) in packs.iter().zip(counts).filter(|&(_, &count)| count > 0) {
            units.iter_mut().zip(pack).for_each(|(total, &each)| *total += i64::from(each) * i64::from(count));
        }
        units
    }

    /// A store's cost with `copies` of each pack, by the plain sum that audits use; none above a ceiling.
    pub fn store_cost(&self, store: usize, packs: &[Pack], copies: &[u32]) -> Option<i64> {
        let handling = copies.iter().enumerate().map(|(pack, &copies)| self.handling(pack) * i64::from(copies));
        let units = self.packed_units(packs, copies).into_iter().enumerate();
        units.map(|(item, units)| self.curve(store, item).at(units)).chain(handling.map(Some)).sum()
    }

    /// The chain of just these stores.
    pub fn with_stores(&self, stores: &[usize]) -> Self {
        let rows = stores.iter().map(|&store| (self.cells[store].to_vec(), self.weights[store]));
        self.without_stores().populated(rows)
    }

    /// The chain of up to `count` random stores, with their part of the supply and of the cost of a pack type.
    pub fn sample(&self, count: usize, random: &mut Random) -> Self {
        let mut sample = self.with_stores(&self.stores().sample(random, count));
        let part = sample.weights.len() as f64 / self.weights.len() as f64;
        sample.terms.pack_type = (self.terms.pack_type as f64 * part) as i64;
        if self.has_supply() {
            let wanted = sample.total_demand().into_iter().zip(self.total_demand());
            for (item, (own, all)) in sample.items.iter_mut().zip(wanted) {
                item.supply = item.supply.map(|supply| (supply as f64 * own / all.max(1.0)) as i64);
            }
        }
        sample
    }

    /// The positions of the fixed packs that hold no other items than these.
    pub fn fixed_within(&self, items: &[usize]) -> Vec<usize> {
        let is_within = |pack: &Pack| items.iter().map(|&item| pack[item]).sum::<u32>() == size(pack);
        (0..self.fixed.len()).filter(|&place| is_within(&self.fixed[place].0)).collect()
    }

    /// The chain of just these items, with the fixed packs that lie within them.
    pub fn with_items(&self, items: &[usize]) -> Self {
        let terms = items.iter().map(|&item| self.items[item]).collect();
        let narrowed = |(pack, cost): &(Pack, i64)| (items.iter().map(|&item| pack[item]).collect(), *cost);
        let fixed = self.fixed_within(items).into_iter().map(|place| narrowed(&self.fixed[place])).collect();
        let row = |store: usize| (items.iter().map(|&item| self.cells[store][item]).collect(), self.weights[store]);
        Self { items: terms, fixed, rules: self.rules.with_items(items), ..self.without_stores() }
            .populated(self.stores().map(row))
    }

    /// The chain with every cost multiplied.
    pub fn scaled(&self, factor: i64) -> Self {
        let mut chain = self.clone();
        let Terms { handling, pack_type, loose, penalty, unit_price, .. } = &mut chain.terms;
        let items = chain.items.iter_mut().flat_map(|item| [&mut item.under, &mut item.over, &mut item.multiplier]);
        let fixed = chain.fixed.iter_mut().map(|(_, cost)| cost);
        [handling, pack_type, penalty, unit_price]
            .into_iter()
            .chain(loose)
            .chain(items)
            .chain(fixed)
            .for_each(|cost| *cost *= factor);
        chain
    }

    /// The chain with a store of its own for each store of the instance, in their order.
    pub fn unmerged(&self) -> Self {
        let (mut cells, count) = (Grid::new(0, self.item_count()), self.merged_into.len());
        self.merged_into.iter().for_each(|&store| cells.push(&self.cells[store]));
        Self { cells, weights: vec![1; count], merged_into: (0..count).collect(), ..self.without_stores() }
    }

    pub(super) fn without_stores(&self) -> Self {
        Self {
            terms: self.terms.clone(),
            items: self.items.clone(),
            expectations: self.expectations.clone(),
            rules: self.rules.clone(),
            fixed: self.fixed.clone(),
            free_types: self.free_types,
            is_relaxation: self.is_relaxation,
            cells: Grid::default(),
            weights: Vec::new(),
            merged_into: Vec::new(),
        }
    }

    /// Fills the chain with weighted stores. Identical ones that are tied may fare differently, so stay apart.
    pub(super) fn populated(mut self, stores: impl Iterator<Item = (Vec<Cell>, i64)>) -> Self {
        let apart = self.ties_stores();
        let mut distinct: FxHashMap<(Vec<Cell>, usize), usize> = FxHashMap::default();
        let mut weights = Vec::new();
        for (position, (row, weight)) in stores.enumerate() {
            let id = *distinct.entry((row, if apart { position } else { 0 })).or_insert(weights.len());
            weights.resize(weights.len().max(id + 1), 0);
            weights[id] += weight;
            self.merged_into.push(id);
        }
        let mut rows: Vec<_> = distinct.into_iter().map(|((row, _), id)| (row, id)).collect();
        rows.sort_by_cached_key(|(row, id)| (row.iter().map(|cell| cell.demand).sum::<i64>(), *id));
        let mut rank = vec![0; rows.len()];
        self.cells = Grid::new(0, self.item_count());
        for (position, (row, id)) in rows.into_iter().enumerate() {
            rank[id] = position;
            self.cells.push(&row);
            self.weights.push(weights[id]);
        }
        self.merged_into.iter_mut().for_each(|id| *id = rank[*id]);
        self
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

    /// Spells out a plan for every store of the instance, leaving out designed packs that nobody gets.
    pub fn plan_with_loose(&self, packs: &[Pack], allocation: &Grid<u32>, loose: Option<&Grid<u32>>) -> Plan {
        let shipped = |pack: usize| self.stores().any(|store| allocation[store][pack] > 0);
        let kept: Vec<usize> = (0..packs.len()).filter(|&pack| pack < self.fixed.len() || shipped(pack)).collect();
        let row = |&store: &usize| kept.iter().map(|&pack| allocation[store][pack]).collect();
        Plan {
            packs: kept.iter().map(|&pack| packs[pack].clone()).collect(),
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
}
