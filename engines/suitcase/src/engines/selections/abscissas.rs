//! The first step in deciding whether rectangles can be packed: an `x` for each, such that those over any one `x` are
//! not too high together. Each such assignment goes on to the second step, which looks for the `y`.
//!
//! A packing can be pushed to the left until each rectangle starts at 0 or where another ends. So a depth-first search
//! sweeps over those places, and chooses which rectangles start at each.

use prepack_race::{Context, Halt};
use prepack_scales::Sums;
use rustc_hash::FxHashSet;

use super::ordinates::{Strip, find_ordinates};
use super::shapes::{ScaledAreaTest, Shape, set_row_lengths};
use crate::geometry::{Axis, Size};
use crate::model::Instance;

/// The most dead ends that one search remembers.
const MOST_DEAD_ENDS: usize = 200_000;

/// The bottom left corner of one rectangle of the shape at this index.
pub(super) struct ShapeCorner {
    pub shape: usize,
    pub left: u32,
    pub bottom: u32,
}

pub(super) enum Outcome {
    Packed(Vec<ShapeCorner>),
    Impossible,
    OutOfNodes,
}

/// Why the search ends before it has tried everything. It travels as an error, to unwind the recursion.
enum EarlyEnd {
    Packed(Vec<ShapeCorner>),
    OutOfNodes,
    Halted(Halt),
}

/// A rectangle that has been given its `x`.
struct Started {
    shape: usize,
    strip: Strip,
}

/// The search, which keeps its buffers from one use to the next.
#[derive(Default)]
pub(super) struct AbscissaSearch {
    /// The shapes, with the counts that have not started yet.
    shapes: Vec<Shape>,
    suitcase: Size,
    started: Vec<Started>,
    /// The full count of the first shape, which tells whether any of it has started.
    first_shape_count: u32,
    nodes_left: u64,
    /// How often the second step has been reached.
    full_assignments: u64,
    /// The keys of states from which no `x` can be found for every rectangle, whatever came before them.
    dead_ends: FxHashSet<Vec<u32>>,
    sums: Sums,
    area_test: ScaledAreaTest,
}

impl AbscissaSearch {
    /// Decides whether the shapes can be packed, in at most `node_limit` nodes of both steps together.
    pub fn run(
        &mut self,
        shapes: &[Shape],
        suitcase: Size,
        node_limit: u64,
        context: &mut Context<Instance>,
    ) -> Result<Outcome, Halt> {
        self.shapes = shapes.to_vec();
        self.suitcase = suitcase;
        self.nodes_left = node_limit;
        self.first_shape_count = shapes[0].count;
        self.started.clear();
        self.dead_ends.clear();
        match self.sweep_to(0, context) {
            Ok(()) => Ok(Outcome::Impossible),
            Err(EarlyEnd::Packed(corners)) => Ok(Outcome::Packed(corners)),
            Err(EarlyEnd::OutOfNodes) => Ok(Outcome::OutOfNodes),
            Err(EarlyEnd::Halted(halt)) => Err(halt),
        }
    }

    /// Moves the sweep line to `x`, and branches there unless the state can be pruned. `Ok` means that nothing was
    /// found.
    fn sweep_to(&mut self, x: u32, context: &mut Context<Instance>) -> Result<(), EarlyEnd> {
        if self.is_too_late(x) {
            return Ok(());
        }
        self.nodes_left = self.nodes_left.checked_sub(1).ok_or(EarlyEnd::OutOfNodes)?;
        context.spend(1 + u64::from(self.suitcase.width + self.suitcase.height) / 2_000).map_err(EarlyEnd::Halted)?;
        let remainder = Size::new(self.suitcase.width - x, self.suitcase.height);
        let overhangs = self.overhangs(x);
        let free_height = remainder.height - overhangs.iter().map(|overhang| overhang.height).sum::<u32>();
        if self.wastes_too_much(&overhangs, remainder, free_height) {
            return Ok(());
        }
        let key = self.state_key(x, &overhangs);
        if self.dead_ends.contains(&key) {
            return Ok(());
        }
        let assignments_before = self.full_assignments;
        // At `x` = 0 the caller has made the test on scaled areas.
        if x == 0 || !self.fails_area_test(&overhangs, remainder) {
            self.start_rectangles(x, 0, free_height, context)?;
        }
        // A failure in the second step depends on the rectangles left of `x`, which the key does not record.
        if self.full_assignments == assignments_before && self.dead_ends.len() < MOST_DEAD_ENDS {
            self.dead_ends.insert(key);
        }
        Ok(())
    }

    /// Whether some rectangle that has not started would have had to start before `x`.
    fn is_too_late(&self, x: u32) -> bool {
        let width = self.suitcase.width;
        let first = self.shapes[0];
        // Of a packing and its mirror image, one has the first shape no further right than the middle.
        let is_mirror_image = first.count == self.first_shape_count && 2 * x + first.size.width > width;
        is_mirror_image || self.shapes.iter().any(|shape| shape.count > 0 && x + shape.size.width > width)
    }

