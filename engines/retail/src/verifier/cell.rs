//! One store's cost for one item, with a charge on each unit. It is convex in the units, since each further unit is no
//! more likely to sell than the one before.

use super::precision::{MILLION, Precision, millionths};
use crate::model::{Definition, Store, in_steps};

/// What all stores' cells of one item have in common.
pub(super) struct ItemCosts {
    pub item: usize,
    /// The steps in a unit.
    unit: i64,
    /// The ticks for a step short.
    under: i128,
    /// The ticks for a step over.
    over: i128,
    /// The ticks for each unit shipped.
    charge: i128,
    /// A further unit pays if more than this many steps of it sell. It is negative if even an unsold unit pays.
    break_even: i64,
}

impl ItemCosts {
    pub fn new(definition: &Definition, precision: Precision, item: usize, charge: i128) -> Self {
        let unit = precision.unit();
        let under = precision.cost_of_a_step(definition.understock_cost_of(item));
        let over = precision.cost_of_a_step(definition.overstock_cost_of(item));
        let cost_if_unsold = over * i128::from(unit) + charge;
        let break_even = if cost_if_unsold < 0 {
            -1
        } else {
            cost_if_unsold.checked_div(under + over).map_or(unit, |steps| steps.min(unit.into()) as i64)
        };
        Self { item, unit, under, over, charge, break_even }
    }
}

/// The units of an item that the rules allow a store.
#[derive(Clone, Copy)]
pub(super) struct Allowed {
    pub least: i64,
    pub most: Option<i64>,
}

impl Allowed {
    pub fn of(definition: &Definition, store: &Store, item: usize) -> Self {
        if let Some(kept) = &store.kept {
            return Self { least: kept[item].into(), most: Some(kept[item].into()) };
        }
        const ONE: i64 = MILLION as i64;
        let need = millionths(store.need(item)) as i64;
        let rules = &definition.items[item];
        let by_minimum = store.minimum.as_ref().map_or(0, |row| row[item]);
        let by_presentation = rules.presentation_minimum.saturating_sub(store.held(item));
        let by_understock = rules.understock_limit.map_or(0, |limit| (need - millionths(limit) as i64 + ONE - 1) / ONE);
        let most = definition.overstock_limit_of(store, item).map(|limit| (need + millionths(limit) as i64) / ONE);
        Self { least: by_understock.max(by_minimum.max(by_presentation).into()), most }
    }
}

pub(super) struct Cell<'a> {
    costs: &'a ItemCosts,
    /// The expected shortage with each number of units, in steps. Empty if the demand is certain.
    shortages: &'a [i64],
    /// The shortage with no units, in steps.
    need: i64,
    allowed: Allowed,
}

impl<'a> Cell<'a> {
    pub fn new(costs: &'a ItemCosts, store: &Store, shortages: &'a [i64], allowed: Allowed) -> Self {
        let need = shortages.first().copied().unwrap_or_else(|| in_steps(store.need(costs.item), costs.unit));
        Self { costs, shortages, need, allowed }
    }

    /// The allowed units of least value. None if none are allowed, or if every further unit lowers the value.
    pub fn ideal_units(&self) -> Option<i64> {
        let Allowed { least, most } = self.allowed;
        let units = if self.costs.break_even < 0 { most? } else { self.units_that_pay().max(least) };
        let units = most.map_or(units, |most| units.min(most));
        (units >= least).then_some(units)
    }

    /// The number of units before the first that does not pay, whatever is allowed.
    fn units_that_pay(&self) -> i64 {
        let ItemCosts { unit, break_even, .. } = *self.costs;
        if self.shortages.is_empty() {
            return if break_even >= unit { 0 } else { self.need / unit + i64::from(self.need % unit > break_even) };
        }
        let mut paying = 0;
        let mut not_paying = self.shortages.len() - 1;
        while paying < not_paying {
            let middle = usize::midpoint(paying, not_paying);
            if self.shortages[middle] - self.shortages[middle + 1] > break_even {
                paying = middle + 1;
            } else {
                not_paying = middle;
            }
        }
        paying as i64
    }

    /// The cost of shortage and excess with these `units`, plus the charge on them.
    pub fn value(&self, units: i64) -> i128 {
        let ItemCosts { unit, under, over, charge, .. } = *self.costs;
        let shipped = i128::from(units) * i128::from(unit);
        let short = match self.shortages {
            [] => (i128::from(self.need) - shipped).max(0),
            table => table.get(units as usize).copied().unwrap_or(0).into(),
        };
        let sold = i128::from(self.need) - short;
        under * short + over * (shipped - sold) + charge * i128::from(units)
    }

    pub fn allows(&self, units: i64) -> bool {
        units >= self.allowed.least && self.allowed.most.is_none_or(|most| units <= most)
    }
}
