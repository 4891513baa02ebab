//! Two ways to untie the stores: a Lagrange multiplier on each limited item, or a ration of it for each store.

use std::ops::Range;

use prepack_race::Halt;
use rand::prelude::*;

use crate::chain::Chain;
use crate::engines::search::parameters::SupplyParameters;
use crate::engines::search::solution::Solution;
use crate::meter::Meter;
use crate::packs::{Pack, Random};

/// Each item of which there is less than the stores want, with the share that they can have.
fn scarce_items(chain: &Chain) -> impl Iterator<Item = (usize, f64)> {
    let share = |(item, wanted): (usize, f64)| Some((item, chain.items[item].supply? as f64 / wanted));
    chain.total_demand().into_iter().enumerate().filter_map(share).filter(|&(_, share)| share < 1.0)
}

/// The chain with a multiplier on every scarce item, of one random part of its understock cost.
pub(super) fn with_multipliers(chain: &Chain, parts: Range<f64>, random: &mut Random) -> Chain {
    let (mut relaxed, part) = (Chain { is_relaxation: true, ..chain.clone() }, random.random_range(parts));
    for (item, _) in scarce_items(chain) {
        relaxed.items[item].multiplier = (part * chain.items[item].under as f64).round() as i64;
    }
    relaxed
}

/// The chain in which each store wants just its share of a scarce item. A multiplier keeps it from rounding that up.
pub(crate) fn rationed(chain: &Chain, parameters: &SupplyParameters, random: &mut Random) -> Chain {
    let mut rationed = with_multipliers(chain, parameters.rationed_multiplier.clone(), random);
    for (item, share) in scarce_items(chain) {
        let mut owed: f64 = random.random();
        for store in chain.stores() {
            owed += share * chain.wanted(store, item) as f64;
            let cell = &mut rationed.cells[store][item];
            cell.demand = cell.demand.min(owed as i64 * chain.terms.quantity_scale);
            (cell.table, owed) = (0, owed.fract());
        }
    }
    rationed
}

/// Subgradient steps, by sign alone: a multiplier rises if the packs' best allocation overuses its item, and else
/// falls.
pub(super) fn fit_multipliers(
    relaxed: &mut Chain,
    packs: &[Pack],
    parameters: &SupplyParameters,
    random: &mut Random,
    meter: &mut dyn Meter,
) -> Result<(), Halt> {
    let first_step = random.random_range(parameters.first_step.clone());
    for step in 0..parameters.subgradient_steps {
        let Some(solution) = Solution::allocated(relaxed, packs, Solution::ample_budget(relaxed), meter)? else {
            break;
        };
        let mut used = vec![0; relaxed.item_count()];
        for store in relaxed.stores() {
            let packed = relaxed.packed_units(&solution.packs, &solution.allocation[store]).into_iter().enumerate();
            packed.for_each(|(item, units)| used[item] += units.max(relaxed.curve(store, item).topped_up_to));
        }
        for (item, used) in relaxed.items.iter_mut().zip(used) {
            let Some(supply) = item.supply else { continue };
            let stride =
                (first_step * (item.under + item.over) as f64 * parameters.step_decay.powi(step as i32)).ceil() as i64;
            item.multiplier = (item.multiplier + stride * (used - supply).signum())
                .clamp(0, parameters.largest_multiplier * (item.under + item.over));
        }
        meter.spend(1 + relaxed.cell_count() / 10)?;
    }
    Ok(())
}
