//! A pre-pack instance as JSON.

use prepack_race::Decimal;
use prepack_retail::{Definition, FixedPack, Item, Store, Uncertainty};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use crate::error::{NeededSetting, Note, Provenance};
use crate::io::numbers::{Amount, Count};
use crate::io::version::Version;

/// An instance as it is read. Every field is optional, because flags and settings files may supply it.
#[skip_serializing_none]
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with the instance's fields")]
pub(crate) struct WireInstance {
    #[serde(default)]
    pub version: Version,
    pub name: Option<String>,
    pub max_pack_types: Option<Count>,
    pub capacities: Option<Vec<Count>>,
    pub understock_cost: Option<Amount>,
    pub overstock_cost: Option<Amount>,
    /// The limit for each item that has none of its own.
    pub overstock_limit: Option<Amount>,
    pub handling_cost: Option<Amount>,
    pub pack_type_cost: Option<Amount>,
    pub loose_cost: Option<Amount>,
    pub max_types_per_store: Option<Count>,
    pub mix_groups: Option<bool>,
    pub ship_without_demand: Option<bool>,
    pub uncertainty: Option<WireUncertainty>,
    pub total_units: Option<WireTotal>,
    pub max_copies: Option<Count>,
    /// The minimum for each item that has none of its own.
    pub presentation_minimum: Option<Count>,
    pub min_order: Option<Count>,
    pub min_group_units: Option<Count>,
    pub unit_cost: Option<Amount>,
    pub budget: Option<Amount>,
    pub price: Option<Amount>,
    pub reserve: Option<Amount>,
    pub max_pack_weight: Option<Amount>,
    pub fixed_packs: Option<Vec<WireFixedPack>>,
    pub items: Option<Vec<WireItem>>,
    pub stores: Option<Vec<WireStore>>,
    pub made_with: Option<Provenance>,
}

#[skip_serializing_none]
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with an item's fields")]
pub(crate) struct WireItem {
    pub name: String,
    pub group: Option<String>,
    pub size: Option<String>,
    pub code: Option<String>,
    pub overstock_limit: Option<Amount>,
    pub understock_limit: Option<Amount>,
    pub understock_cost: Option<Amount>,
    pub overstock_cost: Option<Amount>,
    pub min_per_pack: Option<Count>,
    pub max_per_pack: Option<Count>,
    pub supply: Option<Count>,
    pub presentation_minimum: Option<Count>,
    pub unit_cost: Option<Amount>,
    pub price: Option<Amount>,
    pub weight: Option<Amount>,
}

#[skip_serializing_none]
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with a store's fields")]
pub(crate) struct WireStore {
    pub name: String,
    /// Empty in a settings file, which gives a store's rules alone.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub demand: Vec<Amount>,
    pub overstock_limit: Option<Vec<Option<Amount>>>,
    pub minimum: Option<Vec<Count>>,
    pub scenarios: Option<Vec<Vec<Amount>>>,
    pub on_hand: Option<Vec<Count>>,
    pub past_sales: Option<Vec<Amount>>,
    /// The stock that has been netted off the demand, for reports. A file has only the demand that remains.
    #[serde(skip)]
    pub netted_stock: Option<Vec<Amount>>,
    /// The demand before that stock was netted off.
    #[serde(skip)]
    pub gross_demand: Option<Vec<Amount>>,
}

#[skip_serializing_none]
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with a distribution")]
pub(crate) struct WireUncertainty {
    distribution: Distribution,
    shape: Option<Amount>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Distribution {
    Poisson,
    NegativeBinomial,
}

#[skip_serializing_none]
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with a min, a max or both")]
pub(crate) struct WireTotal {
    min: Option<Count>,
    max: Option<Count>,
}

impl WireTotal {
    /// The window on the total units. None if it has neither end.
    pub fn of(min: Option<u64>, max: Option<u64>) -> Option<Self> {
        if min.is_none() && max.is_none() {
            return None;
        }
        let count = |units: u64| Count(units.try_into().unwrap_or(u32::MAX));
        Some(Self { min: min.map(count), max: max.map(count) })
    }
}

impl From<Uncertainty> for WireUncertainty {
    fn from(uncertainty: Uncertainty) -> Self {
        match uncertainty {
            Uncertainty::NegativeBinomial(shape) => {
                Self { distribution: Distribution::NegativeBinomial, shape: Some(Amount(shape)) }
            }
            _ => Self { distribution: Distribution::Poisson, shape: None },
        }
    }
}

impl TryFrom<WireUncertainty> for Uncertainty {
    type Error = &'static str;

