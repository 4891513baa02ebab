//! The top edge of what is packed.

use crate::maxrects::Rect;

/// A level stretch of the skyline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Ledge {
    pub width: u32,
    pub level: u32,
}

/// Neighbouring ledges differ in level.
#[derive(Clone, Default, Hash)]
pub(super) struct Skyline(pub Vec<Ledge>);

/// A ledge that is lower than both its neighbours.
#[derive(Clone, Copy)]
pub(super) struct Valley {
    pub index: usize,
    pub left: u32,
    pub ledge: Ledge,
    /// The levels to its left and right. A wall counts as the ceiling.
    pub sides: [u32; 2],
}

impl Skyline {
    /// The top edge of these placements, on a base of this width.
    pub fn over(base: u32, placed: &[(usize, Rect)]) -> Self {
        let mut edges: Vec<u32> = placed.iter().flat_map(|own| [own.1.left, own.1.right]).chain([0, base]).collect();
        edges.sort_unstable();
        edges.dedup();
        let level =
            |x: u32| placed.iter().filter(|own| (own.1.left..own.1.right).contains(&x)).map(|own| own.1.top).max();
        let mut ledges: Vec<Ledge> = edges
            .windows(2)
            .map(|ends| Ledge { width: ends[1] - ends[0], level: level(ends[0]).unwrap_or(0) })
            .collect();
        ledges.dedup_by(|next, last| (next.level == last.level).then(|| last.width += next.width).is_some());
        Self(ledges)
    }

    /// The valley with the fewest ways to fill it, which is the narrowest.
    pub fn narrowest_valley(&self, ceiling: u32) -> Option<Valley> {
        let level =
            |index: Option<usize>| index.and_then(|index| self.0.get(index)).map_or(ceiling, |ledge| ledge.level);
        let mut right = 0;
        let valleys = self.0.iter().enumerate().map(|(index, &ledge)| {
            right += ledge.width;
            Valley {
                index,
                left: right - ledge.width,
                ledge,
                sides: [level(index.checked_sub(1)), level(Some(index + 1))],
            }
        });
        valleys
            .filter(|valley| valley.sides.iter().all(|&side| side > valley.ledge.level))
            .min_by_key(|valley| valley.ledge.width)
    }

    /// Becomes `parent` with a block at the left or right end of a valley.
    pub fn set_raised(&mut self, parent: &Skyline, valley: Valley, [width, height]: [u32; 2], at_right: bool) {
        let block = Ledge { width, level: valley.ledge.level + height };
        let rest = Ledge { width: valley.ledge.width - width, level: valley.ledge.level };
        self.0.clear();
        self.0.extend_from_slice(&parent.0[..valley.index]);
        let middle = if at_right { [rest, block] } else { [block, rest] };
        for &ledge in middle.iter().filter(|ledge| ledge.width > 0).chain(&parent.0[valley.index + 1..]) {
            match self.0.last_mut() {
                Some(last) if last.level == ledge.level => last.width += ledge.width,
                _ => self.0.push(ledge),
            }
        }
    }

    /// The sum of the steps between ledges that are not yet at the ceiling.
    pub fn roughness(&self, ceiling: u32) -> u32 {
        let steps = self.0.windows(2).map(|pair| pair[0].level.abs_diff(pair[1].level));
        steps.chain(self.0.iter().filter(|ledge| ledge.level < ceiling).map(|ledge| ledge.width)).sum()
    }

    /// Slices the free space into level strips. For each, `visit` gets its width, its thickness and the room above its
    /// floor. `stack` is scratch.
    pub fn strips(&self, ceiling: u32, stack: &mut Vec<Ledge>, mut visit: impl FnMut(u32, u32, u32)) {
        stack.clear();
        for &ledge in self.0.iter().chain(&[Ledge { width: 0, level: ceiling }]) {
            let mut width = 0;
            while let Some(lower) = stack.pop_if(|lower| lower.level < ledge.level) {
                width += lower.width;
                let top = stack.last().map_or(ledge.level, |wall| wall.level.min(ledge.level));
                visit(width, top - lower.level, ceiling - lower.level);
            }
            stack.push(Ledge { width: width + ledge.width, level: ledge.level });
        }
    }
}
