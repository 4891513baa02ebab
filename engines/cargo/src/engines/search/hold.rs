//! One container while it is being loaded.
//!
//! A load is built against the walls, and slid as a whole toward the centre at the end. Its *imbalance* is how far the
//! centre of gravity stays outside its window even so.

use prepack_race::audit;
use prepack_race::audit::{Finding, ensure, same};

use crate::container::{Container, Corner, Span};
use crate::model::{Instance, Load, Placement, Plan};

/// A box's edge rests on a slope when it is at most this many millimetres above it.
pub(super) const SLOPE_TOLERANCE: i32 = 2;

/// A box in a hold, before the load is slid.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub parcel: usize,
    pub min: [i32; 3],
    pub max: [i32; 3],
    pub fragile: bool,
}

impl Placed {
    pub fn overlaps_along(&self, other: &Placed, axis: usize) -> bool {
        self.min[axis] < other.max[axis] && other.min[axis] < self.max[axis]
    }

    pub fn overlaps_from_above(&self, other: &Placed) -> bool {
        self.overlaps_along(other, 0) && self.overlaps_along(other, 1)
    }

    pub fn rests_on(&self, other: &Placed) -> bool {
        self.min[2] == other.max[2] && self.overlaps_from_above(other)
    }

    /// The box's moment about the origin along `axis`, if it has this weight.
    fn moment(&self, weight: i64, axis: usize) -> f64 {
        weight as f64 * f64::from(self.min[axis] + self.max[axis]) / 2.0
    }
}

/// How far a whole load can slide along one axis.
#[derive(Clone, Copy)]
struct Slack {
    to_low: i32,
    to_high: i32,
}

impl Slack {
    const NONE: Slack = Slack { to_low: 0, to_high: 0 };
    const UNLIMITED: Slack = Slack { to_low: i32::MAX, to_high: i32::MAX };

    /// Reduces the slack so that this box stays between the `walls` along `axis`.
    fn keep_within(&mut self, placed: &Placed, axis: usize, walls: Span) {
        self.to_low = self.to_low.min(placed.min[axis] - walls.low);
        self.to_high = self.to_high.min(walls.high - placed.max[axis]);
    }
}

/// The running totals that decide a load's balance.
#[derive(Clone, Copy)]
pub(super) struct Balance {
    pub weight: i64,
    /// The load's moment about the origin along each axis.
    moments: [f64; 3],
    /// The slack along `x` and along `y`.
    slack: [Slack; 2],
}

/// The best that sliding a load can do for its balance.
pub(super) struct Centring {
    /// The shift along `x` and along `y`.
    slide: [i32; 2],
    /// The millimetres by which the centre of gravity is still outside its window, summed over the axes.
    pub imbalance: f64,
}

/// A container with the boxes that are in it so far.
#[derive(Clone)]
pub(super) struct Hold<'a> {
    pub instance: &'a Instance,
    pub container_type: usize,
    pub container: &'a Container,
    pub boxes: Vec<Placed>,
    pub balance: Balance,
    pub free_volume: i64,
}

