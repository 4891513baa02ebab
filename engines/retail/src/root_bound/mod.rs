//! The root bound, which every race starts with, and quick reasons that an instance can have no plan.

mod minimums;
mod pack_space;
mod quantities;
mod row_conflicts;
mod spending;
mod store_conflicts;
#[cfg(test)]
mod tests;
mod type_conflicts;
mod words;

use prepack_race::{Fault, Objective};

use quantities::Quantities;
pub(crate) use spending::least_spending;
pub(crate) use words::{RuleNames, append_rules, requiring_rule};

use crate::chain::Chain;
use crate::instance::Instance;
use crate::meter::Unmetered;
use crate::store_bound::{store_bounds, weighted_sum};
use crate::tied::{Relaxation, fluid_multipliers};

/// The Lagrangian relaxation divides a unit's cost into this many steps, so that its multipliers can be whole numbers.
const RESOLUTION: i64 = 60_000;

/// The bound that every race starts with, or else the reason that the instance has no plan.
pub(crate) fn bound(instance: &Instance) -> Result<Objective, Fault> {
    let chain = &instance.chain;
    let bounds = store_bounds(chain);
    let quantities = Quantities::new(instance, false);
    if let Some(fault) = quantities.as_ref().and_then(|quantities| first_conflict(quantities, &bounds)) {
        return Err(fault);
    }
    let allocation_bound = weighted_sum(chain, &bounds).max(lagrangian_bound(chain));
    Ok(allocation_bound.saturating_add(quantities.as_ref().map_or(0, least_type_cost)))
}

/// A reason that a style has no plan, in a season that may have `shared_packs`.
pub(crate) fn conflict_in_style(style: &Instance, has_shared_packs: bool) -> Option<Fault> {
    first_conflict(&Quantities::new(style, has_shared_packs)?, &store_bounds(&style.chain))
}

/// Tries the proofs that concern the fewest stores and rules first, since their reasons are the easiest to act on.
fn first_conflict(quantities: &Quantities<'_>, store_bounds: &[i64]) -> Option<Fault> {
    store_conflicts::find(quantities, store_bounds)
        .or_else(|| row_conflicts::find_shortage(quantities))
        .or_else(|| type_conflicts::find(quantities))
        .or_else(|| row_conflicts::find(quantities))
}

/// The sum of the stores' bounds with Lagrange multipliers in place of the rows, or 0 if no row binds.
fn lagrangian_bound(chain: &Chain) -> i64 {
    let multipliers = fluid_multipliers(chain, &mut Unmetered).unwrap_or_default();
    if multipliers.iter().all(|&multiplier| multiplier == 0.0) {
        return 0;
    }
    let relaxation = Relaxation::new(chain, &multipliers, RESOLUTION);
    relaxation.bound(weighted_sum(&relaxation.chain, &store_bounds(&relaxation.chain)))
}

/// The cost of the fewest pack types that can hold what the stores must get.
fn least_type_cost(quantities: &Quantities<'_>) -> i64 {
    let chain = quantities.chain;
    let needed = type_conflicts::fewest_types(quantities, &Vec::from_iter(quantities.items())).packs;
    // Only the cost of the types that are allowed is known not to overflow.
    needed.min((chain.fixed.len() + chain.free_types) as i64) * chain.terms.pack_type
}
