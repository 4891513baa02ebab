//! Where a box can go in a hold, and which such spot is best.
//!
//! A *level* is the floor or the top of a box. On each level, the candidate positions along each axis are the edges of
//! the supports and of the boxes in the way. Each candidate has a bit for every box that it overlaps along its axis, so
//! a pair of an `x` and a `y` is tested for collisions with one AND.

use rand::prelude::*;

use super::hold::{Hold, Placed, SLOPE_TOLERANCE};
use crate::container::{Container, Corner, Span};
use crate::random::Random;

/// With more candidates than this on an axis, a random choice of them is tried.
const MOST_CANDIDATES: usize = 40;
/// The width of a candidate's masks. With more obstacles than this, each bit stands for several.
const MASK_BITS: usize = u128::BITS as usize;
const COMPARISONS_PER_WORK_UNIT: u64 = 500;

/// The weights of the terms in a spot's score.
#[derive(Clone, Copy)]
pub(super) struct ScoreWeights {
    /// The reward for being high up, which saves the floor.
    height: f64,
    /// The penalty for a large footprint.
    footprint: f64,
    /// The reward for covering the support well.
    cover: f64,
    /// The penalty for each millimetre of imbalance.
    imbalance: f64,
    /// The most that is added to a score at random.
    noise: f64,
}

impl ScoreWeights {
    pub fn random(random: &mut Random) -> Self {
        Self {
            height: random.random_range(-1.0..4.0),
            footprint: random.random_range(-1.0..3.0),
            cover: random.random_range(0.0..4.0),
            imbalance: 0.03 * random.random::<f64>().powi(3),
            noise: 1.5 * random.random::<f64>().powi(2),
        }
    }

    /// Random weights under which no spot is taken that would leave the load unbalanced.
    pub fn random_balanced(random: &mut Random) -> Self {
        Self { imbalance: f64::INFINITY, ..Self::random(random) }
    }
}

/// A place for a box. A higher score is better.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub score: f64,
    pub placed: Placed,
}

/// A position for the box's low side along one axis.
#[derive(Clone, Copy)]
struct Candidate {
    position: i32,
    /// A bit for each obstacle that the box would overlap along this axis.
    overlaps: u128,
    /// A bit for each obstacle that the box would just touch along this axis.
    touches: u128,
    /// How many of the box's two sides would be flush with a wall or with the edge of a support.
    flush_sides: u32,
}

impl Candidate {
    /// How many of the box's two sides on this axis are flush or touch an obstacle, given its position `across`.
    fn contacts(&self, across: &Candidate) -> u32 {
        (self.flush_sides + (self.touches & across.overlaps).count_ones()).min(2)
    }
}

/// One search for a spot, with the best that it has found so far.
struct Query<'a> {
    hold: &'a Hold<'a>,
    weights: ScoreWeights,
    best: Option<Spot>,
}

/// Finds spots. It keeps its buffers between searches, so that a search allocates nothing.
#[derive(Default)]
pub(super) struct SpotFinder {
    levels: Vec<i32>,
    /// The sturdy boxes whose tops are at the level being tried.
    supports: Vec<Placed>,
    /// The boxes that could be in the way on the level being tried.
    obstacles: Vec<Placed>,
    /// The candidates along `x` and along `y`.
    candidates: [Vec<Candidate>; 2],
    positions: Vec<i32>,
    /// Roughly how many comparisons have been made and not yet charged as work.
    comparisons: u64,
}

impl SpotFinder {
    /// The best spot in the hold for the parcel at this index, over every level and orientation.
    pub fn best_spot(
        &mut self,
        hold: &Hold<'_>,
        parcel_index: usize,
        weights: ScoreWeights,
        random: &mut Random,
    ) -> Option<Spot> {
        let parcel = &hold.instance.parcels[parcel_index];
        self.comparisons += 10;
        if !parcel.fits(hold.container_type)
            || parcel.volume > hold.free_volume
            || hold.balance.weight + parcel.weight > hold.instance.max_weights[hold.container_type]
        {
            return None;
        }
        self.levels.clear();
        self.levels.extend(hold.boxes.iter().filter(|other| !other.fragile).map(|other| other.max[2]).chain([0]));
        self.levels.sort_unstable();
        self.levels.dedup();
        let mut query = Query { hold, weights, best: None };
        let at_origin_of_level = |[length, width, height]: [i32; 3], level| Placed {
            parcel: parcel_index,
            min: [0, 0, level],
            max: [length, width, level + height],
            fragile: parcel.fragile,
        };
        for index in 0..self.levels.len() {
            let level = self.levels[index];
            self.supports.clear();
            self.supports.extend(hold.boxes.iter().filter(|other| other.max[2] == level && !other.fragile));
            self.comparisons += (10 + hold.boxes.len() + 10 * parcel.orientations.len()) as u64;
            for &extents in &parcel.orientations {
                self.try_level(&mut query, at_origin_of_level(extents, level), random);
            }
        }
        if query.best.is_none() {
            // A long box may rest on both slopes and nothing else.
            self.supports.clear();
            for &extents in &parcel.orientations {
                if let Some(level) = level_between_slopes(hold.container, extents) {
                    self.try_level(&mut query, at_origin_of_level(extents, level), random);
                }
            }
        }
        query.best
    }

