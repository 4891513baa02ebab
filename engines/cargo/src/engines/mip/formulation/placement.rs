//! The MILP's rows for one box: it is in one container, in one orientation, and within the walls and the cuts.
//!
//! These are constraints 1, 3 and 4 of Paquay et al. The rows here also define g and gamma, which say that the box is
//! on the ground or on a slope.

use prepack_mip::{Model, Var};

use super::variables::{BoxVariables, Candidate};
use crate::container::{Container, Corner, Cut};
use crate::model::Instance;

/// A box's edge rests on a slope when it is at most this many millimetres above it.
const SLOPE_TOLERANCE: f64 = 2.0;

/// Adds the rows for one box. No candidate container is longer, wider or higher than `largest_size`.
pub(super) fn add_rows(
    model: &mut Model,
    instance: &Instance,
    variables: &BoxVariables<'_>,
    candidates: &[Candidate<'_>],
    largest_size: [f64; 3],
) {
    let BoxVariables { parcel, in_container, min, max, on_ground, orientations, .. } = variables;
    model.equal(in_container.iter().map(|&p| (p, 1.0)), 1.0);
    model.equal(orientations.iter().map(|&r| (r, 1.0)), 1.0);
    for axis in 0..3 {
        // x' - x is the box's extent in the chosen orientation.
        let extent = orientations.iter().zip(&parcel.orientations).map(|(&r, extents)| (r, -f64::from(extents[axis])));
        model.equal(extent.chain([(max[axis], 1.0), (min[axis], -1.0)]), 0.0);
        // x' is at most the side of the chosen container.
        let side =
            in_container.iter().zip(candidates).map(|(&p, candidate)| (p, -f64::from(candidate.container.size[axis])));
        model.at_most(side.chain([(max[axis], 1.0)]), 0.0);
    }
    // g = 1 forces z = 0.
    model.at_most([(min[2], 1.0), (*on_ground, largest_size[2])], largest_size[2]);
    // p <= u: a container that holds the box is used.
    for (&p, candidate) in in_container.iter().zip(candidates) {
        model.at_most([(p, 1.0), (candidate.used, -1.0)], 0.0);
    }
    for corner in Corner::ALL {
        add_cut_rows(model, instance, variables, candidates, corner, largest_size);
    }
}

/// Keeps the box out of every container's cut at this corner. At a bottom corner, gamma = 1 puts it on the slope.
fn add_cut_rows(
    model: &mut Model,
    instance: &Instance,
    variables: &BoxVariables<'_>,
    candidates: &[Candidate<'_>],
    corner: Corner,
    largest_size: [f64; 3],
) {
    let mut in_sloped_container = Vec::new();
    for (container_type, container) in instance.containers().iter().enumerate() {
        let Some(cut) = container.cuts[corner as usize] else { continue };
        let in_this_type: Vec<Var> = (0..candidates.len())
            .filter(|&index| candidates[index].container_type == container_type)
            .map(|index| variables.in_container[index])
            .collect();
        if in_this_type.is_empty() {
            continue;
        }
        let clearance = clearance(variables, container, corner, cut);
        let big_m = largest_size[2] + steepness(cut) * largest_size[0] + f64::from(cut.rise);
        let clearance_and_p = |factor: f64| in_this_type.iter().map(move |&p| (p, factor)).chain(clearance.terms);
        // In a container of this type, the clearance is at least 0.
        model.at_least(clearance_and_p(-big_m), -big_m - clearance.constant);
        if !corner.is_top() {
            // If gamma is 1 as well, the clearance is within the tolerance.
            let terms = clearance_and_p(big_m).chain([(variables.on_slope(corner), big_m)]);
            model.at_most(terms, SLOPE_TOLERANCE + 2.0 * big_m - clearance.constant);
            in_sloped_container.extend(in_this_type);
        }
    }
    if !corner.is_top() {
        // gamma is 0 in a container that has no such slope.
        let terms = in_sloped_container.into_iter().map(|p| (p, -1.0));
        model.at_most(terms.chain([(variables.on_slope(corner), 1.0)]), 0.0);
    }
}

/// The height of a box's nearest edge above a cut's slope, or below it for a cut at the top, as a linear expression.
struct Clearance {
    terms: [(Var, f64); 2],
    constant: f64,
}

fn clearance(variables: &BoxVariables<'_>, container: &Container, corner: Corner, cut: Cut) -> Clearance {
    let mut constant = 0.0;
    let mut distance_to_wall = |axis: usize, is_far_wall: bool, factor: f64| {
        if is_far_wall {
            constant += factor * f64::from(container.size[axis]);
            (variables.max[axis], -factor)
        } else {
            (variables.min[axis], factor)
        }
    };
    let terms = [distance_to_wall(2, corner.is_top(), 1.0), distance_to_wall(0, corner.is_right(), steepness(cut))];
    Clearance { terms, constant: constant - f64::from(cut.rise) }
}

fn steepness(cut: Cut) -> f64 {
    f64::from(cut.rise) / f64::from(cut.run)
}
