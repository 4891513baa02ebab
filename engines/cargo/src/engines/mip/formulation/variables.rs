//! The variables of the loading MILP that belong to one container or to one box, as in section 2 of Paquay et al.

use prepack_mip::{Model, Solution, Var};

use crate::container::{Container, Corner};
use crate::model::Parcel;

/// A container j that the model may use.
pub(crate) struct Candidate<'a> {
    pub container_type: usize,
    pub container: &'a Container,
    /// u_j: whether the container is used.
    pub used: Var,
}

/// A block (section 3.1, Table 1): the families of a box's variables that a matheuristic relaxes and fixes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Block {
    /// The family p, which assigns the box to a container.
    pub assignment: bool,
    /// The families x, y, z and x', y', z'.
    pub coordinates: bool,
    /// The families r, g and gamma: the box's orientation, and whether it is on the ground or on a slope.
    pub posture: bool,
}

/// A box to put in the model, and how to treat its variables.
pub(crate) struct ModelledBox<'a> {
    pub parcel: &'a Parcel,
    /// The families that are continuous, unless they are fixed.
    pub relaxed: Block,
    pub fixed: Option<Fixing>,
}

/// Fixes the families in `block` at their values in an earlier solution.
pub(crate) struct Fixing {
    pub block: Block,
    pub values: BoxValues,
}

/// The variables of box i.
pub(super) struct BoxVariables<'a> {
    pub parcel: &'a Parcel,
    /// p_ij: whether the box is in each candidate container.
    pub in_container: Vec<Var>,
    /// x_i, y_i and z_i: the corner nearest the origin.
    pub min: [Var; 3],
    /// x'_i, y'_i and z'_i: the corner farthest from the origin.
    pub max: [Var; 3],
    /// g_i: whether the box is on the ground.
    pub on_ground: Var,
    /// gamma_i^1 and gamma_i^2: whether the box rests on the slope of each bottom cut, indexed by [`Corner`].
    on_slopes: [Var; 2],
    /// r_i: whether the box has each of its parcel's orientations.
    pub orientations: Vec<Var>,
}

/// The rounded values of one box's [`BoxVariables`].
#[derive(Clone)]
pub(crate) struct BoxValues {
    /// The index of the candidate container that the box is in.
    pub candidate: usize,
    pub min: [u32; 3],
    pub max: [u32; 3],
    on_ground: u32,
    on_slopes: [u32; 2],
    orientations: Vec<u32>,
}

impl<'a> BoxVariables<'a> {
    /// Adds the box's variables to the model: each one fixed, relaxed or integer, as `modelled` says of its family.
    pub fn add_to(
        model: &mut Model,
        modelled: &ModelledBox<'a>,
        candidates: &[Candidate<'_>],
        largest_size: [f64; 3],
    ) -> Self {
        let ModelledBox { parcel, relaxed, fixed } = modelled;
        let mut add = |upper: f64, in_block: fn(&Block) -> bool, value_in: &dyn Fn(&BoxValues) -> u32| match fixed {
            Some(Fixing { block, values }) if in_block(block) => {
                let value = f64::from(value_in(values));
                model.integer(value..=value, 0.0)
            }
            _ if in_block(relaxed) => model.continuous(0.0..=upper, 0.0),
            _ => model.integer(0.0..=upper, 0.0),
        };
        let assignment = |block: &Block| block.assignment;
        let coordinates = |block: &Block| block.coordinates;
        let posture = |block: &Block| block.posture;

        let mut in_container = Vec::new();
        for (index, candidate) in candidates.iter().enumerate() {
            let upper = f64::from(parcel.fits(candidate.container_type));
            in_container.push(add(upper, assignment, &|values| u32::from(values.candidate == index)));
        }
        Self {
            parcel,
            in_container,
            min: [0, 1, 2].map(|axis| add(largest_size[axis], coordinates, &|values| values.min[axis])),
            max: [0, 1, 2].map(|axis| add(largest_size[axis], coordinates, &|values| values.max[axis])),
            on_ground: add(1.0, posture, &|values| values.on_ground),
            on_slopes: [0, 1].map(|corner| add(1.0, posture, &|values| values.on_slopes[corner])),
            orientations: (0..parcel.orientations.len())
                .map(|index| add(1.0, posture, &|values| values.orientations[index]))
                .collect(),
        }
    }

    /// The variable gamma for one of the two bottom corners.
    pub fn on_slope(&self, corner: Corner) -> Var {
        self.on_slopes[corner as usize]
    }

    /// Reads the box's values. If p is relaxed, the box counts as in the container that has most of it.
    pub fn values(&self, solution: &Solution) -> BoxValues {
        let share_in = |candidate: usize| solution.value(self.in_container[candidate]);
        let rounded = |variable: Var| solution.count(variable);
        BoxValues {
            candidate: (0..self.in_container.len()).max_by(|&a, &b| share_in(a).total_cmp(&share_in(b))).unwrap_or(0),
            min: self.min.map(rounded),
            max: self.max.map(rounded),
            on_ground: rounded(self.on_ground),
            on_slopes: self.on_slopes.map(rounded),
            orientations: self.orientations.iter().copied().map(rounded).collect(),
        }
    }
}
