//! Turns a valid definition into whole numbers.

use std::sync::Arc;

use prepack_race::{Decimal, InvalidInstance};

use super::rows::Row;
use super::stores::Chain;
use super::tail::Tail;
use super::terms::{Cell, ItemTerms, Terms};
use crate::grid::Grid;
use crate::model::{Definition, Expectations, MILLION, Scales, in_steps};
use crate::packs::{PackRules, size};

/// Costs up to this leave room in an `i64` for the sums that the engines form.
const LARGEST_COST: f64 = (1_u64 << 60) as f64;

impl Chain {
    pub fn new(
        definition: &Definition,
        scales: Scales,
        expectations: Arc<Expectations>,
    ) -> Result<Self, InvalidInstance> {
        let price = |cost: Decimal| cost.scaled(scales.cost).saturating_mul(scales.quantity as i64);
        let item = |item: usize| ItemTerms {
            under: price(definition.understock_cost_of(item)),
            over: price(definition.overstock_cost_of(item)),
            ..ItemTerms::default()
        };
        let fixed = definition.fixed_packs.iter();
        let sizes = fixed.clone().map(|pack| size(&pack.units)).chain(definition.capacities.iter().copied());
        let rules = PackRules::new(definition);
        let rows = Row::of(definition, &rules);
        // A pack adds at least this to a row that counts all items, and at least 1 to any other that it is in.
        let (smallest, count) = (sizes.clone().min().map_or(1, i64::from), definition.items.len());
        let copies =
            |row: &Row| if row.units.len() == count { (row.least + smallest - 1) / smallest } else { row.least };
        let mut chain = Chain {
            expectations,
            terms: Terms {
                quantity_scale: scales.quantity as i64,
                handling: price(definition.handling_cost),
                pack_type: price(definition.pack_type_cost),
                loose: definition.loose_cost.map(price),
                types_per_store: definition.max_types_per_store.filter(|&most| most < definition.max_pack_types),
                penalty: 0,
                largest_pack: sizes.max().map_or(1, i64::from),
                copies: definition.max_copies.map(i64::from),
                forced_copies: rows.iter().map(copies).fold(0, i64::max),
                forced_units: rows.iter().filter(|row| !row.units.is_empty()).map(|row| row.least).fold(0, i64::max),
            },
            items: (0..definition.items.len()).map(item).collect(),
            rules,
            fixed: fixed
                .map(|pack| (pack.units.clone(), price(pack.cost.unwrap_or(definition.handling_cost))))
                .collect(),
            free_types: definition.max_pack_types - definition.fixed_packs.len(),
            rows,
            cells: Grid::default(),
            weights: Vec::new(),
            merged_into: Vec::new(),
        };
        let forced = chain.forced_total();
        let stores = (0..definition.stores.len()).map(|store| (chain.cells_of(definition, store, forced), 1));
        chain = chain.without_stores().populated(stores);
        chain.terms.penalty = chain.checked_penalty(forced)?;
        chain.check_sums(forced)?;
        Ok(chain)
    }

    /// The most units that an optimal plan ships only so that rows reach their minimums. If no pack of a row can be
    /// taken away, its sum is within a pack of its minimum.
    fn forced_total(&self) -> i64 {
        let (largest, count) = (self.terms.largest_pack, self.item_count());
        let units = |row: &Row| match row.least {
            0 => 0,
            least if row.units.len() == count => least + largest,
            least => (least + largest) * largest,
        };
        self.rows.iter().map(units).fold(0, i64::saturating_add)
    }

    fn cells_of(&self, definition: &Definition, index: usize, forced: i64) -> Vec<Cell> {
        let (store, scale) = (&definition.stores[index], self.terms.quantity_scale);
        let millionths = |quantity: Decimal| quantity.scaled(MILLION as u64);
        let cell = |item: usize| {
            let demand = millionths(store.need(item));
            let least = definition.items[item].understock_limit.map_or(0, |limit| demand - millionths(limit));
            let presented = definition.items[item].presentation_minimum.saturating_sub(store.held(item));
            let minimum = store.minimum.as_ref().map_or(0, |row| row[item]).max(presented);
            let most = definition.overstock_limit_of(store, item).map(|limit| (demand + millionths(limit)) / MILLION);
            let kept = store.kept.as_ref().map(|row| i64::from(row[item]));
            let (table, terms) = (self.expectations.number(index, item), self.items[item]);
            Cell {
                table,
                demand: match self.expectations.table(table) {
                    [] => in_steps(store.need(item), scale),
                    short => {
                        scale * Tail::new(short, terms, terms.over, scale).steeper_than(0).min(short.len() as i64 - 1)
                    }
                },
                required: kept.unwrap_or(((least + MILLION - 1) / MILLION).max(minimum.into())),
                ceiling: kept.or(most).unwrap_or(i64::MAX),
            }
        };
        let mut row: Vec<Cell> = (0..self.item_count()).map(cell).collect();

        // Some optimal plan ships no pack that could be taken away for free, so each covers a unit that is wanted.
        // Or else a row's minimum keeps it there.
        let wanted = |cell: &Cell| self.exposure(cell);
        let most_shipped = (row.iter().map(wanted).sum::<i64>() * self.terms.largest_pack).saturating_add(forced);
        // Nor does it let overstock cost more than shipping nothing would, where that is allowed.
        let shortage = row.iter().zip(&self.items).map(|(cell, item)| wanted(cell).saturating_mul(item.under));
        let may_idle = forced == 0 && row.iter().all(|cell| cell.required == 0);
        let idle_cost = may_idle.then(|| shortage.fold(0, i64::saturating_add));
        for (cell, item) in row.iter_mut().zip(&self.items) {
            let affordable = idle_cost.and_then(|cost| cost.checked_div(item.over)).unwrap_or(i64::MAX);
            cell.ceiling = cell.ceiling.min(most_shipped).min(affordable.saturating_add(wanted(cell)));
        }
        row
    }

