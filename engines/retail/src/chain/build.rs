//! Turns a valid definition into whole numbers.

use std::sync::Arc;

use prepack_race::{Decimal, InvalidInstance};

use super::stores::Chain;
use super::tail::Tail;
use super::terms::{Cell, ItemTerms, Terms};
use crate::grid::Grid;
use crate::model::{Definition, Expectations, Scales};
use crate::packs::{PackRules, size};

const MILLION: i64 = 1_000_000;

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
            supply: definition.items[item].supply.map(i64::from),
            multiplier: 0,
        };
        let fixed = definition.fixed_packs.iter();
        let sizes = fixed.clone().map(|pack| size(&pack.units)).chain(definition.capacities.iter().copied());
        let least = definition.min_total_units.unwrap_or(0) as i64;
        let most = definition.max_total_units.map(|most| most.min(i64::MAX as u64) as i64);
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
                total: (least > 0 || most.is_some()).then(|| least..=most.unwrap_or(i64::MAX)),
                unit_price: 0,
            },
            items: (0..definition.items.len()).map(item).collect(),
            rules: PackRules::new(definition),
            fixed: fixed
                .map(|pack| (pack.units.clone(), price(pack.cost.unwrap_or(definition.handling_cost))))
                .collect(),
            free_types: definition.max_pack_types - definition.fixed_packs.len(),
            is_relaxation: false,
            cells: Grid::default(),
            weights: Vec::new(),
            merged_into: Vec::new(),
        };
        let rows = (0..definition.stores.len()).map(|store| (chain.row(definition, store), 1));
        chain = chain.without_stores().populated(rows);
        chain.terms.penalty = chain.checked_penalty()?;
        Ok(chain)
    }

    fn row(&self, definition: &Definition, index: usize) -> Vec<Cell> {
        let (store, scale) = (&definition.stores[index], self.terms.quantity_scale);
        let millionths = |quantity: Decimal| quantity.scaled(MILLION as u64);
        let cell = |item: usize| {
            let demand = millionths(store.need(item));
            let least = definition.items[item].understock_limit.map_or(0, |limit| demand - millionths(limit));
            let minimum = store.minimum.as_ref().map_or(0, |row| row[item]);
            let most = definition.overstock_limit_of(store, item).map(|limit| (demand + millionths(limit)) / MILLION);
            let (table, terms) = (self.expectations.number(index, item), self.items[item]);
            Cell {
                table,
                demand: match self.expectations.table(table) {
                    [] => demand / (MILLION / scale),
                    short => scale * Tail::new(short, terms, terms.over).steeper_than(0).min(short.len() as i64 - 1),
                },
                required: ((least + MILLION - 1) / MILLION).max(minimum.into()),
                ceiling: most.unwrap_or(i64::MAX),
            }
        };
        let mut row: Vec<Cell> = (0..self.item_count()).map(cell).collect();

        // Some optimal plan ships no pack that could be taken away for free, so each covers a unit that is wanted.
        // Or else the least total keeps it there, and then the total is within a pack of that.
        let (wanted, least_total) = (|cell: &Cell| self.exposure(cell), self.terms.least_total());
        let forced = if least_total > 0 { least_total + self.terms.largest_pack } else { 0 };
        let most_shipped = (row.iter().map(wanted).sum::<i64>() * self.terms.largest_pack).max(forced);
        // Nor does it let overstock cost more than shipping nothing would, where that is allowed.
        let shortage = row.iter().zip(&self.items).map(|(cell, item)| wanted(cell).saturating_mul(item.under));
        let may_idle = least_total == 0 && row.iter().all(|cell| cell.required == 0);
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

    /// The penalty on lacking a required unit, having made sure that no cost can overflow.
    fn checked_penalty(&self) -> Result<i64, InvalidInstance> {
        let dearest_pack = (0..=self.fixed.len()).map(|pack| self.handling(pack)).max().unwrap_or(0) as f64;
        let delivery = dearest_pack + self.terms.loose.unwrap_or(0) as f64;
        let dearest_unit = self.items.iter().map(|item| item.under.max(item.over)).max().unwrap_or(0) as f64;
        let forced = self.terms.least_total() as f64 * (dearest_unit + delivery);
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
        let penalties = if self.terms.loose.is_none() { penalty * all_required } else { 0.0 };
        if total + penalties + one_pack + types * self.terms.pack_type as f64 > LARGEST_COST {
            let cause = "costs times demand are too large to count exactly; use smaller costs or fewer decimal places";
            return Err(InvalidInstance::new("understock_cost", cause));
        }
        Ok(penalty.min(LARGEST_COST) as i64)
    }
}
