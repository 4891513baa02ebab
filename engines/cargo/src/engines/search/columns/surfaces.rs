//! The flat surfaces of a load that have nothing above them, as maximal rectangles. A block on one is fully supported.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Surface {
    pub level: i32,
    pub min: [i32; 2],
    pub max: [i32; 2],
}

impl Surface {
    fn contains(&self, other: &Self) -> bool {
        self.level == other.level
            && (0..2).all(|axis| self.min[axis] <= other.min[axis] && other.max[axis] <= self.max[axis])
    }

    /// The rectangle that runs along `axis` through both, if they meet.
    fn joined(&self, other: &Self, axis: usize) -> Option<Self> {
        let (mut joined, across) = (*self, 1 - axis);
        (joined.min[axis], joined.max[axis]) =
            (self.min[axis].min(other.min[axis]), self.max[axis].max(other.max[axis]));
        (joined.min[across], joined.max[across]) =
            (self.min[across].max(other.min[across]), self.max[across].min(other.max[across]));
        let meet = self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis];
        (self.level == other.level && meet && joined.min[across] < joined.max[across]).then_some(joined)
    }
}

#[derive(Default)]
pub(super) struct Surfaces {
    /// Each with whether it is known that nothing fits on it.
    pub all: Vec<(Surface, bool)>,
    pending: Vec<Surface>,
}

impl Surfaces {
    /// Takes a block's footprint out of its level.
    pub fn cover(&mut self, base: Surface) {
        let overlaps = |own: &mut (Surface, bool)| {
            own.0.level == base.level
                && (0..2).all(|axis| own.0.min[axis] < base.max[axis] && base.min[axis] < own.0.max[axis])
        };
        for (own, _) in self.all.extract_if(.., overlaps) {
            for axis in 0..2 {
                let (mut before, mut after) = (own, own);
                (before.max[axis], after.min[axis]) = (base.min[axis], base.max[axis]);
                self.pending.extend([before, after].into_iter().filter(|part| part.min[axis] < part.max[axis]));
            }
        }
        while let Some(part) = self.pending.pop() {
            if !self.pending.iter().chain(self.all.iter().map(|own| &own.0)).any(|other| other.contains(&part)) {
                self.all.push((part, false));
            }
        }
    }

    /// Adds a block's top, joined with whatever is level with it.
    pub fn add(&mut self, top: Surface) {
        self.pending.push(top);
        while let Some(own) = self.pending.pop() {
            if !self.all.iter().any(|other| other.0.contains(&own)) {
                self.all.retain(|other| !own.contains(&other.0));
                self.pending
                    .extend(self.all.iter().flat_map(|other| [0, 1].map(|axis| own.joined(&other.0, axis))).flatten());
                self.all.push((own, false));
            }
        }
    }
}
