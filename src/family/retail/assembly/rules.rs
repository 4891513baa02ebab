//! Sets a request's rules on a style. Each replaces the instance's field of the same name.

use std::collections::HashMap;
use std::path::Path;

use prepack_retail::Instance;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::error::{Error, Form, Note, Notes, Result};
use crate::family::interface::Rule;
use crate::family::retail::formats::given;
use crate::io::numbers::Count;
use crate::reader::{Companions, Reading, StockTaken};
use crate::request::{Request, Topic, of_invalid, options};
use crate::schema::{WireFixedPack, WireInstance, WireItem, WireStore};

/// The options that list rules for items and for stores, by name.
pub(super) const NAMED_RULES: [&str; 2] = ["items", "stores"];

/// The rules for the items or the store of one name, such as `{"name": "XL", "max_per_pack": 1}`.
#[derive(Serialize, Deserialize)]
pub(super) struct NamedRule(Map<String, Value>);

impl NamedRule {
    pub fn name(&self) -> &str {
        self.0.get("name").and_then(Value::as_str).unwrap_or_default()
    }

    /// The fields to set. A whole instance may serve as settings, but what its stores want and sold is not taken.
    fn fields(&self) -> impl Iterator<Item = (&str, &Value)> {
        let fields = self.0.iter().map(|(name, value)| (name.as_str(), value));
        fields.filter(|(name, _)| !["name", "demand", "past_sales"].contains(name))
    }
}

/// The request's rules in one of the [`NAMED_RULES`].
pub(super) fn named_rules(request: &Request, list: &str) -> Vec<NamedRule> {
    request.value::<Option<Vec<NamedRule>>>(list).flatten().unwrap_or_default()
}

pub(crate) fn no_fixed_packs() -> Note {
    Note::fault("there are no fixed_packs to allocate").advise("give them with {packs=FILE}")
}

/// The demand with the request's rules, given packs and stock. Some settings may still be missing.
/// `origin` is the file with which any message about the demand begins.
pub(crate) fn complete(
    reading: Reading,
    companions: &Companions,
    request: &Request,
    origin: &Path,
    notes: &mut Notes,
) -> Result<WireInstance> {
    let mut packs = None;
    if let Some(file) = request.open("packs")? {
        let items = reading.wire.items.as_deref().unwrap_or_default();
        let given = given::fixed_packs(&file, items, reading.style.as_deref(), companions, request, notes)?;
        if given.is_empty() {
            return Err(file.error("it has no pack of the instance's items"));
        }
        packs = Some(given);
    }
    let mut stock = StockTaken::default();
    let wire = complete_with(reading, packs, companions, request, origin, &mut stock);
    notes.extend(stock.notes());
    wire
}

/// Does as [`complete`], with given `packs` that the caller has read. It records in `stock` what became of the stock.
pub(super) fn complete_with(
    reading: Reading,
    packs: Option<Vec<WireFixedPack>>,
    companions: &Companions,
    request: &Request,
    origin: &Path,
    stock: &mut StockTaken,
) -> Result<WireInstance> {
    let mut wire = reading.wire;
    let style = reading.style.as_deref();
    let in_origin = |note: Note| Error::from(note).of_file(origin);
    if !reading.is_nameless {
        companions.add_codes(&mut wire, style);
    }
    set_top_level_rules(&mut wire, request);
    set_item_rules(wire.items.as_deref_mut().unwrap_or_default(), request).map_err(in_origin)?;
    set_store_rules(wire.stores.as_deref_mut().unwrap_or_default(), request).map_err(in_origin)?;
    wire.fixed_packs = packs.or(wire.fixed_packs);
    *stock = companions.add_stock(&mut wire, style)?;
    if request.is_on("only_packs") {
        let given_packs = wire.fixed_packs.as_ref().map_or(0, Vec::len);
        if given_packs == 0 {
            return Err(in_origin(no_fixed_packs()));
        }
        wire.max_pack_types = Some(Count(given_packs as u32));
    }
    Ok(wire)
}

/// The valid instance, or an error that begins with the `origin` and asks for any missing settings.
pub(crate) fn validated(wire: WireInstance, origin: &Path) -> Result<Instance> {
    let in_origin = |note: Note| Error::from(note).of_file(origin);
    Instance::new(wire.into_definition().map_err(in_origin)?).map_err(|invalid| in_origin(of_invalid(&invalid)))
}

/// The record with each of the `fields` in place of the one of that name.
fn overlaid<'a, T: Serialize + DeserializeOwned>(record: &T, fields: impl Iterator<Item = (&'a str, &'a Value)>) -> T {
    let mut merged = json!(record);
    for (name, value) in fields {
        merged[name] = value.clone();
    }
    serde_json::from_value(merged).expect("the request has checked each rule against its field")
}

/// Sets the rules that are for the whole instance, and hands its limit on overstock down to the items.
fn set_top_level_rules(wire: &mut WireInstance, request: &Request) {
    // The items and stores are set aside, since overlaying copies the whole record.
    let mut items = wire.items.take();
    let mut stores = wire.stores.take();
    let rules =
        request.entries().filter(|(option, _)| option.topic == Topic::Rules && !NAMED_RULES.contains(&option.name));
    *wire = overlaid(wire, rules.map(|(option, value)| (option.name, value)));

    // The request's limit on overstock replaces all others, but the file's is only for items that have none.
    let replaces_limits = request.has("overstock_limit");
    for item in items.iter_mut().flatten() {
        if replaces_limits || item.overstock_limit.is_none() {
            item.overstock_limit = wire.overstock_limit;
        }
    }
    if replaces_limits {
        for store in stores.iter_mut().flatten() {
            store.overstock_limit = None;
        }
    }
    wire.items = items;
    wire.stores = stores;
}

