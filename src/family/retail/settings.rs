//! Settings from outside the demand file. A settings file overrides the instance, and flags override both.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use prepack_retail::Instance;
use serde_json::Value;

use super::demand::{Companions, Reading};
use super::given;
use super::wire::{WireInstance, WireItem, WireTotal};
use crate::error::{Error, Result};
use crate::family::options::ReadOptions;
use crate::io::json;
use crate::io::numbers::{Amount, Count};
use crate::io::source::Source;

pub(crate) const NO_FIXED_PACKS: &str = "there are no fixed_packs to allocate; list them, or give --packs FILE";

/// Replaces each named field that is set in `$from`.
macro_rules! overlay {
    ($onto:expr, $from:expr, $($field:ident),+) => { $(if $from.$field.is_some() { $onto.$field = $from.$field.clone(); })+ };
}

pub(crate) struct Settings<'a> {
    file: Option<WireInstance>,
    /// Those that were set by name and have no flag.
    named: WireInstance,
    options: &'a ReadOptions,
    /// Replace any other fixed packs.
    pub packs: Option<Arc<Source>>,
    /// For an allocation, which designs no packs.
    pub only_fixed_packs: bool,
}

impl<'a> Settings<'a> {
    pub fn new(options: &'a ReadOptions) -> Result<Self> {
        let file = options
            .settings
            .as_deref()
            .map(|path| json::read_json_or_toml(&*options.open("settings", path)?))
            .transpose()?;
        let packs = options.packs.as_deref().map(|path| options.open("packs", path)).transpose()?;
        let named =
            json::parse(&serde_json::Value::from(options.structured.clone()).to_string()).map_err(Error::input)?;
        Ok(Self { file, named, options, packs, only_fixed_packs: false })
    }

    /// Completes and validates an instance. `origin` begins any message about it.
    pub fn instance(
        &self,
        reading: Reading,
        companions: &Companions<'_>,
        origin: &str,
        notes: &mut Vec<String>,
    ) -> Result<Instance> {
        validated(self.complete(reading, companions, origin, notes)?, origin)
    }

    /// The instance with its settings, of which some may still be missing.
    pub fn complete(
        &self,
        reading: Reading,
        companions: &Companions<'_>,
        origin: &str,
        notes: &mut Vec<String>,
    ) -> Result<WireInstance> {
        let (mut wire, style) = (reading.wire, reading.style.as_deref());
        companions.add_codes(&mut wire, style);
        let items = wire.items.as_deref().unwrap_or_default();
        let packs = self
            .packs
            .as_ref()
            .map(|source| given::fixed_packs(source, items, style, companions, notes))
            .transpose()?;
        let fault = |message: String| Error::input(format!("{origin}: {message}"));
        if let Some(limit) = wire.overstock_limit {
            wire.items
                .iter_mut()
                .flatten()
                .for_each(|item| item.overstock_limit = item.overstock_limit.or(Some(limit)));
        }
        if let Some((file, path)) = self.file.as_ref().zip(self.options.settings.as_ref()) {
            apply(&mut wire, file).map_err(|message| fault(format!("{}: {message}", path.display())))?;
        }
        apply(&mut wire, &self.named).map_err(fault)?;
        apply(&mut wire, &WireInstance { fixed_packs: packs, ..self.flags() }).map_err(fault)?;
        companions.add_stock(&mut wire, style, notes)?;
        if self.only_fixed_packs {
            let count = wire.fixed_packs.as_ref().map_or(0, Vec::len);
            if count == 0 {
                return Err(fault(NO_FIXED_PACKS.to_owned()));
            }
            wire.max_pack_types = Some(Count(count as u32));
        }
        Ok(wire)
    }

    /// All but the given packs, as a settings file.
    pub fn to_toml(&self) -> Result<String> {
        let mut all = self.file.clone().unwrap_or_default();
        for settings in [&self.named, &self.flags()] {
            overlay_top_level(&mut all, settings);
            overlay!(all, settings, overstock_limit, items, stores);
        }
        toml::to_string(&all).map_err(|error| Error::input(format!("the settings cannot be written as TOML: {error}")))
    }