    fn try_from(wire: WireUncertainty) -> Result<Self, Self::Error> {
        match (wire.distribution, wire.shape) {
            (Distribution::Poisson, None) => Ok(Self::Poisson),
            (Distribution::Poisson, Some(_)) => Err("uncertainty.shape: a poisson distribution has none"),
            (Distribution::NegativeBinomial, Some(shape)) => Ok(Self::NegativeBinomial(shape.0)),
            (Distribution::NegativeBinomial, None) => {
                Err("uncertainty: a negative-binomial distribution needs a shape")
            }
        }
    }
}

#[skip_serializing_none]
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with a fixed pack's fields")]
pub(crate) struct WireFixedPack {
    pub name: String,
    pub units: Vec<Count>,
    pub cost: Option<Amount>,
    pub available: Option<Count>,
}

fn decimal(amount: Option<Amount>) -> Option<Decimal> {
    amount.map(|amount| amount.0)
}

fn amounts(row: &[Decimal]) -> Vec<Amount> {
    row.iter().copied().map(Amount).collect()
}

/// A number whose default is 0 is left out of the JSON when it is 0.
fn unless_zero(number: Decimal) -> Option<Amount> {
    (number > Decimal::default()).then_some(Amount(number))
}

impl WireInstance {
    /// Whether stock must be kept in `on_hand`, and not subtracted from the demand. It cannot be subtracted from a
    /// demand that is uncertain, and a presentation minimum needs to know it.
    pub fn counts_stock_apart(&self) -> bool {
        let has_stock = self.stores.iter().flatten().any(|store| store.on_hand.is_some());
        let has_minimum = |item: &WireItem| item.presentation_minimum.or(self.presentation_minimum).is_some();
        self.is_uncertain() || has_stock || self.items.iter().flatten().any(has_minimum)
    }

    fn is_uncertain(&self) -> bool {
        self.uncertainty.is_some() || self.stores.iter().flatten().any(|store| store.scenarios.is_some())
    }

    /// The stores times the items.
    pub fn cell_count(&self) -> usize {
        self.stores.as_ref().map_or(0, Vec::len) * self.items.as_ref().map_or(0, Vec::len)
    }

    /// A definition of the items, stores and fixed packs alone, for showing demand that has no settings yet.
    pub fn into_demand(self) -> Result<Definition, String> {
        let mut definition = Definition::default();
        definition.items = self.items.ok_or("missing field `items`")?.into_iter().map(Into::into).collect();
        definition.stores = self.stores.ok_or("missing field `stores`")?.into_iter().map(Into::into).collect();
        definition.fixed_packs = self.fixed_packs.into_iter().flatten().map(Into::into).collect();

        let items = definition.items.len();
        let demands = definition.stores.iter().map(|store| (&store.name, store.demand.len()));
        let contents = definition.fixed_packs.iter().map(|pack| (&pack.name, pack.units.len()));
        for (name, entries) in demands.chain(contents) {
            if entries != items {
                return Err(format!("{name:?} has {entries} entries for {items} items"));
            }
        }
        Ok(definition)
    }

    fn fixed_pack_count(&self) -> usize {
        self.fixed_packs.as_ref().map_or(0, Vec::len)
    }

    /// The most pack types, if that is known. With fixed packs and no capacities, the default is just those packs.
    fn pack_types(&self) -> Option<Count> {
        let fixed = self.fixed_pack_count();
        if self.max_pack_types.is_none() && fixed > 0 && self.capacities.is_none() {
            return Some(Count(fixed as u32));
        }
        self.max_pack_types
    }

    /// Fails by asking for every setting that is missing.
    pub fn require_settings(&self) -> Result<(), Note> {
        self.items.as_ref().ok_or("missing field `items`")?;
        self.stores.as_ref().ok_or("missing field `stores`")?;
        match Note::missing_settings(&self.needed_settings()) {
            Some(fault) => Err(fault),
            None => Ok(()),
        }
    }

    /// The settings that have no default, and which of them this instance lacks.
    pub fn needed_settings(&self) -> [NeededSetting; 4] {
        let designs_packs = self.pack_types().is_none_or(|types| types.0 as usize > self.fixed_pack_count());
        [
            NeededSetting { option: "capacities", is_missing: self.capacities.is_none() && designs_packs },
            NeededSetting { option: "max_pack_types", is_missing: self.pack_types().is_none() },
            NeededSetting {
                option: "understock_cost",
                is_missing: self.understock_cost.is_none() && self.needs_understock_cost(),
            },
            NeededSetting {
                option: "overstock_cost",
                is_missing: self.overstock_cost.is_none() && self.needs_overstock_cost(),
            },
        ]
    }

