//! Quick proofs that an instance has no plan, each naming the rule and the store or item.

use prepack_race::Fault;

use crate::instance::Instance;

/// The rules that oblige a store to get an item.
pub(crate) fn requiring_rule(instance: &Instance, store: usize, item: usize) -> &'static str {
    let required = instance.chain.cells[instance.chain.merged_into[store]][item].required;
    let (definition, store) = (instance.definition(), &instance.definition().stores[store]);
    let presented = definition.items[item].presentation_minimum.saturating_sub(store.held(item));
    match store.minimum.as_ref().map(|row| row[item]) {
        Some(minimum) if i64::from(minimum) == required => "minimum",
        _ if i64::from(presented) == required => "presentation_minimum",
        _ => "understock_limit",
    }
}

/// `store_bounds` are those of the merged stores.
pub(super) fn find(instance: &Instance, store_bounds: &[i64]) -> Option<Fault> {
    let (definition, chain) = (instance.definition(), &instance.chain);
    if chain.terms.penalty == 0 {
        return None;
    }

    for (index, (store, &merged)) in definition.stores.iter().zip(&chain.merged_into).enumerate() {
        let obliged = || chain.cells[merged].iter().enumerate().filter(|(_, cell)| cell.required > 0);
        let duty = |item: usize| {
            let (required, name) = (chain.cells[merged][item].required, &definition.items[item].name);
            format!(
                "store {:?} must get {required} of {name:?} ({})",
                store.name,
                requiring_rule(instance, index, item)
            )
        };
        for (item, cell) in obliged() {
            let but = || Fault::new(format!("{}, but ", duty(item)));
            let obstacle = if cell.required <= cell.ceiling {
                unpackable(instance, item).map(|cause| but().naming(cause))
            } else if store.need(item) == Default::default() && !definition.ship_without_demand {
                Some(but().naming("it has no demand for it, and {ship_without_demand} is off"))
            } else {
                Some(but().naming("its {overstock_limit} allows only ").text(cell.ceiling.to_string()))
            };
            if obstacle.is_some() {
                return obstacle;
            }
        }
        if let Some((item, _)) =
            obliged().next().filter(|_| chain.terms.loose.is_none() && store_bounds[merged] >= chain.terms.penalty)
        {
            let (least, most) =
                chain.cells[merged].iter().fold((0, 0), |sums, cell| (sums.0 + cell.required, sums.1 + cell.ceiling));
            let duty = Fault::new(format!("{} and from {least} to {most} units in all", duty(item)));
            return Some(duty.naming(" ({overstock_limit}), which no sum of pack sizes ({capacities}) makes"));
        }
    }
    too_many_items(instance)
}

/// Each item that some store must get takes at least one place in some pack.
fn too_many_items(instance: &Instance) -> Option<Fault> {
    let chain = &instance.chain;
    let is_required = |&item: &usize| chain.stores().any(|store| chain.cells[store][item].required > 0);
    let is_lacking = |&item: &usize| chain.fixed.iter().all(|(pack, _)| pack[item] == 0);
    let items = (0..chain.item_count()).filter(is_required).filter(is_lacking).count();
    let places = chain.free_types * chain.rules.capacities.last().map_or(0, |&units| units as usize);
    let fault = Fault::new(format!("{items} items must be shipped, but the packs have only {places} places for them"));
    (chain.terms.loose.is_none() && items > places)
        .then(|| fault.naming(" ({max_pack_types} times the largest of the {capacities})"))
}

/// Why nothing can carry the item, if that is so.
fn unpackable(instance: &Instance, item: usize) -> Option<&'static str> {
    let (chain, rules) = (&instance.chain, &instance.chain.rules);
    if chain.terms.loose.is_some() || chain.fixed.iter().any(|(pack, _)| pack[item] > 0) {
        return None;
    }
    let group = (0..chain.item_count()).filter(|&other| rules.group_of[other] == rules.group_of[item]);
    match (chain.free_types, rules.most(item)) {
        (0, _) => Some("none of the given packs holds it"),
        (_, 0) if instance.definition().items[item].max_per_pack == Some(0) => Some("its max_per_pack is 0"),
        (_, 0) => Some("every pack with it would be over max_pack_weight"),
        _ if !rules.restricted => None,
        _ => (group.map(|other| u64::from(rules.least[other])).sum::<u64>()
            > rules.capacities.last().copied().unwrap_or(0).into())
        .then_some("the min_per_pack of its group add up to more than the largest capacity"),
    }
}