    /// Returns the work units that the searches since the last call have taken.
    pub fn take_work(&mut self) -> u64 {
        let work = self.comparisons / COMPARISONS_PER_WORK_UNIT;
        self.comparisons %= COMPARISONS_PER_WORK_UNIT;
        work
    }

    /// Tries one orientation on one level. `shape` is the box on that level, at `x` = 0 and `y` = 0.
    fn try_level(&mut self, query: &mut Query<'_>, shape: Placed, random: &mut Random) {
        let hold = query.hold;
        if shape.max[2] > hold.container.size[2] as i32 {
            return;
        }
        let x_walls = hold.container.x_span(shape.min[2], shape.max[2]);
        let region = self.supported_region(hold.container, x_walls, shape.min[2]);
        if (0..2).any(|axis| region[axis].length() < shape.max[axis]) {
            return;
        }
        self.list_obstacles(hold, &shape, region);
        for (axis, span) in region.into_iter().enumerate() {
            self.list_candidates(axis, span, shape.max[axis], random);
        }
        self.comparisons += (40 + 2 * hold.boxes.len() + self.candidates[0].len() * self.candidates[1].len()) as u64;
        self.try_candidates(query, shape, x_walls, random);
    }

    /// The ranges of `x` and `y` in which a box on this level could be supported: over the supports, or out to a slope.
    fn supported_region(&self, container: &Container, x_walls: Span, level: i32) -> [Span; 2] {
        let walls = [x_walls, container.y_span()];
        if self.supports.is_empty() {
            return walls;
        }
        let [mut x_range, y_range] = [0, 1].map(|axis| {
            let low = self.supports.iter().map(|support| support.min[axis]).fold(i32::MAX, i32::min);
            let high = self.supports.iter().map(|support| support.max[axis]).fold(i32::MIN, i32::max);
            Span { low: low.max(walls[axis].low), high: high.min(walls[axis].high) }
        });
        let has_slope = |corner: Corner| {
            container.cuts[corner as usize].is_some_and(|cut| level <= cut.rise as i32 + SLOPE_TOLERANCE)
        };
        if has_slope(Corner::BottomLeft) {
            x_range.low = x_walls.low;
        }
        if has_slope(Corner::BottomRight) {
            x_range.high = x_walls.high;
        }
        [x_range, y_range]
    }

    /// Lists the boxes that `shape` could collide with in the region, or touch so that a fragile box bears weight.
    fn list_obstacles(&mut self, hold: &Hold<'_>, shape: &Placed, [x_range, y_range]: [Span; 2]) {
        let bottom = shape.min[2];
        let top = shape.max[2];
        let swept =
            Placed { min: [x_range.low, y_range.low, bottom], max: [x_range.high, y_range.high, top], ..*shape };
        let would_crush =
            |other: &Placed| (other.fragile && other.max[2] == bottom) || (shape.fragile && other.min[2] == top);
        let is_in_the_way = |other: &&Placed| {
            swept.overlaps_from_above(other) && (swept.overlaps_along(other, 2) || would_crush(other))
        };
        self.obstacles.clear();
        self.obstacles.extend(hold.boxes.iter().filter(is_in_the_way));
    }

    /// Lists the positions in `range` at which a box of this `extent` lines up with an end, a support or an obstacle.
    fn list_candidates(&mut self, axis: usize, range: Span, extent: i32, random: &mut Random) {
        self.positions.clear();
        self.positions.extend([range.low, range.high - extent]);
        self.positions.extend(self.supports.iter().flat_map(|support| [support.min[axis], support.max[axis] - extent]));
        self.positions.extend(self.obstacles.iter().flat_map(|other| [other.max[axis], other.min[axis] - extent]));
        self.positions.retain(|&position| range.low <= position && position + extent <= range.high);
        self.positions.sort_unstable();
        self.positions.dedup();
        while self.positions.len() > MOST_CANDIDATES {
            self.positions.swap_remove(random.random_range(0..self.positions.len()));
        }
        self.comparisons += ((2 + self.positions.len()) * (4 + 2 * self.obstacles.len() + self.supports.len())) as u64;
        self.candidates[axis].clear();
        for &start in &self.positions {
            let end = start + extent;
            let mut overlaps = 0;
            let mut touches = 0;
            for (index, other) in self.obstacles.iter().enumerate() {
                overlaps |= u128::from(other.min[axis] < end && start < other.max[axis]) << (index % MASK_BITS);
                touches |= u128::from(other.min[axis] == end || start == other.max[axis]) << (index % MASK_BITS);
            }
            let starts_flush = start == range.low || self.supports.iter().any(|support| support.min[axis] == start);
            let ends_flush = end == range.high || self.supports.iter().any(|support| support.max[axis] == end);
            let flush_sides = u32::from(starts_flush) + u32::from(ends_flush);
            self.candidates[axis].push(Candidate { position: start, overlaps, touches, flush_sides });
        }
    }

