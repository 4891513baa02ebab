//! The fewest units that any plan ships of each group and of all items, under all rules together, and why.
//!
//! A store's required units are rounded up to whole packs. The stores add up to a group's minimum, and the groups to
//! the overall one. At each level a rule of that level may ask for more.

use std::collections::BTreeSet;

use prepack_race::Fault;

use super::quantities::Quantities;
use super::type_conflicts::fewest_types;
use super::words::{RuleNames, append_rules};

/// What raises a minimum above the required units. A reason states the causes in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cause {
    TotalUnits,
    MinGroupUnits,
    MinOrder,
    /// The min of `total_units` takes so many groups, since `rule` limits each.
    Groups {
        count: usize,
        rule: &'static str,
    },
    WholePacks,
    /// This rule calls for more packs.
    PackRule(&'static str),
}

/// A lower bound on the units of some items.
#[derive(Clone, Default)]
pub(super) struct Minimum {
    pub units: i64,
    pub causes: BTreeSet<Cause>,
}

impl Minimum {
    fn new(units: i64, causes: impl IntoIterator<Item = Cause>) -> Self {
        Self { units, causes: causes.into_iter().collect() }
    }

    /// The larger of two bounds on the same units. A tie keeps this one, so the simpler should come first.
    fn or_larger(self, other: Self) -> Self {
        if other.units > self.units { other } else { self }
    }

    /// Adds a bound on other units.
    fn add(&mut self, other: &Self) {
        self.units = self.units.saturating_add(other.units);
        self.causes.extend(&other.causes);
    }

    fn in_whole_packs(mut self, quantities: &Quantities<'_>) -> Self {
        let units = quantities.in_whole_packs(self.units);
        if units > self.units {
            self.units = units;
            self.causes.insert(Cause::WholePacks);
            self.causes.extend(quantities.any_pack.parting_rule.map(Cause::PackRule));
        }
        self
    }

    /// The fewest units of a part of the items, which shares no pack with the others, that a merged store gets.
    pub fn of_store(quantities: &Quantities<'_>, store: usize, part: &[usize]) -> Self {
        let cells = &quantities.chain.cells[store];
        let required = Self::new(part.iter().map(|&item| cells[item].required).sum(), []);
        if required.units == 0 || quantities.chain.terms.loose.is_some() {
            return required;
        }
        let packs = quantities.any_pack.fewest_packs_of_part(part, |item| cells[item].required);
        let by_packs = packs.number.saturating_mul(quantities.smallest_pack);
        let rounded = required.in_whole_packs(quantities);
        if by_packs <= rounded.units {
            return rounded;
        }
        Self::new(by_packs, [Cause::WholePacks, Cause::PackRule(packs.rule)])
    }

    /// The sum of all stores' minimums for a part of the items.
    fn of_stores(quantities: &Quantities<'_>, part: &[usize]) -> Self {
        let mut sum = Self::default();
        for store in quantities.chain.stores() {
            let mut minimum = Self::of_store(quantities, store, part);
            minimum.units = minimum.units.saturating_mul(quantities.chain.weights[store]);
            sum.add(&minimum);
        }
        sum
    }

    /// A minimum order of each type that these items take, which is at least one.
    fn of_orders(quantities: &Quantities<'_>, items: &[usize]) -> Self {
        let Some(order) = quantities.obliged_order() else { return Self::default() };
        let types = fewest_types(quantities, items);
        let units = types.packs.max(1).saturating_mul(order.least * quantities.smallest_pack);
        let pack_rules = types.rules.into_iter().map(Cause::PackRule);
        Self::new(units, pack_rules.chain([Cause::MinOrder, Cause::WholePacks]))
    }

    /// The fewest units of a group in a plan that ships any of it.
    fn of_shipped_group(quantities: &Quantities<'_>, group: &[usize]) -> Self {
        let stated = quantities.instance.definition().min_group_units.unwrap_or(0);
        let required = Self::new(group.iter().map(|&item| quantities.required[item]).sum(), []);
        let minimum = required.or_larger(Self::new(stated.into(), [Cause::MinGroupUnits]));
        let Some(parting_rule) = quantities.any_pack.parting_rule else { return minimum };
        let mut by_packs = Self::of_stores(quantities, group).or_larger(Self::of_orders(quantities, group));
        by_packs.causes.insert(Cause::PackRule(parting_rule));
        minimum.in_whole_packs(quantities).or_larger(by_packs)
    }

    /// The fewest units of a group in a plan that ships any of it, whichever group it is.
    pub fn of_any_group(quantities: &Quantities<'_>) -> Self {
        Self::of_shipped_group(quantities, &[])
    }

    /// The rules that the causes stand for.
    pub fn rules(&self) -> RuleNames {
        let rule = |cause: &Cause| match *cause {
            Cause::TotalUnits => Some("{total_units}"),
            Cause::MinGroupUnits => Some("{min_group_units}"),
            Cause::MinOrder => Some("{min_order}"),
            Cause::Groups { rule, .. } | Cause::PackRule(rule) => Some(rule),
            Cause::WholePacks => None,
        };
        self.causes.iter().filter_map(rule).collect()
    }

