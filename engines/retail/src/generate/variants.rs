//! Seeded variants of a given instance.

use prepack_race::InvalidInstance;
use rand::prelude::*;

use crate::instance::Instance;
use crate::model::{Definition, Store};
use crate::packs::Random;

/// The instance with a random choice of its stores, in their order.
pub fn subset(instance: &Instance, stores: usize, seed: u64) -> Result<Instance, InvalidInstance> {
    let source = instance.definition();
    if stores > source.stores.len() {
        return Err(InvalidInstance::new("stores", format!("the instance has only {}", source.stores.len())));
    }
    let mut chosen = (0..source.stores.len()).sample(&mut Random::seed_from_u64(seed), stores);
    chosen.sort_unstable();
    Instance::new(Definition {
        name: format!("{}-{stores}stores-seed{seed}", source.name),
        stores: chosen.into_iter().map(|store| source.stores[store].clone()).collect(),
        ..source.clone()
    })
}

/// The same instance with its items in random order, and without their names or groups.
///
/// An instance whose rules depend on groups keeps them.
pub fn disguised(instance: &Instance, seed: u64) -> Result<Instance, InvalidInstance> {
    let mut definition = instance.definition().clone();
    let mut order: Vec<usize> = (0..definition.items.len()).collect();
    order.shuffle(&mut Random::seed_from_u64(seed));
    permute(&mut definition.items, &order);
    let keeps_groups = instance.chain.rules.restricted || definition.min_group_units.is_some();
    for (index, item) in definition.items.iter_mut().enumerate() {
        item.name = format!("item-{}", index + 1);
        if !keeps_groups {
            item.group = None;
        }
    }
    for store in &mut definition.stores {
        permute_store(store, &order);
    }
    for pack in &mut definition.fixed_packs {
        permute(&mut pack.units, &order);
    }
    definition.name.push_str("-shuffled");
    Instance::new(definition)
}

/// Reorders everything that a store lists by item.
fn permute_store(store: &mut Store, order: &[usize]) {
    // Every field is named, so that a new one cannot be forgotten here.
    let Store {
        name: _,
        demand,
        overstock_limit,
        minimum,
        scenarios,
        on_hand,
        past_sales,
        netted_stock,
        gross_demand,
        kept,
    } = store;
    permute(demand, order);
    if let Some(limits) = overstock_limit {
        permute(limits, order);
    }
    for units in [minimum, on_hand, kept].into_iter().flatten() {
        permute(units, order);
    }
    for scenario in scenarios.iter_mut().flatten() {
        permute(scenario, order);
    }
    for units in [past_sales, netted_stock, gross_demand].into_iter().flatten() {
        permute(units, order);
    }
}

/// Puts the entry of item `order[0]` first, that of `order[1]` second, and so on.
fn permute<T: Clone>(row: &mut Vec<T>, order: &[usize]) {
    *row = order.iter().map(|&item| row[item].clone()).collect();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::definition;

    #[test]
    fn a_disguise_keeps_each_items_stock_scenarios_and_past_sales_with_its_demand() {
        let mut plain = definition(2, &[4], &[&[1, 2, 3, 4, 5, 6]]);
        let demand = plain.stores[0].demand.clone();
        plain.stores[0].on_hand = Some(vec![1, 2, 3, 4, 5, 6]);
        plain.stores[0].scenarios = Some(vec![demand.clone(); 2]);
        plain.stores[0].past_sales = Some(demand.clone());

        let shuffled = disguised(&Instance::new(plain).unwrap(), 1).unwrap();

        let store = &shuffled.definition().stores[0];
        assert_ne!(store.demand, demand);
        assert_eq!(store.on_hand, Some(store.demand.iter().map(|units| units.to_f64() as u32).collect()));
        assert_eq!(store.scenarios, Some(vec![store.demand.clone(); 2]));
        assert_eq!(store.past_sales, Some(store.demand.clone()));
    }

    #[test]
    fn a_disguise_keeps_the_groups_that_a_minimum_is_counted_by() {
        let mut plain = definition(2, &[4], &[&[1, 2, 3, 4]]);
        plain.items[3].group = Some("red".to_owned());
        plain.min_group_units = Some(3);

        let shuffled = disguised(&Instance::new(plain).unwrap(), 1).unwrap();

        let Definition { items, stores, .. } = shuffled.definition();
        let red_item = items.iter().position(|item| item.group.as_deref() == Some("red"));
        assert_eq!(red_item.map(|item| stores[0].demand[item]), Some(4.into()));
    }
}
