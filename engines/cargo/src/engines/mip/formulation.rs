//! The loading MILP, with the paper's names for its variables. [`pairs`](super::pairs) adds what concerns two boxes.

use prepack_mip::{Model, Solution, Var};
use prepack_race::{Context, Halt};

use crate::container::{Corner, Cut};
use crate::model::{Instance, Load, Placement, Plan};

/// The solver sees costs of at most about this size.
const LARGEST_COST: i64 = 1_000_000;

/// Which of a box's families of variables a rule applies to.
#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    /// p.
    pub assignment: bool,
    /// x, y, z and their far ends.
    pub coordinates: bool,
    /// r, g and gamma.
    pub rest: bool,
}

/// The values of one box's variables.
#[derive(Clone)]
pub(super) struct Values {
    /// Among the candidate containers.
    pub slot: usize,
    pub corners: [[f64; 3]; 2],
    rest: Vec<f64>,
}

/// One box of a subproblem.
pub(super) struct Member {
    pub parcel: usize,
    pub relaxed: Block,
    pub fixed: Option<(Block, Values)>,
}

pub(super) struct BoxVars {
    pub parcel: usize,
    /// p, for each candidate container.
    pub inside: Vec<Var>,
    pub min: [Var; 3],
    pub max: [Var; 3],
    /// g, gamma 1 and gamma 2, then r for each orientation.
    pub rest: Vec<Var>,
}

pub(super) struct Formulation<'a> {
    pub instance: &'a Instance,
    pub model: Model,
    /// The type of each candidate container, and its variable u.
    pub slots: Vec<(usize, Var)>,
    pub boxes: Vec<BoxVars>,
    /// The largest length, width and height among the candidates.
    pub reach: [f64; 3],
    /// What one unit of the model's objective is worth. Costs are rounded down to it, so bounds stay valid.
    pub unit: i64,
}

impl<'a> Formulation<'a> {
    pub fn new(
        instance: &'a Instance,
        types: &[usize],
        members: &[Member],
        context: &mut Context<Instance>,
    ) -> Result<Self, Halt> {
        let (mut model, unit) = (Model::default(), 1 + instance.costs.iter().max().unwrap_or(&0) / LARGEST_COST);
        let slots = types.iter().map(|&kind| (kind, model.binary((instance.costs[kind] / unit) as f64))).collect();
        let reach = [0, 1, 2]
            .map(|axis| types.iter().map(|&kind| instance.containers()[kind].size[axis]).max().unwrap_or(0).into());
        let mut formulation = Self { instance, model, slots, boxes: Vec::new(), reach, unit };
        for member in members {
            formulation.add_box(member);
            context.spend(1 + types.len() as u64)?;
        }
        (0..types.len()).for_each(|slot| formulation.add_weight_rows(slot));
        for own in 0..members.len() {
            formulation.add_pairs(own);
            context.spend((members.len() * (5 + types.len())) as u64)?;
        }
        Ok(formulation)
    }

    fn add_box(&mut self, Member { parcel, relaxed, fixed }: &Member) {
        let own = &self.instance.parcels[*parcel];
        let mut variable = |most: f64, family: fn(&Block) -> bool, value: &dyn Fn(&Values) -> f64| match fixed {
            Some((block, values)) if family(block) => self.model.integer(value(values)..=value(values), 0.0),
            _ if family(relaxed) => self.model.continuous(0.0..=most, 0.0),
            _ => self.model.integer(0.0..=most, 0.0),
        };
        let fits = self.slots.iter().map(|&(kind, _)| f64::from(own.fits >> kind & 1)).enumerate();
        let inside: Vec<Var> = fits
            .map(|(slot, most)| variable(most, |block| block.assignment, &|values| f64::from(values.slot == slot)))
            .collect();
        let [min, max] = [0, 1].map(|end| {
            [0, 1, 2]
                .map(|axis| variable(self.reach[axis], |block| block.coordinates, &|values| values.corners[end][axis]))
        });
        let rest: Vec<Var> = (0..3 + own.orientations.len())
            .map(|index| variable(1.0, |block| block.rest, &|values| values.rest[index]))
            .collect();

        self.model.equal(inside.iter().map(|&p| (p, 1.0)), 1.0);
        self.model.equal(rest[3..].iter().map(|&r| (r, 1.0)), 1.0);
        for axis in 0..3 {
            let extents = rest[3..].iter().zip(&own.orientations).map(|(&r, extents)| (r, -f64::from(extents[axis])));
            self.model.equal(extents.chain([(max[axis], 1.0), (min[axis], -1.0)]), 0.0);
            let walls = inside
                .iter()
                .zip(&self.slots)
                .map(|(&p, &(kind, _))| (p, -f64::from(self.instance.containers()[kind].size[axis])));
            self.model.at_most(walls.chain([(max[axis], 1.0)]), 0.0);
        }
        self.model.at_most([(min[2], 1.0), (rest[0], self.reach[2])], self.reach[2]);
        inside.iter().zip(&self.slots).for_each(|(&p, &(_, used))| self.model.at_most([(p, 1.0), (used, -1.0)], 0.0));
        self.boxes.push(BoxVars { parcel: *parcel, inside, min, max, rest });
        Corner::ALL.into_iter().for_each(|corner| self.add_cut_rows(corner));
    }

