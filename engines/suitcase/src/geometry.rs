//! Sizes and rectangles on the suitcase's grid. `x` runs along the width and `y` along the height.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Axis {
    X,
    Y,
}

impl Axis {
    /// Both axes, in the order of arrays that are indexed by `axis as usize`.
    pub const BOTH: [Axis; 2] = [Axis::X, Axis::Y];
}

/// The sides of a rectangle. Sizes are ordered by width, and then by height.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    pub fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }

    pub fn area(self) -> i64 {
        i64::from(self.width) * i64::from(self.height)
    }

    pub fn along(self, axis: Axis) -> u32 {
        match axis {
            Axis::X => self.width,
            Axis::Y => self.height,
        }
    }

    pub fn set_along(&mut self, axis: Axis, length: u32) {
        match axis {
            Axis::X => self.width = length,
            Axis::Y => self.height = length,
        }
    }

    /// The size with its axes swapped, if `transpose` is set.
    pub fn transposed_if(self, transpose: bool) -> Self {
        if transpose { Self::new(self.height, self.width) } else { self }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rect {
    pub left: u32,
    pub bottom: u32,
    pub right: u32,
    pub top: u32,
}

impl Rect {
    pub fn at(left: u32, bottom: u32, size: Size) -> Self {
        Self { left, bottom, right: left + size.width, top: bottom + size.height }
    }

    pub fn size(&self) -> Size {
        Size::new(self.right - self.left, self.top - self.bottom)
    }

    pub fn overlaps_along_x(&self, other: &Rect) -> bool {
        self.left < other.right && other.left < self.right
    }

    pub fn overlaps(&self, other: &Rect) -> bool {
        self.overlaps_along_x(other) && self.bottom < other.top && other.bottom < self.top
    }

    pub fn contains(&self, other: &Rect) -> bool {
        self.left <= other.left && other.right <= self.right && self.bottom <= other.bottom && other.top <= self.top
    }

    /// The rectangle with its axes swapped, if `transpose` is set.
    pub fn transposed_if(self, transpose: bool) -> Self {
        if transpose { Self { left: self.bottom, bottom: self.left, right: self.top, top: self.right } } else { self }
    }
}
