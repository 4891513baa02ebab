//! Makes sure that no cost or sum of a chain can overflow an `i64`, and sizes the penalty on lacking a required unit.
//!
//! Both rest on the same estimates of the worst that a store can cost. Throughout, `forced_total` is the most units
//! that a plan ships only so that rows reach their minimums.

use prepack_race::InvalidInstance;

use super::stores::Chain;
use super::terms::Cell;

/// Costs up to this leave room in an `i64` for the sums that the engines form.
const LARGEST_COST: f64 = (1_u64 << 60) as f64;

/// The most that one unit can cost.
#[derive(Clone, Copy)]
struct DearestUnit {
    /// The largest understock or overstock cost.
    mismatch: f64,
    /// The dearest handling cost of a pack, plus the cost of a loose unit.
    delivery: f64,
}

/// Upper bounds on one store's costs.
struct WorstCase {
    /// The cost of lacking every unit that it wants, and of delivering each one too.
    shortage: f64,
    /// The cost of its overstock.
    excess: f64,
    /// The units that it must get.
    required: f64,
}

impl Chain {
    /// The largest of a cell's required units, its demand and its mean need, in whole units.
    pub(super) fn units_at_stake(&self, cell: &Cell) -> i64 {
        let scale = self.terms.quantity_scale;
        let mean_need = self.expectations.table(cell.table).first().copied().unwrap_or(0);
        cell.required.max((cell.demand.max(mean_need) + scale - 1) / scale)
    }

    /// Fails if a row's sum could overflow. Only a budget's row has large coefficients.
    pub(super) fn check_row_sums(&self, forced_total: i64) -> Result<(), InvalidInstance> {
        let coefficients = self.rows.iter().flat_map(|row| &row.units).map(|term| term.coefficient);
        let largest_coefficient = coefficients.max().unwrap_or(0) as f64;
        if largest_coefficient <= 1.0 {
            return Ok(());
        }
        let demand: f64 = self.total_demand().iter().sum();
        let most_units = (demand + 1.0) * self.terms.largest_pack as f64 + forced_total as f64;
        if largest_coefficient * most_units > LARGEST_COST {
            let cause = "unit costs times demand are too large to count exactly; use fewer decimal places";
            return Err(InvalidInstance::new("unit_cost", cause));
        }
        Ok(())
    }

    /// The penalty on lacking a required unit: more than the worst cost of any store that has required units. Fails if
    /// the chain's cost could overflow.
    pub(super) fn checked_penalty(&self, forced_total: i64) -> Result<i64, InvalidInstance> {
        let dearest = DearestUnit {
            mismatch: self.items.iter().map(|item| item.under.max(item.over)).max().unwrap_or(0) as f64,
            delivery: self.dearest_handling() as f64 + self.terms.loose.unwrap_or(0) as f64,
        };
        let forced_cost = forced_total as f64 * (dearest.mismatch + dearest.delivery);
        let mut penalty = 0.0_f64;
        let mut chain_cost = 2.0 * forced_cost;
        let mut required_units = 0.0;
        for store in self.stores() {
            let weight = self.weights[store] as f64;
            let WorstCase { shortage, excess, required } = self.worst_case(store, dearest);
            if required > 0.0 {
                let store_cost = shortage + excess;
                penalty = penalty.max(just_above(store_cost + 2.0 * forced_cost));
                chain_cost += weight * store_cost;
                required_units += weight * required;
            } else {
                chain_cost += weight * (2.0 * shortage);
            }
        }
        // No plan that pays a penalty above the cost of some valid plan can be the best, so that is enough too.
        if penalty * required_units > LARGEST_COST / 2.0
            && let Some(cost) = self.cost_of_plain_cover(dearest)
        {
            penalty = penalty.min(just_above(cost));
        }

        let penalties = if self.terms.loose.is_none() { penalty * required_units } else { 0.0 };
        let one_more_pack = 2.0 * dearest.mismatch * self.terms.largest_pack as f64 + dearest.delivery;
        let type_costs = (self.free_types + self.fixed.len()) as f64 * self.terms.pack_type as f64;
        if chain_cost + penalties + one_more_pack + type_costs > LARGEST_COST {
            let cause = "costs times demand are too large to count exactly; use smaller costs or fewer decimal places";
            return Err(InvalidInstance::new("understock_cost", cause));
        }
        Ok(penalty.min(LARGEST_COST) as i64)
    }

    fn worst_case(&self, store: usize, dearest: DearestUnit) -> WorstCase {
        let mut worst = WorstCase { shortage: 0.0, excess: 0.0, required: 0.0 };
        let mut wanted = 0.0;
        for (cell, item) in self.cells[store].iter().zip(&self.items) {
            let units = self.units_at_stake(cell) as f64;
            worst.shortage += units * (item.under as f64 + dearest.delivery);
            worst.excess += cell.ceiling as f64 * item.over as f64;
            worst.required += cell.required as f64;
            wanted += units;
        }
        // At worst, each unit that is wanted comes in a pack of its own.
        worst.excess = worst.excess.min(wanted * self.terms.largest_pack as f64 * dearest.mismatch);
        worst
    }

    /// For a single store under no other rule, an upper bound on the cost of one simple plan, if that plan is valid.
    /// It takes the items in order of demand, puts one unit of each in the largest packs, and ships enough of each pack
    /// to cover its first item.
    fn cost_of_plain_cover(&self, dearest: DearestUnit) -> Option<f64> {
        let terms = &self.terms;
        let has_rules =
            self.rules.restricted || terms.copies.is_some() || terms.types_per_store.is_some() || self.ties_stores();
        if self.weights != [1] || has_rules || self.has_tables() || !self.fixed.is_empty() {
            return None;
        }
        let capacity = terms.largest_pack as usize;
        let wanted_cells = || self.cells[0].iter().filter(|cell| self.units_at_stake(cell) > 0);
        let mut demands: Vec<i64> = wanted_cells().map(|cell| self.units_at_stake(cell)).collect();
        demands.sort_unstable_by_key(|&units| -units);
        let types = demands.len().div_ceil(capacity);
        let copies: i64 = demands.iter().step_by(capacity).sum();
        let is_valid = types <= self.free_types && wanted_cells().all(|cell| cell.ceiling >= copies * capacity as i64);
        let pack_cost = capacity as f64 * dearest.mismatch + dearest.delivery;
        is_valid.then_some(copies as f64 * pack_cost + types as f64 * terms.pack_type as f64)
    }
}

/// A number that exceeds `cost` in spite of rounding errors.
fn just_above(cost: f64) -> f64 {
    cost * (1.0 + 1e-9) + 1.0
}
