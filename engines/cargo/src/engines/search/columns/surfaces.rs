//! The flat surfaces of a load that have nothing above them, as maximal rectangles. A block on one is fully supported.

/// A horizontal rectangle at the height `level`, with its corners in `x` and `y`.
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

    fn overlaps(&self, other: &Self) -> bool {
        self.level == other.level
            && (0..2).all(|axis| self.min[axis] < other.max[axis] && other.min[axis] < self.max[axis])
    }

    /// The largest rectangle that runs along `axis` through both surfaces, if they meet.
    fn joined_along(&self, other: &Self, axis: usize) -> Option<Self> {
        let across = 1 - axis;
        let mut joined = *self;
        joined.min[axis] = self.min[axis].min(other.min[axis]);
        joined.max[axis] = self.max[axis].max(other.max[axis]);
        joined.min[across] = self.min[across].max(other.min[across]);
        joined.max[across] = self.max[across].min(other.max[across]);
        let meet = self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis];
        (self.level == other.level && meet && joined.min[across] < joined.max[across]).then_some(joined)
    }
}

/// A surface with nothing on it.
pub(super) struct FreeSurface {
    pub surface: Surface,
    /// Whether it is known that no block fits on it.
    pub is_useless: bool,
}

impl FreeSurface {
    fn new(surface: Surface) -> Self {
        Self { surface, is_useless: false }
    }
}

#[derive(Default)]
pub(super) struct Surfaces {
    /// The maximal free rectangles. They may overlap, but none contains another.
    pub free: Vec<FreeSurface>,
    /// A buffer for new rectangles that may turn out not to be maximal.
    pending: Vec<Surface>,
}

impl Surfaces {
    /// Starts again from an empty floor.
    pub fn reset(&mut self, floor: Surface) {
        self.free.clear();
        self.free.push(FreeSurface::new(floor));
    }

    /// Takes a block's footprint out of its level. Each surface under it leaves up to four parts, one on each side.
    pub fn cover(&mut self, footprint: Surface) {
        for covered in self.free.extract_if(.., |free| free.surface.overlaps(&footprint)) {
            for axis in 0..2 {
                let mut before = covered.surface;
                before.max[axis] = footprint.min[axis];
                let mut after = covered.surface;
                after.min[axis] = footprint.max[axis];
                self.pending.extend([before, after].into_iter().filter(|part| part.min[axis] < part.max[axis]));
            }
        }
        while let Some(part) = self.pending.pop() {
            if !self.pending.iter().any(|other| other.contains(&part)) && !self.contains(&part) {
                self.free.push(FreeSurface::new(part));
            }
        }
    }

    /// Adds a block's top, joined with whatever is level with it.
    pub fn add(&mut self, top: Surface) {
        self.pending.push(top);
        while let Some(new) = self.pending.pop() {
            if self.contains(&new) {
                continue;
            }
            self.free.retain(|free| !new.contains(&free.surface));
            for free in &self.free {
                self.pending.extend((0..2).filter_map(|axis| new.joined_along(&free.surface, axis)));
            }
            self.free.push(FreeSurface::new(new));
        }
    }

    fn contains(&self, rectangle: &Surface) -> bool {
        self.free.iter().any(|free| free.surface.contains(rectangle))
    }
}