    /// Adds the causes to a reason that has said why anything ships. It leaves the min of `total_units` to the caller.
    pub fn explain(&self, mut reason: Fault, quantities: &Quantities<'_>) -> Fault {
        let definition = quantities.instance.definition();
        let stated = |number: Option<u32>| number.unwrap_or(0).to_string();
        let mut pack_rules = Vec::new();
        for &cause in &self.causes {
            match cause {
                Cause::TotalUnits => {}
                Cause::MinGroupUnits => {
                    reason = reason.naming(" and {min_group_units} is ").text(stated(definition.min_group_units));
                }
                Cause::MinOrder => reason = reason.naming(" and {min_order} is ").text(stated(definition.min_order)),
                Cause::Groups { count, rule } => {
                    reason =
                        append_rules(reason.text(format!(" for each of the {count} colours that it takes")), [rule]);
                }
                Cause::WholePacks => reason = reason.text(format!(", which is {} in whole packs", self.units)),
                Cause::PackRule(rule) => pack_rules.push(rule),
            }
        }
        append_rules(reason, pack_rules)
    }
}

/// A minimum, with the items whose units it counts.
pub(super) struct Obligation {
    pub items: Vec<usize>,
    pub minimum: Minimum,
}

/// The minimums of the groups that have required units, and last the overall one. Some unit must have to be shipped.
pub(super) fn obligations(quantities: &Quantities<'_>) -> Vec<Obligation> {
    let mut obligations = Vec::new();
    let mut by_groups = Minimum::default();
    for group in quantities.groups.iter().filter(|group| group.iter().any(|&item| quantities.required[item] > 0)) {
        let minimum = Minimum::of_shipped_group(quantities, group);
        by_groups.add(&minimum);
        obligations.push(Obligation { items: group.clone(), minimum });
    }
    let items: Vec<usize> = quantities.items().collect();
    let mut minimum = by_groups.or_larger(Minimum::new(quantities.min_total, [Cause::TotalUnits]));
    // Where packs keep the groups apart, the groups' minimums have counted the stores already.
    if quantities.any_pack.parting_rule.is_none() {
        minimum = minimum.or_larger(Minimum::of_stores(quantities, &items));
    }
    minimum = minimum.or_larger(Minimum::of_orders(quantities, &items)).or_larger(by_groups_for_total(quantities));
    obligations.push(Obligation { items, minimum: minimum.in_whole_packs(quantities) });
    obligations
}

/// The sum of the minimums of as many groups as the min of `total_units` takes, whichever they are.
fn by_groups_for_total(quantities: &Quantities<'_>) -> Minimum {
    let mut largest_first: Vec<i64> = quantities.groups.iter().map(|group| quantities.most_of(group)).collect();
    largest_first.sort_unstable_by(|a, b| b.cmp(a));
    let mut count = 0;
    let mut lacking = quantities.min_total;
    while lacking > 0 && count < largest_first.len() {
        lacking -= largest_first[count];
        count += 1;
    }
    let mut minimum = Minimum::of_any_group(quantities);
    minimum.units = minimum.units.saturating_mul(count as i64);
    minimum.causes.insert(Cause::TotalUnits);
    if count > 1 {
        let items: Vec<usize> = quantities.items().collect();
        minimum.causes.insert(Cause::Groups { count, rule: quantities.rule_that_limits(&items) });
    }
    minimum
}

/// The units that meet all obligations at the least cost.
pub(super) struct CheapestUnits {
    pub of_item: Vec<i64>,
    /// All units, with the causes of those obligations that added to the cost.
    pub minimum: Minimum,
}

impl CheapestUnits {
    /// Meets each obligation in turn with its cheapest items, where a unit costs `unit_costs[item]`. That is optimal,
    /// since the groups do not overlap and the overall minimum comes last.
    pub fn new(quantities: &Quantities<'_>, obligations: &[Obligation], unit_costs: &[i64]) -> Self {
        let mut of_item = quantities.required.clone();
        let mut causes = BTreeSet::new();
        for Obligation { items, minimum } in obligations {
            let mut cheapest_first = items.clone();
            cheapest_first.sort_by_key(|&item| unit_costs[item]);
            let mut lacking = minimum.units - items.iter().map(|&item| of_item[item]).fold(0, i64::saturating_add);
            for (rank, &item) in cheapest_first.iter().enumerate() {
                // The dearest item takes all that is left. If that is more than it may, there is no plan in any case.
                let room = if rank + 1 == items.len() { lacking } else { quantities.most(item) - of_item[item] };
                let added = lacking.min(room).max(0);
                of_item[item] += added;
                lacking -= added;
                if added > 0 && unit_costs[item] > 0 {
                    causes.extend(&minimum.causes);
                }
            }
        }
        let units = of_item.iter().copied().fold(0, i64::saturating_add);
        Self { of_item, minimum: Minimum { units, causes } }
    }
}