    /// Scores `shape` at every pair of an `x` and a `y` candidate where it is free and supported, and keeps the best.
    fn try_candidates(&mut self, query: &mut Query<'_>, shape: Placed, x_walls: Span, random: &mut Random) {
        let Query { hold, weights, .. } = *query;
        let [length, width, top] = shape.max;
        let footprint = f64::from(length) * f64::from(width);
        let base_score = base_score(hold, &shape, footprint, weights);
        for x in &self.candidates[0] {
            for y in &self.candidates[1] {
                let placed = Placed {
                    min: [x.position, y.position, shape.min[2]],
                    max: [x.position + length, y.position + width, top],
                    ..shape
                };
                if self.collides(&placed, x, y) {
                    continue;
                }
                let contacts = f64::from(x.contacts(y) + y.contacts(x));
                let highest_possible = base_score + contacts + weights.noise + weights.cover;
                if query.best.is_some_and(|best| highest_possible <= best.score) {
                    continue;
                }
                self.comparisons += 30 + 4 * self.supports.len() as u64;
                let Some(support_area) = self.support_area(hold, &placed) else { continue };
                let imbalance = hold.centring(&hold.balance_with(&placed, x_walls)).imbalance;
                // The weight may be infinite, and infinity times 0 is not a number.
                let penalty = if imbalance > 0.0 { weights.imbalance * imbalance } else { 0.0 };
                let cover = (footprint / support_area).min(1.0);
                let score =
                    base_score + contacts + weights.cover * cover + weights.noise * random.random::<f64>() - penalty;
                if query.best.is_none_or(|best| score > best.score) && score.is_finite() {
                    query.best = Some(Spot { score, placed });
                }
            }
        }
    }

    /// Whether the box at candidates `x` and `y` meets an obstacle. The masks decide, unless their bits are shared.
    #[inline]
    fn collides(&self, placed: &Placed, x: &Candidate, y: &Candidate) -> bool {
        x.overlaps & y.overlaps != 0
            && (self.obstacles.len() <= MASK_BITS
                || self.obstacles.iter().any(|other| placed.overlaps_from_above(other)))
    }

    /// The area of the floor or of the boxes that the box rests on, if all four of its bottom corners are supported.
    fn support_area(&self, hold: &Hold<'_>, placed: &Placed) -> Option<f64> {
        if placed.min[2] == 0 {
            return Some(f64::from(hold.container.size[0]) * f64::from(hold.container.size[1]));
        }
        const LEFT_CORNERS: u8 = 0b0011;
        const RIGHT_CORNERS: u8 = 0b1100;
        let mut supported_corners = 0;
        let mut area = 0.0;
        for support in self.supports.iter().filter(|support| placed.rests_on(support)) {
            let left = support.min[0] <= placed.min[0];
            let right = placed.max[0] <= support.max[0];
            let front = support.min[1] <= placed.min[1];
            let back = placed.max[1] <= support.max[1];
            supported_corners |= u8::from(left && front)
                | u8::from(left && back) << 1
                | u8::from(right && front) << 2
                | u8::from(right && back) << 3;
            area += f64::from(support.max[0] - support.min[0]) * f64::from(support.max[1] - support.min[1]);
        }
        let is_held =
            |corners: u8, slope: Corner| supported_corners & corners == corners || hold.is_on_slope(placed, slope);
        (is_held(LEFT_CORNERS, Corner::BottomLeft) && is_held(RIGHT_CORNERS, Corner::BottomRight)).then_some(area)
    }
}

/// The lowest level at which a box of these extents fits between two bottom cuts, unless that is the floor.
fn level_between_slopes(container: &Container, [length, _, height]: [i32; 3]) -> Option<i32> {
    let [Some(left_cut), Some(_), ..] = container.cuts else { return None };
    if length > container.size[0] as i32 {
        return None;
    }
    let lowest =
        (0..=left_cut.rise as i32).find(|&level| container.x_span(level, level + height).length() >= length)?;
    (lowest > 0).then_some(lowest)
}

/// The part of a score that depends only on the level and the orientation.
fn base_score(hold: &Hold<'_>, shape: &Placed, footprint: f64, weights: ScoreWeights) -> f64 {
    // Nothing can stand on a fragile box, so it is best high up and on a small footprint.
    let fragile_extra = if shape.fragile { 1.5 } else { 0.0 };
    let cube_side = (hold.instance.parcels[shape.parcel].volume as f64).cbrt();
    (weights.height + fragile_extra) * f64::from(shape.min[2]) / f64::from(hold.container.size[2])
        - (weights.footprint + fragile_extra) * (footprint / cube_side / cube_side).ln()
}
