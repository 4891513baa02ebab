//! Jylänki's MaxRects: the free space as the list of its maximal rectangles.

use prepack_race::audit::{Finding, ensure};

use crate::geometry::{Rect, Size};

#[derive(Clone)]
pub(crate) struct FreeSpace {
    /// The maximal free rectangles. They may overlap, but none contains another.
    rects: Vec<Rect>,
    /// A buffer for new rectangles that may turn out not to be maximal.
    fragments: Vec<Rect>,
}

impl FreeSpace {
    /// The space in an empty suitcase.
    pub fn new(suitcase: Size) -> Self {
        Self { rects: vec![Rect::at(0, 0, suitcase)], fragments: Vec::new() }
    }

    pub fn rect_count(&self) -> usize {
        self.rects.len()
    }

    /// Of the free rectangles that can hold this size, the one that leaves the shortest side over.
    pub fn best_short_side_fit(&self, size: Size) -> Option<Rect> {
        let leftover_sides = |free: &Rect| {
            let across = free.size().width.checked_sub(size.width)?;
            let up = free.size().height.checked_sub(size.height)?;
            Some((across.min(up), across.max(up)))
        };
        let fits = self.rects.iter().filter_map(|free| Some((leftover_sides(free)?, *free)));
        fits.min_by_key(|&(leftover, _)| leftover).map(|(_, free)| free)
    }

    /// Takes `used` out of the free space. Each free rectangle under it leaves up to four fragments, one on each side.
    pub fn occupy(&mut self, used: Rect) {
        self.fragments.clear();
        for free in self.rects.extract_if(.., |free| free.overlaps(&used)) {
            let sides = [
                Rect { right: used.left, ..free },
                Rect { left: used.right, ..free },
                Rect { top: used.bottom, ..free },
                Rect { bottom: used.top, ..free },
            ];
            self.fragments.extend(sides.into_iter().filter(|side| side.left < side.right && side.bottom < side.top));
        }
        while let Some(fragment) = self.fragments.pop() {
            if !self.fragments.iter().chain(&self.rects).any(|other| other.contains(&fragment)) {
                self.rects.push(fragment);
            }
        }
    }

    /// Checks that the free rectangles are clear of the `used` ones, and are what occupying those in reverse leaves.
    pub fn audit(&self, suitcase: Size, used: &[Rect]) -> Finding {
        let is_in_use = |free: &Rect| used.iter().any(|rect| rect.overlaps(free));
        ensure(!self.rects.iter().any(is_in_use), "a free rectangle is in use")?;
        let mut rebuilt = Self::new(suitcase);
        for &rect in used.iter().rev() {
            rebuilt.occupy(rect);
        }
        let is_same =
            rebuilt.rects.len() == self.rects.len() && rebuilt.rects.iter().all(|free| self.rects.contains(free));
        ensure(is_same, "the free rectangles are not the maximal ones")
    }
}
