//! A style as its file gives it, before the request's rules are set on it.

use prepack_race::Decimal;

use crate::io::numbers::{Amount, Count};
use crate::reader::{Reading, StyleRow};
use crate::schema::WireInstance;

#[derive(Clone)]
pub(crate) struct Draft {
    pub reading: Reading,
    pub terms: Terms,
    /// The stores that get a forecast of the style, though they seem not to carry it.
    pub stores_not_carrying: Vec<String>,
}

impl From<Reading> for Draft {
    fn from(reading: Reading) -> Self {
        Self { reading, terms: Terms::default(), stores_not_carrying: Vec::new() }
    }
}

/// The prices and limits that are given for one style, and so replace the rules that the request gives for all.
#[derive(Clone, Copy, Default)]
pub(crate) struct Terms {
    price: Option<Decimal>,
    unit_cost: Option<Decimal>,
    /// If there is one, the costs of a unit short and over are made from it and the prices.
    salvage: Option<Decimal>,
    budget: Option<Decimal>,
    min_order: Option<u32>,
}

impl Terms {
    /// Those in the style's row of the sheet of styles. A blank salvage beside both prices is 0.
    pub fn of_row(row: &StyleRow) -> Self {
        let is_priced = row.price.is_some() && row.cost.is_some();
        let salvage = if is_priced { Some(row.salvage.unwrap_or_default()) } else { None };
        Self { price: row.price, unit_cost: row.cost, salvage, budget: row.budget, min_order: row.min_order }
    }

    /// Terms under which the costs follow any change of the prices, with this salvage.
    pub fn with_salvage(salvage: Option<Decimal>) -> Self {
        Self { salvage, ..Self::default() }
    }

    pub fn set_on(&self, wire: &mut WireInstance) {
        wire.price = self.price.map(Amount).or(wire.price);
        wire.unit_cost = self.unit_cost.map(Amount).or(wire.unit_cost);
        wire.budget = self.budget.map(Amount).or(wire.budget);
        wire.min_order = self.min_order.map(Count).or(wire.min_order);
        if let Some(salvage) = self.salvage {
            wire.set_costs_from_prices(salvage);
        }
    }
}