/// What the holds' containers add to the objective.
pub(super) fn total_cost(holds: &[Hold<'_>]) -> i64 {
    holds.iter().map(Hold::cost).sum()
}

impl<'a> Hold<'a> {
    pub fn new(instance: &'a Instance, container_type: usize) -> Self {
        let container = &instance.containers()[container_type];
        let balance = Balance { weight: 0, moments: [0.0; 3], slack: [Slack::UNLIMITED; 2] };
        Self { instance, container_type, container, boxes: Vec::new(), balance, free_volume: container.volume() }
    }

    /// A hold for each load of a valid plan that has any boxes.
    pub fn from_plan(instance: &'a Instance, plan: &Plan) -> Vec<Self> {
        // A plan names only each box's kind, so the parcels of a kind are handed out in order.
        let mut next_parcel: Vec<usize> = (0..instance.definition().boxes.len())
            .map(|kind| instance.parcels.partition_point(|parcel| parcel.kind < kind))
            .collect();
        let mut holds = Vec::new();
        for load in plan.loads.iter().filter(|load| !load.boxes.is_empty()) {
            let mut hold = Self::new(instance, load.container);
            for placement in &load.boxes {
                let parcel = next_parcel[placement.kind];
                next_parcel[placement.kind] += 1;
                hold.put(Placed {
                    parcel,
                    min: placement.min.map(|coordinate| coordinate as i32),
                    max: placement.max.map(|coordinate| coordinate as i32),
                    fragile: instance.parcels[parcel].fragile,
                });
            }
            holds.push(hold);
        }
        holds
    }

    pub fn cost(&self) -> i64 {
        self.instance.costs[self.container_type]
    }

    pub fn parcels(&self) -> impl Iterator<Item = usize> {
        self.boxes.iter().map(|placed| placed.parcel)
    }

    /// The fraction of the container's volume that the boxes take.
    pub fn fill(&self) -> f64 {
        1.0 - self.free_volume as f64 / self.container.volume() as f64
    }

    /// Whether a box that is off the floor rests on the slope of the cut at this bottom corner.
    pub fn is_on_slope(&self, placed: &Placed, corner: Corner) -> bool {
        let Some(cut) = self.container.cuts[corner as usize] else { return false };
        let inset = if corner.is_right() { self.container.size[0] as i32 - placed.max[0] } else { placed.min[0] };
        let height = i64::from(placed.min[2]);
        let run = i64::from(cut.run);
        let rise = i64::from(cut.rise);
        height > 0 && run * height + rise * i64::from(inset) <= run * (rise + i64::from(SLOPE_TOLERANCE))
    }

    /// The balance with one more box. `x_walls` is the range of `x` that the cuts leave at that box's height.
    pub fn balance_with(&self, placed: &Placed, x_walls: Span) -> Balance {
        let weight = self.instance.parcels[placed.parcel].weight;
        let mut balance = self.balance;
        balance.weight += weight;
        for (axis, moment) in balance.moments.iter_mut().enumerate() {
            *moment += placed.moment(weight, axis);
        }
        if self.is_on_slope(placed, Corner::BottomLeft) || self.is_on_slope(placed, Corner::BottomRight) {
            // A box on a slope pins the load.
            balance.slack[0] = Slack::NONE;
        } else {
            balance.slack[0].keep_within(placed, 0, x_walls);
        }
        balance.slack[1].keep_within(placed, 1, self.container.y_span());
        balance
    }

    /// Slides a load with this `balance` as near to the centre of the container's window as its slack allows.
    pub fn centring(&self, balance: &Balance) -> Centring {
        if balance.weight == 0 {
            return Centring { slide: [0; 2], imbalance: 0.0 };
        }
        let centre_of_gravity = balance.moments.map(|moment| moment / balance.weight as f64);
        let window = self.container.balance.map(f64::from);
        let mut slide = [0; 2];
        let mut imbalance = (centre_of_gravity[2] - window[2]).max(0.0);
        for (axis, doubled_centre) in self.container.doubled_centre().into_iter().enumerate() {
            let offset = doubled_centre as f64 / 2.0 - centre_of_gravity[axis];
            let rounded_offset = (offset + 0.5_f64.copysign(offset)) as i32;
            slide[axis] = rounded_offset.clamp(-balance.slack[axis].to_low, balance.slack[axis].to_high);
            imbalance += ((offset - f64::from(slide[axis])).abs() - window[axis]).max(0.0);
        }
        Centring { slide, imbalance }
    }

    pub fn imbalance(&self) -> f64 {
        self.centring(&self.balance).imbalance
    }

    /// Adds a box. The caller must have checked that it can go there.
    pub fn put(&mut self, placed: Placed) {
        self.balance = self.balance_with(&placed, self.container.x_span(placed.min[2], placed.max[2]));
        self.free_volume -= self.instance.parcels[placed.parcel].volume;
        self.boxes.push(placed);
        audit!(self.audit());
    }

    /// Checks the running totals against the boxes, and that the load stays inside when it slides as far as it may.
    fn audit(&self) -> Finding {
        let weight = |placed: &Placed| self.instance.parcels[placed.parcel].weight;
        let volume =
            |placed: &Placed| (0..3).map(|axis| i64::from(placed.max[axis] - placed.min[axis])).product::<i64>();
        let loaded_volume: i64 = self.boxes.iter().map(volume).sum();
        same("a load's weight", self.balance.weight, self.boxes.iter().map(weight).sum())?;
        same("a load's free volume", self.free_volume, self.container.volume() - loaded_volume)?;
        for (axis, kept) in self.balance.moments.into_iter().enumerate() {
            let recomputed: f64 = self.boxes.iter().map(|placed| placed.moment(weight(placed), axis)).sum();
            ensure((kept - recomputed).abs() <= 1e-9 * kept, "a load's moment has drifted")?;
        }
        let stays_inside = |placed: &Placed| {
            let walls = [self.container.x_span(placed.min[2], placed.max[2]), self.container.y_span()];
            (0..2).all(|axis| {
                let Slack { to_low, to_high } = self.balance.slack[axis];
                to_low <= placed.min[axis] - walls[axis].low && to_high <= walls[axis].high - placed.max[axis]
            })
        };
        ensure(self.boxes.iter().all(stays_inside), "a load may slide through a wall")
    }

    /// Takes out the chosen boxes and all that rest on them, and adds their parcels to `outside`.
    pub fn take_out(&mut self, mut is_chosen: impl FnMut(&Placed) -> bool, outside: &mut Vec<usize>) {
        let mut bottom_up = std::mem::take(&mut self.boxes);
        bottom_up.sort_unstable_by_key(|placed| (placed.min[2], placed.parcel));
        *self = Self::new(self.instance, self.container_type);
        let mut removed = Vec::new();
        for placed in bottom_up {
            if is_chosen(&placed) || removed.iter().any(|other| placed.rests_on(other)) {
                removed.push(placed);
            } else {
                self.put(placed);
            }
        }
        outside.extend(removed.iter().map(|placed| placed.parcel));
    }

    /// The finished load, slid toward the centre.
    pub fn to_load(&self) -> Load {
        let [slide_x, slide_y] = self.centring(&self.balance).slide;
        let slid = |[x, y, z]: [i32; 3]| [x + slide_x, y + slide_y, z].map(|coordinate| coordinate as u32);
        let placement = |placed: &Placed| {
            Placement::new(self.instance.parcels[placed.parcel].kind, slid(placed.min), slid(placed.max))
        };
        Load::new(self.container_type, self.boxes.iter().map(placement).collect())
    }
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    use super::*;
    use crate::model::{BoxType, Definition};

    #[test]
    fn the_audit_catches_a_fault_in_each_sum() {
        let boxes = vec![BoxType { quantity: 2, ..BoxType::new("cube", [10; 3], 3.into()) }];
        let containers = vec![Container::new("crate", [100; 3], 50.into())];
        let instance = Instance::new(Definition { boxes, containers, ..Definition::default() }).unwrap();
        let cube = |parcel: usize, x: i32| Placed { parcel, min: [x, 0, 0], max: [x + 10, 10, 10], fragile: false };
        let passes = |fault: fn(&mut Hold<'_>)| {
            let mut hold = Hold::new(&instance, 0);
            hold.put(cube(0, 0));
            fault(&mut hold);
            catch_unwind(AssertUnwindSafe(|| hold.put(cube(1, 10)))).is_ok()
        };
        assert!(passes(|_| {}));
        assert!(!passes(|hold| hold.balance.weight += 1) && !passes(|hold| hold.free_volume += 1));
        assert!(!passes(|hold| hold.balance.moments[2] += 1.0) && !passes(|hold| hold.balance.slack[0].to_low = 5));
    }
}
