//! What a designed pack may hold, and how to make any contents into such a pack.

use rand::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;

use crate::model::{Definition, MILLION};

/// Units of each item.
pub(crate) type Pack = Vec<u32>;

/// A named generator, so that a seed means the same on every platform.
pub(crate) type Random = Xoshiro256PlusPlus;

pub(crate) fn size(pack: &[u32]) -> u32 {
    pack.iter().sum()
}

pub(crate) fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

#[derive(Clone, Debug)]
pub(crate) struct PackRules {
    /// In ascending order.
    pub capacities: Vec<u32>,
    /// Each item's group, numbered in order of first appearance.
    pub group_of: Vec<usize>,
    pub single_group: bool,
    /// Per item: the fewest units in a pack that holds any of its group.
    pub least: Vec<u32>,
    most: Vec<u32>,
    /// Each item's weight, and the most for a pack, in their largest common unit. Without a limit all are 0.
    pub weights: Vec<i64>,
    pub most_weight: i64,
    /// Whether any rule but the capacities applies.
    pub restricted: bool,
}

impl PackRules {
    pub fn new(definition: &Definition) -> Self {
        let mut groups = Vec::new();
        let number = |group| {
            groups.iter().position(|&known| known == group).unwrap_or_else(|| {
                groups.push(group);
                groups.len() - 1
            })
        };
        let items = || definition.items.iter();
        let largest = definition.capacities.last().copied().unwrap_or(0);
        let limit = definition.max_pack_weight.map(|most| most.scaled(MILLION as u64));
        let weights = || items().map(|item| limit.map_or(0, |most| item.weight.scaled(MILLION as u64).min(most + 1)));
        let unit = weights().fold(0, greatest_common_divisor).max(1);
        let fitting = |weight: i64| {
            limit.and_then(|most| most.checked_div(weight)).map_or(largest, |n| n.min(largest.into()) as u32)
        };
        // The engines count on a capacity, so if even the smallest is too heavy it stays, and may hold nothing.
        let fullest = fitting(weights().min().unwrap_or(0));
        let is_possible = definition.capacities.first().is_some_and(|&smallest| smallest <= fullest);
        let capacities =
            definition.capacities.iter().enumerate().filter(|&(place, &units)| place == 0 || units <= fullest);
        Self {
            capacities: capacities.map(|(_, &units)| units).collect(),
            weights: weights().map(|weight| weight / unit).collect(),
            most_weight: limit.unwrap_or(0) / unit,
            group_of: items().map(|item| &item.group).map(number).collect(),
            single_group: definition.single_group_packs,
            least: items().map(|item| item.min_per_pack).collect(),
            most: items()
                .zip(weights())
                .map(|(item, own)| item.max_per_pack.unwrap_or(largest).min(fitting(own)) * u32::from(is_possible))
                .collect(),
            restricted: definition.single_group_packs
                || fitting(weights().max().unwrap_or(0)) < largest
                || items().any(|item| item.min_per_pack > 0 || item.max_per_pack.is_some()),
        }
    }

    pub fn most(&self, item: usize) -> u32 {
        self.most[item]
    }

    pub fn group_count(&self) -> usize {
        self.group_of.iter().max().map_or(0, |last| last + 1)
    }

