//! Warnings about rules that cannot do what is meant, as the style's other figures stand.

use std::collections::BTreeMap;

use prepack_race::Decimal;
use prepack_retail::Definition;

use crate::error::{Form, Note};
use crate::family::retail::packs::{has_cartons, is_picked};

pub(super) fn warnings(style: &Definition) -> Vec<Note> {
    let mut warnings: Vec<Note> =
        missing_figures(style).into_iter().map(|text| Note::warning("").naming(Form::FieldAndFlag, text)).collect();
    warnings.extend(impossible_minimums(style));
    warnings
}

/// What is to be said of each rule that needs another figure. The texts name options in braces.
fn missing_figures(style: &Definition) -> Vec<&'static str> {
    let items = &style.items;
    let costed_items = (0..items.len()).filter(|&item| style.unit_cost_of(item).is_some()).count();
    let has_price = (0..items.len()).any(|item| style.price_of(item).is_some());
    let supplied_items = items.iter().filter(|item| item.supply.is_some()).count();

    let mut texts = Vec::new();
    if style.budget.is_some() && costed_items == 0 {
        texts.push("the {budget} limits nothing without a {unit_cost}");
    } else if style.budget.is_some() && costed_items < items.len() {
        texts.push("the {budget} leaves out the items that have no {unit_cost}");
    }
    if style.max_pack_weight.is_some() && items.iter().all(|item| item.weight == Decimal::default()) {
        texts.push("{max_pack_weight} limits nothing, since no item has a weight");
    }
    if is_picked(style) && style.loose_cost.is_some() && supplied_items < items.len() {
        texts.push(
            "with a {loose_cost}, loose units are shipped beside the cartons, and only an item's supply limits them",
        );
    }
    if has_price && costed_items == 0 {
        texts.push("there is no margin without a {unit_cost}");
    }
    if style.reserve.is_some() && !has_cartons(style) && supplied_items == 0 {
        texts.push("the {reserve} holds nothing back, since the given {packs} have no column of cartons");
    }
    texts
}

/// A warning for each colour whose items' `min_per_pack` add up to more than any designed pack holds.
fn impossible_minimums(style: &Definition) -> Vec<Note> {
    let designs_packs = style.max_pack_types > style.fixed_packs.len();
    let Some(&largest_pack) = style.capacities.iter().max() else { return Vec::new() };
    if !designs_packs {
        return Vec::new();
    }
    let mut minimum_by_colour = BTreeMap::<Option<&String>, u64>::new();
    for item in &style.items {
        *minimum_by_colour.entry(item.group.as_ref()).or_default() += u64::from(item.min_per_pack);
    }
    let mut warnings = Vec::new();
    for (colour, minimum) in minimum_by_colour {
        if minimum > largest_pack.into() {
            let subject = colour.map_or("the items".to_owned(), |name| format!("{name:?}"));
            let cause = format!("no pack can be designed for {subject}, because min_per_pack adds up to {minimum}");
            let note = Note::warning(cause).naming(Form::Field, " and the largest of the {capacities} is ");
            warnings.push(note.text(largest_pack));
        }
    }
    warnings
}
