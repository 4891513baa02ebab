//! The plain checker of all eight constraints, in integer geometry. It shares no code with the engines.

use prepack_race::{Fault, Objective};

use crate::container::{Container, Corner, Cut};
use crate::model::{Definition, Load, Placement, Plan};

const MILLION: u64 = 1_000_000;

/// A box's edge rests on a slope when it is at most this many millimetres above it.
const SLOPE_TOLERANCE: i64 = 2;

pub(crate) fn check(definition: &Definition, cost_scale: u64, plan: &Plan) -> Result<Objective, Fault> {
    let (mut loaded, mut used, mut cost) =
        (vec![0; definition.boxes.len()], vec![0; definition.containers.len()], 0_i64);
    for (index, load) in plan.loads.iter().enumerate() {
        let fault = |cause: String| Fault::new(format!("containers[{index}]: {cause}"));
        let container = definition
            .containers
            .get(load.container)
            .ok_or_else(|| fault(format!("there is no type {}", load.container)))?;
        for placement in &load.boxes {
            *loaded.get_mut(placement.kind).ok_or_else(|| fault(format!("there is no box {}", placement.kind)))? += 1;
        }
        used[load.container] += 1;
        if container.count.is_some_and(|count| used[load.container] > count) {
            return Err(fault(format!("there are not {} of {:?}", used[load.container], container.name)));
        }
        check_load(definition, container, load).map_err(fault)?;
        cost = cost.saturating_add(container.cost.map_or(container.volume(), |cost| cost.scaled(cost_scale)));
    }
    match definition.boxes.iter().zip(loaded).find(|(kind, times)| *times != kind.quantity) {
        Some((kind, times)) => {
            Err(Fault::new(format!("box {:?} is placed {times} times, not {}", kind.name, kind.quantity)))
        }
        None => Ok(cost),
    }
}

fn check_load(definition: &Definition, container: &Container, load: &Load) -> Result<(), String> {
    let name =
        |placement: &Placement| format!("box {:?} at {:?}", definition.boxes[placement.kind].name, placement.min);
    for own in &load.boxes {
        let kind = &definition.boxes[own.kind];
        let extents = [0, 1, 2].map(|axis| i64::from(own.max[axis]) - i64::from(own.min[axis]));
        let stands_on = |side: usize| {
            let [up, a, b] = [0, 1, 2].map(|step| i64::from(kind.size[(side + step) % 3]));
            kind.upright[side] && [[a, b, up], [b, a, up]].contains(&extents)
        };
        if !(0..3).any(stands_on) {
            return Err(format!("{} is not in an orientation that it allows", name(own)));
        }
        if (0..3).any(|axis| own.max[axis] > container.size[axis])
            || container.corners().any(|cut| clearance(container, cut, own) < 0)
        {
            return Err(format!("{} sticks out of the container", name(own)));
        }
    }
    for (index, own) in load.boxes.iter().enumerate() {
        let shares =
            |other: &Placement, axis: usize| own.min[axis] < other.max[axis] && other.min[axis] < own.max[axis];
        if let Some(other) = load.boxes[..index].iter().find(|other| (0..3).all(|axis| shares(other, axis))) {
            return Err(format!("{} and {} overlap", name(other), name(own)));
        }
        let below: Vec<&Placement> = load
            .boxes
            .iter()
            .filter(|other| other.max[2] == own.min[2] && shares(other, 0) && shares(other, 1))
            .collect();
        if let Some(other) = below.iter().find(|other| definition.boxes[other.kind].fragile) {
            return Err(format!("{} rests on the fragile {}", name(own), name(other)));
        }
        for (x, corner) in [(own.min[0], Corner::BottomLeft), (own.max[0], Corner::BottomRight)] {
            let cut = container.cuts[corner as usize];
            let on_slope =
                cut.is_some_and(|cut| clearance(container, (corner, cut), own) <= SLOPE_TOLERANCE * i64::from(cut.run));
            let on_box = |y: u32| {
                below.iter().any(|other| {
                    (other.min[0]..=other.max[0]).contains(&x) && (other.min[1]..=other.max[1]).contains(&y)
                })
            };
            if own.min[2] > 0 && !on_slope && !(on_box(own.min[1]) && on_box(own.max[1])) {
                return Err(format!("{} has a corner without support", name(own)));
            }
        }
    }
    check_weight(definition, container, load)
}

/// How far the box's nearest edge is inside the cut's line: vertically, and times the cut's run.
fn clearance(container: &Container, (corner, Cut { run, rise }): (Corner, Cut), own: &Placement) -> i64 {
    let inward = |axis: usize, far: bool| {
        if far { i64::from(container.size[axis]) - i64::from(own.max[axis]) } else { own.min[axis].into() }
    };
    let (run, rise) = (i64::from(run), i64::from(rise));
    run * inward(2, corner.is_top()) + rise * inward(0, corner.is_right()) - run * rise
}

fn check_weight(definition: &Definition, container: &Container, load: &Load) -> Result<(), String> {
    let weight = |own: &Placement| i128::from(definition.boxes[own.kind].weight.scaled(MILLION));
    let total: i128 = load.boxes.iter().map(weight).sum();
    if total > container.max_weight.scaled(MILLION).into() {
        return Err(format!(
            "the boxes weigh {}; the limit is {}",
            total as f64 / MILLION as f64,
            container.max_weight
        ));
    }
    let [x, y] = container.doubled_centre();
    for (axis, centre) in [x, y, 0].into_iter().enumerate() {
        let doubled_moment: i128 =
            load.boxes.iter().map(|own| weight(own) * i128::from(own.min[axis] + own.max[axis])).sum();
        if (doubled_moment - i128::from(centre) * total).abs() > 2 * i128::from(container.balance[axis]) * total {
            let place = doubled_moment as f64 / 2.0 / total as f64;
            return Err(format!(
                "the centre of gravity, at {} = {place:.1}, is outside its window",
                ["x", "y", "z"][axis]
            ));
        }
    }
    Ok(())
}
