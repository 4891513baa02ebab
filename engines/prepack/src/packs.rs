//! What a designed pack may hold, and how to make any contents into such a pack.

use rand::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;

use crate::model::Definition;

/// Units of each item.
pub(crate) type Pack = Vec<u32>;

/// A named generator, so that a seed means the same on every platform.
pub(crate) type Random = Xoshiro256PlusPlus;

pub(crate) fn size(pack: &[u32]) -> u32 {
    pack.iter().sum()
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
        Self {
            capacities: definition.capacities.clone(),
            group_of: items().map(|item| &item.group).map(number).collect(),
            single_group: definition.single_group_packs,
            least: items().map(|item| item.min_per_pack).collect(),
            most: items().map(|item| item.max_per_pack.unwrap_or(largest).min(largest)).collect(),
            restricted: definition.single_group_packs
                || items().any(|item| item.min_per_pack > 0 || item.max_per_pack.is_some()),
        }
    }

    pub fn most(&self, item: usize) -> u32 {
        self.most[item]
    }

    pub fn group_count(&self) -> usize {
        self.group_of.iter().max().map_or(0, |last| last + 1)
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
}

/// The item of a unit drawn from the pack, which must not be empty.
pub(crate) fn random_unit(pack: &[u32], random: &mut Random) -> usize {
    let mut skip = random.random_range(0..size(pack));
    pack.iter().position(|&units| skip.checked_sub(units).map(|rest| skip = rest).is_none()).unwrap_or(0)
}
