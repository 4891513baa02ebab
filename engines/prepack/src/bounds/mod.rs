//! Lower bounds, and the reasons that an instance can have no plan.

mod per_store;

use prepack_race::{Fault, Objective};

pub(crate) use per_store::{StoreBound, store_bounds};

use crate::chain::Chain;
use crate::model::Instance;

/// The bound that every race starts with.
pub(crate) fn quick(instance: &Instance) -> Result<Objective, Fault> {
    let chain = &instance.chain;
    let bounds = store_bounds(chain);
    Ok(weighted_sum(chain, &bounds))
}

pub(crate) fn weighted_sum(chain: &Chain, per_store: &[i64]) -> i64 {
    per_store.iter().zip(&chain.weights).map(|(cost, weight)| cost * weight).sum()
}