/// The fault of the rule at this `index` of a `list`, whose name matches nothing.
fn unmatched(list: &'static str, index: usize, cause: String) -> Note {
    Note::fault("").option(list, Form::Field).text(format!("[{index}].name: {cause}"))
}

fn set_item_rules(items: &mut [WireItem], request: &Request) -> std::result::Result<(), Note> {
    for (index, rule) in named_rules(request, "items").iter().enumerate() {
        let matches = items_named(items, rule.name());
        if matches.is_empty() {
            let name = rule.name().to_lowercase();
            let nearest = prepack_race::nearest(&name, items.iter().map(|item| item.name.as_str())).unwrap_or_default();
            let cause = format!("the demand has no item, colour or size {name:?}; did you mean {nearest:?}?");
            return Err(unmatched("items", index, cause));
        }
        for item in matches {
            items[item] = overlaid(&items[item], rule.fields());
        }
    }
    Ok(())
}

fn set_store_rules(stores: &mut [WireStore], request: &Request) -> std::result::Result<(), Note> {
    let rules = named_rules(request, "stores");
    if rules.is_empty() {
        return Ok(());
    }
    let places = store_places(stores);
    for (index, rule) in rules.iter().enumerate() {
        let Some(&store) = places.get(&rule.name().to_lowercase()) else {
            return Err(unmatched("stores", index, format!("the demand has no store {:?}", rule.name())));
        };
        stores[store] = overlaid(&stores[store], rule.fields());
    }
    Ok(())
}

/// Each store's place, by its name in small letters.
fn store_places(stores: &[WireStore]) -> HashMap<String, usize> {
    stores.iter().map(|store| store.name.to_lowercase()).zip(0..).collect()
}

/// The item of this name; or else all those of this colour; or else this size in every colour.
fn items_named(items: &[WireItem], name: &str) -> Vec<usize> {
    let name = name.to_lowercase();
    let colour_of = |item: &WireItem| item.group.as_deref().map(str::to_lowercase);
    let is_item = |item: &WireItem| item.name.to_lowercase() == name;
    let is_colour = |item: &WireItem| colour_of(item).is_some_and(|colour| colour == name);
    let is_size =
        |item: &WireItem| colour_of(item).is_some_and(|colour| item.name.to_lowercase() == format!("{colour}-{name}"));
    let tests: [&dyn Fn(&WireItem) -> bool; 3] = [&is_item, &is_colour, &is_size];
    for test in tests {
        let matches: Vec<usize> = (0..items.len()).filter(|&item| test(&items[item])).collect();
        if !matches.is_empty() {
            return matches;
        }
    }
    Vec::new()
}

/// A request for one style of many.
pub(super) struct Narrowed {
    /// It has only the rules for items and stores that the style has.
    pub request: Request,
    /// The names in those rules.
    pub matched_names: Vec<String>,
}

/// The request without its rules for items and stores that the `style` lacks.
pub(super) fn narrowed(request: &Request, style: &WireInstance) -> Result<Narrowed> {
    let mut narrowed = Narrowed { request: request.clone(), matched_names: Vec::new() };
    for list in NAMED_RULES {
        let mut rules = named_rules(request, list);
        if rules.is_empty() {
            continue;
        }
        if list == "items" {
            rules.retain(|rule| !items_named(style.items.as_deref().unwrap_or_default(), rule.name()).is_empty());
        } else {
            let places = store_places(style.stores.as_deref().unwrap_or_default());
            rules.retain(|rule| places.contains_key(&rule.name().to_lowercase()));
        }
        narrowed.matched_names.extend(rules.iter().map(|rule| rule.name().to_owned()));
        narrowed.request.set(list, &json!(rules).to_string())?;
    }
    Ok(narrowed)
}

/// The top-level rules that the instance has, each as its option would give it.
pub(crate) fn rules_of(wire: &WireInstance) -> Vec<Rule> {
    // The long lists are left out, and an empty list of capacities counts as no rule.
    let fields = json!(WireInstance {
        items: None,
        stores: None,
        name: None,
        capacities: wire.capacities.clone().filter(|sizes| !sizes.is_empty()),
        fixed_packs: None,
        made_with: None,
        ..*wire
    });
    let mut rules = Vec::new();
    for option in options().iter().filter(|option| option.topic == Topic::Rules) {
        let value = match option.name {
            "overstock_limit" => overstock_limit_in_words(wire),
            "fixed_packs" => wire.fixed_packs.as_deref().map(pack_names_in_words),
            name => fields.get(name).map(|value| option.kind.spell(value)),
        };
        rules.extend(value.map(|value| Rule { option: option.name, value }));
    }
    rules
}

/// The limit that all items have, or "various" if it differs by item or by store.
fn overstock_limit_in_words(wire: &WireInstance) -> Option<String> {
    let mut limits = wire.items.iter().flatten().map(|item| item.overstock_limit.or(wire.overstock_limit));
    let first = limits.next().flatten();
    if limits.any(|limit| limit != first) || wire.stores.iter().flatten().any(|store| store.overstock_limit.is_some()) {
        return Some("various".to_owned());
    }
    first.map(|limit| limit.0.to_string())
}

fn pack_names_in_words(packs: &[WireFixedPack]) -> String {
    packs.iter().map(|pack| pack.name.as_str()).collect::<Vec<_>>().join(", ")
}
