//! The rules that can leave an instance without a plan, and how to lift or loosen each.
//!
//! A name has the instance's fields in braces, as [`Fault::naming`](prepack_race::Fault::naming) takes them.

use prepack_race::Decimal;

use crate::model::Definition;

/// A rule that can be taken away.
pub(super) struct LiftableRule {
    pub name: &'static str,
    pub lift: fn(&mut Definition),
}

/// A number of cartons that is as good as no limit.
const PLENTY_OF_CARTONS: u32 = 1 << 20;

pub(super) const LIFTABLE_RULES: [LiftableRule; 15] = [
    LiftableRule { name: "{max_pack_weight}", lift: |definition| definition.max_pack_weight = None },
    LiftableRule { name: "{max_copies}", lift: |definition| definition.max_copies = None },
    LiftableRule { name: "{budget}", lift: |definition| definition.budget = None },
    LiftableRule { name: "{min_order}", lift: |definition| definition.min_order = None },
    LiftableRule { name: "{min_group_units}", lift: |definition| definition.min_group_units = None },
    LiftableRule { name: "{reserve}", lift: |definition| definition.reserve = None },
    LiftableRule {
        name: "the available cartons",
        lift: |definition| {
            for pack in &mut definition.fixed_packs {
                pack.available = pack.available.map(|cartons| cartons.max(PLENTY_OF_CARTONS));
            }
        },
    },
    LiftableRule { name: "the max of {total_units}", lift: |definition| definition.max_total_units = None },
    LiftableRule {
        name: "{supply}",
        lift: |definition| definition.items.iter_mut().for_each(|item| item.supply = None),
    },
    LiftableRule { name: "{max_types_per_store}", lift: |definition| definition.max_types_per_store = None },
    LiftableRule { name: "{mix_groups}", lift: |definition| definition.single_group_packs = false },
    LiftableRule {
        name: "{min_per_pack}",
        lift: |definition| definition.items.iter_mut().for_each(|item| item.min_per_pack = 0),
    },
    LiftableRule {
        name: "{max_per_pack}",
        lift: |definition| definition.items.iter_mut().for_each(|item| item.max_per_pack = None),
    },
    LiftableRule {
        name: "{overstock_limit}",
        lift: |definition| {
            definition.items.iter_mut().for_each(|item| item.overstock_limit = None);
            definition.stores.iter_mut().for_each(|store| store.overstock_limit = None);
        },
    },
    LiftableRule { name: "{max_pack_types}", lift: |definition| definition.max_pack_types += 1 },
];

/// A rule that is one number.
pub(super) struct NumericRule {
    pub name: &'static str,
    /// The number in force, if any.
    pub get: fn(&Definition) -> Option<f64>,
    pub set: fn(&mut Definition, f64),
    /// A number at which the rule is as good as lifted: 0 for a minimum, and a large one for a maximum.
    pub loosest: f64,
}

impl NumericRule {
    pub fn is_maximum(&self) -> bool {
        self.loosest > 0.0
    }
}

pub(super) const NUMERIC_RULES: [NumericRule; 6] = [
    NumericRule {
        name: "{budget}",
        get: |definition| definition.budget.map(Decimal::to_f64),
        set: |definition, money| definition.budget = Some(Decimal::from(money as u32)),
        loosest: 1e9,
    },
    NumericRule {
        name: "{min_order}",
        get: |definition| definition.min_order.map(f64::from),
        set: |definition, packs| definition.min_order = Some(packs as u32),
        loosest: 0.0,
    },
    NumericRule {
        name: "{min_group_units}",
        get: |definition| definition.min_group_units.map(f64::from),
        set: |definition, units| definition.min_group_units = Some(units as u32),
        loosest: 0.0,
    },
    NumericRule {
        name: "the min of {total_units}",
        get: |definition| definition.min_total_units.map(|units| units as f64),
        set: |definition, units| definition.min_total_units = Some(units as u64),
        loosest: 0.0,
    },
    NumericRule {
        name: "the max of {total_units}",
        get: |definition| definition.max_total_units.map(|units| units as f64),
        set: |definition, units| definition.max_total_units = Some(units as u64),
        loosest: 1e9,
    },
    NumericRule {
        name: "{max_copies}",
        get: |definition| definition.max_copies.map(f64::from),
        set: |definition, copies| definition.max_copies = Some(copies as u32),
        loosest: 1e6,
    },
];
