//! The plain checker. It reads the definition directly and shares no code with the engines.

use std::collections::BTreeMap;

use prepack_race::{Fault, Objective};

use crate::model::{Definition, Plan};

const MILLION: u64 = 1_000_000;

pub(crate) fn check(definition: &Definition, price_scale: u64, plan: &Plan) -> Result<Objective, Fault> {
    let (mut used, mut price, mut weight) = (vec![0; definition.items.len()], 0_i64, 0_i128);
    // Each rectangle's left and right edge, with its bottom, its top and its number.
    let mut edges = Vec::new();
    for (index, placement) in plan.placements.iter().enumerate() {
        let fault = |cause: String| Err(Fault::new(format!("placements[{index}]: {cause}")));
        let Some(item) = definition.items.get(placement.item) else {
            return fault(format!("there is no item {}", placement.item));
        };
        let (left, bottom) = (u64::from(placement.left), u64::from(placement.bottom));
        let (right, top) = (left + u64::from(item.width), bottom + u64::from(item.height));
        used[placement.item] += 1;
        if used[placement.item] > item.copies {
            return fault(format!("{:?} is packed more often than its {} copies", item.name, item.copies));
        } else if right > definition.width.into() || top > definition.height.into() {
            return fault(format!("{:?} sticks out of the suitcase", item.name));
        }
        price = price.saturating_add(item.price.scaled(price_scale));
        weight += i128::from(item.weight.scaled(MILLION));
        edges.extend([(left, true, bottom, top, index), (right, false, bottom, top, index)]);
    }
    if weight > definition.weight_limit.scaled(MILLION).into() {
        let weight = weight as f64 / MILLION as f64;
        return Err(Fault::new(format!("the items weigh {weight}; the weight limit is {}", definition.weight_limit)));
    }

    // Sweeping from the left, the rectangles under the line must never share any height.
    edges.sort_unstable();
    let mut under_the_line = BTreeMap::new();
    for (_, opens, bottom, top, index) in edges {
        if !opens {
            under_the_line.remove(&bottom);
        } else if let Some((_, &(_, other))) =
            under_the_line.range(..top).next_back().filter(|(_, below): &(_, &(u64, usize))| below.0 > bottom)
        {
            return Err(Fault::new(format!("placements[{other}] and placements[{index}] overlap")));
        } else {
            under_the_line.insert(bottom, (top, index));
        }
    }
    Ok(price)
}
