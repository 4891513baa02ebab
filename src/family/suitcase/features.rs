//! Numbers that describe a suitcase instance to a selector.

use prepack_suitcase::{Definition, Item};

use super::measures::{item_area, suitcase_area};
use crate::family::interface::Feature;

pub(super) fn of_instance(definition: &Definition) -> Vec<Feature> {
    let items = &definition.items;
    let sum_over_copies =
        |measure: fn(&Item) -> f64| items.iter().map(|item| measure(item) * f64::from(item.copies)).sum::<f64>();
    let room = suitcase_area(definition);
    let weight = sum_over_copies(|item| item.weight.to_f64());
    vec![
        ("items", sum_over_copies(|_| 1.0)),
        ("cells", room),
        ("area_over_room", sum_over_copies(item_area) / room),
        ("weight_over_limit", weight / definition.weight_limit.to_f64().max(1e-6)),
        ("largest_item_share", items.iter().map(item_area).fold(0.0, f64::max) / room),
    ]
}
