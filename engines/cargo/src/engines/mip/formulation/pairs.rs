//! The MILP's rows for two boxes: no overlap, support at all four base vertices, and fragility.
//!
//! These are constraints 5, 6 and 7 of Paquay et al. Their variables a, m, h, o and eta only serve to define s and
//! beta. Here s and beta imply their conditions directly.

use prepack_mip::{Model, Var};

use super::variables::BoxVariables;
use crate::container::Corner;

/// A vertex of a box's base.
struct Vertex {
    is_high_x: bool,
    is_high_y: bool,
}

const BASE_VERTICES: [Vertex; 4] = [
    Vertex { is_high_x: false, is_high_y: false },
    Vertex { is_high_x: true, is_high_y: false },
    Vertex { is_high_x: false, is_high_y: true },
    Vertex { is_high_x: true, is_high_y: true },
];

/// Keeps box `i` apart from every earlier box, and requires it to be supported. No coordinate exceeds `largest_size`.
pub(super) fn add_rows(model: &mut Model, boxes: &[BoxVariables<'_>], i: usize, largest_size: [f64; 3]) {
    let mut rows = PairRows { model, largest_size };
    for earlier in &boxes[..i] {
        rows.forbid_overlap(&boxes[i], earlier);
    }
    rows.require_support(boxes, i);
}

/// Writes big-M rows into a model.
struct PairRows<'a> {
    model: &'a mut Model,
    largest_size: [f64; 3],
}

impl PairRows<'_> {
    /// If the binary `condition` is 1, then `low + gap <= high`, for two coordinates along `axis`.
    fn imply_order(&mut self, condition: Var, axis: usize, low: Var, gap: f64, high: Var) {
        let big_m = self.largest_size[axis] + gap;
        self.model.at_most([(low, 1.0), (high, -1.0), (condition, big_m)], big_m - gap);
    }

    /// In one container, one box lies wholly beyond the other along some axis. Above a fragile box it must not touch.
    fn forbid_overlap(&mut self, first: &BoxVariables<'_>, second: &BoxVariables<'_>) {
        // x^p, y^p and z^p, for both orders of the two boxes.
        let mut separations = Vec::new();
        for axis in 0..3 {
            for (near, far) in [(first, second), (second, first)] {
                let is_beyond = self.model.binary(0.0);
                let gap = if axis == 2 && near.parcel.fragile { 1.0 } else { 0.0 };
                self.imply_order(is_beyond, axis, near.max[axis], gap, far.min[axis]);
                separations.push((is_beyond, 1.0));
            }
        }
        for (&first_in, &second_in) in first.in_container.iter().zip(&second.in_container) {
            self.model.at_least(separations.iter().copied().chain([(first_in, -1.0), (second_in, -1.0)]), -1.0);
        }
    }

    /// Each base vertex of box `i` rests on the ground, on the slope at its side, or on a box that is not fragile.
    fn require_support(&mut self, boxes: &[BoxVariables<'_>], i: usize) {
        let upper = &boxes[i];
        let mut supports_by_vertex = BASE_VERTICES.map(|vertex| {
            let corner = if vertex.is_high_x { Corner::BottomRight } else { Corner::BottomLeft };
            vec![(upper.on_ground, 1.0), (upper.on_slope(corner), 1.0)]
        });
        for (k, lower) in boxes.iter().enumerate() {
            if k == i || lower.parcel.fragile {
                continue;
            }
            let in_contact = self.add_contact(upper, lower);
            for (vertex, supports) in BASE_VERTICES.iter().zip(&mut supports_by_vertex) {
                supports.push((self.add_vertex_support(upper, lower, in_contact, vertex), 1.0));
            }
        }
        for supports in supports_by_vertex {
            self.model.at_least(supports, 1.0);
        }
    }

    /// Adds s_ik, which implies that the boxes share a container and that `upper` stands on some area of `lower`.
    fn add_contact(&mut self, upper: &BoxVariables<'_>, lower: &BoxVariables<'_>) -> Var {
        let in_contact = self.model.binary(0.0);
        self.imply_order(in_contact, 2, lower.max[2], 0.0, upper.min[2]);
        self.imply_order(in_contact, 2, upper.min[2], 0.0, lower.max[2]);
        for axis in 0..2 {
            self.imply_order(in_contact, axis, lower.min[axis], 1.0, upper.max[axis]);
            self.imply_order(in_contact, axis, upper.min[axis], 1.0, lower.max[axis]);
        }
        for (&upper_in, &lower_in) in upper.in_container.iter().zip(&lower.in_container) {
            self.model.at_most([(upper_in, 1.0), (lower_in, -1.0), (in_contact, 1.0)], 1.0);
        }
        in_contact
    }

    /// Adds beta_ik, which implies that the boxes are in contact and that this vertex of `upper` lies on `lower`.
    fn add_vertex_support(
        &mut self,
        upper: &BoxVariables<'_>,
        lower: &BoxVariables<'_>,
        in_contact: Var,
        vertex: &Vertex,
    ) -> Var {
        let is_supported = self.model.binary(0.0);
        self.model.at_most([(is_supported, 1.0), (in_contact, -1.0)], 0.0);
        for (axis, is_high) in [vertex.is_high_x, vertex.is_high_y].into_iter().enumerate() {
            if is_high {
                self.imply_order(is_supported, axis, upper.max[axis], 0.0, lower.max[axis]);
            } else {
                self.imply_order(is_supported, axis, lower.min[axis], 0.0, upper.min[axis]);
            }
        }
        is_supported
    }
}
