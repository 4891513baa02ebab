//! Fills a container with blocks of equal boxes, greedily and with noise.
//!
//! A block's score is its value, discounted for the room beside and above it that no sum of box lengths could use.

use prepack_scales::Sums;
use rand::prelude::*;

use super::classes::Classes;
use super::surfaces::{Surface, Surfaces};
use crate::container::{Container, Span};
use crate::engines::search::hold::Placed;
use crate::model::{Instance, Parcel};
use crate::random::Random;

/// With more classes than this that could go on a surface, a random few are tried.
const MOST_CLASSES_TRIED: usize = 12;
/// The orders in which a block may grow along the axes, for as long as its boxes last.
const AXIS_ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [1, 0, 2], [2, 0, 1], [2, 1, 0], [0, 2, 1], [1, 2, 0]];
const OPERATIONS_PER_WORK_UNIT: u64 = 30;

/// Equal boxes, turned alike, in rows along each axis.
#[derive(Clone, Copy)]
pub(super) struct Block {
    class: usize,
    /// The box nearest the origin.
    first: Placed,
    /// The number of boxes along each axis.
    rows: [i32; 3],
}

impl Block {
    fn box_count(&self) -> i32 {
        self.rows.iter().product()
    }

    fn box_extents(&self) -> [i32; 3] {
        [0, 1, 2].map(|axis| self.first.max[axis] - self.first.min[axis])
    }

    fn size(&self) -> [i32; 3] {
        let extents = self.box_extents();
        [0, 1, 2].map(|axis| self.rows[axis] * extents[axis])
    }

    /// The block's boxes, from the bottom up.
    pub fn boxes(&self) -> impl Iterator<Item = Placed> {
        let [along_x, along_y, _] = self.rows;
        let extents = self.box_extents();
        (0..self.box_count()).map(move |index| {
            let steps = [index % along_x, index / along_x % along_y, index / along_x / along_y];
            let shifted = |corner: [i32; 3]| [0, 1, 2].map(|axis| corner[axis] + steps[axis] * extents[axis]);
            Placed { min: shifted(self.first.min), max: shifted(self.first.max), ..self.first }
        })
    }
}

/// A load of blocks, which may be unbalanced.
pub(super) struct BlockLoad {
    pub blocks: Vec<Block>,
    /// The number of boxes of each class.
    pub counts: Vec<u32>,
}

/// A block that could go on a surface.
struct Candidate {
    block: Block,
    wasted_volume: f64,
}

/// The settings of the greedy rule, which are drawn afresh for each load.
struct Strategy {
    /// How much wasted volume lowers a block's score.
    waste_weight: f64,
    /// The largest fraction that is added to a score at random.
    noise: f64,
    /// The chance that a block has fewer rows than it could.
    shortening_chance: f64,
    /// Whether the next surface is the lowest, or the one nearest a corner of the floor.
    is_layered: bool,
    /// Whether each block goes to the nearer wall, which balances a load, or all to the same.
    is_spread: bool,
}

impl Strategy {
    fn random(random: &mut Random) -> Self {
        Self {
            waste_weight: 2.0 * random.random::<f64>(),
            noise: 0.1 + 3.0 * random.random::<f64>().powi(2),
            shortening_chance: 0.5 * random.random::<f64>(),
            is_layered: random.random(),
            is_spread: random.random(),
        }
    }

    /// The value of a candidate whose boxes are like `parcel`, discounted for its waste and raised by random noise.
    fn score(&self, candidate: &Candidate, parcel: &Parcel, value_per_box: f64, random: &mut Random) -> f64 {
        let volume = parcel.volume as f64 * f64::from(candidate.block.box_count());
        let value_per_volume = value_per_box / parcel.volume as f64;
        let discount = 1.0 + 4.0 * self.waste_weight * candidate.wasted_volume / volume;
        value_per_volume * volume / discount * (1.0 + self.noise * random.random::<f64>())
    }
}

/// The box that stands for a class.
#[derive(Clone, Copy)]
struct Representative<'a> {
    parcel_index: usize,
    parcel: &'a Parcel,
}

/// Builds loads for one type of container, one after another.
pub(super) struct LoadBuilder<'a> {
    container: &'a Container,
    container_type: usize,
    max_weight: i64,
    representatives: Vec<Representative<'a>>,
    /// For each axis, the lengths that a row of boxes can have.
    row_lengths: [Sums; 3],
    surfaces: Surfaces,
    /// How many more boxes of each class the load may take.
    unloaded: Vec<u32>,
    loaded_weight: i64,
    /// Roughly how many operations have been made and not yet charged as work.
    operations: u64,
}

