//! The MILP's rows for one container: its weight limit, its volume, and the window for its centre of gravity.
//!
//! The first and the last are constraints 2 and 8 of Paquay et al.

use prepack_mip::{Model, Var};

use super::variables::{BoxVariables, Candidate};
use crate::model::{Instance, Parcel};

/// Weights are scaled down until the limit is at most this. With many decimals they are huge whole numbers, which the
/// solver's tolerances are not made for.
const LARGEST_WEIGHT: f64 = 20_000.0;

/// Adds the rows for the `candidate` container, whose index is `j`. No coordinate can exceed `largest_size`.
pub(super) fn add_rows(
    model: &mut Model,
    instance: &Instance,
    boxes: &[BoxVariables<'_>],
    j: usize,
    candidate: &Candidate<'_>,
    largest_size: [f64; 3],
) {
    let &Candidate { container_type, container, used } = candidate;
    let weight_limit = instance.max_weights[container_type] as f64;
    let weight_unit = (weight_limit / LARGEST_WEIGHT).max(1.0);
    let weight_of = |parcel: &Parcel| parcel.weight as f64 / weight_unit;
    let weights = boxes.iter().map(|variables| (variables.in_container[j], weight_of(variables.parcel)));
    model.at_most(weights.chain([(used, -weight_limit / weight_unit)]), 0.0);

    // The geometry implies the row on volume, but its LP relaxation does not.
    let fraction_of = |parcel: &Parcel| parcel.volume as f64 / container.volume() as f64;
    let volumes = boxes.iter().map(|variables| (variables.in_container[j], fraction_of(variables.parcel)));
    model.at_most(volumes.chain([(used, -1.0)]), 1e-9);

    let [x, y] = container.doubled_centre();
    for (axis, doubled_centre) in [x, y, 0].into_iter().enumerate() {
        let window_centre = doubled_centre as f64 / 2.0;
        let margin = f64::from(container.balance[axis]);
        let side = f64::from(container.size[axis]);
        // The load's moments about the two ends of the window.
        let mut about_high_end = Vec::new();
        let mut about_low_end = Vec::new();
        for variables in boxes.iter().filter(|variables| variables.parcel.fits(container_type)) {
            let p = variables.in_container[j];
            let centre = add_box_centre(model, variables, p, axis, side, largest_size[axis]);
            let weight = weight_of(variables.parcel);
            about_high_end.extend([(centre, weight), (p, -weight * (window_centre + margin))]);
            about_low_end.extend([(centre, weight), (p, -weight * (window_centre - margin))]);
        }
        model.at_most(about_high_end, 0.0);
        model.at_least(about_low_end, 0.0);
    }
}

/// Adds X_ij, Y_ij or Z_ij: the box's centre along `axis` if `p` is 1, and 0 if not. `side` is the container's.
fn add_box_centre(model: &mut Model, variables: &BoxVariables<'_>, p: Var, axis: usize, side: f64, big_m: f64) -> Var {
    let centre = model.continuous(0.0..=big_m, 0.0);
    let excess_over_midpoint = [(centre, 1.0), (variables.min[axis], -0.5), (variables.max[axis], -0.5)];
    model.at_most([(centre, 1.0), (p, -side)], 0.0);
    model.at_most(excess_over_midpoint, 0.0);
    model.at_least(excess_over_midpoint.into_iter().chain([(p, -big_m)]), -big_m);
    centre
}
