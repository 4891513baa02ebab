//! What a designed pack may hold, and how to make any contents into such a pack.

use rand::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;

use crate::model::{Definition, Item, MILLION};

/// A pack type's contents: the units of each item.
pub(crate) type Pack = Vec<u32>;

/// A named generator, so that a seed means the same on every platform.
pub(crate) type Random = Xoshiro256PlusPlus;

/// The units in a pack.
pub(crate) fn size(pack: &[u32]) -> u32 {
    pack.iter().sum()
}

pub(crate) fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// The rules that a designed pack must meet.
#[derive(Clone, Debug)]
pub(crate) struct PackRules {
    /// The sizes that a pack may have, in ascending order.
    pub capacities: Vec<u32>,
    /// Each item's group, numbered in order of first appearance.
    pub group_of: Vec<usize>,
    /// Whether a pack may hold items of only one group.
    pub single_group: bool,
    /// For each item, the fewest units in a pack that holds any of its group.
    pub least: Vec<u32>,
    /// For each item, the most units in a pack.
    most: Vec<u32>,
    /// Each item's weight, divided by the greatest common divisor of all. Without a limit on weight, all are 0.
    pub weights: Vec<i64>,
    /// The most that a pack may weigh, in the same unit as `weights`.
    pub most_weight: i64,
    /// Whether any rule but the capacities applies.
    pub restricted: bool,
}

impl PackRules {
    pub fn new(definition: &Definition) -> Self {
        let items = &definition.items;
        let largest = definition.capacities.last().copied().unwrap_or(0);
        let weight_limit = definition.max_pack_weight.map(|most| most.scaled(MILLION as u64));
        let weights: Vec<i64> = match weight_limit {
            Some(limit) => items.iter().map(|item| item.weight.scaled(MILLION as u64).min(limit + 1)).collect(),
            None => vec![0; items.len()],
        };
        let units_that_fit = |weight: i64| match weight_limit {
            Some(limit) if weight > 0 => (limit / weight).min(largest.into()) as u32,
            _ => largest,
        };
        let most_of_lightest = units_that_fit(weights.iter().copied().min().unwrap_or(0));
        let most_of_heaviest = units_that_fit(weights.iter().copied().max().unwrap_or(0));

        let mut capacities = definition.capacities.clone();
        capacities.retain(|&capacity| capacity <= most_of_lightest);
        let mut most: Vec<u32> = (items.iter().zip(&weights))
            .map(|(item, &weight)| item.max_per_pack.unwrap_or(largest).min(units_that_fit(weight)))
            .collect();
        if capacities.is_empty() {
            // The engines count on a capacity, so if even the smallest is too heavy it stays, and may hold nothing.
            capacities.extend(definition.capacities.first());
            most.fill(0);
        }
        let weight_unit = weights.iter().copied().fold(0, greatest_common_divisor).max(1);
        Self {
            capacities,
            group_of: group_numbers(items),
            single_group: definition.single_group_packs,
            least: items.iter().map(|item| item.min_per_pack).collect(),
            most,
            weights: weights.iter().map(|weight| weight / weight_unit).collect(),
            most_weight: weight_limit.unwrap_or(0) / weight_unit,
            restricted: definition.single_group_packs
                || most_of_heaviest < largest
                || items.iter().any(|item| item.min_per_pack > 0 || item.max_per_pack.is_some()),
        }
    }

    /// The most units of an item that a pack may hold.
    pub fn most(&self, item: usize) -> u32 {
        self.most[item]
    }

    pub fn group_count(&self) -> usize {
        self.group_of.iter().max().map_or(0, |last| last + 1)
    }

