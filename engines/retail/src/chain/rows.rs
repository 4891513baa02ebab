//! Every limit that ties the stores together, as a row: `least <= a weighted sum of what they get <= most`.

use std::ops::Range;

use prepack_race::Decimal;

use crate::model::{Definition, MILLION};
use crate::packs::{PackRules, greatest_common_divisor, size};

/// The rule that a row stands for. Only messages and reports ask, so the indices are those of the whole instance even
/// in a chain of some of its items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    /// The supply of this item.
    Supply(usize),
    TotalUnits,
    Budget,
    /// The cartons that exist of this fixed pack.
    Available(usize),
    Reserve,
    /// The minimum order of the pack at this place.
    MinOrder(usize),
    /// The minimum for the group that this item is in.
    MinGroupUnits(usize),
}

/// What one unit of an item, or one copy of a pack, adds to a row's sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RowTerm {
    /// The item in [`Row::units`], and the pack's place in [`Row::copies`].
    pub index: usize,
    pub coefficient: i64,
}

impl RowTerm {
    /// The term that adds 1 for each unit of this item, or for each copy of the pack at this place.
    pub fn counting(index: usize) -> Self {
        Self { index, coefficient: 1 }
    }
}

/// A coupling constraint: `least <= sum <= most`, where the sum is over what the stores get. All coefficients are
/// positive.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    pub limit: Limit,
    /// What a unit of each counted item adds to the sum, packed or loose.
    pub units: Vec<RowTerm>,
    /// What a copy of each counted pack adds to the sum, beyond its units.
    pub copies: Vec<RowTerm>,
    /// The stores that are summed over, if not all. A chain's own rows are over all.
    pub stores: Option<Range<usize>>,
    pub least: i64,
    /// `i64::MAX` where there is no upper limit.
    pub most: i64,
    /// Whether a sum of 0 is allowed too, as under a minimum order.
    pub allows_zero: bool,
    /// Whether this is only some items' share of a row, which a plan may exceed where other items leave room.
    pub is_share: bool,
}

impl Row {
    /// A row over all stores with only an upper limit.
    pub fn at_most(limit: Limit, units: Vec<RowTerm>, copies: Vec<RowTerm>, most: i64) -> Self {
        Self { limit, units, copies, stores: None, least: 0, most, allows_zero: false, is_share: false }
    }

    fn zero_or_at_least(limit: Limit, units: Vec<RowTerm>, copies: Vec<RowTerm>, least: u32) -> Self {
        Self { least: least.into(), allows_zero: true, ..Self::at_most(limit, units, copies, i64::MAX) }
    }

    /// All rows of a definition.
    pub fn of(definition: &Definition, rules: &PackRules) -> Vec<Self> {
        let mut rows = Vec::new();
        for (item, supply) in supplies(definition) {
            rows.push(Self::at_most(Limit::Supply(item), vec![RowTerm::counting(item)], Vec::new(), supply));
        }
        for (pack, available) in cartons(definition) {
            rows.push(Self::at_most(Limit::Available(pack), Vec::new(), vec![RowTerm::counting(pack)], available));
        }
        rows.extend(Self::of_total_units(definition));
        rows.extend(Self::of_budget(definition));
        rows.extend(Self::of_reserve(definition));
        if let Some(least) = definition.min_order.filter(|&least| least > 1) {
            let has_cartons =
                |pack: usize| definition.fixed_packs.get(pack).is_some_and(|fixed| fixed.available.is_some());
            for pack in (0..definition.max_pack_types).filter(|&pack| !has_cartons(pack)) {
                rows.push(Self::zero_or_at_least(
                    Limit::MinOrder(pack),
                    Vec::new(),
                    vec![RowTerm::counting(pack)],
                    least,
                ));
            }
        }
        if let Some(least) = definition.min_group_units.filter(|&least| least > 1) {
            for members in rules.groups() {
                let units = members.iter().copied().map(RowTerm::counting).collect();
                rows.push(Self::zero_or_at_least(Limit::MinGroupUnits(members[0]), units, Vec::new(), least));
            }
        }
        rows.retain(|row| !row.is_empty());
        rows
    }

    fn of_total_units(definition: &Definition) -> Option<Self> {
        let least = definition.min_total_units.unwrap_or(0) as i64;
        if least == 0 && definition.max_total_units.is_none() {
            return None;
        }
        let most = definition.max_total_units.map_or(i64::MAX, |most| most.try_into().unwrap_or(i64::MAX));
        let every_item = (0..definition.items.len()).map(RowTerm::counting).collect();
        Some(Self { least, ..Self::at_most(Limit::TotalUnits, every_item, Vec::new(), most) })
    }

    fn of_budget(definition: &Definition) -> Option<Self> {
        let budget = definition.budget?;
        let unit = money_unit(definition);
        let in_money_units = |amount: Decimal| amount.scaled(MILLION as u64) / unit;
        let unit_cost = |item: usize| in_money_units(definition.unit_cost_of(item).unwrap_or_default());
        let unit_costs = (0..definition.items.len())
            .map(|item| RowTerm { index: item, coefficient: unit_cost(item) })
            .filter(|term| term.coefficient > 0);
        Some(Self::at_most(Limit::Budget, unit_costs.collect(), Vec::new(), in_money_units(budget)))
    }

