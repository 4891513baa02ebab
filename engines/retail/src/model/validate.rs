//! The rules that a definition must meet to be an instance.

use std::collections::HashMap;

use prepack_race::{Decimal, InvalidInstance};

use super::definition::{Definition, Item, Uncertainty};
use super::limits;

type Verdict = Result<(), InvalidInstance>;

fn require(holds: bool, place: impl FnOnce() -> String, cause: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(InvalidInstance::new(place(), cause())) }
}

pub(crate) fn validate(definition: &Definition) -> Verdict {
    sizes(definition)?;
    distinct("items", definition.items.iter().map(|item| &item.name))?;
    distinct("stores", definition.stores.iter().map(|store| &store.name))?;
    distinct("fixed_packs", definition.fixed_packs.iter().map(|pack| &pack.name))?;
    pack_settings(definition)?;
    fixed_packs(definition)?;
    buying(definition)?;
    terms(definition)?;
    stores(definition)?;
    scenarios(definition)
}

fn buying(definition: &Definition) -> Verdict {
    require(definition.max_copies != Some(0), || "max_copies".into(), || "it must be at least 1".into())?;
    let (least, most) = (definition.min_total_units.unwrap_or(0), definition.max_total_units.unwrap_or(u64::MAX));
    require(least <= most, || "total_units".into(), || format!("its min of {least} is above its max of {most}"))?;
    let cause = || format!("{least} is past the limit of {}", limits::TOTAL_UNITS);
    require(least <= limits::TOTAL_UNITS, || "total_units.min".into(), cause)?;
    let Some(Uncertainty::NegativeBinomial(shape)) = definition.uncertainty else { return Ok(()) };
    require(shape.to_f64() >= 0.01, || "uncertainty.shape".into(), || format!("{shape} is below the limit of 0.01"))
}

fn terms(definition: &Definition) -> Verdict {
    for (field, least) in [("min_order", definition.min_order), ("min_group_units", definition.min_group_units)] {
        let least = u64::from(least.unwrap_or(0));
        let cause = || format!("{least} is past the limit of {}", limits::TOTAL_UNITS);
        require(least <= limits::TOTAL_UNITS, || field.into(), cause)?;
    }
    for (index, Item { presentation_minimum: least, .. }) in definition.items.iter().enumerate() {
        let cause = || format!("{least} is past the limit of {}", limits::DEMAND);
        require(*least <= limits::DEMAND, || format!("items[{index}].presentation_minimum"), cause)?;
    }
    let reserve = definition.reserve.unwrap_or_default();
    require(reserve <= 1.into(), || "reserve".into(), || format!("{reserve} is more than all, which is 1"))
}

fn scenarios(definition: &Definition) -> Verdict {
    for (index, store) in definition.stores.iter().enumerate() {
        let Some(rows) = &store.scenarios else { continue };
        require(!rows.is_empty(), || format!("stores[{index}].scenarios"), || "there are none".into())?;
        for (number, row) in rows.iter().enumerate() {
            let place = || format!("stores[{index}].scenarios[{number}]");
            one_per_item(definition, row.len(), &store.name, place)?;
            let most = row.iter().copied().max().unwrap_or_default();
            require(most <= limits::DEMAND.into(), place, || {
                format!("{most} is past the limit of {}", limits::DEMAND)
            })?;
        }
    }
    Ok(())
}

fn sizes(definition: &Definition) -> Verdict {
    let (stores, items) = (definition.stores.len(), definition.items.len());
    for (field, count, limit) in [("items", items, limits::ITEMS), ("stores", stores, limits::STORES)] {
        require(count > 0, || field.into(), || "there are none".into())?;
        require(count <= limit, || field.into(), || format!("{count} {field} are past the limit of {limit}"))?;
    }
    let cause = || format!("{stores} stores times {items} items is past the limit of {}", limits::CELLS);
    require(stores * items <= limits::CELLS, || "stores".into(), cause)
}

