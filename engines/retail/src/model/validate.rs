//! The rules that a definition must meet to be an instance.

use std::collections::HashMap;

use prepack_race::{Decimal, InvalidInstance};

use super::definition::{Definition, Uncertainty};
use super::limits;

type Verdict = Result<(), InvalidInstance>;

/// Fails with the first thing that is wrong with the definition, and the field that it is in.
pub(crate) fn validate(definition: &Definition) -> Verdict {
    check_counts(definition)?;
    check_names("items", definition.items.iter().map(|item| &item.name))?;
    check_names("stores", definition.stores.iter().map(|store| &store.name))?;
    check_names("fixed_packs", definition.fixed_packs.iter().map(|pack| &pack.name))?;
    check_pack_settings(definition)?;
    check_fixed_packs(definition)?;
    check_buying_rules(definition)?;
    check_minimums_and_reserve(definition)?;
    check_stores(definition)?;
    check_scenarios(definition)
}

fn invalid(place: impl Into<String>, cause: impl Into<String>) -> Verdict {
    Err(InvalidInstance::new(place.into(), cause.into()))
}

fn check_counts(definition: &Definition) -> Verdict {
    let stores = definition.stores.len();
    let items = definition.items.len();
    for (field, count, limit) in [("items", items, limits::ITEMS), ("stores", stores, limits::STORES)] {
        if count == 0 {
            return invalid(field, "there are none");
        }
        if count > limit {
            return invalid(field, format!("{count} {field} are past the limit of {limit}"));
        }
    }
    if stores * items > limits::CELLS {
        return invalid(
            "stores",
            format!("{stores} stores times {items} items is past the limit of {}", limits::CELLS),
        );
    }
    Ok(())
}

/// The names in the list `field` must be distinct, and none may be blank.
fn check_names<'a>(field: &str, names: impl Iterator<Item = &'a String>) -> Verdict {
    let mut first_index_of = HashMap::new();
    for (index, name) in names.enumerate() {
        let place = || format!("{field}[{index}].name");
        if name.trim().is_empty() {
            return invalid(place(), "the name is empty");
        }
        if let Some(first) = first_index_of.insert(name, index) {
            return invalid(place(), format!("duplicate name {name:?}, as in {field}[{first}]"));
        }
    }
    Ok(())
}

fn check_pack_settings(definition: &Definition) -> Verdict {
    let types = definition.max_pack_types;
    let fixed = definition.fixed_packs.len();
    if !(1..=limits::PACK_TYPES).contains(&types) {
        return invalid("max_pack_types", format!("{types} is outside the limits of 1 to {}", limits::PACK_TYPES));
    }
    if types < fixed {
        let cause = format!("{types} is fewer than the {fixed} fixed_packs, which count toward it");
        return invalid("max_pack_types", cause);
    }
    if types > fixed && definition.capacities.is_empty() {
        return invalid("capacities", "there are none");
    }
    for (index, capacity) in definition.capacities.iter().enumerate() {
        if !(1..=limits::PACK_SIZE).contains(capacity) {
            let cause = format!("{capacity} is outside the limits of 1 to {}", limits::PACK_SIZE);
            return invalid(format!("capacities[{index}]"), cause);
        }
    }
    for (index, item) in definition.items.iter().enumerate() {
        if item.max_per_pack.is_some_and(|most| item.min_per_pack > most) {
            let cause = format!("{} is above the max_per_pack of {:?}", item.min_per_pack, item.name);
            return invalid(format!("items[{index}].min_per_pack"), cause);
        }
    }
    if definition.max_types_per_store == Some(0) {
        return invalid("max_types_per_store", "it must be at least 1");
    }
    Ok(())
}

/// A row of the store or pack named `owner` must have one entry per item. `place` names the row.
fn check_row_length(definition: &Definition, length: usize, owner: &str, place: impl FnOnce() -> String) -> Verdict {
    let items = definition.items.len();
    if length != items {
        return invalid(place(), format!("{owner:?} has {length} entries for {items} items"));
    }
    Ok(())
}

fn check_fixed_packs(definition: &Definition) -> Verdict {
    for (index, pack) in definition.fixed_packs.iter().enumerate() {
        let place = || format!("fixed_packs[{index}].units");
        check_row_length(definition, pack.units.len(), &pack.name, place)?;
        let size: u64 = pack.units.iter().map(|&units| u64::from(units)).sum();
        if !(1..=u64::from(limits::PACK_SIZE)).contains(&size) {
            let cause = format!("{:?} holds {size} units, outside the limits of 1 to {}", pack.name, limits::PACK_SIZE);
            return invalid(place(), cause);
        }
    }
    Ok(())
}

