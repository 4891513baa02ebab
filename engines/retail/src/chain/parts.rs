//! The smaller chains that can be made from one, of some of its stores or items, and the merging of identical stores.

use std::ops::Range;

use rand::seq::IteratorRandom;
use rustc_hash::FxHashMap;

use super::rows::{Row, RowTerm};
use super::stores::{Chain, PricedPack};
use super::terms::Cell;
use crate::grid::Grid;
use crate::packs::{Pack, Random, size};

/// A store to be put in a chain: a cell for each item, and how many stores it stands for.
pub(super) struct WeightedStore {
    pub cells: Vec<Cell>,
    pub weight: i64,
}

impl Chain {
    /// The chain of just these stores. Each row's limits shrink in proportion to the demand that is left.
    pub fn with_stores(&self, stores: &[usize]) -> Self {
        let chosen = stores
            .iter()
            .map(|&store| WeightedStore { cells: self.cells[store].to_vec(), weight: self.weights[store] });
        let mut part = self.without_stores().populated(chosen);
        if self.ties_stores() && stores.len() < self.weights.len() {
            let part_demand = part.total_demand();
            let whole_demand = self.total_demand();
            let fraction = |row: &Row| match sum_at_demand(row, &whole_demand) {
                0.0 => stores.len() as f64 / self.weights.len() as f64,
                whole_sum => sum_at_demand(row, &part_demand) / whole_sum,
            };
            part.rows = self.rows.iter().map(|row| row.scaled(fraction(row), self.terms.largest_pack)).collect();
        }
        part
    }

    /// The chain of up to `count` random stores. The rows' limits and the pack type cost shrink in proportion.
    pub fn sample(&self, count: usize, random: &mut Random) -> Self {
        let mut sample = self.with_stores(&self.stores().sample(random, count));
        let fraction = sample.weights.len() as f64 / self.weights.len() as f64;
        sample.terms.pack_type = (self.terms.pack_type as f64 * fraction) as i64;
        sample
    }

    /// The chain of a range of stores, in the same order and without rows.
    pub fn section(&self, stores: Range<usize>) -> Self {
        let cells = self.cells_of(stores.clone());
        Self { cells, weights: self.weights[stores].to_vec(), rows: Vec::new(), ..self.without_stores() }
    }

    /// The chain with a separate store for each store of the instance, in the instance's order.
    pub fn unmerged(&self) -> Self {
        let cells = self.cells_of(self.merged_into.iter().copied());
        let count = self.merged_into.len();
        Self { cells, weights: vec![1; count], merged_into: (0..count).collect(), ..self.without_stores() }
    }

    fn cells_of(&self, stores: impl Iterator<Item = usize>) -> Grid<Cell> {
        let mut cells = Grid::new(0, self.item_count());
        for store in stores {
            cells.push(&self.cells[store]);
        }
        cells
    }

    /// The places of the fixed packs that hold no other items than these.
    pub fn fixed_within(&self, items: &[usize]) -> Vec<usize> {
        let is_within = |pack: &Pack| items.iter().map(|&item| pack[item]).sum::<u32>() == size(pack);
        (0..self.fixed.len()).filter(|&place| is_within(&self.fixed[place].units)).collect()
    }

    /// The chain of just these `items`, which must ascend, with the fixed packs that lie within them. Of a row that
    /// counts other items too, it gets a share.
    pub fn with_items(&self, items: &[usize]) -> Self {
        let fixed_places = self.fixed_within(items);
        let narrowed_pack = |&place: &usize| {
            let fixed = &self.fixed[place];
            PricedPack { units: items.iter().map(|&item| fixed.units[item]).collect(), handling: fixed.handling }
        };
        let narrowed_store = |store: usize| WeightedStore {
            cells: items.iter().map(|&item| self.cells[store][item]).collect(),
            weight: self.weights[store],
        };
        let part = Self {
            items: items.iter().map(|&item| self.items[item]).collect(),
            fixed: fixed_places.iter().map(narrowed_pack).collect(),
            rules: self.rules.with_items(items),
            rows: self.rows_within(items, &fixed_places),
            ..self.without_stores()
        };
        part.populated(self.stores().map(narrowed_store))
    }

