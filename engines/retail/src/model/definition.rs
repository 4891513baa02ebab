//! An instance as its user describes it, before validation.

use prepack_race::Decimal;

/// Something that stores ask for: one size of one colour.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// A name that no other item has.
    pub name: String,
    /// Usually the colour. Items without one form a group together.
    pub group: Option<String>,
    /// The most that a store may get above its demand; no limit if absent.
    pub overstock_limit: Option<Decimal>,
    /// The most that a store may get below its demand; no limit if absent.
    pub understock_limit: Option<Decimal>,
    /// Replaces the instance's cost of a unit short.
    pub understock_cost: Option<Decimal>,
    /// Replaces the instance's cost of a unit over.
    pub overstock_cost: Option<Decimal>,
    /// The fewest units in a designed pack that holds any item of this group.
    pub min_per_pack: u32,
    /// The most units in a designed pack.
    pub max_per_pack: Option<u32>,
    /// The units available over all stores.
    pub supply: Option<u32>,
    /// The item's SKU or barcode, for the buy plan.
    pub code: Option<String>,
    /// Replaces the instance's money for a unit shipped.
    pub unit_cost: Option<Decimal>,
    /// Replaces the instance's selling price.
    pub price: Option<Decimal>,
    /// The fewest units that every store ends with, counting what it has on hand.
    pub presentation_minimum: u32,
    /// What a unit adds to a pack's weight. A volume or a length works the same way.
    pub weight: Decimal,
    /// The label of the item's size. The styles of a season share ratios by these labels.
    pub size: Option<String>,
}

impl Item {
    /// An item with no group and no limits.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

/// A store. Each row in it has one entry per item.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Store {
    /// A name that no other store has.
    pub name: String,
    /// The units that the store asks for.
    pub demand: Vec<Decimal>,
    /// Replaces the items' limits; an absent entry means no limit.
    pub overstock_limit: Option<Vec<Option<Decimal>>>,
    /// The units that the store must get.
    pub minimum: Option<Vec<u32>>,
    /// Equally likely rows of demand. At this store they replace the instance's `uncertainty`.
    pub scenarios: Option<Vec<Vec<Decimal>>>,
    /// The units that the store has already.
    pub on_hand: Option<Vec<u32>>,
    /// The units that the store sold before. Only reports use them.
    pub past_sales: Option<Vec<Decimal>>,
    /// The stock that has been netted off `demand` already. Only reports use it, and JSON does not keep it.
    #[doc(hidden)]
    pub netted_stock: Option<Vec<Decimal>>,
    /// The demand before that stock was netted off. Only reports use it, and JSON does not keep it.
    #[doc(hidden)]
    pub gross_demand: Option<Vec<Decimal>>,
    /// The exact units that the store must get, where a season keeps part of an earlier plan.
    pub(crate) kept: Option<Vec<u32>>,
}

impl Store {
    /// A store with no limits of its own.
    pub fn new<D: Into<Decimal>>(name: impl Into<String>, demand: impl IntoIterator<Item = D>) -> Self {
        Self { name: name.into(), demand: demand.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// The store's demand for an item, less its stock. If the stock is larger, it needs nothing.
    pub fn need(&self, item: usize) -> Decimal {
        self.demand[item].saturating_sub(self.held(item).into())
    }

    /// The units of an item that the store has on hand.
    pub(crate) fn held(&self, item: usize) -> u32 {
        self.on_hand.as_ref().map_or(0, |row| row[item])
    }
}

/// The distribution of which each demand is the mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Uncertainty {
    /// The variance is the mean.
    Poisson,
    /// With this shape K, a mean m has the variance m + m²/K.
    NegativeBinomial(Decimal),
}

/// A pack type that is given, not designed. It may be of any size.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FixedPack {
    /// A name that no other fixed pack has.
    pub name: String,
    /// Units of each item.
    pub units: Vec<u32>,
    /// Replaces the handling cost for this pack.
    pub cost: Option<Decimal>,
    /// The cartons that exist. Such a pack is exempt from the minimum order.
    pub available: Option<u32>,
}

impl FixedPack {
    /// A pack at the instance's handling cost.
    pub fn new(name: impl Into<String>, units: Vec<u32>) -> Self {
        Self { name: name.into(), units, ..Self::default() }
    }
}

