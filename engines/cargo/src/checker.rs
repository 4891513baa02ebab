//! The plain checker of the eight constraints of Paquay et al., in integer geometry.
//!
//! It shares no code with the engines.

use prepack_race::{Fault, Objective};

use crate::container::{Container, Corner, Cut};
use crate::model::{BoxType, Definition, Load, Placement, Plan};

/// Weights have at most six decimals, so they are whole at this scale.
const WEIGHT_SCALE: u64 = 1_000_000;

/// A box's edge rests on a slope when it is at most this many millimetres above it.
const SLOPE_TOLERANCE: i64 = 2;

/// Returns the plan's cost times `cost_scale`, or the first fault in it.
pub(crate) fn check(definition: &Definition, cost_scale: u64, plan: &Plan) -> Result<Objective, Fault> {
    let mut times_placed = vec![0; definition.boxes.len()];
    let mut times_used = vec![0; definition.containers.len()];
    let mut cost = 0_i64;
    for (index, load) in plan.loads.iter().enumerate() {
        let fault = |cause: String| Fault::new(format!("containers[{index}]: {cause}"));
        let Some(container) = definition.containers.get(load.container) else {
            return Err(fault(format!("there is no type {}", load.container)));
        };
        for placement in &load.boxes {
            if placement.kind >= definition.boxes.len() {
                return Err(fault(format!("there is no box {}", placement.kind)));
            }
            times_placed[placement.kind] += 1;
        }
        times_used[load.container] += 1;
        if container.count.is_some_and(|count| times_used[load.container] > count) {
            return Err(fault(format!("there are not {} of {:?}", times_used[load.container], container.name)));
        }
        check_load(definition, container, load).map_err(fault)?;
        cost = cost.saturating_add(container.cost.map_or(container.volume(), |cost| cost.scaled(cost_scale)));
    }
    for (box_type, times) in definition.boxes.iter().zip(times_placed) {
        if times != box_type.quantity {
            let cause = format!("box {:?} is placed {times} times, not {}", box_type.name, box_type.quantity);
            return Err(Fault::new(cause));
        }
    }
    Ok(cost)
}

fn check_load(definition: &Definition, container: &Container, load: &Load) -> Result<(), String> {
    let name =
        |placement: &Placement| format!("box {:?} at {:?}", definition.boxes[placement.kind].name, placement.min);
    for placement in &load.boxes {
        if !has_allowed_orientation(&definition.boxes[placement.kind], placement) {
            return Err(format!("{} is not in an orientation that it allows", name(placement)));
        }
        if sticks_out(container, placement) {
            return Err(format!("{} sticks out of the container", name(placement)));
        }
    }
    for (index, placement) in load.boxes.iter().enumerate() {
        let collides = |other: &&Placement| (0..3).all(|axis| overlap_along(axis, placement, other));
        if let Some(other) = load.boxes[..index].iter().find(collides) {
            return Err(format!("{} and {} overlap", name(other), name(placement)));
        }
        let below: Vec<&Placement> = load.boxes.iter().filter(|other| rests_on(placement, other)).collect();
        if let Some(other) = below.iter().find(|other| definition.boxes[other.kind].fragile) {
            return Err(format!("{} rests on the fragile {}", name(placement), name(other)));
        }
        if !is_supported(container, placement, &below) {
            return Err(format!("{} has a corner without support", name(placement)));
        }
    }
    check_weight_and_balance(definition, container, load)
}

fn has_allowed_orientation(box_type: &BoxType, placement: &Placement) -> bool {
    let extents = [0, 1, 2].map(|axis| i64::from(placement.max[axis]) - i64::from(placement.min[axis]));
    (0..3).filter(|&side| box_type.upright[side]).any(|vertical_side| {
        let [height, a, b] = [0, 1, 2].map(|step| i64::from(box_type.size[(vertical_side + step) % 3]));
        extents == [a, b, height] || extents == [b, a, height]
    })
}

fn sticks_out(container: &Container, placement: &Placement) -> bool {
    (0..3).any(|axis| placement.max[axis] > container.size[axis])
        || container.corners().any(|(corner, cut)| clearance(container, corner, cut, placement) < 0)
}

fn overlap_along(axis: usize, a: &Placement, b: &Placement) -> bool {
    a.min[axis] < b.max[axis] && b.min[axis] < a.max[axis]
}

fn rests_on(upper: &Placement, lower: &Placement) -> bool {
    lower.max[2] == upper.min[2] && overlap_along(0, upper, lower) && overlap_along(1, upper, lower)
}

/// Whether each bottom corner of a box is on the floor, on a slope, or on one of the boxes directly `below` it.
fn is_supported(container: &Container, placement: &Placement, below: &[&Placement]) -> bool {
    let is_on_box = |x: u32, y: u32| {
        below
            .iter()
            .any(|other| (other.min[0]..=other.max[0]).contains(&x) && (other.min[1]..=other.max[1]).contains(&y))
    };
    let is_edge_supported = |x: u32, corner: Corner| {
        let is_on_slope = container.cuts[corner as usize]
            .is_some_and(|cut| clearance(container, corner, cut, placement) <= SLOPE_TOLERANCE * i64::from(cut.run));
        is_on_slope || (is_on_box(x, placement.min[1]) && is_on_box(x, placement.max[1]))
    };
    placement.min[2] == 0
        || (is_edge_supported(placement.min[0], Corner::BottomLeft)
            && is_edge_supported(placement.max[0], Corner::BottomRight))
}

/// The vertical distance from a cut's slope to the box's nearest edge, times the cut's run so that it is whole.
///
/// It is negative if the box reaches into the cut.
fn clearance(container: &Container, corner: Corner, cut: Cut, placement: &Placement) -> i64 {
    let distance_to_wall = |axis: usize, is_far_wall: bool| {
        if is_far_wall {
            i64::from(container.size[axis]) - i64::from(placement.max[axis])
        } else {
            i64::from(placement.min[axis])
        }
    };
    let run = i64::from(cut.run);
    let rise = i64::from(cut.rise);
    run * distance_to_wall(2, corner.is_top()) + rise * distance_to_wall(0, corner.is_right()) - run * rise
}

fn check_weight_and_balance(definition: &Definition, container: &Container, load: &Load) -> Result<(), String> {
    let weight = |placement: &Placement| i128::from(definition.boxes[placement.kind].weight.scaled(WEIGHT_SCALE));
    let total: i128 = load.boxes.iter().map(weight).sum();
    if total > container.max_weight.scaled(WEIGHT_SCALE).into() {
        let unscaled = total as f64 / WEIGHT_SCALE as f64;
        return Err(format!("the boxes weigh {unscaled}; the limit is {}", container.max_weight));
    }
    // Positions are doubled, so that the centre of a box is whole. The height of the centre of gravity is measured from
    // the floor, and its other coordinates from the centre of the balance window.
    let [x, y] = container.doubled_centre();
    for (axis, doubled_centre) in [x, y, 0].into_iter().enumerate() {
        let doubled_moment: i128 = load
            .boxes
            .iter()
            .map(|placement| weight(placement) * i128::from(placement.min[axis] + placement.max[axis]))
            .sum();
        let margin = i128::from(container.balance[axis]);
        if (doubled_moment - i128::from(doubled_centre) * total).abs() > 2 * margin * total {
            let position = doubled_moment as f64 / 2.0 / total as f64;
            let axis_name = ["x", "y", "z"][axis];
            return Err(format!("the centre of gravity, at {axis_name} = {position:.1}, is outside its window"));
        }
    }
    Ok(())
}
