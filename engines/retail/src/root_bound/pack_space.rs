//! Counts the packs that it takes to hold some units, from the most that one pack can hold.
//!
//! This is the simplest bound of bin packing: the units divided by the room in a pack, rounded up. It is taken by size,
//! by weight and by each item's limit, and for each colour on its own where packs do not mix them.

use super::words::RuleNames;
use crate::instance::Instance;
use crate::model::FixedPack;
use crate::packs::size;

/// What a reason calls the rule where a given pack sets the limit.
const GIVEN_PACKS: &str = "the given packs";

/// A number, and the rule that sets it.
#[derive(Clone, Copy)]
pub(super) struct ByRule {
    pub number: i64,
    pub rule: &'static str,
}

impl ByRule {
    /// Takes the other's place only if that is larger, so that a tie keeps the earlier rule.
    fn raise_to(&mut self, number: i64, rule: &'static str) {
        if number > self.number {
            *self = Self { number, rule };
        }
    }
}

/// A lower bound on a number of packs or of pack types, and the rules that set it.
#[derive(Default)]
pub(super) struct PackCount {
    pub packs: i64,
    pub rules: RuleNames,
}

/// Limits that every pack of some kind keeps to.
#[derive(Clone)]
pub(super) struct PackSpace {
    /// Sets of items that never share a pack: each group, or else one set of all items.
    pub parts: Vec<Vec<usize>>,
    /// The rule that keeps the groups apart, if the `parts` are the groups.
    pub parting_rule: Option<&'static str>,
    size: ByRule,
    /// For each item, its most units in one pack.
    units_of_item: Vec<ByRule>,
    /// Each item's weight. It is empty if a pack may weigh anything.
    weights: Vec<i64>,
    most_weight: i64,
}

impl PackSpace {
    /// The limits on a designed pack. `parting_rule` names the rule that forbids it to mix groups, if one does.
    pub fn of_designed_packs(instance: &Instance, parting_rule: Option<&'static str>) -> Self {
        let definition = instance.definition();
        let rules = &instance.chain.rules;
        let parting_rule = parting_rule.filter(|_| rules.group_count() > 1);
        let largest = rules.capacities.last();
        let size_rule = if largest == definition.capacities.last() { "{capacities}" } else { "{max_pack_weight}" };
        let units_of_item = |item: usize| {
            let is_stated = definition.items[item].max_per_pack == Some(rules.most(item));
            ByRule {
                number: rules.most(item).into(),
                rule: if is_stated { "{max_per_pack}" } else { "{max_pack_weight}" },
            }
        };
        let items = 0..definition.items.len();
        Self {
            parts: if parting_rule.is_some() { rules.groups() } else { vec![items.clone().collect()] },
            parting_rule,
            size: ByRule { number: largest.map_or(0, |&units| units.into()), rule: size_rule },
            units_of_item: items.map(units_of_item).collect(),
            weights: if definition.max_pack_weight.is_some() { rules.weights.clone() } else { Vec::new() },
            most_weight: rules.most_weight,
        }
    }

    /// The limits on any pack that can be shipped: these limits of a designed pack, widened to let in the given ones.
    pub fn with_given_packs(mut self, instance: &Instance) -> Self {
        if instance.chain.free_types == 0 {
            self.size = ByRule { number: 0, rule: GIVEN_PACKS };
            self.units_of_item.fill(self.size);
        }
        for pack in instance.definition().fixed_packs.iter().filter(|pack| pack.available != Some(0)) {
            self.size.raise_to(size(&pack.units).into(), GIVEN_PACKS);
            for (most, &units) in self.units_of_item.iter_mut().zip(&pack.units) {
                most.raise_to(units.into(), GIVEN_PACKS);
            }
            self.weights.clear();
            if mixes_groups(instance, pack) {
                self.parts = vec![(0..pack.units.len()).collect()];
                self.parting_rule = None;
            }
        }
        self
    }

    /// The fewest packs that hold `units(item)` of each item of one of the `parts`.
    pub fn fewest_packs_of_part(&self, part: &[usize], units: impl Fn(usize) -> i64) -> ByRule {
        let total = part.iter().map(|&item| i128::from(units(item))).sum();
        let mut fewest = ByRule { number: packs_for(total, self.size.number), rule: self.size.rule };
        for &item in part {
            let most = self.units_of_item[item];
            fewest.raise_to(packs_for(units(item).into(), most.number), most.rule);
        }
        if !self.weights.is_empty() {
            let weight = part.iter().map(|&item| i128::from(units(item)) * i128::from(self.weights[item])).sum();
            fewest.raise_to(packs_for(weight, self.most_weight), "{max_pack_weight}");
        }
        fewest
    }

    /// The fewest packs that hold these `units` of each item.
    pub fn fewest_packs(&self, units: &[i64]) -> PackCount {
        let mut count = PackCount::default();
        for part in &self.parts {
            let fewest = self.fewest_packs_of_part(part, |item| units[item]);
            if fewest.number > 0 && count.packs > 0 {
                count.rules.extend(self.parting_rule);
            }
            if fewest.number > 1 {
                count.rules.insert(fewest.rule);
            }
            count.packs = count.packs.saturating_add(fewest.number);
        }
        count
    }
}

pub(super) fn mixes_groups(instance: &Instance, pack: &FixedPack) -> bool {
    let held = pack.units.iter().zip(&instance.chain.rules.group_of).filter(|&(&units, _)| units > 0);
    let groups = held.map(|(_, group)| group);
    groups.clone().min() != groups.max()
}

/// The packs that an `amount` fills, rounded up. No room counts as room for 1, which still gives a lower bound.
fn packs_for(amount: i128, room: i64) -> i64 {
    if amount <= room.into() {
        return (amount > 0).into();
    }
    let room = i128::from(room.max(1));
    ((amount + room - 1) / room).try_into().unwrap_or(i64::MAX)
}