    /// A reserve makes two rows: one for the items' supplies, and one for the units in available cartons.
    fn of_reserve(definition: &Definition) -> Vec<Self> {
        let reserve = definition.reserve.map_or(0, |part| part.scaled(MILLION as u64));
        if reserve == 0 {
            return Vec::new();
        }
        let unreserved = |stock: i64| (i128::from(stock) * i128::from(MILLION - reserve) / i128::from(MILLION)) as i64;
        let supplied_items = supplies(definition).map(|(item, _)| RowTerm::counting(item)).collect();
        let total_supply = supplies(definition).map(|(_, supply)| supply).sum();
        let size_of = |pack: usize| i64::from(size(&definition.fixed_packs[pack].units));
        let carton_sizes =
            cartons(definition).map(|(pack, _)| RowTerm { index: pack, coefficient: size_of(pack) }).collect();
        let units_in_cartons = cartons(definition).map(|(pack, available)| available * size_of(pack)).sum();
        vec![
            Self::at_most(Limit::Reserve, supplied_items, Vec::new(), unreserved(total_supply)),
            Self::at_most(Limit::Reserve, Vec::new(), carton_sizes, unreserved(units_in_cartons)),
        ]
    }

    /// Whether nothing adds to the row's sum.
    pub fn is_empty(&self) -> bool {
        self.units.is_empty() && self.copies.is_empty()
    }

    /// Whether the row has a lower limit that shipping nothing would break.
    pub fn is_minimum(&self) -> bool {
        self.least > 0 && !self.allows_zero
    }

    /// The item, if the row is no more than a limit on that item's units.
    pub fn supplied_item(&self) -> Option<usize> {
        match (&self.units[..], &self.copies[..]) {
            (&[RowTerm { index: item, coefficient: 1 }], []) if self.most < i64::MAX => Some(item),
            _ => None,
        }
    }

    /// The row's sum for these `units` of each item and `copies` of each pack. Missing entries count as 0.
    pub fn sum(&self, units: &[i64], copies: &[i64]) -> i64 {
        weighted_sum(&self.units, units).saturating_add(weighted_sum(&self.copies, copies))
    }

    /// What one copy of `pack`, at this place, adds to the row's sum.
    #[inline]
    pub fn amount_of(&self, place: usize, pack: &[u32]) -> i64 {
        let by_units = self.units.iter().map(|term| term.coefficient * i64::from(pack[term.index]));
        let as_copy = self.copies.iter().filter(|term| term.index == place).map(|term| term.coefficient);
        by_units.chain(as_copy).sum()
    }

    /// How far a sum is from one that is allowed.
    pub fn violation(&self, sum: i64) -> i64 {
        let outside = (self.least - sum).max(sum - self.most).max(0);
        if self.allows_zero { outside.min(sum) } else { outside }
    }

    /// Settles the choice in a row that allows 0: the sum must be either within the limits, or exactly 0. Any other row
    /// stays as it is.
    pub fn decided(&self, is_above_zero: bool) -> Self {
        let (least, most) = if self.allows_zero && !is_above_zero { (0, 0) } else { (self.least, self.most) };
        Self { least, most, allows_zero: false, ..self.clone() }
    }

    /// The same row with both limits multiplied by `fraction`. Only the whole row has to hit a narrow window, so the
    /// limits stay at least `least_width` apart.
    pub fn scaled(&self, fraction: f64, least_width: i64) -> Self {
        let scaled = |limit: i64| if limit == i64::MAX { limit } else { (limit as f64 * fraction).round() as i64 };
        let most = scaled(self.most);
        Self { least: scaled(self.least).min(most - least_width).max(0), most, ..self.clone() }
    }

    /// Whether some multiple of `divisor` is within the limits. A divisor of 0 stands for a sum that stays 0.
    pub fn admits_multiple_of(&self, divisor: i64) -> bool {
        self.allows_zero || self.most.checked_div(divisor).unwrap_or(0) * divisor >= self.least
    }
}

fn weighted_sum(terms: &[RowTerm], amounts: &[i64]) -> i64 {
    let mut sum = 0_i64;
    for &RowTerm { index, coefficient } in terms {
        if let Some(amount) = amounts.get(index) {
            sum = sum.saturating_add(amount.saturating_mul(coefficient));
        }
    }
    sum
}

/// Each item that has a supply, with that supply.
fn supplies(definition: &Definition) -> impl Iterator<Item = (usize, i64)> {
    definition.items.iter().enumerate().filter_map(|(index, item)| Some((index, item.supply?.into())))
}

/// Each fixed pack that has a number of available cartons, with that number.
fn cartons(definition: &Definition) -> impl Iterator<Item = (usize, i64)> {
    definition.fixed_packs.iter().enumerate().filter_map(|(index, pack)| Some((index, pack.available?.into())))
}

/// The millionths of money that the budget's row counts as 1: the most that divides every unit cost.
pub(crate) fn money_unit(definition: &Definition) -> i64 {
    let costs = (0..definition.items.len()).filter_map(|item| definition.unit_cost_of(item));
    costs.map(|cost| cost.scaled(MILLION as u64)).fold(0, greatest_common_divisor).max(1)
}