    /// The rows for a chain of just these items and fixed packs.
    fn rows_within(&self, items: &[usize], fixed_places: &[usize]) -> Vec<Row> {
        if !self.ties_stores() {
            return Vec::new();
        }
        let mut wanted = self.total_demand();
        for row in &self.rows {
            if let Some(item) = row.supplied_item() {
                wanted[item] = wanted[item].min(row.most as f64);
            }
        }
        let wanted_within: Vec<f64> = items.iter().map(|&item| wanted[item]).collect();
        let mut rows = Vec::new();
        for row in &self.rows {
            let narrowed = self.renumbered(row, items, fixed_places);
            if narrowed.is_empty() {
                continue;
            }
            if narrowed.units.len() == row.units.len() && narrowed.copies.len() == row.copies.len() {
                rows.push(narrowed);
                continue;
            }
            let fraction = claim_on_limit(&narrowed, &wanted_within) / claim_on_limit(row, &wanted);
            rows.push(Row { is_share: true, ..narrowed.scaled(fraction, self.terms.largest_pack) });
        }
        rows
    }

    /// The row's terms for these items, these fixed packs and the designed packs, numbered as in a chain of just those.
    fn renumbered(&self, row: &Row, items: &[usize], fixed_places: &[usize]) -> Row {
        let new_item = |item: usize| items.binary_search(&item).ok();
        let new_place = |place: usize| match place.checked_sub(self.fixed.len()) {
            Some(designed) => Some(fixed_places.len() + designed),
            None => fixed_places.binary_search(&place).ok(),
        };
        let units = row.units.iter().filter_map(|&term| Some(RowTerm { index: new_item(term.index)?, ..term }));
        let copies = row.copies.iter().filter_map(|&term| Some(RowTerm { index: new_place(term.index)?, ..term }));
        Row { units: units.collect(), copies: copies.collect(), ..row.clone() }
    }

    /// The chain with every cost multiplied by `factor`.
    pub fn scaled(mut self, factor: i64) -> Self {
        self.terms.handling *= factor;
        self.terms.pack_type *= factor;
        self.terms.penalty *= factor;
        if let Some(loose) = &mut self.terms.loose {
            *loose *= factor;
        }
        for item in &mut self.items {
            item.under *= factor;
            item.over *= factor;
        }
        for fixed in &mut self.fixed {
            fixed.handling *= factor;
        }
        self
    }

    /// A copy of everything but the stores, to be filled by [`populated`](Self::populated).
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

    /// Fills a chain that has no stores, in ascending order of demand. Identical stores are merged, unless rows tie
    /// them: then they may fare differently.
    pub(super) fn populated(mut self, stores: impl Iterator<Item = WeightedStore>) -> Self {
        // Each distinct store has an id, in order of first appearance.
        let mut ids: FxHashMap<(Vec<Cell>, usize), usize> = FxHashMap::default();
        let mut weight_by_id = Vec::new();
        let mut id_by_position = Vec::new();
        for (position, store) in stores.enumerate() {
            let distinction = if self.ties_stores() { position } else { 0 };
            let id = *ids.entry((store.cells, distinction)).or_insert(weight_by_id.len());
            if id == weight_by_id.len() {
                weight_by_id.push(0);
            }
            weight_by_id[id] += store.weight;
            id_by_position.push(id);
        }

        let mut distinct: Vec<_> = ids.into_iter().map(|((cells, _), id)| (cells, id)).collect();
        distinct.sort_by_cached_key(|(cells, id)| (cells.iter().map(|cell| cell.demand).sum::<i64>(), *id));
        let mut rank_by_id = vec![0; distinct.len()];
        self.cells = Grid::new(0, self.item_count());
        for (rank, (cells, id)) in distinct.into_iter().enumerate() {
            rank_by_id[id] = rank;
            self.cells.push(&cells);
            self.weights.push(weight_by_id[id]);
        }
        self.merged_into = id_by_position.into_iter().map(|id| rank_by_id[id]).collect();
        self
    }
}

/// What the row's sum would be if each item's `demand` were shipped. A row on copies goes by the demand for all items.
fn sum_at_demand(row: &Row, demand: &[f64]) -> f64 {
    if row.units.is_empty() {
        demand.iter().sum()
    } else {
        row.units.iter().map(|term| term.coefficient as f64 * demand[term.index]).sum()
    }
}

/// The weight by which a row's limit is shared out: its sum for the `wanted` units of each item and one of each pack.
fn claim_on_limit(row: &Row, wanted: &[f64]) -> f64 {
    // Where nothing is wanted, this shares the row out by its coefficients.
    const TRACE: f64 = 1e-3;
    let by_units: f64 = row.units.iter().map(|term| term.coefficient as f64 * (wanted[term.index] + TRACE)).sum();
    let by_copies: f64 = row.copies.iter().map(|term| term.coefficient as f64 * (1.0 + TRACE)).sum();
    by_units + by_copies
}