impl<'a> LoadBuilder<'a> {
    pub fn new(instance: &'a Instance, container_type: usize, classes: &Classes<'_>) -> Self {
        let container = &instance.containers()[container_type];
        let representatives: Vec<Representative<'a>> = (0..classes.count())
            .map(|class| classes.representative(class))
            .map(|parcel_index| Representative { parcel_index, parcel: &instance.parcels[parcel_index] })
            .collect();
        let row_lengths = [0, 1, 2].map(|axis| {
            let orientations = representatives.iter().flat_map(|representative| &representative.parcel.orientations);
            let any_number = u32::MAX;
            let mut sums = Sums::default();
            sums.set(container.size[axis], orientations.map(|extents| (extents[axis] as u32, any_number)));
            sums
        });
        Self {
            container,
            container_type,
            max_weight: instance.max_weights[container_type],
            representatives,
            row_lengths,
            surfaces: Surfaces::default(),
            unloaded: Vec::new(),
            loaded_weight: 0,
            operations: 0,
        }
    }

    /// Returns the work units that building has taken since the last call.
    pub fn take_work(&mut self) -> u64 {
        1 + std::mem::take(&mut self.operations) / OPERATIONS_PER_WORK_UNIT
    }

    /// Builds a load that begins with `first_blocks`. Each class has a value per box, and a number `available`.
    pub fn build(
        &mut self,
        first_blocks: &[Block],
        values: &[f64],
        available: &[u32],
        random: &mut Random,
    ) -> BlockLoad {
        self.surfaces.reset(Surface { level: 0, min: [0; 2], max: [self.side(0), self.side(1)] });
        self.unloaded = available.to_vec();
        self.loaded_weight = 0;
        let mut blocks = first_blocks.to_vec();
        for block in first_blocks {
            self.put(block);
        }
        let strategy = Strategy::random(random);
        while let Some(index) = self.next_surface(&strategy) {
            match self.best_block(self.surfaces.free[index].surface, values, &strategy, random) {
                Some(block) => {
                    self.put(&block);
                    blocks.push(block);
                }
                None => self.surfaces.free[index].is_useless = true,
            }
        }
        let counts = available.iter().zip(&self.unloaded).map(|(before, after)| before - after).collect();
        BlockLoad { blocks, counts }
    }

    fn side(&self, axis: usize) -> i32 {
        self.container.size[axis] as i32
    }

    /// The index of the free surface to load next, if any is still of use.
    fn next_surface(&mut self, strategy: &Strategy) -> Option<usize> {
        self.operations += 2 + self.surfaces.free.len() as u64 / 2;
        let distance_to_wall = |surface: &Surface, axis: usize| {
            if strategy.is_spread {
                surface.min[axis].min(self.side(axis) - surface.max[axis])
            } else {
                surface.min[axis]
            }
        };
        let rank = |surface: &Surface| {
            let layer = if strategy.is_layered { surface.level } else { 0 };
            let distance_to_corner = surface.level + distance_to_wall(surface, 0) + distance_to_wall(surface, 1);
            (layer, distance_to_corner)
        };
        let free = &self.surfaces.free;
        (0..free.len()).filter(|&index| !free[index].is_useless).min_by_key(|&index| rank(&free[index].surface))
    }

    fn put(&mut self, block: &Block) {
        let [x, y, level] = block.first.min;
        let [length, width, height] = block.size();
        let footprint = Surface { level, min: [x, y], max: [x + length, y + width] };
        self.surfaces.cover(footprint);
        if !block.first.fragile {
            self.surfaces.add(Surface { level: level + height, ..footprint });
        }
        self.unloaded[block.class] -= block.box_count() as u32;
        self.loaded_weight += i64::from(block.box_count()) * self.representatives[block.class].parcel.weight;
        self.operations += 4 + self.surfaces.free.len() as u64;
    }

