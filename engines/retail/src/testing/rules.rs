//! Business rules with random values, to add to a tiny instance.

use prepack_race::Decimal;
use rand::prelude::*;

use crate::model::{Definition, FixedPack, Uncertainty};
use crate::packs::Random;

/// A rule that [`add_rule`] can add. Tests draw rules from the lists below, so each must be in one of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TestRule {
    DecimalDemand,
    HandlingCost,
    LooseUnits,
    TypesPerStore,
    ShipWithoutDemand,
    CostsByItem,
    UnderstockLimit,
    StoreMinimum,
    FixedPack,
    PackTypeCost,
    Supply,
    SingleGroupPacks,
    MinPerPack,
    MaxPerPack,
    OnHand,
    Scenarios,
    Distribution,
    MaxCopies,
    TotalUnits,
    PresentationMinimum,
    AvailableCartons,
    MinOrder,
    MinGroupUnits,
    Budget,
    PackWeight,
    Reserve,
}

/// The rules of packing that concern one store at a time.
pub const STORE_RULES: &[TestRule] = &[
    TestRule::DecimalDemand,
    TestRule::HandlingCost,
    TestRule::LooseUnits,
    TestRule::TypesPerStore,
    TestRule::ShipWithoutDemand,
    TestRule::CostsByItem,
    TestRule::UnderstockLimit,
    TestRule::StoreMinimum,
    TestRule::FixedPack,
];

/// The rules of packing that tie stores together or shape packs.
const CHAIN_RULES: &[TestRule] =
    &[TestRule::PackTypeCost, TestRule::Supply, TestRule::SingleGroupPacks, TestRule::MinPerPack, TestRule::MaxPerPack];

/// The rules of buying that concern one store at a time.
pub const STORE_BUYING_RULES: &[TestRule] =
    &[TestRule::OnHand, TestRule::Scenarios, TestRule::Distribution, TestRule::MaxCopies];

/// The vendor's and the warehouse's terms.
pub const TERMS: &[TestRule] = &[
    TestRule::PresentationMinimum,
    TestRule::AvailableCartons,
    TestRule::MinOrder,
    TestRule::MinGroupUnits,
    TestRule::Budget,
    TestRule::PackWeight,
    TestRule::Reserve,
];

pub fn packing_rules() -> Vec<TestRule> {
    [STORE_RULES, CHAIN_RULES].concat()
}

pub fn buying_rules() -> Vec<TestRule> {
    [STORE_BUYING_RULES, &[TestRule::TotalUnits]].concat()
}

pub fn all_rules() -> Vec<TestRule> {
    [&packing_rules(), &buying_rules(), TERMS].concat()
}

/// Draws `count` of the `rules`, none twice.
pub fn sample_rules(rules: &[TestRule], count: usize, random: &mut Random) -> Vec<TestRule> {
    rules.iter().copied().sample(random, count)
}

/// Adds the rule, with random values. A rule for a single item goes to a random one.
pub fn add_rule(definition: &mut Definition, rule: TestRule, random: &mut Random) {
    let items = definition.items.len();
    let item = random.random_range(0..items);
    match rule {
        TestRule::DecimalDemand => {
            definition.stores.iter_mut().for_each(|store| store.demand[item] = quarters(4, random))
        }
        TestRule::HandlingCost => definition.handling_cost = quarters(4, random),
        TestRule::LooseUnits => definition.loose_cost = Some(quarters(6, random)),
        TestRule::TypesPerStore => definition.max_types_per_store = Some(1),
        TestRule::ShipWithoutDemand => definition.ship_without_demand = true,
        TestRule::CostsByItem => {
            definition.items[item].understock_cost = Some(quarters(8, random));
            definition.items[0].overstock_cost = Some(quarters(3, random));
        }
        TestRule::UnderstockLimit => definition.items[item].understock_limit = Some(quarters(2, random)),
        TestRule::StoreMinimum => {
            definition.stores[0].minimum = Some((0..items).map(|other| u32::from(other == item) * 2).collect())
        }
        TestRule::FixedPack => {
            let cost = Some(quarters(3, random)).filter(|&cost| cost > 1.into());
            let units = (0..items).map(|other| random.random_range(u32::from(other == item)..3)).collect();
            definition.fixed_packs = vec![FixedPack { cost, ..FixedPack::new("given", units) }];
        }
        TestRule::PackTypeCost => definition.pack_type_cost = quarters(12, random),
        TestRule::Supply => definition.items[item].supply = Some(random.random_range(0..6)),
        TestRule::SingleGroupPacks => {
            definition.single_group_packs = true;
            definition.items[item].group = Some("other".to_owned());
        }
        TestRule::MinPerPack => definition.items[item].min_per_pack = 1,
        TestRule::MaxPerPack => definition.items[item].max_per_pack = Some(random.random_range(1..3)),
        TestRule::OnHand => {
            definition.stores[0].on_hand = Some((0..items).map(|_| random.random_range(0..3)).collect())
        }
        TestRule::Scenarios => {
            let scenarios = (0..3).map(|_| (0..items).map(|_| quarters(4, random)).collect());
            definition.stores[0].scenarios = Some(scenarios.collect());
        }
        TestRule::Distribution => {
            let distributions = [Uncertainty::Poisson, Uncertainty::NegativeBinomial(2.into())];
            definition.uncertainty = distributions.choose(random).copied();
        }
        TestRule::MaxCopies => definition.max_copies = Some(random.random_range(1..3)),
        TestRule::TotalUnits => {
            let least = random.random_range(1..12);
            let most = least + random.random_range(0..4);
            let windows = [(Some(least), None), (None, Some(most)), (Some(least), Some(most))];
            (definition.min_total_units, definition.max_total_units) = *windows.choose(random).unwrap();
        }
        TestRule::PresentationMinimum => definition.items[item].presentation_minimum = random.random_range(1..3),
        TestRule::AvailableCartons => {
            if definition.fixed_packs.is_empty() {
                add_rule(definition, TestRule::FixedPack, random);
            }
            definition.fixed_packs[0].available = Some(random.random_range(0..4));
        }
        TestRule::MinOrder => definition.min_order = Some(random.random_range(2..6)),
        TestRule::MinGroupUnits => {
            definition.min_group_units = Some(random.random_range(2..8));
            definition.items[item].group = Some("other".to_owned());
        }
        TestRule::Budget => {
            definition.unit_cost = Some(quarters(2, random));
            definition.items[item].unit_cost = Some(quarters(3, random));
            definition.budget = Some(quarters(14, random));
        }
        TestRule::PackWeight => {
            for item in &mut definition.items {
                item.weight = quarters(2, random).max("0.25".parse().unwrap());
            }
            definition.max_pack_weight = Some(quarters(5, random));
        }
        TestRule::Reserve => {
            definition.reserve = Some(quarters(1, random).max("0.1".parse().unwrap()));
            // A reserve needs a stock to hold back.
            add_rule(definition, *[TestRule::Supply, TestRule::AvailableCartons].choose(random).unwrap(), random);
        }
    }
}

/// A random multiple of a quarter, from 0 to `most`.
fn quarters(most: u32, random: &mut Random) -> Decimal {
    Decimal::try_from(f64::from(random.random_range(0..=4 * most)) / 4.0).unwrap()
}
