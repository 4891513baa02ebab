//! Turns the limits on all stores together into charges on units and cartons.
//!
//! No valid plan pays more in charges than the *credit*. So its cost is at least its cost with the charges, less that.

use super::multipliers::Multipliers;
use super::precision::{MILLION, MOST_TICKS, Precision, divided_up, millionths};
use crate::model::{Definition, FixedPack};

/// A max of `total_units` above this is not charged for, since its credit could overflow.
const LARGEST_TOTAL: u64 = 1 << 50;

/// All in ticks.
pub(super) struct Charges {
    /// On a unit of each item, packed or loose.
    pub per_unit: Vec<i128>,
    /// On a carton of each fixed pack.
    pub per_carton: Vec<i128>,
    pub credit: i128,
}

impl Charges {
    /// The charges of a style's own `multipliers`, and of a season's `price` on money, which gets no credit here.
    pub fn new(definition: &Definition, precision: Precision, multipliers: &Multipliers, price: f64) -> Self {
        let mut charges = Self {
            per_unit: vec![0; definition.items.len()],
            per_carton: vec![0; definition.fixed_packs.len()],
            credit: 0,
        };
        charges.add_supplies(definition, precision, multipliers);
        charges.add_cartons(definition, precision, multipliers);
        charges.add_total(definition, precision, multipliers.total_units);
        if let Some(budget) = definition.budget {
            let charge = precision.charge(multipliers.budget);
            charges.add_spending(definition, charge);
            charges.credit += divided_up(charge * millionths(budget), MILLION);
        }
        charges.add_spending(definition, precision.charge(price));
        charges
    }

    fn add_supplies(&mut self, definition: &Definition, precision: Precision, multipliers: &Multipliers) {
        let for_reserve = precision.charge(multipliers.supply_reserve);
        let mut stock = 0;
        for (item, per_unit) in definition.items.iter().zip(&mut self.per_unit) {
            let Some(supply) = item.supply.map(i128::from) else { continue };
            let charge = multipliers.supply.get(&item.name).map_or(0, |&multiplier| precision.charge(multiplier));
            *per_unit += charge + for_reserve;
            self.credit += charge * supply;
            stock += supply;
        }
        self.credit += for_reserve * unreserved(definition, stock);
    }

    fn add_cartons(&mut self, definition: &Definition, precision: Precision, multipliers: &Multipliers) {
        let for_reserve = precision.charge(multipliers.carton_reserve);
        let mut stock = 0;
        for (pack, per_carton) in definition.fixed_packs.iter().zip(&mut self.per_carton) {
            let Some(available) = pack.available.map(i128::from) else { continue };
            let charge = multipliers.available.get(&pack.name).map_or(0, |&multiplier| precision.charge(multiplier));
            let size = i128::from(size_of_pack(pack));
            *per_carton += charge + for_reserve * size;
            self.credit += charge * available;
            stock += available * size;
        }
        self.credit += for_reserve * unreserved(definition, stock);
    }

    fn add_total(&mut self, definition: &Definition, precision: Precision, multiplier: f64) {
        let (charge, limit) = if multiplier < 0.0 {
            (-precision.charge(-multiplier), definition.min_total_units)
        } else {
            (precision.charge(multiplier), definition.max_total_units.filter(|&most| most <= LARGEST_TOTAL))
        };
        let Some(limit) = limit else { return };
        self.per_unit.iter_mut().for_each(|per_unit| *per_unit += charge);
        self.credit += charge * i128::from(limit);
    }

    /// Puts the `charge` on each 1 that a unit costs to buy.
    fn add_spending(&mut self, definition: &Definition, charge: i128) {
        for (item, per_unit) in self.per_unit.iter_mut().enumerate() {
            let unit_cost = millionths(definition.unit_cost_of(item).unwrap_or_default());
            *per_unit += (charge * unit_cost / MILLION).min(MOST_TICKS);
        }
    }
}

/// The units of a `stock` that may leave the warehouse.
fn unreserved(definition: &Definition, stock: i128) -> i128 {
    stock * (MILLION - millionths(definition.reserve.unwrap_or_default())) / MILLION
}

pub(super) fn size_of_pack(pack: &FixedPack) -> u32 {
    pack.units.iter().sum()
}