    /// Units that are no fewer than the cell wants, nor than it needs on average.
    fn exposure(&self, cell: &Cell) -> i64 {
        let (scale, mean) = (self.terms.quantity_scale, self.expectations.table(cell.table).first().copied());
        cell.required.max((cell.demand.max(mean.unwrap_or(0)) + scale - 1) / scale)
    }

    /// Makes sure that no row's sum can overflow. Only a budget's has large coefficients.
    fn check_sums(&self, forced: i64) -> Result<(), InvalidInstance> {
        let largest = self.rows.iter().flat_map(|row| &row.units).map(|term| term.1).max().unwrap_or(0) as f64;
        let units = || (self.total_demand().iter().sum::<f64>() + 1.0) * self.terms.largest_pack as f64 + forced as f64;
        if largest > 1.0 && largest * units() > LARGEST_COST {
            let cause = "unit costs times demand are too large to count exactly; use fewer decimal places";
            return Err(InvalidInstance::new("unit_cost", cause));
        }
        Ok(())
    }

    /// For one order under no other rule, more than some plan costs: the items in the order of their demand, with one
    /// unit of each in full packs. A penalty above that is enough, since no plan that pays it can be the best.
    fn cost_of_plain_cover(&self, dearest_unit: f64, delivery: f64) -> Option<f64> {
        let (terms, slots) = (&self.terms, self.terms.largest_pack as usize);
        let has_rules =
            self.rules.restricted || terms.copies.is_some() || terms.types_per_store.is_some() || self.ties_stores();
        if self.weights != [1] || has_rules || self.has_tables() || !self.fixed.is_empty() {
            return None;
        }
        let wanted = || self.cells[0].iter().filter(|cell| self.exposure(cell) > 0);
        let mut units: Vec<i64> = wanted().map(|cell| self.exposure(cell)).collect();
        units.sort_unstable_by_key(|&own| -own);
        let (types, copies) = (units.len().div_ceil(slots), units.iter().step_by(slots).sum::<i64>());
        let is_valid = types <= self.free_types && wanted().all(|cell| cell.ceiling >= copies * slots as i64);
        let cost = copies as f64 * (slots as f64 * dearest_unit + delivery) + types as f64 * terms.pack_type as f64;
        is_valid.then_some(cost * (1.0 + 1e-9) + 1.0)
    }

    /// The penalty on lacking a required unit, having made sure that no cost can overflow.
    fn checked_penalty(&self, forced: i64) -> Result<i64, InvalidInstance> {
        let dearest_pack = (0..=self.fixed.len()).map(|pack| self.handling(pack)).max().unwrap_or(0) as f64;
        let delivery = dearest_pack + self.terms.loose.unwrap_or(0) as f64;
        let dearest_unit = self.items.iter().map(|item| item.under.max(item.over)).max().unwrap_or(0) as f64;
        let forced = forced as f64 * (dearest_unit + delivery);
        let (mut penalty, mut total, mut all_required) = (0.0_f64, 2.0 * forced, 0.0);
        for store in self.stores() {
            let (mut shortage, mut excess, mut wanted, mut required) = (0.0, 0.0, 0.0, 0.0);
            for (cell, item) in self.cells[store].iter().zip(&self.items) {
                let units = self.exposure(cell) as f64;
                shortage += units * (item.under as f64 + delivery);
                excess += cell.ceiling as f64 * item.over as f64;
                wanted += units;
                required += cell.required as f64;
            }
            let worst = shortage + excess.min(wanted * self.terms.largest_pack as f64 * dearest_unit);
            penalty = penalty.max(if required > 0.0 { (worst + 2.0 * forced) * (1.0 + 1e-9) + 1.0 } else { 0.0 });
            total += self.weights[store] as f64 * if required > 0.0 { worst } else { 2.0 * shortage };
            all_required += self.weights[store] as f64 * required;
        }
        let types = (self.free_types + self.fixed.len()) as f64;
        let one_pack = 2.0 * dearest_unit * self.terms.largest_pack as f64 + delivery;
        if penalty * all_required > LARGEST_COST / 2.0 {
            penalty = self.cost_of_plain_cover(dearest_unit, delivery).map_or(penalty, |cost| penalty.min(cost));
        }
        let penalties = if self.terms.loose.is_none() { penalty * all_required } else { 0.0 };
        if total + penalties + one_pack + types * self.terms.pack_type as f64 > LARGEST_COST {
            let cause = "costs times demand are too large to count exactly; use smaller costs or fewer decimal places";
            return Err(InvalidInstance::new("understock_cost", cause));
        }
        Ok(penalty.min(LARGEST_COST) as i64)
    }
}
