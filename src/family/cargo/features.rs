//! Numbers that describe a cargo instance to a selector.

use prepack_cargo::{BoxType, Container, Definition};

use crate::family::interface::Feature;

pub(super) fn of_instance(definition: &Definition) -> Vec<Feature> {
    let Definition { boxes, containers, .. } = definition;
    let sum_over_boxes =
        |measure: fn(&BoxType) -> f64| boxes.iter().map(|kind| measure(kind) * f64::from(kind.quantity)).sum::<f64>();
    let count = sum_over_boxes(|_| 1.0);
    let volume = sum_over_boxes(|kind| kind.size.iter().map(|&side| f64::from(side)).product());
    let fragile = sum_over_boxes(|kind| f64::from(kind.fragile));
    let freely_turning = sum_over_boxes(|kind| f64::from(kind.upright == [true; 3]));
    let largest_container = containers.iter().map(Container::volume).max().unwrap_or(1) as f64;
    vec![
        ("boxes", count),
        ("container_types", containers.len() as f64),
        ("volume_over_largest_container", volume / largest_container),
        ("fragile_share", fragile / count.max(1.0)),
        ("freely_turning_share", freely_turning / count.max(1.0)),
    ]
}
