//! The root bound, which every race starts with, and quick reasons that an instance can have no plan.

mod conflicts;
mod row_conflicts;

use prepack_race::{Fault, Objective};

pub(crate) use conflicts::requiring_rule;

use crate::chain::Chain;
use crate::instance::Instance;
use crate::meter::Unmetered;
use crate::store_bound::{store_bounds, weighted_sum};
use crate::tied::{Relaxation, fluid_multipliers};

/// The steps in a unit's cost, where multipliers stand in for the rows.
const RESOLUTION: i64 = 60_000;

/// The bound that every race starts with.
pub(crate) fn quick(instance: &Instance) -> Result<Objective, Fault> {
    let chain = &instance.chain;
    let bounds = store_bounds(chain);
    if let Some(fault) = conflicts::find(instance, &bounds).or_else(|| row_conflicts::find(instance)) {
        return Err(fault);
    }
    Ok(weighted_sum(chain, &bounds).max(by_rows(chain)).saturating_add(fewest_types(chain) * chain.terms.pack_type))
}

/// The stores' bounds, with multipliers in place of the rows.
fn by_rows(chain: &Chain) -> i64 {
    let multipliers = fluid_multipliers(chain, &mut Unmetered).unwrap_or_default();
    if multipliers.iter().all(|&multiplier| multiplier == 0.0) {
        return 0;
    }
    let relaxation = Relaxation::new(chain, &multipliers, RESOLUTION);
    relaxation.bound(weighted_sum(&relaxation.chain, &store_bounds(&relaxation.chain)))
}

/// Every plan that covers the chain's required units has at least so many types. It is 0 where loose units may do.
fn fewest_types(chain: &Chain) -> i64 {
    if chain.terms.loose.is_some() || chain.terms.penalty == 0 {
        return 0;
    }
    let is_required = |item: &usize| chain.stores().any(|store| chain.cells[store][*item].required > 0);
    let needed = (0..chain.item_count()).filter(is_required).count().div_ceil(chain.terms.largest_pack.max(1) as usize);
    // Only the cost of the types that are allowed is known not to overflow.
    needed.min(chain.fixed.len() + chain.free_types) as i64
}