    /// The top-level settings that the demand and these give, as flags take them. One that is missing has no value.
    pub fn in_force(&self, wire: &WireInstance) -> BTreeMap<String, Option<String>> {
        let mut all = WireInstance { items: wire.items.clone(), ..WireInstance::default() };
        overlay!(all, wire, overstock_limit);
        for settings in [wire].into_iter().chain(&self.file).chain([&self.named, &self.flags()]) {
            overlay_top_level(&mut all, settings);
        }
        let missing = all.needed_settings().into_iter().filter(|own| !own.1).map(|own| (own.0.to_owned(), None));
        let text = |value: Value| match value {
            Value::Array(sizes) => sizes.iter().map(Value::to_string).collect::<Vec<_>>().join(", "),
            Value::Object(ends) if !ends.contains_key("distribution") => {
                ["min", "max"].map(|end| ends.get(end).map_or(String::new(), Value::to_string)).join("-")
            }
            other => other.to_string(),
        };
        let fields = serde_json::to_value(WireInstance { items: None, fixed_packs: None, name: None, ..all });
        let Ok(Value::Object(fields)) = fields else { return BTreeMap::new() };
        fields
            .into_iter()
            .filter(|field| field.0 != "version")
            .map(|(name, value)| (name, Some(text(value))))
            .chain(missing)
            .collect()
    }

    fn flags(&self) -> WireInstance {
        let options = self.options;
        WireInstance {
            capacities: options.capacities.as_deref().map(Count::wrap),
            max_pack_types: options.max_pack_types.map(Count),
            understock_cost: options.understock_cost.map(Amount),
            overstock_cost: options.overstock_cost.map(Amount),
            overstock_limit: options.overstock_limit.map(Amount),
            handling_cost: options.handling_cost.map(Amount),
            pack_type_cost: options.pack_type_cost.map(Amount),
            loose_cost: options.loose_cost.map(Amount),
            max_types_per_store: options.max_types_per_store.map(Count),
            mix_groups: options.mix_groups,
            ship_without_demand: options.ship_without_demand,
            uncertainty: options.uncertainty.map(Into::into),
            total_units: WireTotal::of(options.min_total_units, options.max_total_units),
            max_copies: options.max_copies.map(Count),
            ..WireInstance::default()
        }
    }
}

pub(crate) fn validated(wire: WireInstance, origin: &str) -> Result<Instance> {
    let fault = |message: String| Error::input(format!("{origin}: {message}"));
    Instance::new(wire.into_definition().map_err(fault)?).map_err(|error| fault(error.to_string()))
}

fn overlay_top_level(wire: &mut WireInstance, settings: &WireInstance) {
    overlay!(wire, settings, name, capacities, max_pack_types, understock_cost, overstock_cost, handling_cost);
    overlay!(
        wire,
        settings,
        pack_type_cost,
        loose_cost,
        max_types_per_store,
        mix_groups,
        ship_without_demand,
        fixed_packs
    );
    overlay!(wire, settings, uncertainty, total_units, max_copies);
}

fn apply(wire: &mut WireInstance, settings: &WireInstance) -> std::result::Result<(), String> {
    overlay_top_level(wire, settings);
    let (items, stores) =
        (wire.items.as_deref_mut().unwrap_or_default(), wire.stores.as_deref_mut().unwrap_or_default());
    if settings.overstock_limit.is_some() {
        items.iter_mut().for_each(|item| item.overstock_limit = settings.overstock_limit);
        stores.iter_mut().for_each(|store| store.overstock_limit = None);
    }
    for (index, rules) in settings.items.iter().flatten().enumerate() {
        for item in select(items, &rules.name).map_err(|message| format!("items[{index}].name: {message}"))? {
            overlay!(
                items[item],
                rules,
                group,
                code,
                overstock_limit,
                understock_limit,
                understock_cost,
                overstock_cost
            );
            overlay!(items[item], rules, min_per_pack, max_per_pack, supply);
        }
    }
    let Some(store_rules) = &settings.stores else { return Ok(()) };
    let places: HashMap<String, usize> =
        stores.iter().enumerate().map(|(place, store)| (store.name.to_lowercase(), place)).collect();
    for (index, rules) in store_rules.iter().enumerate() {
        let place = places.get(&rules.name.to_lowercase());
        let place = *place.ok_or_else(|| format!("stores[{index}].name: the demand has no store {:?}", rules.name))?;
        overlay!(stores[place], rules, overstock_limit, minimum, scenarios, on_hand);
    }
    Ok(())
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
