//! The rules that an instance may use beyond the plain problem, so that an engine can list those that it knows.

use std::fmt;

use prepack_race::Decimal;

use crate::instance::Instance;
use crate::model::{Definition, FixedPack, Item, Store};

/// Something beyond whole demand, one cost of a unit short and one of a unit over. More will be added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Rule {
    /// Demand that is not whole.
    DecimalDemand,
    /// A cost for each pack shipped.
    HandlingCost,
    /// A cost for each pack type used.
    PackTypeCost,
    /// Single units beside the packs.
    LooseUnits,
    /// Packs that are given, perhaps with costs of their own.
    FixedPacks,
    /// A limit on one store's pack types that is below the limit on all.
    TypesPerStore,
    /// No pack may mix groups.
    SingleGroupPacks,
    /// A limit on an item's shortage.
    UnderstockLimit,
    /// The fewest units of an item in a pack.
    MinPerPack,
    /// The most units of an item in a pack.
    MaxPerPack,
    /// A limit on an item's units over all stores.
    Supply,
    /// Units that a store must get.
    Minimum,
    /// A limit on excess, for an item or a store.
    OverstockLimit,
    /// Costs of shortage or excess that differ by item.
    ItemCosts,
    /// A store may take items that it did not ask for.
    ShipWithoutDemand,
    /// Stock that a store has already.
    OnHand,
    /// Demand that is drawn from a distribution or from scenarios.
    Uncertainty,
    /// Limits on the units shipped in all.
    TotalUnits,
    /// A limit on one store's packs of one type.
    MaxCopies,
    /// Units that every store must end with.
    PresentationMinimum,
    /// A limit on a fixed pack's cartons.
    Available,
    /// The fewest packs of a type that is shipped at all.
    MinOrder,
    /// The fewest units of a group that is shipped at all.
    MinGroupUnits,
    /// A limit on the money for all units.
    Budget,
    /// A part of the warehouse's units that stays there.
    Reserve,
    /// A limit on a designed pack's weight.
    PackWeight,
}

/// The name that the instance's file has for it.
impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Rule::DecimalDemand => "decimal demand",
            Rule::HandlingCost => "handling_cost",
            Rule::PackTypeCost => "pack_type_cost",
            Rule::LooseUnits => "loose_cost",
            Rule::FixedPacks => "fixed_packs",
            Rule::TypesPerStore => "max_types_per_store",
            Rule::SingleGroupPacks => "mix_groups",
            Rule::UnderstockLimit => "understock_limit",
            Rule::MinPerPack => "min_per_pack",
            Rule::MaxPerPack => "max_per_pack",
            Rule::Supply => "supply",
            Rule::Minimum => "minimum",
            Rule::OverstockLimit => "overstock_limit",
            Rule::ItemCosts => "costs by item",
            Rule::ShipWithoutDemand => "ship_without_demand",
            Rule::OnHand => "on_hand",
            Rule::Uncertainty => "uncertainty",
            Rule::TotalUnits => "total_units",
            Rule::MaxCopies => "max_copies",
            Rule::PresentationMinimum => "presentation_minimum",
            Rule::Available => "available",
            Rule::MinOrder => "min_order",
            Rule::MinGroupUnits => "min_group_units",
            Rule::Budget => "budget",
            Rule::Reserve => "reserve",
            Rule::PackWeight => "max_pack_weight",
        })
    }
}

impl Instance {
    /// Gives the reason to sit out if the instance uses any rule but these. Call it from an engine's `supports`.
    pub fn require_only(&self, known: &[Rule]) -> Result<(), String> {
        let unknown = self.rules().into_iter().find(|rule| !known.contains(rule));
        unknown.map_or(Ok(()), |rule| Err(format!("its method has no {rule}")))
    }