    /// Whether some item can be short, and has no cost of its own for that.
    fn needs_understock_cost(&self) -> bool {
        let is_uncertain = self.is_uncertain();
        let can_be_short = |item: &WireItem| is_uncertain || item.understock_limit != Some(Amount::default());
        self.items.iter().flatten().any(|item| item.understock_cost.is_none() && can_be_short(item))
    }

    /// Whether some item can be over, and has no cost of its own for that. A store with limits of its own always needs
    /// the cost.
    fn needs_overstock_cost(&self) -> bool {
        if self.stores.iter().flatten().any(|store| store.overstock_limit.is_some()) {
            return true;
        }
        let is_uncertain = self.is_uncertain();
        let can_be_over = |item: &WireItem| is_uncertain || item.overstock_limit != Some(Amount::default());
        self.items.iter().flatten().any(|item| item.overstock_cost.is_none() && can_be_over(item))
    }

    /// Fails if a setting is missing. The definition has yet to be validated.
    pub fn into_definition(self) -> Result<Definition, Note> {
        self.require_settings()?;
        let types = self.pack_types();
        let mut items = self.items.unwrap_or_default();
        let stores = self.stores.unwrap_or_default();
        for item in &mut items {
            item.presentation_minimum = item.presentation_minimum.or(self.presentation_minimum);
        }
        let fixed_packs = self.fixed_packs.unwrap_or_default();
        let mut definition = Definition::default();
        definition.name = self.name.unwrap_or_default();
        definition.max_pack_types = types.unwrap_or_default().0 as usize;
        definition.capacities = Count::unwrap(self.capacities.unwrap_or_default());
        definition.understock_cost = self.understock_cost.unwrap_or_default().0;
        definition.overstock_cost = self.overstock_cost.unwrap_or_default().0;
        definition.handling_cost = self.handling_cost.unwrap_or_default().0;
        definition.pack_type_cost = self.pack_type_cost.unwrap_or_default().0;
        definition.loose_cost = decimal(self.loose_cost);
        definition.max_types_per_store = self.max_types_per_store.map(|most| most.0 as usize);
        definition.single_group_packs = self.mix_groups == Some(false);
        definition.ship_without_demand = self.ship_without_demand == Some(true);
        definition.uncertainty = self.uncertainty.map(TryInto::try_into).transpose()?;
        definition.min_total_units = self.total_units.and_then(|total| total.min).map(|units| units.0.into());
        definition.max_total_units = self.total_units.and_then(|total| total.max).map(|units| units.0.into());
        definition.max_copies = self.max_copies.map(|copies| copies.0);
        definition.min_order = self.min_order.map(|packs| packs.0);
        definition.max_pack_weight = decimal(self.max_pack_weight);
        definition.min_group_units = self.min_group_units.map(|units| units.0);
        definition.unit_cost = decimal(self.unit_cost);
        definition.budget = decimal(self.budget);
        definition.price = decimal(self.price);
        definition.reserve = decimal(self.reserve);
        definition.fixed_packs = fixed_packs.into_iter().map(Into::into).collect();
        definition.items = items.into_iter().map(Into::into).collect();
        definition.stores = stores.into_iter().map(Into::into).collect();
        Ok(definition)
    }
}

impl From<WireItem> for Item {
    fn from(wire: WireItem) -> Self {
        let mut item = Item::new(wire.name);
        item.group = wire.group;
        item.size = wire.size;
        item.code = wire.code;
        item.overstock_limit = decimal(wire.overstock_limit);
        item.understock_limit = decimal(wire.understock_limit);
        item.understock_cost = decimal(wire.understock_cost);
        item.overstock_cost = decimal(wire.overstock_cost);
        item.min_per_pack = wire.min_per_pack.unwrap_or_default().0;
        item.max_per_pack = wire.max_per_pack.map(|count| count.0);
        item.supply = wire.supply.map(|count| count.0);
        item.weight = wire.weight.unwrap_or_default().0;
        item.presentation_minimum = wire.presentation_minimum.unwrap_or_default().0;
        item.unit_cost = decimal(wire.unit_cost);
        item.price = decimal(wire.price);
        item
    }
}

impl From<WireStore> for Store {
    fn from(wire: WireStore) -> Self {
        let mut store = Store::new(wire.name, wire.demand.into_iter().map(|amount| amount.0));
        store.overstock_limit = wire.overstock_limit.map(|row| row.into_iter().map(decimal).collect());
        store.minimum = wire.minimum.map(Count::unwrap);
        let decimals = |row: Vec<Amount>| row.into_iter().map(|amount| amount.0).collect();
        store.scenarios = wire.scenarios.map(|rows| rows.into_iter().map(decimals).collect());
        store.on_hand = wire.on_hand.map(Count::unwrap);
        store.past_sales = wire.past_sales.map(decimals);
        store.netted_stock = wire.netted_stock.map(decimals);
        store.gross_demand = wire.gross_demand.map(decimals);
        store
    }
}

impl From<WireFixedPack> for FixedPack {
    fn from(wire: WireFixedPack) -> Self {
        let mut pack = FixedPack::new(wire.name, Count::unwrap(wire.units));
        pack.cost = decimal(wire.cost);
        pack.available = wire.available.map(|cartons| cartons.0);
        pack
    }
}

impl From<&Item> for WireItem {
    fn from(item: &Item) -> Self {
        Self {
            name: item.name.clone(),
            group: item.group.clone(),
            size: item.size.clone(),
            code: item.code.clone(),
            overstock_limit: item.overstock_limit.map(Amount),
            understock_limit: item.understock_limit.map(Amount),
            understock_cost: item.understock_cost.map(Amount),
            overstock_cost: item.overstock_cost.map(Amount),
            min_per_pack: (item.min_per_pack > 0).then_some(Count(item.min_per_pack)),
            max_per_pack: item.max_per_pack.map(Count),
            supply: item.supply.map(Count),
            presentation_minimum: (item.presentation_minimum > 0).then_some(Count(item.presentation_minimum)),
            unit_cost: item.unit_cost.map(Amount),
            price: item.price.map(Amount),
            weight: unless_zero(item.weight),
        }
    }
}

impl From<&Store> for WireStore {
    fn from(store: &Store) -> Self {
        let limits = |row: &[Option<Decimal>]| row.iter().map(|limit| limit.map(Amount)).collect();
        Self {
            name: store.name.clone(),
            demand: amounts(&store.demand),
            overstock_limit: store.overstock_limit.as_deref().map(limits),
            minimum: store.minimum.as_deref().map(Count::wrap),
            scenarios: store.scenarios.as_ref().map(|rows| rows.iter().map(|row| amounts(row)).collect()),
            on_hand: store.on_hand.as_deref().map(Count::wrap),
            past_sales: store.past_sales.as_deref().map(amounts),
            netted_stock: store.netted_stock.as_deref().map(amounts),
            gross_demand: store.gross_demand.as_deref().map(amounts),
        }
    }
}

impl From<&FixedPack> for WireFixedPack {
    fn from(pack: &FixedPack) -> Self {
        Self {
            name: pack.name.clone(),
            units: Count::wrap(&pack.units),
            cost: pack.cost.map(Amount),
            available: pack.available.map(Count),
        }
    }
}

impl From<&Definition> for WireInstance {
    fn from(definition: &Definition) -> Self {
        Self::with_stores(definition, &definition.stores)
    }
}

impl WireInstance {
    /// The definition, with these `stores` in place of its own.
    pub fn with_stores(definition: &Definition, stores: &[Store]) -> Self {
        let fixed_packs: Vec<WireFixedPack> = definition.fixed_packs.iter().map(WireFixedPack::from).collect();
        Self {
            version: Version,
            name: Some(definition.name.clone()),
            max_pack_types: Some(Count(definition.max_pack_types as u32)),
            capacities: Some(Count::wrap(&definition.capacities)),
            understock_cost: Some(Amount(definition.understock_cost)),
            overstock_cost: Some(Amount(definition.overstock_cost)),
            overstock_limit: None,
            handling_cost: unless_zero(definition.handling_cost),
            pack_type_cost: unless_zero(definition.pack_type_cost),
            loose_cost: definition.loose_cost.map(Amount),
            max_types_per_store: definition.max_types_per_store.map(|most| Count(most as u32)),
            mix_groups: definition.single_group_packs.then_some(false),
            ship_without_demand: definition.ship_without_demand.then_some(true),
            uncertainty: definition.uncertainty.map(Into::into),
            total_units: WireTotal::of(definition.min_total_units, definition.max_total_units),
            max_copies: definition.max_copies.map(Count),
            presentation_minimum: None,
            min_order: definition.min_order.map(Count),
            min_group_units: definition.min_group_units.map(Count),
            unit_cost: definition.unit_cost.map(Amount),
            budget: definition.budget.map(Amount),
            price: definition.price.map(Amount),
            reserve: definition.reserve.map(Amount),
            max_pack_weight: definition.max_pack_weight.map(Amount),
            fixed_packs: if fixed_packs.is_empty() { None } else { Some(fixed_packs) },
            items: Some(definition.items.iter().map(WireItem::from).collect()),
            stores: Some(stores.iter().map(WireStore::from).collect()),
            made_with: None,
        }
    }
}