    /// Keeps the newest box inside the corner's cut, and lets it rest on the slope of a lower one.
    fn add_cut_rows(&mut self, corner: Corner) {
        let Some(own) = self.boxes.last() else { return };
        let mut sloped = Vec::new();
        for (kind, container) in self.instance.containers().iter().enumerate() {
            let inside: Vec<Var> =
                own.inside.iter().zip(&self.slots).filter(|(_, slot)| slot.0 == kind).map(|(&p, _)| p).collect();
            let Some(Cut { run, rise }) = container.cuts[corner as usize].filter(|_| !inside.is_empty()) else {
                continue;
            };
            // The height of the box's nearest edge above the slope, or below it for a cut at the top.
            let inward = |axis: usize, far: bool, factor: f64| match far {
                true => ((own.max[axis], -factor), factor * f64::from(container.size[axis])),
                false => ((own.min[axis], factor), 0.0),
            };
            let steepness = f64::from(rise) / f64::from(run);
            let (up, along) = (inward(2, corner.is_top(), 1.0), inward(0, corner.is_right(), steepness));
            let (constant, big) =
                (up.1 + along.1 - f64::from(rise), self.reach[2] + steepness * self.reach[0] + f64::from(rise));
            let with = |factor: f64| inside.iter().map(move |&p| (p, factor)).chain([up.0, along.0]);
            self.model.at_least(with(-big), -big - constant);
            if !corner.is_top() {
                self.model.at_most(with(big).chain([(own.rest[1 + corner as usize], big)]), 2.0 + 2.0 * big - constant);
                sloped.extend(inside.iter().map(|&p| (p, -1.0)));
            }
        }
        if !corner.is_top() {
            self.model.at_most(sloped.into_iter().chain([(own.rest[1 + corner as usize], 1.0)]), 0.0);
        }
    }

    /// The weight limit and the window for the centre of gravity.
    fn add_weight_rows(&mut self, slot: usize) {
        let ((kind, used), parcels) = (self.slots[slot], &self.instance.parcels);
        let (container, limit) = (&self.instance.containers()[kind], self.instance.max_weights[kind] as f64);
        let contents = |measure: &dyn Fn(usize) -> f64| {
            self.boxes.iter().map(|own| (own.inside[slot], measure(own.parcel))).collect::<Vec<_>>()
        };
        // Weights with many decimals are huge whole numbers, which the solver's tolerances are not made for.
        let unit = (limit / 20_000.0).max(1.0);
        let weight = |parcel: usize| parcels[parcel].weight as f64 / unit;
        self.model.at_most(contents(&weight).into_iter().chain([(used, -limit / unit)]), 0.0);
        // Implied by the geometry, but not in the relaxation.
        self.model.at_most(
            contents(&|parcel| parcels[parcel].volume as f64 / container.volume() as f64)
                .into_iter()
                .chain([(used, -1.0)]),
            1e-9,
        );
        let [x, y] = container.doubled_centre();
        for (axis, centre) in [x, y, 0].into_iter().map(|doubled| doubled as f64 / 2.0).enumerate() {
            let (reach, margin) = (self.reach[axis], f64::from(container.balance[axis]));
            let (mut above, mut below) = (Vec::new(), Vec::new());
            for own in self.boxes.iter().filter(|own| parcels[own.parcel].fits >> kind & 1 == 1) {
                // X, Y or Z: the box's centre if it is in this container, and 0 if not.
                let (place, p, weight) =
                    (self.model.continuous(0.0..=reach, 0.0), own.inside[slot], weight(own.parcel));
                let less_centre = [(place, 1.0), (own.min[axis], -0.5), (own.max[axis], -0.5)];
                self.model.at_most([(place, 1.0), (p, -f64::from(container.size[axis]))], 0.0);
                self.model.at_most(less_centre, 0.0);
                self.model.at_least(less_centre.into_iter().chain([(p, -reach)]), -reach);
                above.extend([(place, weight), (p, -weight * (centre + margin))]);
                below.extend([(place, weight), (p, -weight * (centre - margin))]);
            }
            self.model.at_most(above, 0.0);
            self.model.at_least(below, 0.0);
        }
    }

    /// Orders the candidates of each type from `first` on, which are interchangeable.
    pub fn break_symmetry(&mut self, first: usize) {
        for (index, &(kind, used)) in self.slots.iter().enumerate().skip(first) {
            if let Some(&(_, earlier)) = self.slots[first..index].iter().rfind(|slot| slot.0 == kind) {
                self.model.at_most([(used, 1.0), (earlier, -1.0)], 0.0);
            }
        }
    }

    pub fn values(&self, solution: &Solution) -> Vec<Values> {
        let values = |own: &BoxVars| Values {
            slot: (0..own.inside.len())
                .max_by(|&a, &b| solution.value(own.inside[a]).total_cmp(&solution.value(own.inside[b])))
                .unwrap_or(0),
            corners: [own.min, own.max].map(|corner| corner.map(|var| solution.count(var).into())),
            rest: own.rest.iter().map(|&var| solution.count(var).into()).collect(),
        };
        self.boxes.iter().map(values).collect()
    }

    pub fn plan(&self, solution: &Solution) -> Plan {
        let mut boxes = vec![Vec::new(); self.slots.len()];
        for (own, Values { slot, corners, .. }) in self.boxes.iter().zip(self.values(solution)) {
            let [min, max] = corners.map(|corner| corner.map(|place| place as u32));
            boxes[slot].push(Placement::new(self.instance.parcels[own.parcel].kind, min, max));
        }
        Plan::new(
            self.slots
                .iter()
                .zip(boxes)
                .filter(|(_, boxes)| !boxes.is_empty())
                .map(|(slot, boxes)| Load::new(slot.0, boxes))
                .collect(),
        )
    }
}
