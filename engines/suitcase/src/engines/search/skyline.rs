//! The skyline: the top edge of what is packed, as level stretches from left to right. All below it counts as used.

use crate::geometry::Size;
use crate::model::PlacedPiece;

/// A level stretch of the skyline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Ledge {
    pub width: u32,
    pub level: u32,
}

#[derive(Clone, Default, Hash)]
pub(super) struct Skyline {
    /// From left to right. Neighbouring ledges differ in level.
    ledges: Vec<Ledge>,
}

/// A ledge that is lower than both its neighbours. A wall of the suitcase counts as a neighbour at the ceiling.
#[derive(Clone, Copy)]
pub(super) struct Valley {
    /// The ledge's index in the skyline.
    index: usize,
    /// The `x` of the ledge's left end.
    left: u32,
    pub ledge: Ledge,
    left_level: u32,
    right_level: u32,
}

/// The end of a valley at which a block is put.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Left,
    Right,
}

/// A level slice of the free space, which reaches from one side of the skyline to the other.
pub(super) struct FreeStrip {
    pub size: Size,
    /// The distance from the strip's floor to the ceiling.
    pub headroom: u32,
}

impl Valley {
    /// Whether a block of this size fits in the valley and under the ceiling.
    pub fn takes(&self, size: Size, ceiling: u32) -> bool {
        size.width <= self.ledge.width && self.ledge.level + size.height <= ceiling
    }

    /// Whether a block of this size fills the valley's width, or comes level with a neighbour.
    pub fn is_matched_by(&self, size: Size) -> bool {
        let top = self.ledge.level + size.height;
        size.width == self.ledge.width || top == self.left_level || top == self.right_level
    }

    /// The block that fills the valley up to its lower neighbour.
    pub fn filling(&self) -> Size {
        Size::new(self.ledge.width, self.left_level.min(self.right_level) - self.ledge.level)
    }

    /// The ends that are worth trying for a block. For a packing's first block, the right end is only a mirror image.
    pub fn distinct_ends(&self, size: Size, is_first_block: bool) -> &'static [End] {
        if size.width == self.ledge.width || is_first_block { &[End::Left] } else { &[End::Left, End::Right] }
    }

    /// The `x` of the left edge of a block at this end.
    pub fn left_of(&self, size: Size, end: End) -> u32 {
        match end {
            End::Left => self.left,
            End::Right => self.left + self.ledge.width - size.width,
        }
    }
}

impl Skyline {
    /// The top edge of the placed pieces, in a suitcase of this width.
    pub fn over(suitcase_width: u32, placed: &[PlacedPiece]) -> Self {
        let rects = || placed.iter().map(|placed| placed.rect);
        let mut edges: Vec<u32> = rects().flat_map(|rect| [rect.left, rect.right]).chain([0, suitcase_width]).collect();
        edges.sort_unstable();
        edges.dedup();
        let mut skyline = Self::default();
        for ends in edges.windows(2) {
            let tops = rects().filter(|rect| (rect.left..rect.right).contains(&ends[0])).map(|rect| rect.top);
            skyline.push(Ledge { width: ends[1] - ends[0], level: tops.max().unwrap_or(0) });
        }
        skyline
    }

    pub fn ledges(&self) -> &[Ledge] {
        &self.ledges
    }

    /// Adds a ledge at the right, merged with the last one if they are level.
    #[inline]
    fn push(&mut self, ledge: Ledge) {
        match self.ledges.last_mut() {
            Some(last) if last.level == ledge.level => last.width += ledge.width,
            _ => self.ledges.push(ledge),
        }
    }

    /// The levels to the left and to the right of the ledge at `index`. A wall counts as the ceiling.
    #[inline]
    pub fn neighbour_levels(&self, index: usize, ceiling: u32) -> [u32; 2] {
        [index.wrapping_sub(1), index + 1]
            .map(|neighbour| self.ledges.get(neighbour).map_or(ceiling, |ledge| ledge.level))
    }

    /// The leftmost of the narrowest valleys, which has the fewest ways to fill it. `None` if the suitcase is full.
    pub fn narrowest_valley(&self, ceiling: u32) -> Option<Valley> {
        let mut narrowest: Option<Valley> = None;
        let mut left = 0;
        for (index, &ledge) in self.ledges.iter().enumerate() {
            let [left_level, right_level] = self.neighbour_levels(index, ceiling);
            let is_valley = ledge.level < left_level && ledge.level < right_level;
            if is_valley && narrowest.is_none_or(|valley| ledge.width < valley.ledge.width) {
                narrowest = Some(Valley { index, left, ledge, left_level, right_level });
            }
            left += ledge.width;
        }
        narrowest
    }

    /// Overwrites this skyline with `parent` plus a block of this size, at one end of a valley of the parent.
    pub fn set_raised(&mut self, parent: &Skyline, valley: Valley, size: Size, end: End) {
        let block = Ledge { width: size.width, level: valley.ledge.level + size.height };
        let rest = Ledge { width: valley.ledge.width - size.width, level: valley.ledge.level };
        let middle = match end {
            End::Left => [block, rest],
            End::Right => [rest, block],
        };
        self.ledges.clear();
        self.ledges.extend_from_slice(&parent.ledges[..valley.index]);
        for &ledge in middle.iter().filter(|ledge| ledge.width > 0).chain(&parent.ledges[valley.index + 1..]) {
            self.push(ledge);
        }
    }

    /// The skyline's length: the steps between ledges, plus the widths of the ledges that are below the ceiling.
    pub fn roughness(&self, ceiling: u32) -> u32 {
        let steps = self.ledges.windows(2).map(|pair| pair[0].level.abs_diff(pair[1].level));
        let widths = self.ledges.iter().filter(|ledge| ledge.level < ceiling).map(|ledge| ledge.width);
        steps.chain(widths).sum()
    }

    /// Slices the free space into level strips, as water would fill it, and visits each. `stack` is scratch.
    pub fn for_each_free_strip(&self, ceiling: u32, stack: &mut Vec<Ledge>, mut visit: impl FnMut(FreeStrip)) {
        let right_wall = Ledge { width: 0, level: ceiling };
        stack.clear();
        for &ledge in self.ledges.iter().chain(&[right_wall]) {
            let mut width = 0;
            while let Some(lower) = stack.pop_if(|lower| lower.level < ledge.level) {
                width += lower.width;
                let top = stack.last().map_or(ledge.level, |left_side| left_side.level.min(ledge.level));
                visit(FreeStrip { size: Size::new(width, top - lower.level), headroom: ceiling - lower.level });
            }
            stack.push(Ledge { width: width + ledge.width, level: ledge.level });
        }
    }
}