/// Everything that makes an instance. Start from the default, which has no business rules.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Definition {
    /// What plans call the instance.
    pub name: String,
    /// The most pack types, fixed ones included.
    pub max_pack_types: usize,
    /// The sizes that a designed pack may have.
    pub capacities: Vec<u32>,
    /// The cost of a unit short.
    pub understock_cost: Decimal,
    /// The cost of a unit over.
    pub overstock_cost: Decimal,
    /// The items to be packed.
    pub items: Vec<Item>,
    /// The stores that ask for the items.
    pub stores: Vec<Store>,
    /// The cost of each pack shipped.
    pub handling_cost: Decimal,
    /// The cost of each pack type that is shipped at all.
    pub pack_type_cost: Decimal,
    /// Allows single units, at this cost each.
    pub loose_cost: Option<Decimal>,
    /// Given packs. Each takes one of the pack types, shipped or not.
    pub fixed_packs: Vec<FixedPack>,
    /// The most pack types that one store may get.
    pub max_types_per_store: Option<usize>,
    /// Forbids designed packs that mix groups.
    pub single_group_packs: bool,
    /// Lets a store take items that it did not ask for, as overstock.
    pub ship_without_demand: bool,
    /// Makes each demand the mean of a draw, and the cost an expected one.
    pub uncertainty: Option<Uncertainty>,
    /// The fewest units to ship in all, packed or loose.
    pub min_total_units: Option<u64>,
    /// The most units to ship in all, packed or loose.
    pub max_total_units: Option<u64>,
    /// The most packs of one type that a store may get.
    pub max_copies: Option<u32>,
    /// A pack type that is shipped at all is shipped this many times or more.
    pub min_order: Option<u32>,
    /// A group that is shipped at all gets this many units or more, over all stores.
    pub min_group_units: Option<u32>,
    /// The money for a unit shipped. It counts against the budget, and is no part of a plan's cost.
    pub unit_cost: Option<Decimal>,
    /// The most money for all units shipped.
    pub budget: Option<Decimal>,
    /// What a unit sells for. Only reports use it.
    pub price: Option<Decimal>,
    /// The fraction of the warehouse's stock that must stay there, from 0 to 1. It applies to the units in available
    /// cartons, and separately to the items' supplies.
    pub reserve: Option<Decimal>,
    /// The most that a designed pack may weigh.
    pub max_pack_weight: Option<Decimal>,
}

impl Definition {
    /// Whether the cost is an expected one.
    pub fn is_uncertain(&self) -> bool {
        self.uncertainty.is_some() || self.stores.iter().any(|store| store.scenarios.is_some())
    }

    /// The cost of one unit short of an item.
    pub fn understock_cost_of(&self, item: usize) -> Decimal {
        self.items[item].understock_cost.unwrap_or(self.understock_cost)
    }

    /// The cost of one unit over of an item.
    pub fn overstock_cost_of(&self, item: usize) -> Decimal {
        self.items[item].overstock_cost.unwrap_or(self.overstock_cost)
    }

    /// The money for one unit of an item, if it is known.
    pub fn unit_cost_of(&self, item: usize) -> Option<Decimal> {
        self.items[item].unit_cost.or(self.unit_cost)
    }

    /// What one unit of an item sells for, if it is known.
    pub fn price_of(&self, item: usize) -> Option<Decimal> {
        self.items[item].price.or(self.price)
    }

    /// The most that `store` may get above its demand for an item.
    pub(crate) fn overstock_limit_of(&self, store: &Store, item: usize) -> Option<Decimal> {
        if store.need(item) == Decimal::default() && !self.ship_without_demand {
            return Some(Decimal::default());
        }
        store.overstock_limit.as_ref().map_or(self.items[item].overstock_limit, |limits| limits[item])
    }

    /// For each row of `packs`, the fixed pack that it stands for, or `None` if it is designed. A fixed pack is matched
    /// with the first row that has its contents.
    pub fn match_fixed_packs(&self, packs: &[Vec<u32>]) -> Vec<Option<&FixedPack>> {
        let mut unmatched: Vec<&FixedPack> = self.fixed_packs.iter().collect();
        let claim = |pack: &Vec<u32>| {
            let position = unmatched.iter().position(|fixed| fixed.units == *pack)?;
            Some(unmatched.remove(position))
        };
        packs.iter().map(claim).collect()
    }
}