fn distinct<'a>(field: &str, names: impl Iterator<Item = &'a String>) -> Verdict {
    let mut seen = HashMap::new();
    for (index, name) in names.enumerate() {
        let place = || format!("{field}[{index}].name");
        require(!name.trim().is_empty(), place, || "the name is empty".into())?;
        if let Some(first) = seen.insert(name, index) {
            return Err(InvalidInstance::new(place(), format!("duplicate name {name:?}, as in {field}[{first}]")));
        }
    }
    Ok(())
}

fn pack_settings(definition: &Definition) -> Verdict {
    let (types, fixed) = (definition.max_pack_types, definition.fixed_packs.len());
    let place = || "max_pack_types".to_owned();
    require((1..=limits::PACK_TYPES).contains(&types), place, || {
        format!("{types} is outside the limits of 1 to {}", limits::PACK_TYPES)
    })?;
    require(fixed <= types, place, || format!("{types} is fewer than the {fixed} fixed_packs, which count toward it"))?;
    require(types == fixed || !definition.capacities.is_empty(), || "capacities".into(), || "there are none".into())?;
    for (index, capacity) in definition.capacities.iter().enumerate() {
        let cause = || format!("{capacity} is outside the limits of 1 to {}", limits::PACK_SIZE);
        require((1..=limits::PACK_SIZE).contains(capacity), || format!("capacities[{index}]"), cause)?;
    }
    for (index, item) in definition.items.iter().enumerate() {
        let cause = || format!("{} is above the max_per_pack of {:?}", item.min_per_pack, item.name);
        let ordered = item.max_per_pack.is_none_or(|most| item.min_per_pack <= most);
        require(ordered, || format!("items[{index}].min_per_pack"), cause)?;
    }
    let cause = || "it must be at least 1".into();
    require(definition.max_types_per_store != Some(0), || "max_types_per_store".into(), cause)
}

fn one_per_item(definition: &Definition, length: usize, owner: &str, place: impl FnOnce() -> String) -> Verdict {
    let items = definition.items.len();
    require(length == items, place, || format!("{owner:?} has {length} entries for {items} items"))
}

fn fixed_packs(definition: &Definition) -> Verdict {
    for (index, pack) in definition.fixed_packs.iter().enumerate() {
        let place = || format!("fixed_packs[{index}].units");
        one_per_item(definition, pack.units.len(), &pack.name, place)?;
        let size: u64 = pack.units.iter().map(|&units| u64::from(units)).sum();
        let cause = || format!("{:?} holds {size} units, outside the limits of 1 to {}", pack.name, limits::PACK_SIZE);
        require((1..=u64::from(limits::PACK_SIZE)).contains(&size), place, cause)?;
    }
    Ok(())
}

fn stores(definition: &Definition) -> Verdict {
    for (index, store) in definition.stores.iter().enumerate() {
        let lengths = [
            ("demand", Some(store.demand.len())),
            ("overstock_limit", store.overstock_limit.as_ref().map(Vec::len)),
            ("minimum", store.minimum.as_ref().map(Vec::len)),
            ("on_hand", store.on_hand.as_ref().map(Vec::len)),
            ("past_sales", store.past_sales.as_ref().map(Vec::len)),
        ];
        for (field, length) in lengths.into_iter().filter_map(|(field, length)| Some((field, length?))) {
            one_per_item(definition, length, &store.name, || format!("stores[{index}].{field}"))?;
        }
        let demand = store.demand.iter().copied().enumerate().map(|(item, units)| ("demand", item, units));
        let minimum = store.minimum.iter().flatten().enumerate().map(|(item, &units)| ("minimum", item, units.into()));
        if let Some((field, item, units)) = demand.chain(minimum).find(|entry| entry.2 > Decimal::from(limits::DEMAND))
        {
            let (store, name) = (&store.name, &definition.items[item].name);
            let cause = format!("{units} of {name:?} for {store:?} is past the limit of {}", limits::DEMAND);
            return Err(InvalidInstance::new(format!("stores[{index}].{field}[{item}]"), cause));
        }
    }
    Ok(())
}
