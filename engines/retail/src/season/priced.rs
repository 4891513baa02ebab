//! A style at a price on money, which is the Lagrange multiplier of the season's budget.
//!
//! A unit that is shipped is one less that is short, or one more that is over. So a charge on each unit comes to a
//! lower cost of shortage and a higher cost of excess, and the style stays an ordinary instance.

use std::sync::Arc;

use prepack_race::{Decimal, Objective};

use crate::instance::Instance;
use crate::model::{MILLION, Scales};

/// The charge is rounded down to about this part of a unit's two costs.
const RESOLUTION: f64 = 5e-4;

/// A style whose costs include a charge on the money that it spends.
#[derive(Clone)]
pub(super) struct Priced {
    pub instance: Arc<Instance>,
    /// What is charged on each 1 that it spends.
    pub price: f64,
    /// The charge on all that the stores need. It is a constant, which the instance's costs leave out.
    charge_on_demand: f64,
}

impl Priced {
    /// The style with `price` charged on each 1 that it spends. If the costs would then be too large, it has no charge.
    pub fn new(style: &Arc<Instance>, price: f64) -> Self {
        if price > 0.0 {
            for cost_scale in [fine_cost_scale(style), style.scales.cost] {
                if let Some(priced) = Self::with_cost_scale(style, price, cost_scale) {
                    return priced;
                }
            }
        }
        Self { instance: Arc::clone(style), price: 0.0, charge_on_demand: 0.0 }
    }

    /// None if the costs are too large to count in steps of 1 / `cost_scale`.
    fn with_cost_scale(style: &Instance, price: f64, cost_scale: u64) -> Option<Self> {
        let mut definition = style.definition().clone();
        let mut charge_on_demand = 0.0;
        let mut least_uncharged = i64::MAX;
        let decimal = |steps: i64| Decimal::try_from(steps as f64 / cost_scale as f64).ok();
        for item in 0..definition.items.len() {
            let under = definition.understock_cost_of(item).scaled(cost_scale);
            let over = definition.overstock_cost_of(item).scaled(cost_scale);
            let unit_cost = definition.unit_cost_of(item).unwrap_or_default().to_f64();
            let full_charge = (price * unit_cost * cost_scale as f64) as i64;
            // No unit is charged more than its shortage costs, since it would not be shipped at that either.
            let charge = full_charge.min(under);
            least_uncharged = least_uncharged.min(full_charge - charge).min(under + over);
            definition.items[item].understock_cost = Some(decimal(under - charge)?);
            definition.items[item].overstock_cost = Some(decimal(over + charge)?);
            charge_on_demand += charge as f64 / cost_scale as f64 * units_needed(style, item);
        }
        // What no item could be charged goes on the pack, or else packs that just meet a demand would seem free.
        let uncharged_per_pack = least_uncharged * i64::from(style.chain.rules.smallest());
        definition.handling_cost = decimal(definition.handling_cost.scaled(cost_scale) + uncharged_per_pack)?;
        let scales = Scales { cost: cost_scale, ..style.scales };
        let instance = Instance::with_tables(definition, scales, Arc::clone(&style.chain.expectations))?;
        Some(Self { instance: Arc::new(instance), price, charge_on_demand })
    }

    /// Turns a cost of the priced instance into a value: the style's true cost plus the charge on what is shipped.
    pub fn value(&self, cost: Objective) -> f64 {
        cost as f64 / self.instance.scales.objective() as f64 + self.charge_on_demand
    }
}

/// The style with a budget of at most this much `money`. None if its costs would then be too large to count.
pub(super) fn within_budget(style: &Instance, money: Decimal) -> Option<Arc<Instance>> {
    let mut definition = style.definition().clone();
    definition.budget = Some(definition.budget.map_or(money, |budget| budget.min(money)));
    Instance::with_tables(definition, style.scales, Arc::clone(&style.chain.expectations)).map(Arc::new)
}

/// The style's scale of costs, made finer until a charge can be counted to the [`RESOLUTION`].
fn fine_cost_scale(style: &Instance) -> u64 {
    let definition = style.definition();
    let stake = |item| definition.understock_cost_of(item).to_f64() + definition.overstock_cost_of(item).to_f64();
    let largest_stake = (0..definition.items.len()).map(stake).fold(0.0, f64::max);
    let mut scale = style.scales.cost;
    while largest_stake * RESOLUTION * (scale as f64) < 1.0 && scale < MILLION as u64 {
        scale *= 10;
    }
    scale
}

/// The units of an item that all stores together would be short if none were shipped.
fn units_needed(style: &Instance, item: usize) -> f64 {
    let shortage = |store: usize| {
        let [short, _] = style.short_and_over(store, item, 0);
        short
    };
    (0..style.definition().stores.len()).map(shortage).sum()
}
