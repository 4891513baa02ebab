//! Numbers that describe an instance to a selector.

use std::collections::HashSet;

use prepack_race::Problem;
use prepack_retail::{Instance, Item};

use super::dimensions::total_demand;
use crate::family::interface::Feature;

pub(super) fn of_style(instance: &Instance) -> Vec<Feature> {
    let definition = instance.definition();
    let (stores, items) = (definition.stores.len() as f64, definition.items.len() as f64);
    let distinct = definition.stores.iter().map(|store| &store.demand).collect::<HashSet<_>>().len() as f64;
    let cells = || definition.stores.iter().flat_map(|store| &store.demand).map(|units| units.to_f64());
    let demand = total_demand(definition);
    let capacity = definition.capacities.iter().map(|&units| f64::from(units)).sum::<f64>()
        / definition.capacities.len().max(1) as f64;
    let store_totals =
        definition.stores.iter().map(|store| store.demand.iter().map(|units| units.to_f64()).sum::<f64>());
    let spread = (store_totals.map(|total| (total - demand / stores).powi(2)).sum::<f64>() / stores).sqrt();
    let limits =
        definition.items.iter().map(|item| item.overstock_limit.map_or(10.0, |limit| limit.to_f64().min(10.0)));
    let (types, fixed) = (definition.max_pack_types as f64, definition.fixed_packs.len() as f64);
    let largest = definition.capacities.iter().max().copied().unwrap_or(0);
    // The logarithms of the ways to fill a pack, and of the ways to serve a store.
    let contents: f64 = (1..=largest).map(|unit| ((items - 1.0) / f64::from(unit)).ln_1p()).sum();
    let packs_per_store = demand / stores / capacity.max(1.0);
    let allocations = types * (packs_per_store / types).ln_1p();
    let part = |test: fn(&Item) -> bool| definition.items.iter().filter(|item| test(item)).count() as f64 / items;
    vec![
        ("stores", stores),
        ("items", items),
        ("pack_types", types),
        ("groups", definition.items.iter().map(|item| &item.group).collect::<HashSet<_>>().len() as f64),
        ("distinct_store_share", distinct / stores),
        ("zero_demand_share", cells().filter(|&units| units == 0.0).count() as f64 / (stores * items)),
        ("packs_per_store", packs_per_store),
        ("store_size_variation", spread * stores / demand.max(1.0)),
        ("overstock_limit", limits.sum::<f64>() / items),
        ("cost_ratio", (definition.understock_cost.to_f64() + 1e-3) / (definition.overstock_cost.to_f64() + 1e-3)),
        ("bound_per_store", instance.bound().unwrap_or(0) as f64 / instance.scale() as f64 / stores),
        ("log_designs", (types - fixed).max(0.0) * contents),
        ("log_allocations", distinct * allocations),
        ("types_per_store", definition.max_types_per_store.map_or(types, |limit| types.min(limit as f64))),
        ("supplied_share", part(|item| item.supply.is_some())),
        ("covered_share", part(|item| item.understock_limit.is_some())),
    ]
}
