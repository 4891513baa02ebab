//! The tables of a packed suitcase.

use prepack_suitcase::{Definition, Item, Plan};

use crate::report::table::{Table, row};

pub(crate) fn all(definition: &Definition, plan: &Plan) -> Vec<Table> {
    vec![placements(definition, plan), left_out(definition, plan)]
}

/// A row for each packed item, with where it lies.
pub(crate) fn placements(definition: &Definition, plan: &Plan) -> Table {
    let mut table = Table::new("Placements", ["item", "left", "bottom", "width", "height", "price", "weight"]);
    for placement in &plan.placements {
        let Item { name, width, height, price, weight, .. } = &definition.items[placement.item];
        table.push(row![name, placement.left, placement.bottom, *width, *height, price.to_f64(), weight.to_f64()]);
    }
    table
}

/// A row for each item of which some copies are not packed, with the reason.
fn left_out(definition: &Definition, plan: &Plan) -> Table {
    let mut copies_left: Vec<u32> = definition.items.iter().map(|item| item.copies).collect();
    for placement in &plan.placements {
        copies_left[placement.item] -= 1;
    }
    let mut table = Table::new("Left out", ["item", "copies", "price", "why"]);
    for (item, copies) in definition.items.iter().zip(copies_left) {
        if copies > 0 {
            let reason = definition.obstacle(item).unwrap_or("not chosen");
            table.push(row![&item.name, copies, item.price.to_f64(), reason]);
        }
    }
    table
}
