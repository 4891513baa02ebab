//! The multipliers of one style's limits.
//!
//! They start as those of the bound that every race begins with. That bound prices no cartons, and its multiplier for a
//! minimum total may be one at which excess pays. Those two are fitted on the verifier's own estimate.

use super::hurry::Hurry;
use super::line_search::{best_multiplier, trials_for};
use crate::chain::{Limit, money_unit};
use crate::instance::Instance;
use crate::model::{Definition, MILLION};
use crate::packs::size;
use crate::tied::fluid_multipliers;
use crate::verifier::{Multipliers, Style};

/// The stores times items of the sample that a line search prices.
const SAMPLED_CELLS: usize = 2_500;

/// Whether the instance has a limit that a multiplier can stand in for. A minimum order is none, since it allows 0.
pub(crate) fn has_rows_to_price(instance: &Instance) -> bool {
    instance.chain.rows.iter().any(|row| !row.allows_zero)
}

/// Every `stride`th store, and at least one. Styles take different `offset`s, so that their samples err differently.
pub(crate) fn sample_of(definition: &Definition, stride: usize, offset: usize) -> Vec<usize> {
    let stores = definition.stores.len();
    (offset % stride.min(stores)..stores).step_by(stride).collect()
}

/// The multipliers of a `style` whose money has this `price`. `priced` is that style with the price in its costs.
pub(crate) fn fit_multipliers(style: &Style<'_>, priced: &Instance, price: f64, hurry: Hurry<'_>) -> Multipliers {
    let definition = priced.definition();
    let stride = (definition.stores.len() * definition.items.len()).div_ceil(SAMPLED_CELLS);
    let sample = sample_of(definition, stride, stride / 2);
    let trials = trials_for(sample.len() * definition.items.len());
    let estimate = |multipliers: &Multipliers| style.estimate(multipliers, price, &sample);
    let mut multipliers = of_the_root_bound(priced, hurry);

    if multipliers.total_units < 0.0 {
        let with_reward = |reward: f64| Multipliers { total_units: -reward, ..multipliers.clone() };
        let ceiling = -2.0 * multipliers.total_units;
        let refitted = with_reward(best_multiplier(ceiling, trials, hurry, |reward| estimate(&with_reward(reward))));
        if estimate(&refitted) > estimate(&multipliers) {
            multipliers = refitted;
        }
    }
    if definition.fixed_packs.iter().any(|pack| pack.available.is_some()) {
        let with_charge = |charge: f64| with_charge_on_cartons(definition, multipliers.clone(), charge);
        let shortage_costs = (0..definition.items.len()).map(|item| definition.understock_cost_of(item).to_f64());
        let ceiling = shortage_costs.fold(0.0, f64::max);
        multipliers = with_charge(best_multiplier(ceiling, trials, hurry, |charge| estimate(&with_charge(charge))));
    }
    multipliers
}

/// The multipliers of the root bound, by name and in the user's units.
fn of_the_root_bound(instance: &Instance, mut hurry: Hurry<'_>) -> Multipliers {
    let definition = instance.definition();
    let fitted = fluid_multipliers(&instance.chain, &mut hurry).unwrap_or_default();
    let mut multipliers = Multipliers::default();
    for (row, in_steps) in instance.chain.rows.iter().zip(fitted) {
        let multiplier = in_steps / instance.scales.objective() as f64;
        if multiplier == 0.0 || !multiplier.is_finite() || row.units.is_empty() {
            continue;
        }
        match row.limit {
            Limit::Supply(item) => {
                multipliers.supply.insert(definition.items[item].name.clone(), multiplier);
            }
            Limit::TotalUnits => multipliers.total_units = multiplier,
            Limit::Budget => multipliers.budget = multiplier * MILLION as f64 / money_unit(definition) as f64,
            Limit::Reserve => multipliers.supply_reserve = multiplier,
            Limit::Available(_) | Limit::MinOrder(_) | Limit::MinGroupUnits(_) => {}
        }
    }
    multipliers
}

/// The multipliers with a `charge` on each unit in an available carton. The verifier knows a pack only by its size, so
/// one charge serves for all. A reserve is the tighter limit on those units.
fn with_charge_on_cartons(definition: &Definition, mut multipliers: Multipliers, charge: f64) -> Multipliers {
    if definition.reserve.is_some() {
        multipliers.carton_reserve = charge;
    } else if charge > 0.0 {
        for pack in definition.fixed_packs.iter().filter(|pack| pack.available.is_some()) {
            multipliers.available.insert(pack.name.clone(), charge * f64::from(size(&pack.units)));
        }
    }
    multipliers
}
