//! One container while it is being loaded.
//!
//! A load is built against the walls, and slid as a whole toward the centre at the end. Its *imbalance* is how far the
//! centre of gravity stays outside its window even so.

use crate::container::{Container, Corner};
use crate::model::{Instance, Load, Placement, Plan};

#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub parcel: usize,
    pub min: [i32; 3],
    pub max: [i32; 3],
    pub fragile: bool,
}

impl Placed {
    pub fn shares(&self, other: &Placed, axis: usize) -> bool {
        self.min[axis] < other.max[axis] && other.min[axis] < self.max[axis]
    }

    pub fn rests_on(&self, other: &Placed) -> bool {
        self.min[2] == other.max[2] && self.shares(other, 0) && self.shares(other, 1)
    }
}

/// What decides a load's balance.
#[derive(Clone, Copy)]
pub(super) struct Poise {
    pub weight: i64,
    moments: [f64; 3],
    /// How far the whole load can slide down and up each horizontal axis.
    slack: [[i32; 2]; 2],
}

const EMPTY: Poise = Poise { weight: 0, moments: [0.0; 3], slack: [[i32::MAX; 2]; 2] };

#[derive(Clone)]
pub(super) struct Hold<'a> {
    pub instance: &'a Instance,
    pub kind: usize,
    pub container: &'a Container,
    pub boxes: Vec<Placed>,
    pub poise: Poise,
    pub free_volume: i64,
}

impl<'a> Hold<'a> {
    pub fn new(instance: &'a Instance, kind: usize) -> Self {
        let container = &instance.containers()[kind];
        Self { instance, kind, container, boxes: Vec::new(), poise: EMPTY, free_volume: container.volume() }
    }

    /// The holds of a valid plan.
    pub fn all_of(instance: &'a Instance, plan: &Plan) -> Vec<Self> {
        let mut next: Vec<usize> = (0..instance.definition().boxes.len())
            .map(|kind| instance.parcels.partition_point(|parcel| parcel.kind < kind))
            .collect();
        let mut hold = |load: &Load| {
            let mut hold = Self::new(instance, load.container);
            for own in &load.boxes {
                let (parcel, [min, max]) =
                    (next[own.kind], [own.min, own.max].map(|corner| corner.map(|place| place as i32)));
                next[own.kind] += 1;
                hold.put(Placed { parcel, min, max, fragile: instance.parcels[parcel].fragile });
            }
            hold
        };
        plan.loads.iter().filter(|load| !load.boxes.is_empty()).map(&mut hold).collect()
    }

    pub fn fill(&self) -> f64 {
        1.0 - self.free_volume as f64 / self.container.volume() as f64
    }

    /// Whether the box's bottom edge on the left, or on the right, is within 2 mm above a slope.
    pub fn is_on_slope(&self, own: &Placed, right: bool) -> bool {
        let inset = if right { self.container.size[0] as i32 - own.max[0] } else { own.min[0] };
        self.container.cuts[if right { Corner::BottomRight } else { Corner::BottomLeft } as usize].is_some_and(|cut| {
            let (run, rise) = (i64::from(cut.run), i64::from(cut.rise));
            own.min[2] > 0 && run * i64::from(own.min[2]) + rise * i64::from(inset) <= run * (rise + 2)
        })
    }

    /// The poise with one more box, which may lie between these `x`.
    pub fn poise_with(&self, own: &Placed, (left, right): (i32, i32)) -> Poise {
        let (mut poise, weight) = (self.poise, self.instance.parcels[own.parcel].weight);
        poise.weight += weight;
        (0..3).for_each(|axis| poise.moments[axis] += weight as f64 * f64::from(own.min[axis] + own.max[axis]) / 2.0);
        // A box on a slope pins the load.
        let along = if self.is_on_slope(own, false) || self.is_on_slope(own, true) {
            [0; 2]
        } else {
            [own.min[0] - left, right - own.max[0]]
        };
        let room = [along, [own.min[1], self.container.size[1] as i32 - own.max[1]]];
        poise
            .slack
            .as_flattened_mut()
            .iter_mut()
            .zip(room.as_flattened())
            .for_each(|(slack, &room)| *slack = room.min(*slack));
        poise
    }

    /// The slide along `x` and `y` that centres a load best, and the millimetres of imbalance that remain.
    pub fn balance(&self, poise: &Poise) -> ([i32; 2], f64) {
        if poise.weight == 0 {
            return ([0; 2], 0.0);
        }
        let (centre, window) =
            (poise.moments.map(|moment| moment / poise.weight as f64), self.container.balance.map(f64::from));
        let (mut slide, mut imbalance) = ([0; 2], (centre[2] - window[2]).max(0.0));
        for (axis, doubled) in self.container.doubled_centre().into_iter().enumerate() {
            let offset = doubled as f64 / 2.0 - centre[axis];
            slide[axis] =
                ((offset + 0.5_f64.copysign(offset)) as i32).clamp(-poise.slack[axis][0], poise.slack[axis][1]);
            imbalance += ((offset - f64::from(slide[axis])).abs() - window[axis]).max(0.0);
        }
        (slide, imbalance)
    }

    pub fn imbalance(&self) -> f64 {
        self.balance(&self.poise).1
    }

    pub fn put(&mut self, own: Placed) {
        self.poise = self.poise_with(&own, self.container.span(own.min[2], own.max[2]));
        self.free_volume -= self.instance.parcels[own.parcel].volume;
        self.boxes.push(own);
    }

    /// Takes out the `chosen` boxes and all that rest on them, and adds them to `out`.
    pub fn take_out(&mut self, mut chosen: impl FnMut(&Placed) -> bool, out: &mut Vec<usize>) {
        let (mut boxes, mut gone) = (std::mem::take(&mut self.boxes), Vec::new());
        boxes.sort_unstable_by_key(|own| (own.min[2], own.parcel));
        *self = Self::new(self.instance, self.kind);
        for own in boxes {
            if chosen(&own) || gone.iter().any(|other| own.rests_on(other)) { gone.push(own) } else { self.put(own) }
        }
        out.extend(gone.iter().map(|own| own.parcel));
    }

    pub fn to_load(&self) -> Load {
        let ([x, y], _) = self.balance(&self.poise);
        let slid = |[a, b, c]: [i32; 3]| [a + x, b + y, c].map(|place| place as u32);
        Load::new(
            self.kind,
            self.boxes
                .iter()
                .map(|own| Placement::new(self.instance.parcels[own.parcel].kind, slid(own.min), slid(own.max)))
                .collect(),
        )
    }
}
