//! What a load weighs and fills, and where its centre of gravity is.

use prepack_cargo::{Definition, Load, Placement};

/// A box's volume, in cubic millimetres.
pub(super) fn volume(placement: &Placement) -> f64 {
    (0..3).map(|axis| f64::from(placement.max[axis] - placement.min[axis])).product()
}

/// A load's weight. It is added up in whole millionths, so that decimals leave no rounding error to show.
pub(super) fn weight(definition: &Definition, load: &Load) -> f64 {
    let millionths = |placement: &Placement| definition.boxes[placement.kind].weight.scaled(1_000_000) as f64;
    load.boxes.iter().map(millionths).sum::<f64>() / 1e6
}

/// A load's centre of gravity, or `None` if it weighs nothing.
pub(super) fn centre_of_gravity(definition: &Definition, load: &Load) -> Option<[f64; 3]> {
    let total_weight = weight(definition, load);
    if total_weight <= 0.0 {
        return None;
    }
    let moment = |placement: &Placement, axis: usize| {
        definition.boxes[placement.kind].weight.to_f64() * f64::from(placement.min[axis] + placement.max[axis]) / 2.0
    };
    Some([0, 1, 2].map(|axis| load.boxes.iter().map(|placement| moment(placement, axis)).sum::<f64>() / total_weight))
}

/// The percentage of its container's volume that a load takes.
pub(super) fn fill(definition: &Definition, load: &Load) -> f64 {
    100.0 * load.boxes.iter().map(volume).sum::<f64>() / definition.containers[load.container].volume() as f64
}
