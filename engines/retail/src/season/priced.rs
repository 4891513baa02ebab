//! A style at a price on money.
//!
//! A unit that is shipped is one less that is short, or one more that is over. So a charge on each unit comes to a
//! lower cost of shortage and a higher cost of excess, and the style stays an ordinary instance.

use std::sync::Arc;

use prepack_race::{Decimal, Objective};

use crate::instance::Instance;
use crate::model::{MILLION, Scales};

/// The charge is rounded down to about this part of a unit's two costs.
const RESOLUTION: f64 = 5e-4;

#[derive(Clone)]
pub(super) struct Priced {
    pub instance: Arc<Instance>,
    /// The charge on all that the stores need, which its costs leave out.
    rebate: f64,
}

impl Priced {
    /// No unit is charged more than its shortage costs, since it would not be shipped at that either.
    pub fn new(style: &Arc<Instance>, price: f64) -> Self {
        let definition = style.definition();
        let stake = |item| definition.understock_cost_of(item).to_f64() + definition.overstock_cost_of(item).to_f64();
        let largest = (0..definition.items.len()).map(stake).fold(0.0, f64::max);
        let mut steps = style.scales.cost;
        while largest * RESOLUTION * (steps as f64) < 1.0 && steps < MILLION as u64 {
            steps *= 10;
        }
        let mut attempts = [steps, style.scales.cost].into_iter().filter(|_| price > 0.0);
        let priced = attempts.find_map(|steps| Self::in_steps(style, price, steps));
        priced.unwrap_or_else(|| Self { instance: Arc::clone(style), rebate: 0.0 })
    }

    /// None if the costs are too large to count in so many steps.
    fn in_steps(style: &Instance, price: f64, steps: u64) -> Option<Self> {
        let (mut definition, mut rebate) = (style.definition().clone(), 0.0);
        let decimal = |amount: i64| Decimal::try_from(amount as f64 / steps as f64).ok();
        for item in 0..definition.items.len() {
            let [under, over] =
                [definition.understock_cost_of(item), definition.overstock_cost_of(item)].map(|own| own.scaled(steps));
            let unit_cost = definition.unit_cost_of(item).unwrap_or_default().to_f64();
            let charge = ((price * unit_cost * steps as f64) as i64).min(under);
            definition.items[item].understock_cost = Some(decimal(under - charge)?);
            definition.items[item].overstock_cost = Some(decimal(over + charge)?);
            let need: f64 = (0..definition.stores.len()).map(|store| style.short_and_over(store, item, 0)[0]).sum();
            rebate += charge as f64 / steps as f64 * need;
        }
        let (scales, tables) = (Scales { cost: steps, ..style.scales }, Arc::clone(&style.chain.expectations));
        Some(Self { instance: Arc::new(Instance::with_tables(definition, scales, tables)?), rebate })
    }

    /// One of its costs, as the style's own cost plus the charge on what is shipped.
    pub fn value(&self, cost: Objective) -> f64 {
        cost as f64 / self.instance.scales.objective() as f64 + self.rebate
    }
}
