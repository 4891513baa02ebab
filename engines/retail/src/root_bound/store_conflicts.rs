//! Quick proofs that one store cannot get the units that it must, each naming the rule and the store.

use prepack_race::Fault;

use super::minimums::Minimum;
use super::quantities::Quantities;
use super::words::{append_rules, requiring_rule, requiring_rules, units_of};
use crate::instance::Instance;

/// A reason that some store cannot get the units that it must. `store_bounds` are the bounds of the merged stores.
pub(super) fn find(quantities: &Quantities<'_>, store_bounds: &[i64]) -> Option<Fault> {
    let instance = quantities.instance;
    // The penalty is 0 only if no store must get anything.
    if instance.chain.terms.penalty == 0 {
        return None;
    }
    let obstacles: Vec<_> = quantities.items().map(|item| unpackable(quantities, item)).collect();
    (0..instance.definition().stores.len()).find_map(|store| {
        blocked_item(instance, store, &obstacles)
            .or_else(|| unreachable_total(instance, store, store_bounds))
            .or_else(|| quantities.any_pack.parts.iter().find_map(|part| too_little_room(quantities, store, part)))
    })
}

/// The start of a reason, such as `store "A" must get 2 of "M" (minimum)`.
fn duty(instance: &Instance, store: usize, item: usize) -> String {
    let required = instance.chain.cells[instance.chain.merged_into[store]][item].required;
    let store_name = &instance.definition().stores[store].name;
    let item_name = &instance.definition().items[item].name;
    format!("store {store_name:?} must get {required} of {item_name:?} ({})", requiring_rule(instance, store, item))
}

/// Finds an item that the store must get, but may not get or that nothing can carry. `obstacles` has, for each
/// item, the reason that nothing can.
fn blocked_item(instance: &Instance, store: usize, obstacles: &[Option<&'static str>]) -> Option<Fault> {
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
        if let Some(cause) = obstacles[item] {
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
    let range = if least == most { format!("exactly {least}") } else { format!("from {least} to {most}") };
    let reason = Fault::new(format!("{} and {range} units in all", duty(instance, store, item)));
    Some(reason.naming(" ({overstock_limit}), which no sum of pack sizes ({capacities}) makes"))
}

/// Finds that the whole packs which bring the store a part of the items, such as a colour, are more than it may get.
fn too_little_room(quantities: &Quantities<'_>, store: usize, part: &[usize]) -> Option<Fault> {
    let Quantities { instance, chain, .. } = *quantities;
    let merged = chain.merged_into[store];
    let cells = &chain.cells[merged];
    let minimum = Minimum::of_store(quantities, merged, part);
    let room = part.iter().map(|&item| cells[item].ceiling).fold(0, i64::saturating_add);
    if minimum.units <= room {
        return None;
    }
    let required = units_of(instance, part.iter().map(|&item| cells[item].required).sum(), part);
    let start = Fault::new(format!("store {:?} must get {required}", instance.definition().stores[store].name));
    let reason = minimum.explain(append_rules(start, requiring_rules(instance, [store], part)), quantities);
    Some(reason.text(format!(", but it may get only {room}")).naming(" ({overstock_limit}, {ship_without_demand})"))
}

/// Why nothing can carry the item, if that is so.
fn unpackable(quantities: &Quantities<'_>, item: usize) -> Option<&'static str> {
    let Quantities { instance, chain, .. } = *quantities;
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
    let least_of_group: u64 =
        quantities.groups[rules.group_of[item]].iter().map(|&other| u64::from(rules.least[other])).sum();
    if least_of_group > rules.capacities.last().copied().unwrap_or(0).into() {
        return Some("the min_per_pack of its group add up to more than the largest capacity");
    }
    let part = quantities.designed_pack.parts.iter().find(|part| part.contains(&item))?;
    let most_in_pack: u64 = part.iter().map(|&other| u64::from(rules.most(other))).sum();
    (most_in_pack < rules.smallest().into())
        .then_some("under max_per_pack, no pack with it can reach the smallest of the {capacities}")
}
