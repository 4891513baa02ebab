//! The first step of a decision: an `x` for each rectangle, such that those over any one `x` are not too high together.
//!
//! A packing can be pushed to the left until each rectangle starts at 0 or where another ends. So the search sweeps over
//! those places, and chooses which rectangles start at each.

use prepack_race::{Context, Halt};
use prepack_scales::Sums;
use rustc_hash::FxHashSet;

use super::ordinates::{Strip, ordinates};
use super::shapes::{ScaledAreas, Shape, area};
use crate::model::Instance;

const MOST_REMEMBERED: usize = 200_000;

pub(super) enum Outcome {
    /// Each rectangle's shape and corner.
    Packed(Vec<(usize, [u32; 2])>),
    Impossible,
    OutOfNodes,
}

/// Why a search ends before it has tried everything.
enum End {
    With(Outcome),
    Halt(Halt),
}

#[derive(Default)]
pub(super) struct Abscissas {
    /// With the counts that are left.
    shapes: Vec<Shape>,
    sides: [u32; 2],
    /// Each rectangle so far, with its shape.
    strips: Vec<(usize, Strip)>,
    first_count: u32,
    nodes: u64,
    /// How often the second step was reached.
    completions: u64,
    /// States that have no completion, whatever came before them.
    dead_ends: FxHashSet<Vec<u32>>,
    sums: Sums,
    areas: ScaledAreas,
}

impl Abscissas {
    pub fn search(
        &mut self,
        shapes: &[Shape],
        sides: [u32; 2],
        nodes: u64,
        context: &mut Context<Instance>,
    ) -> Result<Outcome, Halt> {
        (self.shapes, self.sides, self.nodes, self.first_count) = (shapes.to_vec(), sides, nodes, shapes[0].count);
        self.strips.clear();
        self.dead_ends.clear();
        match self.arrive(0, context) {
            Ok(()) => Ok(Outcome::Impossible),
            Err(End::With(outcome)) => Ok(outcome),
            Err(End::Halt(halt)) => Err(halt),
        }
    }

    /// Moves the sweep to `x`.
    fn arrive(&mut self, x: u32, context: &mut Context<Instance>) -> Result<(), End> {
        let ([width, height], first) = (self.sides, self.shapes[0]);
        // Of a packing and its mirror image, one has the first shape no further right than the middle.
        let is_late = first.count == self.first_count && 2 * x + first.size[0] > width;
        if is_late || self.shapes.iter().any(|shape| shape.count > 0 && x + shape.size[0] > width) {
            return Ok(());
        }
        self.nodes = self.nodes.checked_sub(1).ok_or(End::With(Outcome::OutOfNodes))?;
        context.spend(1 + u64::from(width + height) / 2_000).map_err(End::Halt)?;
        // What is left of those that the sweep has not passed, the shortest first.
        let mut open: Vec<[u32; 2]> =
            self.strips.iter().filter(|own| own.1.right > x).map(|own| [own.1.right - x, own.1.height]).collect();
        open.sort_unstable();
        let room = height - open.iter().map(|own| own[1]).sum::<u32>();
        if self.wastes_too_much(&open, width - x, room) {
            return Ok(());
        }
        let state: Vec<u32> =
            self.shapes.iter().map(|shape| shape.count).chain([x]).chain(open.as_flattened().iter().copied()).collect();
        if self.dead_ends.contains(&state) {
            return Ok(());
        }
        let rest = open
            .iter()
            .map(|&size| Shape { size, count: 1 })
            .chain(self.shapes.iter().copied().filter(|shape| shape.count > 0));
        let completions = self.completions;
        if x == 0 || !self.areas.exceed(&rest.collect::<Vec<_>>(), [width - x, height]) {
            self.start(x, 0, room, context)?;
        }
        if completions == self.completions && self.dead_ends.len() < MOST_REMEMBERED {
            self.dead_ends.insert(state);
        }
        Ok(())
    }

    /// Whether the rectangles that are left exceed what they could fill of the free columns, or of the free rows.
    fn wastes_too_much(&mut self, open: &[[u32; 2]], length: u32, room: u32) -> bool {
        let (shapes, sums) = (&self.shapes, &mut self.sums);
        let needed: i64 = shapes.iter().map(|shape| area(shape.size) * i64::from(shape.count)).sum();
        sums.set(self.sides[1], shapes.iter().map(|shape| (shape.size[1], shape.count)));
        let (mut columns, mut from, mut free) = (0, 0, room);
        for &[end, height] in open.iter().chain(&[[length, 0]]) {
            columns += area([end - from, sums.most_within(free)]);
            (from, free) = (end, free + height);
        }
        if columns < needed {
            return true;
        }
        sums.set(length, shapes.iter().map(|shape| (shape.size[0], shape.count)));
        open.iter()
            .chain(&[[0, room]])
            .map(|&[end, height]| area([sums.most_within(length - end), height]))
            .sum::<i64>()
            < needed
    }

    /// Starts more rectangles at `x`, of the shapes from `first` on, within the `room` that is free there.
    fn start(&mut self, x: u32, first: usize, room: u32, context: &mut Context<Instance>) -> Result<(), End> {
        if self.shapes.iter().all(|shape| shape.count == 0) {
            return self.complete(context);
        }
        for shape in first..self.shapes.len() {
            let Shape { size: [width, height], count } = self.shapes[shape];
            if count > 0 && height <= room {
                self.shapes[shape].count -= 1;
                self.strips.push((shape, Strip { left: x, right: x + width, height }));
                self.start(x, shape, room - height, context)?;
                self.strips.pop();
                self.shapes[shape].count += 1;
            }
        }
        match self.strips.iter().map(|own| own.1.right).filter(|&right| right > x).min() {
            Some(next) => self.arrive(next, context),
            None => Ok(()),
        }
    }

    fn complete(&mut self, context: &mut Context<Instance>) -> Result<(), End> {
        self.completions += 1;
        let strips: Vec<Strip> = self.strips.iter().map(|own| own.1).collect();
        match ordinates(&strips, self.sides[1], &mut self.nodes, context).map_err(End::Halt)? {
            Some(bottoms) => Err(End::With(Outcome::Packed(
                self.strips.iter().zip(bottoms).map(|(own, y)| (own.0, [own.1.left, y])).collect(),
            ))),
            None if self.nodes == 0 => Err(End::With(Outcome::OutOfNodes)),
            None => Ok(()),
        }
    }
}
