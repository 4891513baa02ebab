//! The smaller or simpler chains that can be made from one.

use std::ops::Range;
use std::sync::Arc;

use rand::seq::IteratorRandom;
use rustc_hash::FxHashMap;

use super::rows::Row;
use super::stores::Chain;
use super::terms::{Cell, Terms};
use crate::grid::Grid;
use crate::model::Expectations;
use crate::packs::{Pack, Random, size};

/// The straight stretches in the cost of a pooled item.
const POOLED_STRETCHES: usize = 24;

impl Chain {
    /// The chain of just these stores, with their part of each row's limits.
    pub fn with_stores(&self, stores: &[usize]) -> Self {
        let rows = stores.iter().map(|&store| (self.cells[store].to_vec(), self.weights[store]));
        let mut chain = self.without_stores().populated(rows);
        if self.ties_stores() && stores.len() < self.weights.len() {
            let (own, all) = (chain.total_demand(), self.total_demand());
            let by_count = stores.len() as f64 / self.weights.len() as f64;
            let part = |row: &Row| match wanted_by(row, &all) {
                0.0 => by_count,
                wanted => wanted_by(row, &own) / wanted,
            };
            chain.rows = self.rows.iter().map(|row| row.cut(part(row))).collect();
        }
        chain
    }

    /// The chain of up to `count` random stores, with their part of the cost of a pack type too.
    pub fn sample(&self, count: usize, random: &mut Random) -> Self {
        let mut sample = self.with_stores(&self.stores().sample(random, count));
        let part = sample.weights.len() as f64 / self.weights.len() as f64;
        sample.terms.pack_type = (self.terms.pack_type as f64 * part) as i64;
        sample
    }

    /// The chain of these stores as they are numbered, without rows.
    pub fn section(&self, stores: Range<usize>) -> Self {
        let mut cells = Grid::new(0, self.item_count());
        stores.clone().for_each(|store| cells.push(&self.cells[store]));
        Self { cells, weights: self.weights[stores].to_vec(), rows: Vec::new(), ..self.without_stores() }
    }

    /// The positions of the fixed packs that hold no other items than these.
    pub fn fixed_within(&self, items: &[usize]) -> Vec<usize> {
        let is_within = |pack: &Pack| items.iter().map(|&item| pack[item]).sum::<u32>() == size(pack);
        (0..self.fixed.len()).filter(|&place| is_within(&self.fixed[place].0)).collect()
    }

    /// The chain of just these items, in ascending order, with the fixed packs that lie within them. Of a row that
    /// counts other items too, it gets a share.
    pub fn with_items(&self, items: &[usize]) -> Self {
        let (terms, places) = (items.iter().map(|&item| self.items[item]).collect(), self.fixed_within(items));
        let narrowed = |(pack, cost): &(Pack, i64)| (items.iter().map(|&item| pack[item]).collect(), *cost);
        let fixed = places.iter().map(|&place| narrowed(&self.fixed[place])).collect();
        let (rules, rows) = (self.rules.with_items(items), self.rows_within(items, &places));
        let row = |store: usize| (items.iter().map(|&item| self.cells[store][item]).collect(), self.weights[store]);
        Self { items: terms, fixed, rules, rows, ..self.without_stores() }.populated(self.stores().map(row))
    }

    fn rows_within(&self, items: &[usize], fixed: &[usize]) -> Vec<Row> {
        let mut wanted = if self.ties_stores() { self.total_demand() } else { Vec::new() };
        for row in &self.rows {
            row.supplied_item().into_iter().for_each(|item| wanted[item] = wanted[item].min(row.most as f64));
        }
        let place = |pack: usize| match pack.checked_sub(self.fixed.len()) {
            Some(designed) => Some(fixed.len() + designed),
            None => fixed.binary_search(&pack).ok(),
        };
        let narrowed = |row: &Row| {
            let units = row.units.iter().filter_map(|&(item, each)| Some((items.binary_search(&item).ok()?, each)));
            let copies = row.copies.iter().filter_map(|&(pack, each)| Some((place(pack)?, each)));
            let own = Row { units: units.collect(), copies: copies.collect(), ..row.clone() };
            if (own.units.len(), own.copies.len()) == (row.units.len(), row.copies.len()) {
                return own;
            }
            // The small amount shares a row out by its terms where nothing is wanted.
            let weight = |terms: &[(usize, i64)], wanted: &dyn Fn(usize) -> f64| {
                terms.iter().map(|&(index, each)| each as f64 * (wanted(index) + 1e-3)).sum::<f64>()
            };
            let within = weight(&own.units, &|item| wanted[items[item]]) + weight(&own.copies, &|_| 1.0);
            let all = weight(&row.units, &|item| wanted[item]) + weight(&row.copies, &|_| 1.0);
            let mut share = Row { is_share: true, ..own.cut(within / all) };
            // Only the whole has to hit a narrow window.
            share.least = share.least.min(share.most - self.terms.largest_pack).max(0);
            share
        };
        self.rows.iter().map(narrowed).filter(|row| !row.is_empty()).collect()
    }

