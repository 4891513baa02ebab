//! Quick proofs that an instance has no plan, each naming the rule and the store or item.

use prepack_race::Fault;

use crate::instance::Instance;

/// The name of the rule that obliges a store of the instance to get its required units of an item.
pub(crate) fn requiring_rule(instance: &Instance, store: usize, item: usize) -> &'static str {
    let required = instance.chain.cells[instance.chain.merged_into[store]][item].required;
    let definition = instance.definition();
    let store = &definition.stores[store];
    let presented = definition.items[item].presentation_minimum.saturating_sub(store.held(item));
    match store.minimum.as_ref().map(|row| row[item]) {
        Some(minimum) if i64::from(minimum) == required => "minimum",
        _ if i64::from(presented) == required => "presentation_minimum",
        _ => "understock_limit",
    }
}

/// A reason that some store cannot get the units that it must. `store_bounds` are the bounds of the merged stores.
pub(super) fn find(instance: &Instance, store_bounds: &[i64]) -> Option<Fault> {
    // The penalty is 0 only if no store must get anything.
    if instance.chain.terms.penalty == 0 {
        return None;
    }
    let conflict_at =
        |store: usize| blocked_item(instance, store).or_else(|| unreachable_total(instance, store, store_bounds));
    (0..instance.definition().stores.len()).find_map(conflict_at).or_else(|| too_many_items(instance))
}

/// The start of a reason, such as `store "A" must get 2 of "M" (minimum)`.
fn duty(instance: &Instance, store: usize, item: usize) -> String {
    let required = instance.chain.cells[instance.chain.merged_into[store]][item].required;
    let store_name = &instance.definition().stores[store].name;
    let item_name = &instance.definition().items[item].name;
    format!("store {store_name:?} must get {required} of {item_name:?} ({})", requiring_rule(instance, store, item))
}

/// Finds an item that the store must get, but may not get or that nothing can carry.
fn blocked_item(instance: &Instance, store: usize) -> Option<Fault> {
    let definition = instance.definition();
    let cells = &instance.chain.cells[instance.chain.merged_into[store]];
    for (item, cell) in cells.iter().enumerate().filter(|(_, cell)| cell.required > 0) {
        let duty_but = || Fault::new(format!("{}, but ", duty(instance, store, item)));
        if cell.required > cell.ceiling {
            let has_no_demand = definition.stores[store].need(item) == Default::default();
            return Some(if has_no_demand && !definition.ship_without_demand {
                duty_but().naming("it has no demand for it, and {ship_without_demand} is off")
            } else {
                duty_but().naming("its {overstock_limit} allows only ").text(cell.ceiling.to_string())
            });
        }
        if let Some(cause) = unpackable(instance, item) {
            return Some(duty_but().naming(cause));
        }
    }
    None
}

/// Finds that no sum of pack sizes lies between what the store must get and what it may. Its bound then includes the
/// penalty.
fn unreachable_total(instance: &Instance, store: usize, store_bounds: &[i64]) -> Option<Fault> {
    let chain = &instance.chain;
    let merged = chain.merged_into[store];
    if chain.terms.loose.is_some() || store_bounds[merged] < chain.terms.penalty {
        return None;
    }
    let cells = &chain.cells[merged];
    let item = cells.iter().position(|cell| cell.required > 0)?;
    let least: i64 = cells.iter().map(|cell| cell.required).sum();
    let most: i64 = cells.iter().map(|cell| cell.ceiling).sum();
    let reason = Fault::new(format!("{} and from {least} to {most} units in all", duty(instance, store, item)));
    Some(reason.naming(" ({overstock_limit}), which no sum of pack sizes ({capacities}) makes"))
}

/// Finds that the designed packs cannot hold even one unit of each item that only they can bring.
fn too_many_items(instance: &Instance) -> Option<Fault> {
    let chain = &instance.chain;
    let items =
        (0..chain.item_count()).filter(|&item| chain.is_required(item) && !chain.is_in_fixed_pack(item)).count();
    let places = chain.free_types * chain.rules.capacities.last().map_or(0, |&units| units as usize);
    if chain.terms.loose.is_some() || items <= places {
        return None;
    }
    let reason = Fault::new(format!("{items} items must be shipped, but the packs have only {places} places for them"));
    Some(reason.naming(" ({max_pack_types} times the largest of the {capacities})"))
}

/// Why nothing can carry the item, if that is so.
fn unpackable(instance: &Instance, item: usize) -> Option<&'static str> {
    let chain = &instance.chain;
    let rules = &chain.rules;
    if chain.terms.loose.is_some() || chain.is_in_fixed_pack(item) {
        return None;
    }
    if chain.free_types == 0 {
        return Some("none of the given packs holds it");
    }
    if instance.definition().items[item].max_per_pack == Some(0) {
        return Some("its max_per_pack is 0");
    }
    if rules.most(item) == 0 {
        return Some("every pack with it would be over max_pack_weight");
    }
    if !rules.restricted {
        return None;
    }
    let group = (0..chain.item_count()).filter(|&other| rules.group_of[other] == rules.group_of[item]);
    let least_of_group: u64 = group.map(|other| u64::from(rules.least[other])).sum();
    let largest_capacity = rules.capacities.last().copied().unwrap_or(0);
    (least_of_group > largest_capacity.into())
        .then_some("the min_per_pack of its group add up to more than the largest capacity")
}