/// Checks `max_copies`, `total_units` and `uncertainty`.
fn check_buying_rules(definition: &Definition) -> Verdict {
    if definition.max_copies == Some(0) {
        return invalid("max_copies", "it must be at least 1");
    }
    let least = definition.min_total_units.unwrap_or(0);
    let most = definition.max_total_units.unwrap_or(u64::MAX);
    if least > most {
        return invalid("total_units", format!("its min of {least} is above its max of {most}"));
    }
    if least > limits::TOTAL_UNITS {
        return invalid("total_units.min", format!("{least} is past the limit of {}", limits::TOTAL_UNITS));
    }
    if let Some(Uncertainty::NegativeBinomial(shape)) = definition.uncertainty
        && shape.to_f64() < 0.01
    {
        return invalid("uncertainty.shape", format!("{shape} is below the limit of 0.01"));
    }
    Ok(())
}

fn check_minimums_and_reserve(definition: &Definition) -> Verdict {
    for (field, least) in [("min_order", definition.min_order), ("min_group_units", definition.min_group_units)] {
        let least = u64::from(least.unwrap_or(0));
        if least > limits::TOTAL_UNITS {
            return invalid(field, format!("{least} is past the limit of {}", limits::TOTAL_UNITS));
        }
    }
    for (index, item) in definition.items.iter().enumerate() {
        if item.presentation_minimum > limits::DEMAND {
            let cause = format!("{} is past the limit of {}", item.presentation_minimum, limits::DEMAND);
            return invalid(format!("items[{index}].presentation_minimum"), cause);
        }
    }
    let reserve = definition.reserve.unwrap_or_default();
    if reserve > 1.into() {
        return invalid("reserve", format!("{reserve} is more than all, which is 1"));
    }
    Ok(())
}

fn check_stores(definition: &Definition) -> Verdict {
    for (index, store) in definition.stores.iter().enumerate() {
        let lengths = [
            ("demand", Some(store.demand.len())),
            ("overstock_limit", store.overstock_limit.as_ref().map(Vec::len)),
            ("minimum", store.minimum.as_ref().map(Vec::len)),
            ("on_hand", store.on_hand.as_ref().map(Vec::len)),
            ("past_sales", store.past_sales.as_ref().map(Vec::len)),
            ("netted_stock", store.netted_stock.as_ref().map(Vec::len)),
            ("gross_demand", store.gross_demand.as_ref().map(Vec::len)),
        ];
        for (field, length) in lengths {
            if let Some(length) = length {
                check_row_length(definition, length, &store.name, || format!("stores[{index}].{field}"))?;
            }
        }
        check_quantities(definition, index, "demand", store.demand.iter().copied())?;
        check_quantities(definition, index, "minimum", store.minimum.iter().flatten().map(|&units| units.into()))?;
    }
    Ok(())
}

/// No entry in the row `field` of a store may be past the limit on demand.
fn check_quantities(definition: &Definition, store: usize, field: &str, row: impl Iterator<Item = Decimal>) -> Verdict {
    for (item, units) in row.enumerate() {
        if units > Decimal::from(limits::DEMAND) {
            let item_name = &definition.items[item].name;
            let store_name = &definition.stores[store].name;
            let cause = format!("{units} of {item_name:?} for {store_name:?} is past the limit of {}", limits::DEMAND);
            return invalid(format!("stores[{store}].{field}[{item}]"), cause);
        }
    }
    Ok(())
}

fn check_scenarios(definition: &Definition) -> Verdict {
    for (index, store) in definition.stores.iter().enumerate() {
        let Some(scenarios) = &store.scenarios else { continue };
        if scenarios.is_empty() {
            return invalid(format!("stores[{index}].scenarios"), "there are none");
        }
        for (number, demand) in scenarios.iter().enumerate() {
            let place = || format!("stores[{index}].scenarios[{number}]");
            check_row_length(definition, demand.len(), &store.name, place)?;
            let largest = demand.iter().copied().max().unwrap_or_default();
            if largest > limits::DEMAND.into() {
                return invalid(place(), format!("{largest} is past the limit of {}", limits::DEMAND));
            }
        }
    }
    Ok(())
}
