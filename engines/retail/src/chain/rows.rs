//! Every limit that ties the stores together, as a row: `least <= a weighted sum of what they get <= most`.

use std::ops::Range;

use prepack_race::Decimal;

use crate::model::{Definition, MILLION};
use crate::packs::{PackRules, greatest_common_divisor, size};

/// What a row stands for. Only messages and reports ask, so the numbers are those of the whole instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    /// Of an item.
    Supply(usize),
    TotalUnits,
    Budget,
    /// Of a fixed pack.
    Available(usize),
    Reserve,
    /// Of the pack at a place.
    MinOrder(usize),
    /// Of the group of an item.
    MinGroupUnits(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    pub limit: Limit,
    /// What a unit of each of these items adds to the sum, packed or loose. All coefficients are positive.
    pub units: Vec<(usize, i64)>,
    /// What a copy of the pack at each of these places adds, beyond its units.
    pub copies: Vec<(usize, i64)>,
    /// The stores that are summed over, if not all. A chain's own rows are over all.
    pub stores: Option<Range<usize>>,
    pub least: i64,
    pub most: i64,
    /// Whether a sum of 0 is allowed too, as under a minimum order.
    pub allows_zero: bool,
    /// Whether it is only some items' share of a row, which a plan may exceed where other items leave room.
    pub is_share: bool,
}

impl Row {
    pub fn at_most(limit: Limit, units: Vec<(usize, i64)>, copies: Vec<(usize, i64)>, most: i64) -> Self {
        Self { limit, units, copies, stores: None, least: 0, most, allows_zero: false, is_share: false }
    }

    fn none_or_at_least(limit: Limit, units: Vec<(usize, i64)>, copies: Vec<(usize, i64)>, least: u32) -> Self {
        Self { least: least.into(), allows_zero: true, ..Self::at_most(limit, units, copies, i64::MAX) }
    }

    /// All rows of a definition.
    pub fn of(definition: &Definition, rules: &PackRules) -> Vec<Self> {
        let (items, fixed) = (|| definition.items.iter().enumerate(), || definition.fixed_packs.iter().enumerate());
        let supplies: Vec<(usize, i64)> = items().filter_map(|(item, own)| Some((item, own.supply?.into()))).collect();
        let cartons: Vec<(usize, i64)> =
            fixed().filter_map(|(pack, own)| Some((pack, own.available?.into()))).collect();
        let mut rows = Vec::new();
        for &(item, supply) in &supplies {
            rows.push(Self::at_most(Limit::Supply(item), vec![(item, 1)], Vec::new(), supply));
        }
        for &(pack, available) in &cartons {
            rows.push(Self::at_most(Limit::Available(pack), Vec::new(), vec![(pack, 1)], available));
        }
        let least = definition.min_total_units.unwrap_or(0) as i64;
        if least > 0 || definition.max_total_units.is_some() {
            let most = definition.max_total_units.map_or(i64::MAX, |most| most.try_into().unwrap_or(i64::MAX));
            let all = items().map(|(item, _)| (item, 1)).collect();
            rows.push(Self { least, ..Self::at_most(Limit::TotalUnits, all, Vec::new(), most) });
        }
        if let Some(budget) = definition.budget {
            let money = |amount: Decimal| amount.scaled(MILLION as u64);
            let (unit, costs) =
                (money_unit(definition), items().map(|(item, _)| (item, definition.unit_cost_of(item))));
            let costs =
                costs.map(|(item, cost)| (item, money(cost.unwrap_or_default()) / unit)).filter(|own| own.1 > 0);
            rows.push(Self::at_most(Limit::Budget, costs.collect(), Vec::new(), money(budget) / unit));
        }
        if let Some(reserve) = definition.reserve.map(|part| part.scaled(MILLION as u64)).filter(|&part| part > 0) {
            let free = |stock: i64| (i128::from(stock) * i128::from(MILLION - reserve) / i128::from(MILLION)) as i64;
            let supplied = supplies.iter().map(|&(item, _)| (item, 1)).collect();
            rows.push(Self::at_most(
                Limit::Reserve,
                supplied,
                Vec::new(),
                free(supplies.iter().map(|own| own.1).sum()),
            ));
            let size = |pack: usize| i64::from(size(&definition.fixed_packs[pack].units));
            let stock = cartons.iter().map(|&(pack, available)| available * size(pack)).sum();
            let packed = cartons.iter().map(|&(pack, _)| (pack, size(pack))).collect();
            rows.push(Self::at_most(Limit::Reserve, Vec::new(), packed, free(stock)));
        }
        if let Some(least) = definition.min_order.filter(|&least| least > 1) {
            for pack in (0..definition.max_pack_types).filter(|&pack| cartons.iter().all(|own| own.0 != pack)) {
                rows.push(Self::none_or_at_least(Limit::MinOrder(pack), Vec::new(), vec![(pack, 1)], least));
            }
        }
        if let Some(least) = definition.min_group_units.filter(|&least| least > 1) {
            for members in rules.groups() {
                let units = members.iter().map(|&item| (item, 1)).collect();
                rows.push(Self::none_or_at_least(Limit::MinGroupUnits(members[0]), units, Vec::new(), least));
            }
        }
        rows.retain(|row| !row.is_empty());
        rows
    }

    pub fn is_empty(&self) -> bool {
        self.units.is_empty() && self.copies.is_empty()
    }

    /// The item, if the row is no more than a limit on that item's units.
    pub fn supplied_item(&self) -> Option<usize> {
        match (&self.units[..], &self.copies[..]) {
            (&[(item, 1)], []) if self.most < i64::MAX => Some(item),
            _ => None,
        }
    }

    /// Its sum for these units of each item and copies of each pack.
    pub fn sum(&self, units: &[i64], copies: &[i64]) -> i64 {
        let weighted = |terms: &[(usize, i64)], amounts: &[i64]| {
            let term = |&(index, each): &(usize, i64)| amounts.get(index).map_or(0, |n| n.saturating_mul(each));
            terms.iter().map(term).fold(0, i64::saturating_add)
        };
        weighted(&self.units, units).saturating_add(weighted(&self.copies, copies))
    }

    /// How far a sum is from one that is allowed.
    pub fn violation(&self, sum: i64) -> i64 {
        let outside = (self.least - sum).max(sum - self.most).max(0);
        if self.allows_zero { outside.min(sum) } else { outside }
    }

    /// If it allows 0, the row with only a sum of 0 allowed, or only the others.
    pub fn decided(&self, is_above_zero: bool) -> Self {
        let (least, most) = if self.allows_zero && !is_above_zero { (0, 0) } else { (self.least, self.most) };
        Self { least, most, allows_zero: false, ..self.clone() }
    }

    /// The same row with this part of its limits.
    pub fn cut(&self, part: f64) -> Self {
        let cut = |limit: i64| if limit == i64::MAX { limit } else { (limit as f64 * part).round() as i64 };
        Self { least: cut(self.least), most: cut(self.most), ..self.clone() }
    }
}

/// The millionths of money that the budget's row counts as 1: the most that divides every unit cost.
pub(crate) fn money_unit(definition: &Definition) -> i64 {
    let costs = (0..definition.items.len()).filter_map(|item| definition.unit_cost_of(item));
    costs.map(|cost| cost.scaled(MILLION as u64)).fold(0, greatest_common_divisor).max(1)
}