    /// The parts of the started rectangles that lie to the right of `x`, the narrowest first.
    fn overhangs(&self, x: u32) -> Vec<Size> {
        let crossing = self.started.iter().map(|started| started.strip).filter(|strip| strip.right > x);
        let mut overhangs: Vec<Size> = crossing.map(|strip| Size::new(strip.right - x, strip.height)).collect();
        overhangs.sort_unstable();
        overhangs
    }

    /// All that the rest of the first step depends on, as one list of numbers.
    fn state_key(&self, x: u32, overhangs: &[Size]) -> Vec<u32> {
        let counts = self.shapes.iter().map(|shape| shape.count);
        counts.chain([x]).chain(overhangs.iter().flat_map(|overhang| [overhang.width, overhang.height])).collect()
    }

    /// Whether the overhangs and the unstarted rectangles are too large for the `remainder` under conservative scales.
    fn fails_area_test(&mut self, overhangs: &[Size], remainder: Size) -> bool {
        let unstarted = self.shapes.iter().copied().filter(|shape| shape.count > 0);
        let shapes: Vec<Shape> = overhangs.iter().map(|&size| Shape { size, count: 1 }).chain(unstarted).collect();
        self.area_test.rules_out(&shapes, remainder)
    }

    /// Whether the unstarted rectangles have more area than they could fill of the free columns, or of the free rows.
    fn wastes_too_much(&mut self, overhangs: &[Size], remainder: Size, free_height: u32) -> bool {
        let needed: i64 = self.shapes.iter().map(|shape| shape.size.area() * i64::from(shape.count)).sum();
        self.fillable_by_columns(overhangs, remainder, free_height) < needed
            || self.fillable_by_rows(overhangs, remainder, free_height) < needed
    }

    /// The area that could be filled, given that each column holds some sum of the unstarted rectangles' heights.
    fn fillable_by_columns(&mut self, overhangs: &[Size], remainder: Size, mut free_height: u32) -> i64 {
        set_row_lengths(&mut self.sums, &self.shapes, Axis::Y, remainder.height);
        let mut area = 0;
        let mut from = 0;
        for overhang in overhangs {
            area += Size::new(overhang.width - from, self.sums.most_within(free_height)).area();
            from = overhang.width;
            free_height += overhang.height;
        }
        area + Size::new(remainder.width - from, self.sums.most_within(free_height)).area()
    }

    /// The area that could be filled, given that each row holds some sum of the unstarted rectangles' widths.
    fn fillable_by_rows(&mut self, overhangs: &[Size], remainder: Size, free_height: u32) -> i64 {
        set_row_lengths(&mut self.sums, &self.shapes, Axis::X, remainder.width);
        let fillable = |width: u32, height: u32| Size::new(self.sums.most_within(width), height).area();
        let beside_overhangs: i64 =
            overhangs.iter().map(|overhang| fillable(remainder.width - overhang.width, overhang.height)).sum();
        beside_overhangs + fillable(remainder.width, free_height)
    }

    /// Branches on starting one more rectangle at `x`, of a shape from `first_shape` on, or else on moving the
    /// sweep on.
    fn start_rectangles(
        &mut self,
        x: u32,
        first_shape: usize,
        free_height: u32,
        context: &mut Context<Instance>,
    ) -> Result<(), EarlyEnd> {
        if self.shapes.iter().all(|shape| shape.count == 0) {
            return self.try_second_step(context);
        }
        for shape in first_shape..self.shapes.len() {
            let Shape { size: Size { width, height }, count } = self.shapes[shape];
            if count > 0 && height <= free_height {
                self.shapes[shape].count -= 1;
                self.started.push(Started { shape, strip: Strip { left: x, right: x + width, height } });
                self.start_rectangles(x, shape, free_height - height, context)?;
                self.started.pop();
                self.shapes[shape].count += 1;
            }
        }
        match self.started.iter().map(|started| started.strip.right).filter(|&right| right > x).min() {
            Some(next_x) => self.sweep_to(next_x, context),
            None => Ok(()),
        }
    }

    /// Looks for a `y` for each rectangle, now that all have their `x`.
    fn try_second_step(&mut self, context: &mut Context<Instance>) -> Result<(), EarlyEnd> {
        self.full_assignments += 1;
        let strips: Vec<Strip> = self.started.iter().map(|started| started.strip).collect();
        let corner =
            |(started, bottom): (&Started, u32)| ShapeCorner { shape: started.shape, left: started.strip.left, bottom };
        match find_ordinates(&strips, self.suitcase.height, &mut self.nodes_left, context).map_err(EarlyEnd::Halted)? {
            Some(bottoms) => Err(EarlyEnd::Packed(self.started.iter().zip(bottoms).map(corner).collect())),
            None if self.nodes_left == 0 => Err(EarlyEnd::OutOfNodes),
            None => Ok(()),
        }
    }
}