    /// Each group's items.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups = vec![Vec::new(); self.group_count()];
        for (item, &group) in self.group_of.iter().enumerate() {
            groups[group].push(item);
        }
        groups
    }

    /// The smallest capacity.
    pub fn smallest(&self) -> u32 {
        self.capacities.first().copied().unwrap_or(1)
    }

    pub fn random_capacity(&self, random: &mut Random) -> u32 {
        self.capacities.choose(random).copied().unwrap_or(0)
    }

    /// The capacity closest to `size`, with ties broken at random.
    pub fn nearest_capacity(&self, size: u32, random: &mut Random) -> u32 {
        let prefers_larger = random.random_bool(0.5);
        let distance = |&capacity: &u32| (capacity.abs_diff(size), (capacity > size) != prefers_larger);
        self.capacities.iter().copied().min_by_key(distance).unwrap_or(0)
    }

    /// A random capacity, filled with items drawn at random. It may break the other rules.
    pub fn random_pack(&self, random: &mut Random) -> Pack {
        let mut pack = vec![0; self.most.len()];
        for _ in 0..self.random_capacity(random) {
            pack[random.random_range(0..self.most.len())] += 1;
        }
        pack
    }

    /// The rules for packs of just these items, which are whole groups wherever groups matter.
    pub fn with_items(&self, items: &[usize]) -> Self {
        Self {
            capacities: self.capacities.clone(),
            group_of: items.iter().map(|&item| self.group_of[item]).collect(),
            least: items.iter().map(|&item| self.least[item]).collect(),
            most: items.iter().map(|&item| self.most[item]).collect(),
            weights: items.iter().map(|&item| self.weights[item]).collect(),
            ..*self
        }
    }

    /// The weight that a pack may still gain, if it holds these items as `pack` does.
    fn spare_weight(&self, pack: &[u32], items: impl Iterator<Item = usize>) -> i64 {
        items.fold(self.most_weight, |spare, item| {
            spare.saturating_sub(self.weights[item].saturating_mul(pack[item].into()))
        })
    }

    /// Whether `pack` meets every rule.
    pub fn allows(&self, pack: &[u32]) -> bool {
        if self.capacities.binary_search(&size(pack)).is_err() {
            return false;
        }
        if !self.restricted {
            return true;
        }
        let held_groups = || (0..pack.len()).filter(|&item| pack[item] > 0).map(|item| self.group_of[item]);
        let has_enough =
            |item: usize| pack[item] >= self.least[item] || held_groups().all(|group| group != self.group_of[item]);
        (0..pack.len()).all(|item| pack[item] <= self.most[item] && has_enough(item))
            && (!self.single_group || held_groups().min() == held_groups().max())
            && self.spare_weight(pack, 0..pack.len()) >= 0
    }

    /// Whether a pack that holds the `decided` items as `pack` does may also hold `units` of `item`.
    #[inline]
    pub fn may_hold(
        &self,
        pack: &[u32],
        decided: impl Iterator<Item = usize> + Clone,
        item: usize,
        units: u32,
    ) -> bool {
        if !self.restricted {
            return true;
        }
        let goes_with = |other: usize| {
            if self.group_of[other] == self.group_of[item] {
                units + pack[other] == 0 || (units >= self.least[item] && pack[other] >= self.least[other])
            } else {
                !self.single_group || units == 0 || pack[other] == 0
            }
        };
        units <= self.most[item]
            && (units == 0 || units >= self.least[item])
            && decided.clone().all(goes_with)
            && self.weights[item] * i64::from(units) <= self.spare_weight(pack, decided)
    }

    /// Whether what a pack may hold of an item depends on which groups it holds.
    pub fn ties_groups(&self) -> bool {
        (self.single_group || self.least.iter().any(|&least| least > 0))
            && self.group_of.iter().any(|&group| group != self.group_of[0])
    }

    /// An allowed pack of `capacity` units whose contents are in proportion to `profile`, as closely as the rules let
    /// them be. Each unit in turn goes to the item that is furthest below its share. `None` if that breaks a rule.
    pub fn shaped(&self, profile: &[f64], capacity: u32, random: &mut Random) -> Option<Pack> {
        let mut pack = vec![0; profile.len()];
        if self.restricted {
            let is_group_open = self.open_groups(&mut pack, profile, capacity, random);
            let is_open = |item: usize| is_group_open[self.group_of[item]];
            let shares = noisy_shares(profile, is_open, capacity, random);
            self.fill_within_rules(&mut pack, &shares, is_open, capacity)?;
        } else {
            // The search makes millions of such packs, so this case tests no rule as it fills.
            let mut lags = noisy_shares(profile, |_| true, capacity, random);
            for _ in 0..capacity {
                let item = (1..lags.len()).fold(0, |best, item| if lags[item] >= lags[best] { item } else { best });
                pack[item] += 1;
                lags[item] -= 1.0;
            }
        }
        self.allows(&pack).then_some(pack)
    }

    /// Opens the groups that `profile` asks for, in random order, as far as the rules and the capacity allow. Puts
    /// each open group's minimums in `pack`, and returns for each group whether it is open.
    fn open_groups(&self, pack: &mut [u32], profile: &[f64], capacity: u32, random: &mut Random) -> Vec<bool> {
        let mut is_open = vec![false; self.group_count()];
        let mut wanted_groups: Vec<usize> =
            (0..profile.len()).filter(|&item| profile[item] > 0.0).map(|item| self.group_of[item]).collect();
        wanted_groups.shuffle(random);
        for group in wanted_groups {
            if is_open[group] || (self.single_group && is_open.contains(&true)) {
                continue;
            }
            let members = || (0..profile.len()).filter(|&item| self.group_of[item] == group);
            let least_units: u32 = members().map(|item| self.least[item].min(capacity + 1)).sum();
            if size(pack) + least_units <= capacity {
                is_open[group] = true;
                for item in members() {
                    pack[item] = self.least[item];
                }
            }
        }
        is_open
    }

    /// Fills `pack` up to `capacity` with open items, within the limits on each item and on weight. `None` if at some
    /// point no item can be added.
    fn fill_within_rules(
        &self,
        pack: &mut [u32],
        shares: &[f64],
        is_open: impl Fn(usize) -> bool,
        capacity: u32,
    ) -> Option<()> {
        let mut spare_weight = self.spare_weight(pack, 0..pack.len());
        for later_units in (0..capacity.saturating_sub(size(pack))).rev() {
            let with_room = (0..pack.len()).filter(|&item| is_open(item) && pack[item] < self.most[item]);
            // The later units must still fit, if they are all of the lightest item.
            let lightest = with_room.clone().map(|item| self.weights[item]).min()?;
            let later_weight = lightest.saturating_mul(later_units.into());
            let light_enough =
                with_room.filter(|&item| self.weights[item].saturating_add(later_weight) <= spare_weight);
            let lag = |item: usize| shares[item] - f64::from(pack[item]);
            let item = light_enough.max_by(|&a, &b| lag(a).total_cmp(&lag(b)))?;
            pack[item] += 1;
            spare_weight -= self.weights[item];
        }
        Some(())
    }
}