    /// Each group's items.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups = vec![Vec::new(); self.group_count()];
        self.group_of.iter().enumerate().for_each(|(item, &group)| groups[group].push(item));
        groups
    }

    pub fn smallest(&self) -> u32 {
        self.capacities.first().copied().unwrap_or(1)
    }

    pub fn random_capacity(&self, random: &mut Random) -> u32 {
        self.capacities.choose(random).copied().unwrap_or(0)
    }

    /// The capacity closest to `size`, with ties broken at random.
    pub fn nearest_capacity(&self, size: u32, random: &mut Random) -> u32 {
        let upward = random.random_bool(0.5);
        let distance = |&capacity: &u32| (capacity.abs_diff(size), (capacity > size) != upward);
        self.capacities.iter().copied().min_by_key(distance).unwrap_or(0)
    }

    /// A random capacity, filled with items drawn at random.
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

    pub fn allows(&self, pack: &[u32]) -> bool {
        if self.capacities.binary_search(&size(pack)).is_err() {
            return false;
        }
        let held = || (0..pack.len()).filter(|&item| pack[item] > 0).map(|item| self.group_of[item]);
        let enough = |item: usize| pack[item] >= self.least[item] || held().all(|group| group != self.group_of[item]);
        !self.restricted
            || (0..pack.len()).all(|item| pack[item] <= self.most[item] && enough(item))
                && (!self.single_group || held().min() == held().max())
                && self.spare_weight(pack, 0..pack.len()) >= 0
    }

    /// Whether a pack with these units of the `decided` items may hold `units` of one more.
    #[inline]
    pub fn may_hold(
        &self,
        pack: &[u32],
        decided: impl Iterator<Item = usize> + Clone,
        item: usize,
        units: u32,
    ) -> bool {
        let suits = |other: usize| match self.group_of[other] == self.group_of[item] {
            true => units + pack[other] == 0 || units >= self.least[item] && pack[other] >= self.least[other],
            false => !self.single_group || units == 0 || pack[other] == 0,
        };
        !self.restricted
            || units <= self.most[item]
                && (units == 0 || units >= self.least[item])
                && decided.clone().all(suits)
                && self.weights[item] * i64::from(units) <= self.spare_weight(pack, decided)
    }

    /// Whether what a pack may hold of an item depends on which groups it holds.
    pub fn ties_groups(&self) -> bool {
        (self.single_group || self.least.iter().any(|&least| least > 0))
            && self.group_of.iter().any(|&group| group != self.group_of[0])
    }

    /// An allowed pack of `capacity` units whose contents follow `profile` as closely as the rules let them.
    pub fn shaped(&self, profile: &[f64], capacity: u32, random: &mut Random) -> Option<Pack> {
        let mut pack = vec![0; profile.len()];
        let mut open = vec![!self.restricted; if self.restricted { self.group_count() } else { 0 }];
        if self.restricted {
            let mut groups: Vec<usize> =
                (0..pack.len()).filter(|&item| profile[item] > 0.0).map(|item| self.group_of[item]).collect();
            groups.shuffle(random);
            for group in groups {
                let members = || (0..profile.len()).filter(|&item| self.group_of[item] == group);
                let fits =
                    || size(&pack) + members().map(|item| self.least[item].min(capacity + 1)).sum::<u32>() <= capacity;
                if !(open[group] || (self.single_group && open.contains(&true))) && fits() {
                    open[group] = true;
                    members().for_each(|item| pack[item] = self.least[item]);
                }
            }
        }
        let is_open = |item: usize| !self.restricted || open[self.group_of[item]];
        let total: f64 = (0..pack.len()).filter(|&item| is_open(item)).map(|item| profile[item]).sum();
        let ideal = |share: &f64| {
            if *share > 0.0 { share / total * f64::from(capacity) + 0.3 * random.random::<f64>() } else { -1e9 }
        };
        let mut lags: Vec<f64> = profile.iter().map(ideal).collect();
        if !self.restricted {
            // The loop below, less its tests. The search makes millions of such packs.
            for _ in 0..capacity {
                let item = (1..lags.len()).fold(0, |best, item| if lags[item] >= lags[best] { item } else { best });
                (pack[item], lags[item]) = (pack[item] + 1, lags[item] - 1.0);
            }
            return self.allows(&pack).then_some(pack);
        }
        let (ideal, mut weight) = (lags, self.spare_weight(&pack, 0..pack.len()));
        for later in (0..capacity.saturating_sub(size(&pack))).rev() {
            let spare = (0..pack.len()).filter(|&item| open[self.group_of[item]] && pack[item] < self.most[item]);
            // The later units must still fit, if they are all of the lightest item.
            let lightest = spare.clone().map(|item| self.weights[item]).min()?;
            let spare = spare
                .filter(|&item| self.weights[item].saturating_add(lightest.saturating_mul(later.into())) <= weight);
            let lag = |item: usize| ideal[item] - f64::from(pack[item]);
            let item = spare.max_by(|&a, &b| lag(a).total_cmp(&lag(b)))?;
            (pack[item], weight) = (pack[item] + 1, weight - self.weights[item]);
        }
        self.allows(&pack).then_some(pack)
    }
}

/// The item of a unit drawn from the pack, which must not be empty.
pub(crate) fn random_unit(pack: &[u32], random: &mut Random) -> usize {
    let mut skip = random.random_range(0..size(pack));
    pack.iter().position(|&units| skip.checked_sub(units).map(|rest| skip = rest).is_none()).unwrap_or(0)
}
