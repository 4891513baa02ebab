//! A pre-pack instance as JSON.

use prepack_race::Decimal;
use prepack_retail::{Definition, FixedPack, Item, Store, Uncertainty};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use crate::error::{Note, Provenance};
use crate::io::numbers::{Amount, Count};
use crate::io::version::Version;

/// Everything is optional here, because flags and settings files may supply it.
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
    /// For items without one of their own.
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
    /// For items without one of their own.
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
    /// A settings file has none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub demand: Vec<Amount>,
    pub overstock_limit: Option<Vec<Option<Amount>>>,
    pub minimum: Option<Vec<Count>>,
    pub scenarios: Option<Vec<Vec<Amount>>>,
    pub on_hand: Option<Vec<Count>>,
    pub past_sales: Option<Vec<Amount>>,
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
    pub fn of(min: Option<u64>, max: Option<u64>) -> Option<Self> {
        let count = |units: u64| Count(units.try_into().unwrap_or(u32::MAX));
        min.or(max).map(|_| Self { min: min.map(count), max: max.map(count) })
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

impl WireInstance {
    /// Whether stock is held as `on_hand`, since it cannot be netted off an uncertain demand, and counts toward a
    /// presentation minimum.
    pub fn counts_stock_apart(&self) -> bool {
        let is_apart = |store: &WireStore| store.scenarios.is_some() || store.on_hand.is_some();
        let mut minimums =
            self.items.iter().flatten().map(|item| item.presentation_minimum.or(self.presentation_minimum));
        self.uncertainty.is_some()
            || self.stores.iter().flatten().any(is_apart)
            || minimums.any(|least| least.is_some())
    }

    /// The stores times the items.
    pub fn cell_count(&self) -> usize {
        self.stores.as_ref().map_or(0, Vec::len) * self.items.as_ref().map_or(0, Vec::len)
    }

    /// Its items, stores and fixed packs alone.
    pub fn into_demand(self) -> Result<Definition, String> {
        let mut definition = Definition::default();
        definition.items = self.items.ok_or("missing field `items`")?.into_iter().map(Into::into).collect();
        definition.stores = self.stores.ok_or("missing field `stores`")?.into_iter().map(Into::into).collect();
        definition.fixed_packs = self.fixed_packs.into_iter().flatten().map(Into::into).collect();
        let demands = definition.stores.iter().map(|store| (&store.name, store.demand.len()));
        let mut rows = demands.chain(definition.fixed_packs.iter().map(|pack| (&pack.name, pack.units.len())));
        match rows.find(|row| row.1 != definition.items.len()) {
            Some((name, count)) => Err(format!("{name:?} has {count} entries for {} items", definition.items.len())),
            None => Ok(definition),
        }
    }

    /// Fixed packs with neither capacities nor a number of types are all the packs that there are.
    fn pack_types(&self) -> Option<Count> {
        let fixed = self.fixed_packs.as_ref().map_or(0, Vec::len);
        self.max_pack_types.or((fixed > 0 && self.capacities.is_none()).then_some(Count(fixed as u32)))
    }

    /// Fails by asking for every setting that is missing.
    pub fn require_settings(&self) -> Result<(), Note> {
        self.items.as_ref().ok_or("missing field `items`")?;
        self.stores.as_ref().ok_or("missing field `stores`")?;
        Note::missing_settings(&self.needed_settings()).map_or(Ok(()), Err)
    }

    /// The settings that an instance may need, each with whether it is given or can be done without.
    pub fn needed_settings(&self) -> [(&'static str, bool); 4] {
        let items = self.items.as_deref().unwrap_or_default();
        let stores = self.stores.as_deref().unwrap_or_default();
        let fixed = self.fixed_packs.as_ref().map_or(0, Vec::len);
        let designs = self.pack_types().is_none_or(|types| types.0 as usize > fixed);
        // A cost that can never be incurred need not be given.
        let is_certain = self.uncertainty.is_none() && stores.iter().all(|store| store.scenarios.is_none());
        let is_never_short = |item: &WireItem| is_certain && item.understock_limit == Some(Amount::default());
        let is_never_over = |item: &WireItem| is_certain && item.overstock_limit == Some(Amount::default());
        let has_store_limits = stores.iter().any(|store| store.overstock_limit.is_some());
        let items_settle_understock = items.iter().all(|item| item.understock_cost.is_some() || is_never_short(item));
        let items_settle_overstock =
            !has_store_limits && items.iter().all(|item| item.overstock_cost.is_some() || is_never_over(item));
        [
            ("capacities", self.capacities.is_some() || !designs),
            ("max_pack_types", self.pack_types().is_some()),
            ("understock_cost", self.understock_cost.is_some() || items_settle_understock),
            ("overstock_cost", self.overstock_cost.is_some() || items_settle_overstock),
        ]
    }

    pub fn into_definition(self) -> Result<Definition, Note> {
        self.require_settings()?;
        let types = self.pack_types();
        let (mut items, stores) = (self.items.unwrap_or_default(), self.stores.unwrap_or_default());
        items
            .iter_mut()
            .for_each(|item| item.presentation_minimum = item.presentation_minimum.or(self.presentation_minimum));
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
        (definition.unit_cost, definition.budget) = (decimal(self.unit_cost), decimal(self.budget));
        (definition.price, definition.reserve) = (decimal(self.price), decimal(self.reserve));
        definition.fixed_packs = fixed_packs.into_iter().map(Into::into).collect();
        definition.items = items.into_iter().map(Into::into).collect();
        definition.stores = stores.into_iter().map(Into::into).collect();
        Ok(definition)
    }
}

impl From<WireItem> for Item {
    fn from(wire: WireItem) -> Self {
        let mut item = Item::new(wire.name);
        (item.group, item.size, item.code) = (wire.group, wire.size, wire.code);
        item.overstock_limit = decimal(wire.overstock_limit);
        item.understock_limit = decimal(wire.understock_limit);
        item.understock_cost = decimal(wire.understock_cost);
        item.overstock_cost = decimal(wire.overstock_cost);
        item.min_per_pack = wire.min_per_pack.unwrap_or_default().0;
        item.max_per_pack = wire.max_per_pack.map(|count| count.0);
        item.supply = wire.supply.map(|count| count.0);
        item.weight = wire.weight.unwrap_or_default().0;
        item.presentation_minimum = wire.presentation_minimum.unwrap_or_default().0;
        (item.unit_cost, item.price) = (decimal(wire.unit_cost), decimal(wire.price));
        item
    }
}

impl From<WireStore> for Store {
    fn from(wire: WireStore) -> Self {
        let mut store = Store::new(wire.name, wire.demand.into_iter().map(|amount| amount.0));
        store.overstock_limit = wire.overstock_limit.map(|row| row.into_iter().map(decimal).collect());
        store.minimum = wire.minimum.map(Count::unwrap);
        let row = |row: Vec<Amount>| row.into_iter().map(|amount| amount.0).collect();
        store.scenarios = wire.scenarios.map(|rows| rows.into_iter().map(row).collect());
        store.on_hand = wire.on_hand.map(Count::unwrap);
        store.past_sales = wire.past_sales.map(row);
        store
    }
}

impl From<WireFixedPack> for FixedPack {
    fn from(wire: WireFixedPack) -> Self {
        let mut pack = FixedPack::new(wire.name, Count::unwrap(wire.units));
        (pack.cost, pack.available) = (decimal(wire.cost), wire.available.map(|cartons| cartons.0));
        pack
    }
}

impl From<&Definition> for WireInstance {
    fn from(definition: &Definition) -> Self {
        Self::with_stores(definition, &definition.stores)
    }
}

impl WireInstance {
    pub fn with_stores(definition: &Definition, stores: &[Store]) -> Self {
        let unless_zero = |cost: Decimal| (cost > Decimal::default()).then_some(Amount(cost));
        let item = |item: &Item| WireItem {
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
        };
        let store = |store: &Store| WireStore {
            name: store.name.clone(),
            demand: store.demand.iter().copied().map(Amount).collect(),
            overstock_limit: store
                .overstock_limit
                .as_ref()
                .map(|row| row.iter().map(|limit| limit.map(Amount)).collect()),
            minimum: store.minimum.as_deref().map(Count::wrap),
            scenarios: store
                .scenarios
                .as_ref()
                .map(|rows| rows.iter().map(|row| row.iter().copied().map(Amount).collect()).collect()),
            on_hand: store.on_hand.as_deref().map(Count::wrap),
            past_sales: store.past_sales.as_ref().map(|row| row.iter().copied().map(Amount).collect()),
        };
        let pack = |pack: &FixedPack| WireFixedPack {
            name: pack.name.clone(),
            units: Count::wrap(&pack.units),
            cost: pack.cost.map(Amount),
            available: pack.available.map(Count),
        };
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
            fixed_packs: (!definition.fixed_packs.is_empty())
                .then(|| definition.fixed_packs.iter().map(pack).collect()),
            items: Some(definition.items.iter().map(item).collect()),
            stores: Some(stores.iter().map(store).collect()),
            made_with: None,
        }
    }
}
