//! The bound of one style: the sum over its stores and blocks of the least value that any packs could give them.
//!
//! A *value* is a cost plus the charges on what is shipped.

use prepack_race::Objective;

use super::blocks::{Block, blocks, designs_packs};
use super::cell::{Allowed, Cell, ItemCosts};
use super::charges::{Charges, size_of_pack};
use super::delivery::Delivery;
use super::multipliers::Multipliers;
use super::precision::{Precision, divided_up};
use super::totals::{Parcel, Totals};
use crate::model::{Definition, Expectations, Scales, Store};

/// An instance, or a style of a season, as the verifier sees it.
pub(crate) struct Style<'a> {
    pub(super) definition: &'a Definition,
    /// The definition's stores, with any units that a season keeps for them.
    stores: &'a [Store],
    expectations: &'a Expectations,
    pub(super) precision: Precision,
    blocks: Vec<Block>,
}

/// The least value of some stores, and the rest of the bound. Both are in ticks.
struct Relaxed {
    of_stores: i128,
    /// The cost of the pack types that the stores' required units take, less the credit for the charges.
    constant: i128,
}

impl<'a> Style<'a> {
    pub fn new(definition: &'a Definition, scales: Scales, expectations: &'a Expectations) -> Self {
        let precision = Precision::new(definition, scales);
        Self { definition, stores: &definition.stores, expectations, precision, blocks: blocks(definition, false) }
    }

    /// The style in a season, which may keep units for its `stores`, and may have shared packs.
    pub fn in_season(self, stores: &'a [Store], has_shared_packs: bool) -> Self {
        Self { stores, blocks: blocks(self.definition, has_shared_packs), ..self }
    }

    /// An objective that no valid plan beats: the better of the bounds with the `multipliers` and without any.
    pub fn bound(&self, multipliers: &Multipliers) -> Objective {
        let none = Multipliers::default();
        let mut ticks = self.least_value(&none, 0.0);
        if *multipliers != none {
            ticks = ticks.max(self.least_value(multipliers, 0.0));
        }
        let steps = divided_up(ticks.unwrap_or(0).max(0), self.precision.per_step);
        steps.try_into().unwrap_or(Objective::MAX)
    }

    /// The ticks that no valid plan beats with its cost plus its spending at the `price`. None if the multipliers give
    /// no bound, or if some store can have no delivery.
    pub(super) fn least_value(&self, multipliers: &Multipliers, price: f64) -> Option<i128> {
        let all_stores: Vec<usize> = (0..self.stores.len()).collect();
        let Relaxed { of_stores, constant } = self.relax(multipliers, price, &all_stores)?;
        Some(of_stores + constant)
    }

    /// About the least value in the user's units, by a `sample` of the stores. It is for fitting, and proves nothing.
    pub fn estimate(&self, multipliers: &Multipliers, price: f64, sample: &[usize]) -> f64 {
        let Some(Relaxed { of_stores, constant }) = self.relax(multipliers, price, sample) else {
            return f64::NEG_INFINITY;
        };
        let weight = self.stores.len() as f64 / sample.len() as f64;
        (weight * of_stores as f64 + constant as f64) / self.precision.in_one() as f64
    }

    fn relax(&self, multipliers: &Multipliers, price: f64, stores: &[usize]) -> Option<Relaxed> {
        let definition = self.definition;
        let charges = Charges::new(definition, self.precision, multipliers, price);
        let mut relaxed = Relaxed { of_stores: 0, constant: -charges.credit };
        for block in &self.blocks {
            let totals = Totals::new(&self.parcels(block, &charges));
            let rate = totals.as_ref().map_or(0, |totals| totals.rate);
            let costs_of =
                |&item: &usize| ItemCosts::new(definition, self.precision, item, charges.per_unit[item] + rate);
            let item_costs: Vec<ItemCosts> = block.items.iter().map(costs_of).collect();

            let mut delivery = Delivery::default();
            let mut requires_units = false;
            for &index in stores {
                let store = &self.stores[index];
                delivery.clear();
                for costs in &item_costs {
                    let mut allowed = Allowed::of(definition, store, costs.item);
                    if totals.is_none() {
                        allowed.most = Some(0);
                    }
                    requires_units |= allowed.least > 0;
                    let shortages = self.expectations.table(self.expectations.number(index, costs.item));
                    delivery.add(Cell::new(costs, store, shortages, allowed))?;
                }
                relaxed.of_stores += delivery.least_value(totals.as_ref())?;
            }
            if requires_units && definition.loose_cost.is_none() {
                relaxed.constant += self.precision.cost(definition.pack_type_cost);
            }
        }
        Some(relaxed)
    }

    /// All that the block's items can be delivered in.
    fn parcels(&self, block: &Block, charges: &Charges) -> Vec<Parcel> {
        let definition = self.definition;
        let mut parcels = Vec::new();
        if designs_packs(definition) {
            let cost = self.precision.cost(definition.handling_cost);
            parcels.extend(definition.capacities.iter().map(|&size| Parcel { size, cost }));
        }
        for &index in &block.fixed_packs {
            let pack = &definition.fixed_packs[index];
            let handling = self.precision.cost(pack.cost.unwrap_or(definition.handling_cost));
            parcels.push(Parcel { size: size_of_pack(pack), cost: handling + charges.per_carton[index] });
        }
        if let Some(loose_cost) = definition.loose_cost {
            parcels.push(Parcel { size: 1, cost: self.precision.cost(loose_cost) });
        }
        parcels
    }
}
