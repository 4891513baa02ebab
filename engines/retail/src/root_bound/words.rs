//! The parts of a reason that name rules.

use std::collections::BTreeSet;

use prepack_race::Fault;

use crate::instance::Instance;

/// The names of some rules, each as [`Fault::naming`] takes it.
pub(crate) type RuleNames = BTreeSet<&'static str>;

/// The name of the rule that obliges a store of the instance to get its required units of an item.
pub(crate) fn requiring_rule(instance: &Instance, store: usize, item: usize) -> &'static str {
    let required = instance.chain.cells[instance.chain.merged_into[store]][item].required;
    let definition = instance.definition();
    let store = &definition.stores[store];
    let presented = definition.items[item].presentation_minimum.saturating_sub(store.held(item));
    match store.minimum.as_ref().map(|row| row[item]) {
        _ if store.kept.is_some() => "what is kept",
        Some(minimum) if i64::from(minimum) == required => "minimum",
        _ if i64::from(presented) == required => "presentation_minimum",
        _ => "understock_limit",
    }
}

/// The rules that oblige any of these stores of the instance to get any of these items.
pub(super) fn requiring_rules(
    instance: &Instance,
    stores: impl IntoIterator<Item = usize>,
    items: &[usize],
) -> RuleNames {
    let chain = &instance.chain;
    let mut rules = RuleNames::new();
    for store in stores {
        let required = items.iter().filter(|&&item| chain.cells[chain.merged_into[store]][item].required > 0);
        rules.extend(required.map(|&item| requiring_rule(instance, store, item)));
    }
    rules
}

/// Appends the rules in brackets, if there are any.
pub(crate) fn append_rules(mut reason: Fault, rules: impl IntoIterator<Item = &'static str>) -> Fault {
    let mut is_open = false;
    for rule in rules {
        reason = reason.text(if is_open { ", " } else { " (" }).naming(rule);
        is_open = true;
    }
    if is_open { reason.text(")") } else { reason }
}

/// So many `units` of these items: `2 of "M"`, `8 units of "Navy"` or `20 units`.
pub(super) fn units_of(instance: &Instance, units: i64, items: &[usize]) -> String {
    let all_items = &instance.definition().items;
    if let &[item] = items {
        return format!("{units} of {:?}", all_items[item].name);
    }
    let groups: BTreeSet<_> = items.iter().map(|&item| &all_items[item].group).collect();
    match Vec::from_iter(groups)[..] {
        [Some(group)] if instance.chain.rules.group_count() > 1 => format!("{units} units of {group:?}"),
        _ => format!("{units} units"),
    }
}
