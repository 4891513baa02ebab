//! Sets a request's rules on the demand. Each replaces the instance's own field of the same name.

use std::collections::HashMap;
use std::path::Path;

use prepack_retail::Instance;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use super::given;
use crate::error::{Error, Form, Note, Notes, Result};
use crate::io::numbers::Count;
use crate::reader::{Companions, Reading};
use crate::request::{OptionKind, Request, Topic, of_invalid, options};
use crate::schema::{WireFixedPack, WireInstance, WireItem};

/// What is said of a limit on overstock that is not the same for all items and stores.
const VARIOUS_LIMITS: &str = "various";

pub(crate) fn no_fixed_packs() -> Note {
    Note::fault("there are no fixed_packs to allocate").advise("give them with {packs=FILE}")
}

/// The demand with the request's rules, given packs and stock. Some settings may still be missing.
/// `origin` begins any message about it.
pub(crate) fn complete(
    reading: Reading,
    companions: &Companions,
    request: &Request,
    origin: &Path,
    notes: &mut Notes,
) -> Result<WireInstance> {
    let (items, style) = (reading.wire.items.as_deref().unwrap_or_default(), reading.style.as_deref());
    let packs = match request.open("packs")? {
        Some(source) => match given::fixed_packs(&source, items, style, companions, request, notes)? {
            packs if packs.is_empty() => return Err(source.error("it has no pack of the instance's items")),
            packs => Some(packs),
        },
        None => None,
    };
    complete_with(reading, packs, companions, request, origin, notes)
}

/// The same with given `packs` that have been read.
pub(crate) fn complete_with(
    reading: Reading,
    packs: Option<Vec<WireFixedPack>>,
    companions: &Companions,
    request: &Request,
    origin: &Path,
    notes: &mut Notes,
) -> Result<WireInstance> {
    let (mut wire, style) = (reading.wire, reading.style.as_deref());
    let fault = |note: Note| Error::from(note).of_file(origin);
    if !reading.is_nameless {
        companions.add_codes(&mut wire, style);
    }
    if let Some(limit) = wire.overstock_limit {
        wire.items.iter_mut().flatten().for_each(|item| item.overstock_limit = item.overstock_limit.or(Some(limit)));
    }
    apply(&mut wire, request).map_err(fault)?;
    wire.fixed_packs = packs.or(wire.fixed_packs);
    companions.add_stock(&mut wire, style, notes)?;
    if request.is_on("only_packs") {
        let count = wire.fixed_packs.as_ref().map(Vec::len).filter(|&count| count > 0);
        wire.max_pack_types = Some(Count(count.ok_or_else(|| fault(no_fixed_packs()))? as u32));
    }
    Ok(wire)
}

pub(crate) fn validated(wire: WireInstance, origin: &Path) -> Result<Instance> {
    let instance =
        wire.into_definition().and_then(|definition| Instance::new(definition).map_err(|invalid| of_invalid(&invalid)));
    instance.map_err(|note| Error::from(note).of_file(origin))
}

/// The top-level rules that the instance has, each as its option's text.
pub(crate) fn rules_of(wire: &WireInstance) -> Vec<(&'static str, String)> {
    let fields = json!(WireInstance {
        items: None,
        stores: None,
        name: None,
        capacities: wire.capacities.clone().filter(|sizes| !sizes.is_empty()),
        fixed_packs: None,
        made_with: None,
        ..*wire
    });
    let mut limits = wire.items.iter().flatten().map(|item| item.overstock_limit.or(wire.overstock_limit));
    let first = limits.next().flatten();
    let is_various =
        limits.any(|limit| limit != first) || wire.stores.iter().flatten().any(|store| store.overstock_limit.is_some());
    let rules = options().iter().filter(|spec| spec.topic == Topic::Rules);
    let text = |name: &str, kind: OptionKind| match name {
        "overstock_limit" if is_various => Some(VARIOUS_LIMITS.to_owned()),
        "overstock_limit" => first.map(|limit| limit.0.to_string()),
        "fixed_packs" => {
            Some(wire.fixed_packs.as_ref()?.iter().map(|pack| pack.name.as_str()).collect::<Vec<_>>().join(", "))
        }
        _ => fields.get(name).map(|value| kind.spell(value)),
    };
    rules.filter_map(|spec| Some((spec.name, text(spec.name, spec.kind)?))).collect()
}