    /// The rules that it uses, in order.
    pub fn rules(&self) -> Vec<Rule> {
        // These patterns name every field, so that a new one does not compile until it has been given a rule.
        let Definition {
            name: _,
            max_pack_types,
            capacities: _,
            understock_cost: _,
            overstock_cost: _,
            items,
            stores,
            handling_cost,
            pack_type_cost,
            loose_cost,
            fixed_packs,
            max_types_per_store,
            single_group_packs,
            ship_without_demand,
            uncertainty,
            min_total_units,
            max_total_units,
            max_copies,
            min_order,
            min_group_units,
            unit_cost: _,
            budget,
            price: _,
            reserve,
            max_pack_weight,
        } = self.definition();
        let mut rules = Vec::new();
        let mut note = |rule: Rule, is_used: bool| rules.extend((is_used && !rules.contains(&rule)).then_some(rule));
        note(Rule::DecimalDemand, self.scales.quantity > 1 && !self.definition().is_uncertain());
        note(Rule::Uncertainty, uncertainty.is_some());
        note(Rule::TotalUnits, min_total_units.is_some_and(|least| least > 0) || max_total_units.is_some());
        note(Rule::MaxCopies, max_copies.is_some());
        note(Rule::MinOrder, min_order.is_some_and(|least| least > 1));
        note(Rule::MinGroupUnits, min_group_units.is_some_and(|least| least > 1));
        note(Rule::Budget, budget.is_some());
        note(Rule::Reserve, reserve.is_some_and(|part| part > Decimal::default()));
        note(Rule::HandlingCost, *handling_cost > Decimal::default());
        note(Rule::PackTypeCost, *pack_type_cost > Decimal::default());
        note(Rule::LooseUnits, loose_cost.is_some());
        note(Rule::TypesPerStore, max_types_per_store.is_some_and(|most| most < *max_pack_types));
        note(Rule::SingleGroupPacks, *single_group_packs);
        note(Rule::ShipWithoutDemand, *ship_without_demand);
        for FixedPack { name: _, units: _, cost: _, available } in fixed_packs {
            note(Rule::Available, available.is_some());
            note(Rule::FixedPacks, true);
        }
        for item in items {
            let Item {
                name: _,
                group: _,
                overstock_limit,
                understock_limit,
                understock_cost,
                overstock_cost,
                min_per_pack,
                max_per_pack,
                supply,
                code: _,
                unit_cost: _,
                price: _,
                presentation_minimum,
                weight,
                size: _,
            } = item;
            note(Rule::PackWeight, max_pack_weight.is_some() && *weight > Decimal::default());
            note(Rule::PresentationMinimum, *presentation_minimum > 0);
            note(Rule::OverstockLimit, overstock_limit.is_some());
            note(Rule::UnderstockLimit, understock_limit.is_some());
            note(Rule::ItemCosts, understock_cost.is_some() || overstock_cost.is_some());
            note(Rule::MinPerPack, *min_per_pack > 0);
            note(Rule::MaxPerPack, max_per_pack.is_some());
            note(Rule::Supply, supply.is_some());
        }
        for Store { name: _, demand: _, overstock_limit, minimum, scenarios, on_hand, past_sales: _, kept } in stores {
            note(Rule::Uncertainty, scenarios.is_some());
            note(Rule::OnHand, on_hand.is_some());
            note(Rule::OverstockLimit, overstock_limit.is_some());
            note(Rule::Minimum, kept.is_some() || minimum.is_some());
        }
        rules.sort_unstable();
        rules
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::SeedableRng;

    use super::*;
    use crate::packs::Random;
    use crate::testing::{TERMS, add_rule, definition};

    #[test]
    fn every_rule_is_seen_and_refused_by_an_engine_that_does_not_list_it() {
        let plain = definition(2, &[2], &[&[1, 2], &[3, 1]]);
        assert_eq!(Instance::new(plain.clone()).unwrap().require_only(&[]), Ok(()));
        let mut all = BTreeSet::new();
        for rule in 0..TERMS.end {
            let mut seen = BTreeSet::new();
            for seed in 0..5 {
                let mut definition = plain.clone();
                add_rule(&mut definition, rule, &mut Random::seed_from_u64(seed));
                let instance = Instance::new(definition).unwrap();
                let rules = instance.rules();
                assert_eq!(instance.require_only(&rules), Ok(()));
                assert_eq!(
                    instance.require_only(&[]).err(),
                    rules.first().map(|rule| format!("its method has no {rule}"))
                );
                seen.extend(rules);
            }
            // Cartons need a fixed pack, and a reserve needs something to hold back.
            assert!(seen.len() == 1 || (TERMS.contains(&rule) && seen.contains(&Rule::Available)), "{rule}: {seen:?}");
            all.extend(seen);
        }
        // Scenarios and a distribution are one rule.
        assert_eq!(all.len(), TERMS.end - 1);
    }
}
