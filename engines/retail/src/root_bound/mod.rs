//! The root bound, which every race starts with, and quick reasons that an instance can have no plan.

mod conflicts;
mod quantities;
mod row_conflicts;

use prepack_race::{Fault, Objective};

pub(crate) use conflicts::requiring_rule;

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
    if let Some(fault) = conflicts::find(instance, &bounds).or_else(|| row_conflicts::find(instance)) {
        return Err(fault);
    }
    let allocation_bound = weighted_sum(chain, &bounds).max(lagrangian_bound(chain));
    Ok(allocation_bound.saturating_add(fewest_types(chain) * chain.terms.pack_type))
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

/// The fewest pack types that can hold every item that some store must get. It is 0 where loose units may do.
fn fewest_types(chain: &Chain) -> i64 {
    if chain.terms.loose.is_some() || chain.terms.penalty == 0 {
        return 0;
    }
    let required_items = (0..chain.item_count()).filter(|&item| chain.is_required(item)).count();
    let needed = required_items.div_ceil(chain.terms.largest_pack.max(1) as usize);
    // Only the cost of the types that are allowed is known not to overflow.
    needed.min(chain.fixed.len() + chain.free_types) as i64
}