    /// Grows a block on the surface for each orientation of each class that is tried, and returns the best by score.
    fn best_block(
        &mut self,
        surface: Surface,
        values: &[f64],
        strategy: &Strategy,
        random: &mut Random,
    ) -> Option<Block> {
        let mut best: Option<(f64, Block)> = None;
        let mut classes_tried = 0;
        let first_class = random.random_range(0..values.len());
        for class in (first_class..values.len()).chain(0..first_class) {
            let Representative { parcel_index, parcel } = self.representatives[class];
            let most_by_weight = (self.max_weight - self.loaded_weight).checked_div(parcel.weight).unwrap_or(i64::MAX);
            let most_boxes = most_by_weight.min(self.unloaded[class].into()) as i32;
            if most_boxes == 0 || !parcel.fits(self.container_type) || classes_tried == MOST_CLASSES_TRIED {
                continue;
            }
            let mut has_block = false;
            for &extents in &parcel.orientations {
                self.operations += 1;
                let first = Placed { parcel: parcel_index, min: [0; 3], max: extents, fragile: parcel.fragile };
                let one_box = Block { class, first, rows: [1; 3] };
                let Some(candidate) = self.grow(one_box, surface, most_boxes, strategy, random) else { continue };
                let score = strategy.score(&candidate, parcel, values[class], random);
                if best.is_none_or(|(best_score, _)| score > best_score) {
                    best = Some((score, candidate.block));
                }
                has_block = true;
                self.operations += 3;
            }
            classes_tried += usize::from(has_block);
        }
        best.map(|(_, block)| block)
    }

    /// Grows a block of one box at the origin to `most_boxes` or fewer, and moves it to a corner of the surface.
    fn grow(
        &self,
        mut block: Block,
        surface: Surface,
        most_boxes: i32,
        strategy: &Strategy,
        random: &mut Random,
    ) -> Option<Candidate> {
        let extents = block.first.max;
        let y_range = Span { low: surface.min[1], high: surface.max[1] };
        let mut room = [surface.max[0] - surface.min[0], y_range.length(), self.side(2) - surface.level];
        if (0..3).any(|axis| extents[axis] > room[axis]) {
            return None;
        }
        let mut most_rows = [0, 1, 2].map(|axis| room[axis] / extents[axis]);
        if random.random_bool(strategy.shortening_chance) {
            let axis = random.random_range(0..3);
            most_rows[axis] = random.random_range(1..=most_rows[axis]);
        }
        // A cut corner narrows the surface for a taller block.
        let x_range_for = |layers: i32| {
            let walls = self.container.x_span(surface.level, surface.level + layers * extents[2]);
            Span { low: walls.low.max(surface.min[0]), high: walls.high.min(surface.max[0]) }
        };
        let most_layers = if block.first.fragile { 1 } else { most_rows[2] };
        most_rows[2] = (1..=most_layers).rev().find(|&layers| x_range_for(layers).length() >= extents[0])?;
        let x_range = x_range_for(most_rows[2]);
        room[0] = x_range.length();
        most_rows[0] = most_rows[0].min(room[0] / extents[0]);

        // The block is repeated along one axis after another, as often as there is room and there are boxes.
        let mut most_repeats = most_boxes;
        for axis in *AXIS_ORDERS.choose(random)? {
            block.rows[axis] = most_rows[axis].min(most_repeats);
            most_repeats /= block.rows[axis];
        }
        let size = block.size();
        let x = self.position_in(x_range, 0, size[0], strategy);
        let y = self.position_in(y_range, 1, size[1], strategy);
        block.first.min = [x, y, surface.level];
        block.first.max = [x + extents[0], y + extents[1], surface.level + extents[2]];
        Some(Candidate { block, wasted_volume: self.wasted_volume(size, room, block.first.fragile) })
    }

    /// Where a block of this `length` begins: at the low end of `range`, or in a spread load at the end nearer a wall.
    fn position_in(&self, range: Span, axis: usize, length: i32, strategy: &Strategy) -> i32 {
        if strategy.is_spread && self.side(axis) - range.high < range.low { range.high - length } else { range.low }
    }

    /// The volume beside and above a block that no row of boxes could fill. All the room above a fragile block is lost.
    fn wasted_volume(&self, size: [i32; 3], room: [i32; 3], is_fragile: bool) -> f64 {
        let size_with_waste = [0, 1, 2].map(|axis| {
            let gap = room[axis] - size[axis];
            let usable =
                if axis == 2 && is_fragile { 0 } else { self.row_lengths[axis].most_within(gap as u32) as i32 };
            room[axis] - usable
        });
        let volume = |sides: [i32; 3]| sides.into_iter().map(f64::from).product::<f64>();
        volume(size_with_waste) - volume(size)
    }
}
