//! The rules that an instance may use beyond the plain problem, so that an engine can list those that it knows.

use std::fmt;

use prepack_race::Decimal;

use crate::instance::Instance;
use crate::model::{Definition, FixedPack, Item, Store};

/// A feature beyond the plain problem, which has whole demand, one cost of a unit short and one of a unit over. More
/// will be added.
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

/// Shows a rule by the name that an instance's file has for it.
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
    /// Fails, with the engine's reason to sit out, if the instance uses a rule that is not `known`. Call it from an
    /// engine's `supports`.
    pub fn require_only(&self, known: &[Rule]) -> Result<(), String> {
        match self.rules().into_iter().find(|rule| !known.contains(rule)) {
            Some(unknown) => Err(format!("its method has no {unknown}")),
            None => Ok(()),
        }
    }

    /// The rules that the instance uses, in the order of [`Rule`].
    pub fn rules(&self) -> Vec<Rule> {
        let mut used = UsedRules::default();
        used.note(Rule::DecimalDemand, self.scales.quantity > 1 && !self.definition().is_uncertain());
        used.note_definition(self.definition());
        used.rules.sort_unstable();
        used.rules
    }
}

/// Collects the rules that a definition uses. Its methods take each struct apart by a pattern that names every field,
/// so that a new field does not compile until it has been given a rule.
#[derive(Default)]
struct UsedRules {
    rules: Vec<Rule>,
}

impl UsedRules {
    fn note(&mut self, rule: Rule, is_used: bool) {
        if is_used && !self.rules.contains(&rule) {
            self.rules.push(rule);
        }
    }

    fn note_definition(&mut self, definition: &Definition) {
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
        } = definition;
        self.note(Rule::Uncertainty, uncertainty.is_some());
        self.note(Rule::TotalUnits, min_total_units.is_some_and(|least| least > 0) || max_total_units.is_some());
        self.note(Rule::MaxCopies, max_copies.is_some());
        self.note(Rule::MinOrder, min_order.is_some_and(|least| least > 1));
        self.note(Rule::MinGroupUnits, min_group_units.is_some_and(|least| least > 1));
        self.note(Rule::Budget, budget.is_some());
        self.note(Rule::Reserve, reserve.is_some_and(|part| part > Decimal::default()));
        self.note(Rule::HandlingCost, *handling_cost > Decimal::default());
        self.note(Rule::PackTypeCost, *pack_type_cost > Decimal::default());
        self.note(Rule::LooseUnits, loose_cost.is_some());
        self.note(Rule::TypesPerStore, max_types_per_store.is_some_and(|most| most < *max_pack_types));
        self.note(Rule::SingleGroupPacks, *single_group_packs);
        self.note(Rule::ShipWithoutDemand, *ship_without_demand);
        fixed_packs.iter().for_each(|pack| self.note_fixed_pack(pack));
        items.iter().for_each(|item| self.note_item(item, max_pack_weight.is_some()));
        stores.iter().for_each(|store| self.note_store(store));
    }

    fn note_fixed_pack(&mut self, pack: &FixedPack) {
        let FixedPack { name: _, units: _, cost: _, available } = pack;
        self.note(Rule::FixedPacks, true);
        self.note(Rule::Available, available.is_some());
    }

    fn note_item(&mut self, item: &Item, has_weight_limit: bool) {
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
        self.note(Rule::PackWeight, has_weight_limit && *weight > Decimal::default());
        self.note(Rule::PresentationMinimum, *presentation_minimum > 0);
        self.note(Rule::OverstockLimit, overstock_limit.is_some());
        self.note(Rule::UnderstockLimit, understock_limit.is_some());
        self.note(Rule::ItemCosts, understock_cost.is_some() || overstock_cost.is_some());
        self.note(Rule::MinPerPack, *min_per_pack > 0);
        self.note(Rule::MaxPerPack, max_per_pack.is_some());
        self.note(Rule::Supply, supply.is_some());
    }

    fn note_store(&mut self, store: &Store) {
        let Store {
            name: _,
            demand: _,
            overstock_limit,
            minimum,
            scenarios,
            on_hand,
            past_sales: _,
            netted_stock: _,
            gross_demand: _,
            kept,
        } = store;
        self.note(Rule::Uncertainty, scenarios.is_some());
        self.note(Rule::OnHand, on_hand.is_some());
        self.note(Rule::OverstockLimit, overstock_limit.is_some());
        self.note(Rule::Minimum, kept.is_some() || minimum.is_some());
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::SeedableRng;

    use super::*;
    use crate::packs::Random;
    use crate::testing::{TERMS, add_rule, all_rules, definition};

    #[test]
    fn every_rule_is_seen_and_refused_by_an_engine_that_does_not_list_it() {
        let plain = definition(2, &[2], &[&[1, 2], &[3, 1]]);
        assert_eq!(Instance::new(plain.clone()).unwrap().require_only(&[]), Ok(()));
        let mut ever_seen = BTreeSet::new();
        for rule in all_rules() {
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
            assert!(
                seen.len() == 1 || (TERMS.contains(&rule) && seen.contains(&Rule::Available)),
                "{rule:?}: {seen:?}"
            );
            ever_seen.extend(seen);
        }
        // Scenarios and a distribution are one rule.
        assert_eq!(ever_seen.len(), all_rules().len() - 1);
    }
}
