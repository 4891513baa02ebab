//! How the costs of a unit short and a unit over follow from a style's prices.
//!
//! A unit short loses its price less its unit cost. A unit over loses its unit cost less its salvage, which is what it
//! is cleared for. An instance has no field for the salvage, so that is read off its costs.

use prepack_race::Decimal;

use super::instance::WireInstance;
use crate::io::numbers::Amount;

/// The salvage that these costs imply. None if they were not made from the price and the unit cost.
pub(crate) fn implied_salvage(
    price: Decimal,
    unit_cost: Decimal,
    understock_cost: Decimal,
    overstock_cost: Decimal,
) -> Option<Decimal> {
    let follow_from_prices = price.saturating_sub(unit_cost) == understock_cost && overstock_cost <= unit_cost;
    if follow_from_prices { Some(unit_cost.saturating_sub(overstock_cost)) } else { None }
}

impl WireInstance {
    /// Makes the two costs from the price, the unit cost and this salvage. Without both prices it does nothing.
    pub(crate) fn set_costs_from_prices(&mut self, salvage: Decimal) {
        if let Some((Amount(price), Amount(unit_cost))) = self.price.zip(self.unit_cost) {
            self.understock_cost = Some(Amount(price.saturating_sub(unit_cost)));
            self.overstock_cost = Some(Amount(unit_cost.saturating_sub(salvage)));
        }
    }

    /// The salvage that the top-level costs imply, if they were made from the prices.
    pub(crate) fn salvage(&self) -> Option<Decimal> {
        implied_salvage(self.price?.0, self.unit_cost?.0, self.understock_cost?.0, self.overstock_cost?.0)
    }
}
