//! The fewest and the most units that all stores together can be shipped, by each rule on its own.
//!
//! Where a rule sets no limit, its most is `i64::MAX`. The stores must be tied by rows, so that none are merged.

use std::ops::Range;

use crate::chain::{Chain, Limit};
use crate::instance::Instance;
use crate::model::FixedPack;
use crate::packs::{greatest_common_divisor, size};

pub(super) struct Quantities<'a> {
    chain: &'a Chain,
    fixed_packs: &'a [FixedPack],
    /// For each item, the units that the stores must get.
    pub required: Vec<i64>,
    /// For each item, the units that the stores may get.
    pub room: Vec<i64>,
    /// The min of `total_units`, or 0.
    pub min_total: i64,
}

impl<'a> Quantities<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let chain = &instance.chain;
        let cells_of = |item: usize| chain.stores().map(move |store| chain.cells[store][item]);
        let required = |item: usize| cells_of(item).map(|cell| cell.required).sum();
        let room = |item: usize| cells_of(item).map(|cell| cell.ceiling).fold(0, i64::saturating_add);
        Self {
            chain,
            fixed_packs: &instance.definition().fixed_packs,
            required: (0..chain.item_count()).map(required).collect(),
            room: (0..chain.item_count()).map(room).collect(),
            min_total: chain.rows.iter().find(|row| row.limit == Limit::TotalUnits).map_or(0, |row| row.least),
        }
    }

    pub fn items(&self) -> Range<usize> {
        0..self.chain.item_count()
    }

    /// The saturating sum of `units_of` over all items.
    pub fn total(&self, units_of: impl Fn(usize) -> i64) -> i64 {
        self.items().map(units_of).fold(0, i64::saturating_add)
    }

    /// An item's units in all available cartons. There is no limit if anything else can bring the item.
    pub fn in_cartons(&self, item: usize) -> i64 {
        if self.chain.free_types > 0 || self.chain.terms.loose.is_some() {
            return i64::MAX;
        }
        let units_in = |pack: &FixedPack| match pack.available {
            Some(cartons) => i64::from(cartons) * i64::from(pack.units[item]),
            None => i64::MAX,
        };
        self.fixed_packs.iter().filter(|pack| pack.units[item] > 0).map(units_in).fold(0, i64::saturating_add)
    }

    /// Whether nothing but available cartons can bring any item.
    pub fn all_come_in_cartons(&self) -> bool {
        self.items().all(|item| self.in_cartons(item) < i64::MAX)
    }

    /// The most units of an item that the stores' ceilings, its supply and the cartons allow.
    pub fn most(&self, item: usize) -> i64 {
        self.room[item].min(self.chain.supply(item)).min(self.in_cartons(item))
    }

    /// The most units in all that the reserve lets out, where all of them come in cartons.
    pub fn most_by_reserve(&self) -> i64 {
        match self.chain.rows.iter().find(|row| row.limit == Limit::Reserve && row.units.is_empty()) {
            Some(reserve) if self.all_come_in_cartons() => reserve.most,
            _ => i64::MAX,
        }
    }

    /// The most units in all if each designed pack is of one group, so that only some groups get a pack.
    pub fn most_by_single_groups(&self) -> i64 {
        let chain = self.chain;
        if !chain.rules.single_group || chain.terms.loose.is_some() {
            return i64::MAX;
        }
        let mut in_fixed_packs = 0_i64;
        let mut by_group = vec![0_i64; chain.rules.group_count()];
        for item in self.items() {
            if chain.is_in_fixed_pack(item) {
                in_fixed_packs = in_fixed_packs.saturating_add(self.most(item));
            } else {
                let group = chain.rules.group_of[item];
                by_group[group] = by_group[group].saturating_add(self.most(item));
            }
        }
        by_group.sort_unstable();
        by_group.into_iter().rev().take(chain.free_types).fold(in_fixed_packs, i64::saturating_add)
    }

    /// The most units in all under the limit on a store's copies of a pack.
    pub fn most_by_copies(&self) -> i64 {
        let chain = self.chain;
        let (Some(copies), None) = (chain.terms.copies, chain.terms.loose) else { return i64::MAX };
        let types = chain.terms.types_per_store.unwrap_or(chain.fixed.len() + chain.free_types) as i64;
        let per_store = copies * types * self.pack_sizes().max().unwrap_or(0);
        per_store.saturating_mul(chain.weights.len() as i64)
    }

    /// The sizes of the packs that can be shipped.
    pub fn pack_sizes(&self) -> impl Iterator<Item = i64> {
        let designed = if self.chain.free_types > 0 { &self.chain.rules.capacities[..] } else { &[] };
        let fixed = self.fixed_packs.iter().filter(|pack| pack.available != Some(0)).map(|pack| size(&pack.units));
        designed.iter().copied().chain(fixed).map(i64::from)
    }

    /// A lower bound on what it takes to ship `units` or more in whole packs. With loose units, it is `units`.
    pub fn in_whole_packs(&self, units: i64) -> i64 {
        if units <= 0 || self.chain.terms.loose.is_some() {
            return units;
        }
        let Some(smallest) = self.pack_sizes().min() else { return units };
        let divisor = self.pack_sizes().fold(0, greatest_common_divisor);
        (units.max(smallest) + divisor - 1) / divisor * divisor
    }
}
