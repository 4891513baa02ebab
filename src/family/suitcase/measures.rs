//! The areas of a suitcase and of its items.

use prepack_suitcase::{Definition, Item};

pub(super) fn item_area(item: &Item) -> f64 {
    f64::from(item.width) * f64::from(item.height)
}

pub(super) fn suitcase_area(definition: &Definition) -> f64 {
    f64::from(definition.width) * f64::from(definition.height)
}