/// Each item's group, numbered in order of first appearance.
fn group_numbers(items: &[Item]) -> Vec<usize> {
    let mut groups = Vec::new();
    let mut numbers = Vec::new();
    for item in items {
        let number = groups.iter().position(|&known| known == &item.group).unwrap_or(groups.len());
        if number == groups.len() {
            groups.push(&item.group);
        }
        numbers.push(number);
    }
    numbers
}

/// Each item's share of `capacity` units, if the open items divide them in proportion to `profile`. A little noise
/// varies the rounding. An item that the profile does not ask for gets a share so low that it is picked last.
fn noisy_shares(profile: &[f64], is_open: impl Fn(usize) -> bool, capacity: u32, random: &mut Random) -> Vec<f64> {
    let total: f64 = (0..profile.len()).filter(|&item| is_open(item)).map(|item| profile[item]).sum();
    let share = |&wanted: &f64| {
        if wanted > 0.0 { wanted / total * f64::from(capacity) + 0.3 * random.random::<f64>() } else { -1e9 }
    };
    profile.iter().map(share).collect()
}

/// The item of a unit drawn at random from the pack, which must not be empty.
pub(crate) fn random_unit(pack: &[u32], random: &mut Random) -> usize {
    let mut units_before = random.random_range(0..size(pack));
    for (item, &units) in pack.iter().enumerate() {
        if units_before < units {
            return item;
        }
        units_before -= units;
    }
    0
}
