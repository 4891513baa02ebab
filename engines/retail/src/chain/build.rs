//! Builds a [`Chain`] from a valid definition: its costs in whole numbers, and each store's cells.

use std::sync::Arc;

use prepack_race::{Decimal, InvalidInstance};

use super::parts::WeightedStore;
use super::rows::Row;
use super::stores::{Chain, PricedPack};
use super::tail::Tail;
use super::terms::{Cell, ItemTerms, Terms};
use crate::grid::Grid;
use crate::model::{Definition, Expectations, MILLION, Scales, in_steps};
use crate::packs::{PackRules, size};

impl Chain {
    /// Fails if a cost or a row's sum could overflow.
    pub fn new(
        definition: &Definition,
        scales: Scales,
        expectations: Arc<Expectations>,
    ) -> Result<Self, InvalidInstance> {
        let item_terms = |item: usize| ItemTerms {
            under: scaled_cost(definition.understock_cost_of(item), scales),
            over: scaled_cost(definition.overstock_cost_of(item), scales),
            ..ItemTerms::default()
        };
        let fixed = definition.fixed_packs.iter().map(|pack| PricedPack {
            units: pack.units.clone(),
            handling: scaled_cost(pack.cost.unwrap_or(definition.handling_cost), scales),
        });
        let rules = PackRules::new(definition);
        let rows = Row::of(definition, &rules);
        let empty = Chain {
            expectations,
            terms: terms_of(definition, scales, &rows),
            items: (0..definition.items.len()).map(item_terms).collect(),
            rules,
            fixed: fixed.collect(),
            free_types: definition.max_pack_types - definition.fixed_packs.len(),
            rows,
            cells: Grid::default(),
            weights: Vec::new(),
            merged_into: Vec::new(),
        };
        let forced_total = empty.forced_total();
        let stores = (0..definition.stores.len()).map(|store| {
            let mut cells: Vec<Cell> =
                (0..empty.item_count()).map(|item| empty.cell(definition, store, item)).collect();
            empty.tighten_ceilings(&mut cells, forced_total);
            WeightedStore { cells, weight: 1 }
        });
        let mut chain = empty.without_stores().populated(stores);
        chain.terms.penalty = chain.checked_penalty(forced_total)?;
        chain.check_row_sums(forced_total)?;
        Ok(chain)
    }

    /// The most units that an optimal plan ships only so that rows reach their minimums. If no pack of a row can be
    /// taken away, its sum is within a pack of its minimum.
    fn forced_total(&self) -> i64 {
        let largest_pack = self.terms.largest_pack;
        let forced_by = |row: &Row| match row.least {
            0 => 0,
            least if row.units.len() == self.item_count() => least + largest_pack,
            least => (least + largest_pack) * largest_pack,
        };
        self.rows.iter().map(forced_by).fold(0, i64::saturating_add)
    }

    /// What the definition's store at `store_index` wants, must get and may get of an item.
    fn cell(&self, definition: &Definition, store_index: usize, item: usize) -> Cell {
        let store = &definition.stores[store_index];
        let scale = self.terms.quantity_scale;
        let table = self.expectations.number(store_index, item);
        let demand = match self.expectations.table(table) {
            [] => in_steps(store.need(item), scale),
            shortages => {
                let tail = Tail::new(shortages, self.items[item], self.items[item].over, scale);
                let cheapest_units = tail.steeper_than(0).min(shortages.len() as i64 - 1);
                scale * cheapest_units
            }
        };
        if let Some(kept) = &store.kept {
            return Cell { demand, required: kept[item].into(), ceiling: kept[item].into(), table };
        }

        let millionths = |quantity: Decimal| quantity.scaled(MILLION as u64);
        let need = millionths(store.need(item));
        let by_understock_limit = definition.items[item]
            .understock_limit
            .map_or(0, |limit| (need - millionths(limit) + MILLION - 1) / MILLION);
        let by_presentation = definition.items[item].presentation_minimum.saturating_sub(store.held(item));
        let by_minimum = store.minimum.as_ref().map_or(0, |row| row[item]);
        let required = by_understock_limit.max(by_presentation.into()).max(by_minimum.into());
        let ceiling =
            definition.overstock_limit_of(store, item).map_or(i64::MAX, |limit| (need + millionths(limit)) / MILLION);
        Cell { demand, required, ceiling, table }
    }

    /// Lowers the ceilings of one store's cells to what an optimal plan could send, which makes them all finite.
    fn tighten_ceilings(&self, cells: &mut [Cell], forced_total: i64) {
        // Some optimal plan ships no pack that could be taken away for free. So each pack covers a unit that is wanted,
        // or else a row's minimum keeps it there.
        let wanted: i64 = cells.iter().map(|cell| self.units_at_stake(cell)).sum();
        let most_shipped = (wanted * self.terms.largest_pack).saturating_add(forced_total);

        // Where the store may get nothing, an optimal plan never lets its overstock cost more than that would.
        let may_get_nothing = forced_total == 0 && cells.iter().all(|cell| cell.required == 0);
        let cost_of_nothing = (cells.iter().zip(&self.items))
            .map(|(cell, item)| self.units_at_stake(cell).saturating_mul(item.under))
            .fold(0, i64::saturating_add);
        for (cell, item) in cells.iter_mut().zip(&self.items) {
            cell.ceiling = cell.ceiling.min(most_shipped);
            if may_get_nothing && item.over != 0 {
                let affordable_overstock = cost_of_nothing / item.over;
                cell.ceiling = cell.ceiling.min(affordable_overstock.saturating_add(self.units_at_stake(cell)));
            }
        }
    }
}

/// A cost per whole unit, pack or type, in the objective's whole numbers.
fn scaled_cost(cost: Decimal, scales: Scales) -> i64 {
    cost.scaled(scales.cost).saturating_mul(scales.quantity as i64)
}

/// The terms of a definition with these `rows`. The penalty is left at 0, since it depends on the stores.
fn terms_of(definition: &Definition, scales: Scales, rows: &[Row]) -> Terms {
    let fixed_sizes = definition.fixed_packs.iter().map(|pack| size(&pack.units));
    let sizes = fixed_sizes.chain(definition.capacities.iter().copied());
    let smallest_pack = sizes.clone().min().map_or(1, i64::from);
    // A pack adds its size to a row that counts all items, and at least 1 to any other row that it is in.
    let copies_to_reach = |row: &Row| {
        if row.units.len() == definition.items.len() {
            (row.least + smallest_pack - 1) / smallest_pack
        } else {
            row.least
        }
    };
    Terms {
        quantity_scale: scales.quantity as i64,
        handling: scaled_cost(definition.handling_cost, scales),
        pack_type: scaled_cost(definition.pack_type_cost, scales),
        loose: definition.loose_cost.map(|cost| scaled_cost(cost, scales)),
        types_per_store: definition.max_types_per_store.filter(|&most| most < definition.max_pack_types),
        penalty: 0,
        largest_pack: sizes.max().map_or(1, i64::from),
        copies: definition.max_copies.map(i64::from),
        forced_copies: rows.iter().map(copies_to_reach).fold(0, i64::max),
        forced_units: rows.iter().filter(|row| !row.units.is_empty()).map(|row| row.least).fold(0, i64::max),
    }
}
