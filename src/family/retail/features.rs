//! Numbers that describe an instance to a selector.

use std::collections::HashSet;

use prepack_race::Problem;
use prepack_retail::season::Season;
use prepack_retail::{Definition, Instance, Item, Store};

use super::dimensions::{season_cell_count, total_demand};
use crate::family::interface::Feature;

/// An overstock limit above this, or none at all, counts as this.
const LOOSEST_OVERSTOCK_LIMIT: f64 = 10.0;

/// This is added to both costs, so that their ratio exists where one is 0.
const COST_OFFSET: f64 = 1e-3;

pub(super) fn of_style(instance: &Instance) -> Vec<Feature> {
    let definition = instance.definition();
    let stores = definition.stores.len() as f64;
    let items = definition.items.len() as f64;
    let types = definition.max_pack_types as f64;
    let designed_types = (types - definition.fixed_packs.len() as f64).max(0.0);
    let groups = definition.items.iter().map(|item| &item.group).collect::<HashSet<_>>().len() as f64;
    let distinct_stores = definition.stores.iter().map(|store| &store.demand).collect::<HashSet<_>>().len() as f64;
    let cells = definition.stores.iter().flat_map(|store| &store.demand);
    let cells_without_demand = cells.filter(|units| units.to_f64() == 0.0).count() as f64;
    let demand = total_demand(definition);
    let packs_per_store = demand / stores / mean_capacity(definition).max(1.0);
    // Roughly the logarithm of the number of ways to serve one store.
    let log_store_allocations = types * (packs_per_store / types).ln_1p();
    let cost_ratio =
        (definition.understock_cost.to_f64() + COST_OFFSET) / (definition.overstock_cost.to_f64() + COST_OFFSET);
    let share_of_items =
        |test: fn(&Item) -> bool| definition.items.iter().filter(|item| test(item)).count() as f64 / items;
    vec![
        ("stores", stores),
        ("items", items),
        ("pack_types", types),
        ("groups", groups),
        ("distinct_store_share", distinct_stores / stores),
        ("zero_demand_share", cells_without_demand / (stores * items)),
        ("packs_per_store", packs_per_store),
        ("store_size_variation", store_size_variation(&definition.stores, demand)),
        ("overstock_limit", definition.items.iter().map(overstock_limit).sum::<f64>() / items),
        ("cost_ratio", cost_ratio),
        ("bound_per_store", instance.bound().unwrap_or(0) as f64 / instance.scale() as f64 / stores),
        ("log_designs", designed_types * log_pack_designs(definition)),
        ("log_allocations", distinct_stores * log_store_allocations),
        ("types_per_store", definition.max_types_per_store.map_or(types, |limit| types.min(limit as f64))),
        ("supplied_share", share_of_items(|item| item.supply.is_some())),
        ("covered_share", share_of_items(|item| item.understock_limit.is_some())),
    ]
}

/// Every race of a season works these out, so none of them goes through the stores' demand.
pub(super) fn of_season(season: &Season) -> Vec<Feature> {
    let styles = season.styles().len() as f64;
    let mean =
        |value: fn(&Definition) -> f64| season.styles().map(|style| value(style.definition())).sum::<f64>() / styles;
    let share_of_styles = |test: fn(&Definition) -> bool| {
        season.styles().filter(|style| test(style.definition())).count() as f64 / styles
    };
    vec![
        ("styles", styles),
        ("cells", season_cell_count(season) as f64),
        ("stores", mean(|style| style.stores.len() as f64)),
        ("items", mean(|style| style.items.len() as f64)),
        ("pack_types", mean(|style| style.max_pack_types as f64)),
        ("log_pack_designs", mean(log_pack_designs)),
        ("shared_packs", season.shared_packs().unwrap_or(0) as f64),
        ("has_budget", f64::from(season.budget().is_some())),
        ("fixed_pack_share", share_of_styles(|style| !style.fixed_packs.is_empty())),
        ("min_order_share", share_of_styles(|style| style.min_order.is_some())),
        ("supplied_share", share_of_styles(|style| style.items.iter().any(|item| item.supply.is_some()))),
        ("uncertain_share", share_of_styles(Definition::is_uncertain)),
    ]
}

fn mean_capacity(definition: &Definition) -> f64 {
    let capacities = &definition.capacities;
    capacities.iter().map(|&units| f64::from(units)).sum::<f64>() / capacities.len().max(1) as f64
}

/// The standard deviation of the stores' total demands, over their mean. `demand` is that of all the stores.
fn store_size_variation(stores: &[Store], demand: f64) -> f64 {
    let count = stores.len() as f64;
    let totals = stores.iter().map(|store| store.demand.iter().map(|units| units.to_f64()).sum::<f64>());
    let variance = totals.map(|total| (total - demand / count).powi(2)).sum::<f64>() / count;
    variance.sqrt() * count / demand.max(1.0)
}

fn overstock_limit(item: &Item) -> f64 {
    item.overstock_limit.map_or(LOOSEST_OVERSTOCK_LIMIT, |limit| limit.to_f64().min(LOOSEST_OVERSTOCK_LIMIT))
}

/// The logarithm of the number of ways to fill a pack of the largest capacity.
fn log_pack_designs(definition: &Definition) -> f64 {
    let items = definition.items.len() as f64;
    let largest = definition.capacities.iter().max().copied().unwrap_or(0);
    (1..=largest).map(|unit| ((items - 1.0) / f64::from(unit)).ln_1p()).sum()
}
