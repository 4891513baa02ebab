//! Settings that come from outside the demand file.

use super::wire::WireInstance;
use crate::family::options::InputOptions;
use crate::io::numbers::{Amount, Count};

pub(super) fn apply_flags(wire: &mut WireInstance, options: &InputOptions) {
    wire.capacities = options.capacities.as_deref().map(Count::wrap).or(wire.capacities.take());
    wire.max_pack_types = options.max_pack_types.map(Count).or(wire.max_pack_types);
    wire.understock_cost = options.understock_cost.map(Amount).or(wire.understock_cost);
    wire.overstock_cost = options.overstock_cost.map(Amount).or(wire.overstock_cost);
    if let Some(limit) = options.overstock_limit {
        wire.items.iter_mut().flatten().for_each(|item| item.overstock_limit = Some(Amount(limit)));
        wire.stores.iter_mut().flatten().for_each(|store| store.overstock_limit = None);
    }
}
