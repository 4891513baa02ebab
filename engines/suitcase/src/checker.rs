//! The plain checker of suitcase plans. It reads the definition directly and shares no code with the engines.

use std::collections::BTreeMap;

use prepack_race::{Fault, Objective};

use crate::model::{Definition, Plan};

/// Weights have at most six decimals, so they are whole at this scale.
const WEIGHT_SCALE: u64 = 1_000_000;

/// The left or right edge of a packed rectangle. Edges are ordered by `x`, and at one `x` the right edges come first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    x: u64,
    is_left: bool,
    bottom: u64,
    top: u64,
    /// The index of the rectangle's placement in the plan.
    placement: usize,
}

/// Returns the plan's price times `price_scale`, or the first fault in it.
pub(crate) fn check(definition: &Definition, price_scale: u64, plan: &Plan) -> Result<Objective, Fault> {
    let mut copies_packed = vec![0; definition.items.len()];
    let mut price = 0_i64;
    let mut weight = 0_i128;
    let mut edges = Vec::new();
    for (index, placement) in plan.placements.iter().enumerate() {
        let fault = |cause: String| Err(Fault::new(format!("placements[{index}]: {cause}")));
        let Some(item) = definition.items.get(placement.item) else {
            return fault(format!("there is no item {}", placement.item));
        };
        copies_packed[placement.item] += 1;
        if copies_packed[placement.item] > item.copies {
            return fault(format!("{:?} is packed more often than its {} copies", item.name, item.copies));
        }
        let left = u64::from(placement.left);
        let bottom = u64::from(placement.bottom);
        let right = left + u64::from(item.width);
        let top = bottom + u64::from(item.height);
        if right > definition.width.into() || top > definition.height.into() {
            return fault(format!("{:?} sticks out of the suitcase", item.name));
        }
        price = price.saturating_add(item.price.scaled(price_scale));
        weight += i128::from(item.weight.scaled(WEIGHT_SCALE));
        edges.push(Edge { x: left, is_left: true, bottom, top, placement: index });
        edges.push(Edge { x: right, is_left: false, bottom, top, placement: index });
    }
    if weight > definition.weight_limit.scaled(WEIGHT_SCALE).into() {
        let weight = weight as f64 / WEIGHT_SCALE as f64;
        return Err(Fault::new(format!("the items weigh {weight}; the weight limit is {}", definition.weight_limit)));
    }
    check_no_overlap(edges)?;
    Ok(price)
}

/// Sweeps a vertical line from the left. The rectangles that it crosses must never share any height.
fn check_no_overlap(mut edges: Vec<Edge>) -> Result<(), Fault> {
    edges.sort_unstable();
    let mut crossed_by_bottom: BTreeMap<u64, Edge> = BTreeMap::new();
    for edge in edges {
        if !edge.is_left {
            crossed_by_bottom.remove(&edge.bottom);
            continue;
        }
        if let Some((_, below)) = crossed_by_bottom.range(..edge.top).next_back()
            && below.top > edge.bottom
        {
            return Err(Fault::new(format!(
                "placements[{}] and placements[{}] overlap",
                below.placement, edge.placement
            )));
        }
        crossed_by_bottom.insert(edge.bottom, edge);
    }
    Ok(())
}