/// The record with each of the `fields` in place of its own.
fn overlaid<'a, T: Serialize + DeserializeOwned>(record: &T, fields: impl Iterator<Item = (&'a str, &'a Value)>) -> T {
    let mut merged = json!(record);
    fields.for_each(|(name, value)| merged[name] = value.clone());
    serde_json::from_value(merged).expect("the request has checked each rule against its field")
}

fn apply(wire: &mut WireInstance, request: &Request) -> std::result::Result<(), Note> {
    let (mut items, mut stores) = (wire.items.take(), wire.stores.take());
    let rules =
        request.entries().filter(|(spec, _)| spec.topic == Topic::Rules && !["items", "stores"].contains(&spec.name));
    *wire = overlaid(wire, rules.map(|(spec, value)| (spec.name, value)));
    if request.has("overstock_limit") {
        items.iter_mut().flatten().for_each(|item| item.overstock_limit = wire.overstock_limit);
        stores.iter_mut().flatten().for_each(|store| store.overstock_limit = None);
    }
    let records = |name: &str| request.value::<Option<Vec<Map<String, Value>>>>(name).flatten().unwrap_or_default();
    let unmatched = |list, index: usize, cause: String| {
        Note::fault("").option(list, Form::Field).text(format!("[{index}].name: {cause}"))
    };
    for (index, rules) in records("items").iter().enumerate() {
        let items = items.as_deref_mut().unwrap_or_default();
        for item in select(items, name_of(rules)).map_err(|cause| unmatched("items", index, cause))? {
            items[item] = overlaid(&items[item], rules_in(rules));
        }
    }
    let (store_rules, all) = (records("stores"), stores.as_deref_mut().unwrap_or_default());
    let named = all.iter().filter(|_| !store_rules.is_empty());
    let places: HashMap<String, usize> = named.map(|store| store.name.to_lowercase()).zip(0..).collect();
    for (index, rules) in store_rules.iter().enumerate() {
        let unknown = || unmatched("stores", index, format!("the demand has no store {:?}", name_of(rules)));
        let store = &mut all[*places.get(&name_of(rules).to_lowercase()).ok_or_else(unknown)?];
        *store = overlaid(store, rules_in(rules));
    }
    (wire.items, wire.stores) = (items, stores);
    Ok(())
}

/// The request without its rules for items and stores that this style lacks, and the names in those that stay.
pub(crate) fn narrowed(request: &Request, wire: &WireInstance) -> Result<(Request, Vec<String>)> {
    let (mut narrowed, mut matched) = (request.clone(), Vec::new());
    for list in ["items", "stores"] {
        let Some(mut records) = request.value::<Option<Vec<Map<String, Value>>>>(list).flatten() else { continue };
        records.retain(|rules| match list {
            "items" => select(wire.items.as_deref().unwrap_or_default(), name_of(rules)).is_ok(),
            _ => wire.stores.iter().flatten().any(|store| store.name.to_lowercase() == name_of(rules).to_lowercase()),
        });
        matched.extend(records.iter().map(|rules| name_of(rules).to_owned()));
        narrowed.set(list, &json!(records).to_string())?;
    }
    Ok((narrowed, matched))
}

pub(crate) fn name_of(record: &Map<String, Value>) -> &str {
    record.get("name").and_then(Value::as_str).unwrap_or_default()
}

/// A whole instance may serve as settings, but its demand is not taken.
fn rules_in(record: &Map<String, Value>) -> impl Iterator<Item = (&str, &Value)> {
    record.iter().map(|(name, value)| (name.as_str(), value)).filter(|(name, _)| !["name", "demand"].contains(name))
}

/// The item of this name; or else all those of this group, or of this size in any group.
fn select(items: &[WireItem], name: &str) -> std::result::Result<Vec<usize>, String> {
    let name = name.to_lowercase();
    let tests: [&dyn Fn(&WireItem) -> bool; 3] = [
        &|item| item.name.to_lowercase() == name,
        &|item| item.group.as_ref().is_some_and(|group| group.to_lowercase() == name),
        &|item| {
            item.group
                .as_ref()
                .is_some_and(|group| item.name.to_lowercase() == format!("{}-{name}", group.to_lowercase()))
        },
    ];
    let matches = tests.map(|test| (0..items.len()).filter(|&item| test(&items[item])).collect::<Vec<usize>>());
    matches.into_iter().find(|found| !found.is_empty()).ok_or_else(|| {
        let nearest = prepack_race::nearest(&name, items.iter().map(|item| item.name.as_str())).unwrap_or_default();
        format!("the demand has no item, colour or size {name:?}; did you mean {nearest:?}?")
    })
}