    /// The chain with every cost multiplied.
    pub fn scaled(mut self, factor: i64) -> Self {
        let Terms { handling, pack_type, loose, penalty, .. } = &mut self.terms;
        let items = self.items.iter_mut().flat_map(|item| [&mut item.under, &mut item.over]);
        let fixed = self.fixed.iter_mut().map(|(_, cost)| cost);
        [handling, pack_type, penalty].into_iter().chain(loose).chain(items).chain(fixed).for_each(|n| *n *= factor);
        self
    }

    /// One store that costs about what all would if they could pass units among them. It gets no more of an item than
    /// its `supply`. With a `push` above 0, that part of each unit of a supply counts as sold, wanted or not.
    pub fn pooled(&self, supply: impl Fn(usize) -> i64, push: f64) -> Self {
        let scale = self.terms.quantity_scale;
        let cell = |item: usize| {
            let sum = |field: fn(&Cell) -> i64| {
                let own = |store: usize| field(&self.cells[store][item]).saturating_mul(self.weights[store]);
                self.stores().map(own).fold(0, i64::saturating_add)
            };
            let ceiling = sum(|cell| cell.ceiling).min(supply(item));
            let wanted = sum(|cell| cell.demand).min(ceiling.saturating_mul(scale));
            let unwanted = if ceiling == supply(item) { (ceiling - wanted / scale).min(wanted / scale) } else { 0 };
            let demand = wanted + (push * unwanted as f64) as i64 * scale;
            let table = if self.has_tables() { item as u32 + 1 } else { 0 };
            Cell { demand, required: sum(|cell| cell.required), ceiling, table }
        };
        let mut pooled = Self { rows: Vec::new(), ..self.without_stores() };
        if self.has_tables() {
            let pushed = |sold: i64| sold + (push * (scale - sold) as f64) as i64;
            let sales = (0..self.item_count()).map(|item| {
                let mut sales = self.pooled_sales(item);
                if supply(item) < sales.len() as i64 {
                    sales[..supply(item) as usize].iter_mut().for_each(|sold| *sold = pushed(*sold));
                }
                sales
            });
            pooled.expectations = Arc::new(Expectations::of_sales(sales));
        }
        pooled.terms.copies = self.terms.copies.map(|most| most * self.weights.iter().sum::<i64>());
        pooled.terms.types_per_store = None;
        pooled.populated([((0..self.item_count()).map(cell).collect(), 1)].into_iter())
    }

    /// The part of each further unit that sells, if it goes where that is most. Units of about the same part are alike.
    fn pooled_sales(&self, item: usize) -> Vec<i64> {
        let (scale, mut stretches) = (self.terms.quantity_scale, [(0, 0.0); POOLED_STRETCHES + 1]);
        let mut add = |units: i64, sold: i64| {
            let stretch = &mut stretches[(sold as f64 / scale as f64 * POOLED_STRETCHES as f64) as usize];
            *stretch = (stretch.0 + units, stretch.1 + units as f64 * sold as f64);
        };
        for store in self.stores() {
            let (cell, weight) = (self.cells[store][item], self.weights[store]);
            match self.expectations.table(cell.table) {
                [] => add(weight * (cell.demand / scale), scale),
                short => short.windows(2).for_each(|two| add(weight, two[0] - two[1])),
            }
        }
        let units = |&(units, sold): &(i64, f64)| std::iter::repeat_n((sold / units as f64) as i64, units as usize);
        stretches.iter().rev().flat_map(units).collect()
    }

    /// The chain with a store of its own for each store of the instance, in their order.
    pub fn unmerged(&self) -> Self {
        let (mut cells, count) = (Grid::new(0, self.item_count()), self.merged_into.len());
        self.merged_into.iter().for_each(|&store| cells.push(&self.cells[store]));
        Self { cells, weights: vec![1; count], merged_into: (0..count).collect(), ..self.without_stores() }
    }

    pub(super) fn without_stores(&self) -> Self {
        Self {
            terms: self.terms,
            items: self.items.clone(),
            expectations: self.expectations.clone(),
            rules: self.rules.clone(),
            fixed: self.fixed.clone(),
            free_types: self.free_types,
            rows: self.rows.clone(),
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
}

/// What the row's sum would be for these units of each item. A row on copies goes by all units.
fn wanted_by(row: &Row, units: &[f64]) -> f64 {
    match row.units.is_empty() {
        true => units.iter().sum(),
        false => row.units.iter().map(|&(item, each)| each as f64 * units[item]).sum(),
    }
}
