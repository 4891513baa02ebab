//! The table of the rules that a style can be put under, and the choice of a few of them.

use prepack_race::InvalidInstance;
use rand::prelude::*;

use super::effects;
use super::style::Style;
use crate::model::Definition;
use crate::packs::Random;

/// The most rules that are drawn for an instance, or for the styles of a season.
const MOST_DRAWN: usize = 3;

type Effect = fn(&mut Definition, &Style, &mut Random);

/// One row of the table.
pub(super) struct StyleRule {
    /// The name of its field in an instance, if it has one to itself.
    pub name: &'static str,
    /// How likely it is to be drawn, beside the others.
    weight: u32,
    /// Whether it makes sense for the style. A rule is drawn only if it suits half of the styles or more.
    suits: fn(&Style) -> bool,
    /// It is drawn only after one of these rules, if there are any, since it has no effect without them.
    needs: &'static [&'static str],
    pub add: Effect,
}

const fn rule(name: &'static str, weight: u32, add: Effect) -> StyleRule {
    StyleRule { name, weight, suits: |_| true, needs: &[], add }
}

impl StyleRule {
    const fn only_if(self, suits: fn(&Style) -> bool) -> Self {
        Self { suits, ..self }
    }

    const fn after(self, needs: &'static [&'static str]) -> Self {
        Self { needs, ..self }
    }
}

/// Every rule, in the order in which they are added. Those that tie the stores together come first.
pub(super) const RULES: &[StyleRule] = &[
    rule("supply", 14, effects::supply),
    rule("fixed_packs", 13, effects::fixed_packs),
    rule("budget", 9, effects::budget),
    rule("total_units", 10, effects::total_units),
    rule("overbuy", 3, effects::overbuy),
    rule("min_order", 10, effects::min_order),
    rule("min_group_units", 7, effects::min_group_units).only_if(has_colours),
    rule("reserve", 14, effects::reserve).after(&["supply", "fixed_packs"]),
    rule("loose_cost", 5, effects::loose_cost),
    rule("handling_cost", 3, effects::handling_cost),
    rule("pack_type_cost", 2, effects::pack_type_cost),
    rule("overstock_limit", 3, effects::overstock_limit),
    rule("understock_limit", 2, effects::understock_limit).only_if(has_displayed_items),
    rule("presentation_minimum", 3, effects::presentation_minimum).only_if(has_displayed_items),
    rule("minimum", 1, effects::minimum).only_if(has_displayed_items),
    rule("max_types_per_store", 3, effects::max_types_per_store),
    rule("max_copies", 2, effects::max_copies),
    rule("mix_groups", 4, effects::single_group_packs).only_if(may_mix_colours),
    rule("ship_without_demand", 1, effects::ship_only_with_demand).only_if(is_certain),
    rule("min_per_pack", 1, effects::min_per_pack),
    rule("max_per_pack", 1, effects::max_per_pack),
    rule("max_pack_weight", 1, effects::max_pack_weight),
    rule("on_hand", 2, effects::on_hand),
    rule("item_costs", 2, effects::item_costs),
    rule("decimal_demand", 2, effects::decimal_demand).only_if(is_certain),
    rule("scenarios", 1, effects::scenarios).only_if(is_certain),
];

/// A rule that obliges a plan to ship units, and the rules that often leave no plan beside it.
struct Clash {
    rule: &'static str,
    with: &'static [&'static str],
}

/// The pairs of rules that are never drawn together.
const CLASHES: &[Clash] = &[
    Clash { rule: "total_units", with: &["reserve", "min_group_units", "ship_without_demand", "min_per_pack"] },
    Clash {
        rule: "overbuy",
        with: &["supply", "budget", "total_units", "overstock_limit", "max_copies", "ship_without_demand"],
    },
    Clash {
        rule: "understock_limit",
        with: &["supply", "budget", "total_units", "overstock_limit", "max_copies", "ship_without_demand"],
    },
    Clash { rule: "presentation_minimum", with: &["min_group_units", "ship_without_demand"] },
    Clash { rule: "minimum", with: &["min_group_units", "ship_without_demand"] },
];

fn has_colours(style: &Style) -> bool {
    style.shape.colours > 1
}

fn may_mix_colours(style: &Style) -> bool {
    has_colours(style) && !style.plain.single_group_packs
}

fn has_displayed_items(style: &Style) -> bool {
    !style.displayed_items().is_empty()
}

fn is_certain(style: &Style) -> bool {
    !style.plain.is_uncertain()
}

fn clashes(one: &str, other: &str) -> bool {
    let is_listed = |first, second| CLASHES.iter().any(|clash| clash.rule == first && clash.with.contains(&second));
    is_listed(one, other) || is_listed(other, one)
}

/// Adds one to three rules for these styles to the `chosen` ones, and none of those that are `excluded`.
pub(super) fn draw(chosen: &mut Vec<&'static str>, excluded: &[&str], styles: &[Style], random: &mut Random) {
    let suits_enough =
        |rule: &&StyleRule| 2 * styles.iter().filter(|style| (rule.suits)(style)).count() >= styles.len();
    let suitable: Vec<&StyleRule> =
        RULES.iter().filter(|rule| !excluded.contains(&rule.name)).filter(suits_enough).collect();
    for _ in 0..random.random_range(1..=MOST_DRAWN) {
        let weight_now = |rule: &&StyleRule| {
            let is_ruled_out = chosen.iter().any(|&name| name == rule.name || clashes(name, rule.name));
            let has_effect = rule.needs.is_empty() || rule.needs.iter().any(|name| chosen.contains(name));
            if has_effect && !is_ruled_out { rule.weight } else { 0 }
        };
        if let Ok(rule) = suitable.choose_weighted(random, weight_now) {
            chosen.push(rule.name);
        }
    }
}

/// The `stated` names, each of which must be in the table or among the `further` ones.
pub(super) fn named(stated: &[String], further: &[&'static str]) -> Result<Vec<&'static str>, InvalidInstance> {
    let known: Vec<&str> = RULES.iter().map(|rule| rule.name).chain(further.iter().copied()).collect();
    let look_up = |name: &String| {
        let found = known.iter().copied().find(|&known_name| known_name == name.replace('-', "_"));
        found.ok_or_else(|| InvalidInstance::new("rules", format!("{name:?} is not one of {}", known.join(", "))))
    };
    stated.iter().map(look_up).collect()
}

/// The end of an instance's name, such as `+budget+supply`.
pub(super) fn name_suffix(chosen: &[&str]) -> String {
    let mut names = chosen.to_vec();
    names.sort_unstable();
    names.dedup();
    names.iter().flat_map(|name| ["+", name]).collect()
}
