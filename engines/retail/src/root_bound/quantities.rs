//! The fewest and the most units that all stores together can be shipped, by each rule on its own.
//!
//! Where a rule sets no limit, its most is `i64::MAX`.

use std::ops::Range;

use super::pack_space::{PackSpace, mixes_groups};
use super::words::{RuleNames, requiring_rules};
use crate::chain::{Chain, Limit, Row};
use crate::instance::Instance;
use crate::model::FixedPack;
use crate::packs::{greatest_common_divisor, size};

pub(super) struct Quantities<'a> {
    pub instance: &'a Instance,
    pub chain: &'a Chain,
    /// Each group's items.
    pub groups: Vec<Vec<usize>>,
    /// For each item, the units that the stores must get.
    pub required: Vec<i64>,
    /// For each item, the most units that any one store must get.
    pub deepest: Vec<i64>,
    /// For each item, the units that the stores may get.
    pub room: Vec<i64>,
    /// The min of `total_units`, or 0.
    pub min_total: i64,
    pub designed_pack: PackSpace,
    /// The limits on every pack that can be shipped, designed or given.
    pub any_pack: PackSpace,
    /// The units in the smallest pack that can be shipped, or 0 if none can.
    pub smallest_pack: i64,
    /// The greatest common divisor of the sizes of the packs that can be shipped.
    size_divisor: i64,
}

impl<'a> Quantities<'a> {
    /// `None` if a plan may ship nothing, since no rules can then conflict. `has_shared_packs` tells whether the
    /// instance is a style of a season with that rule.
    pub fn new(instance: &'a Instance, has_shared_packs: bool) -> Option<Self> {
        let chain = &instance.chain;
        let min_total = chain.rows.iter().find(|row| row.limit == Limit::TotalUnits).map_or(0, |row| row.least);
        // The penalty is 0 only if no store must get anything.
        if chain.terms.penalty == 0 && min_total == 0 {
            return None;
        }
        let mut required = vec![0; chain.item_count()];
        let mut deepest = vec![0; chain.item_count()];
        let mut room = vec![0_i64; chain.item_count()];
        for store in chain.stores() {
            for (item, cell) in chain.cells[store].iter().enumerate() {
                required[item] += chain.weights[store] * cell.required;
                deepest[item] = cell.required.max(deepest[item]);
                room[item] = room[item].saturating_add(cell.ceiling.saturating_mul(chain.weights[store]));
            }
        }
        let designed_pack = PackSpace::of_designed_packs(instance, parting_rule(instance, has_shared_packs));
        Some(Self {
            instance,
            chain,
            groups: chain.rules.groups(),
            required,
            deepest,
            room,
            min_total,
            any_pack: designed_pack.clone().with_given_packs(instance),
            designed_pack,
            smallest_pack: pack_sizes(instance).min().unwrap_or(0),
            size_divisor: pack_sizes(instance).fold(0, greatest_common_divisor).max(1),
        })
    }

    /// The rules that oblige any store to get any of these items.
    pub fn requiring_rules(&self, items: &[usize]) -> RuleNames {
        requiring_rules(self.instance, 0..self.chain.merged_into.len(), items)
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
        self.in_given_packs(item)
    }

    /// An item's units in all given packs that can be shipped.
    pub fn in_given_packs(&self, item: usize) -> i64 {
        let units_in = |pack: &FixedPack| match pack.available {
            Some(cartons) => i64::from(cartons) * i64::from(pack.units[item]),
            None => i64::MAX,
        };
        let holding = self.instance.definition().fixed_packs.iter().filter(|pack| pack.units[item] > 0);
        holding.map(units_in).fold(0, i64::saturating_add)
    }

    pub fn supply(&self, item: usize) -> i64 {
        self.instance.definition().items[item].supply.map_or(i64::MAX, i64::from)
    }

    /// Whether nothing but available cartons can bring any item.
    pub fn all_come_in_cartons(&self) -> bool {
        self.items().all(|item| self.in_cartons(item) < i64::MAX)
    }

    /// The most units of an item that the stores' ceilings, its supply and the cartons allow.
    pub fn most(&self, item: usize) -> i64 {
        self.room[item].min(self.supply(item)).min(self.in_cartons(item))
    }

    /// The most units of these items together.
    pub fn most_of(&self, items: &[usize]) -> i64 {
        items.iter().map(|&item| self.most(item)).fold(0, i64::saturating_add).min(self.most_by_copies())
    }

    /// The rule that holds these items' units down.
    pub fn rule_that_limits(&self, items: &[usize]) -> &'static str {
        match items.iter().find(|&&item| self.most(item) < self.room[item]) {
            _ if self.most_of(items) == self.most_by_copies() => "{max_copies}",
            Some(&item) if self.most(item) == self.supply(item) => "supply",
            Some(_) => "available",
            None => "{overstock_limit}",
        }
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
        let per_store = copies * types * pack_sizes(self.instance).max().unwrap_or(0);
        per_store.saturating_mul(chain.merged_into.len() as i64)
    }

    /// A row of the minimum order, if units can come only in packs that are subject to it.
    pub fn obliged_order(&self) -> Option<&Row> {
        let has_cartons = self.instance.definition().fixed_packs.iter().any(|pack| pack.available > Some(0));
        if has_cartons || self.chain.terms.loose.is_some() {
            return None;
        }
        self.chain.rows.iter().find(|row| matches!(row.limit, Limit::MinOrder(_)))
    }

    /// A lower bound on what it takes to ship `units` or more in whole packs. With loose units, it is `units`.
    pub fn in_whole_packs(&self, units: i64) -> i64 {
        if units <= 0 || self.chain.terms.loose.is_some() {
            return units;
        }
        units.max(self.smallest_pack).saturating_add(self.size_divisor - 1) / self.size_divisor * self.size_divisor
    }
}

/// The sizes of the packs that can be shipped.
fn pack_sizes(instance: &Instance) -> impl Iterator<Item = i64> {
    let designed = if instance.chain.free_types > 0 { &instance.chain.rules.capacities[..] } else { &[] };
    let given = instance.definition().fixed_packs.iter().filter(|pack| pack.available != Some(0));
    designed.iter().copied().chain(given.map(|pack| size(&pack.units))).map(i64::from)
}

/// The rule that forbids a designed pack to mix groups, if one does.
fn parting_rule(instance: &Instance, has_shared_packs: bool) -> Option<&'static str> {
    if instance.chain.rules.single_group {
        return Some("{mix_groups}");
    }
    // A season lets a designed pack repeat a given one, even one that mixes groups.
    let has_mixed_pack = instance.definition().fixed_packs.iter().any(|pack| mixes_groups(instance, pack));
    (has_shared_packs && !has_mixed_pack).then_some("{shared_packs}")
}
