//! Fills a container with blocks of equal boxes, greedily and with noise.
//!
//! A block's score is its value, less that of the room beside and above it that no sum of box lengths could use.

use prepack_scales::Sums;
use rand::prelude::*;

use super::classes::Classes;
use super::surfaces::{Surface, Surfaces};
use crate::container::Container;
use crate::engines::search::hold::Placed;
use crate::model::{Instance, Parcel};
use crate::random::Random;

/// With more classes than this that could go on a surface, a random few are tried.
const MOST_TRIED: usize = 12;
/// The orders in which a block takes up the axes, while its boxes last.
const ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [1, 0, 2], [2, 0, 1], [2, 1, 0], [0, 2, 1], [1, 2, 0]];

/// Equal boxes, turned alike, in rows along each axis.
#[derive(Clone, Copy)]
pub(super) struct Block {
    class: usize,
    first: Placed,
    counts: [i32; 3],
}

impl Block {
    fn size(&self) -> [i32; 3] {
        [0, 1, 2].map(|axis| self.counts[axis] * (self.first.max[axis] - self.first.min[axis]))
    }

    /// From the bottom up.
    pub fn boxes(&self) -> impl Iterator<Item = Placed> {
        let [along, across, _] = self.counts;
        (0..self.counts.iter().product()).map(move |number: i32| {
            let (Placed { min, max, .. }, steps) =
                (self.first, [number % along, number / along % across, number / along / across]);
            let [min, max] =
                [min, max].map(|corner| [0, 1, 2].map(|axis| corner[axis] + steps[axis] * (max[axis] - min[axis])));
            Placed { min, max, ..self.first }
        })
    }
}

/// What is drawn afresh for each load.
struct Style {
    waste: f64,
    noise: f64,
    /// The chance that a block has fewer rows than it could.
    shortening: f64,
    /// Whether the next surface is the lowest, or the one nearest a corner of the floor.
    is_layered: bool,
    /// Whether each block goes to the nearer wall, which balances a load, or all to the same.
    is_spread: bool,
}

pub(super) struct Builder<'a> {
    container: &'a Container,
    kind: usize,
    max_weight: i64,
    /// Each class's first box, with its number.
    parcels: Vec<(usize, &'a Parcel)>,
    /// For each axis.
    sums: [Sums; 3],
    surfaces: Surfaces,
    left: Vec<u32>,
    weight: i64,
    effort: u64,
}

impl<'a> Builder<'a> {
    pub fn new(instance: &'a Instance, kind: usize, classes: &Classes<'_>) -> Self {
        let (container, max_weight) = (&instance.containers()[kind], instance.max_weights[kind]);
        let parcels: Vec<_> = classes.members.iter().map(|own| (own[0], &instance.parcels[own[0]])).collect();
        let sums = [0, 1, 2].map(|axis| {
            let (mut sums, extents) = (Sums::default(), parcels.iter().flat_map(|own| &own.1.orientations));
            sums.set(container.size[axis], extents.map(|extents| (extents[axis] as u32, u32::MAX)));
            sums
        });
        Self {
            container,
            kind,
            max_weight,
            parcels,
            sums,
            surfaces: Surfaces::default(),
            left: Vec::new(),
            weight: 0,
            effort: 0,
        }
    }

    pub fn take_work(&mut self) -> u64 {
        1 + std::mem::take(&mut self.effort) / 30
    }

    /// Blocks that begin with the `first` ones, and their count of each class.
    pub fn build(
        &mut self,
        first: &[Block],
        values: &[f64],
        available: &[u32],
        random: &mut Random,
    ) -> (Vec<Block>, Vec<u32>) {
        let (mut blocks, [length, width, _]) = (first.to_vec(), self.container.size.map(|side| side as i32));
        self.surfaces.all = vec![(Surface { level: 0, min: [0; 2], max: [length, width] }, false)];
        (self.left, self.weight) = (available.to_vec(), 0);
        first.iter().for_each(|block| self.put(block));
        let style = Style {
            waste: 2.0 * random.random::<f64>(),
            noise: 0.1 + 3.0 * random.random::<f64>().powi(2),
            shortening: 0.5 * random.random::<f64>(),
            is_layered: random.random(),
            is_spread: random.random(),
        };
        while let Some(place) = self.next_surface(&style) {
            match self.best_block(self.surfaces.all[place].0, values, &style, random) {
                Some(block) => {
                    self.put(&block);
                    blocks.push(block);
                }
                None => self.surfaces.all[place].1 = true,
            }
        }
        (blocks, available.iter().zip(&self.left).map(|(all, left)| all - left).collect())
    }

    fn next_surface(&mut self, style: &Style) -> Option<usize> {
        self.effort += 2 + self.surfaces.all.len() as u64 / 2;
        let distance = |own: &Surface, axis: usize| {
            own.min[axis].min(if style.is_spread { self.container.size[axis] as i32 - own.max[axis] } else { i32::MAX })
        };
        let rank = |own: &Surface| {
            (if style.is_layered { own.level } else { 0 }, own.level + distance(own, 0) + distance(own, 1))
        };
        (0..self.surfaces.all.len())
            .filter(|&place| !self.surfaces.all[place].1)
            .min_by_key(|&place| rank(&self.surfaces.all[place].0))
    }

    fn put(&mut self, block: &Block) {
        let ([x, y, level], [length, width, height], count) =
            (block.first.min, block.size(), block.counts.iter().product::<i32>());
        let base = Surface { level, min: [x, y], max: [x + length, y + width] };
        self.surfaces.cover(base);
        if !block.first.fragile {
            self.surfaces.add(Surface { level: level + height, ..base });
        }
        self.left[block.class] -= count as u32;
        self.weight += i64::from(count) * self.parcels[block.class].1.weight;
        self.effort += 4 + self.surfaces.all.len() as u64;
    }

    fn best_block(&mut self, surface: Surface, values: &[f64], style: &Style, random: &mut Random) -> Option<Block> {
        let (mut best, mut tried, start): (Option<(f64, Block)>, _, _) =
            (None, 0, random.random_range(0..values.len()));
        for class in (start..values.len()).chain(0..start) {
            let (number, parcel) = self.parcels[class];
            let most = (self.max_weight - self.weight)
                .checked_div(parcel.weight)
                .unwrap_or(i64::MAX)
                .min(self.left[class].into()) as i32;
            if most == 0 || parcel.fits >> self.kind & 1 == 0 || tried == MOST_TRIED {
                continue;
            }
            let mut fits = false;
            for &extents in &parcel.orientations {
                self.effort += 1;
                let first = Placed { parcel: number, min: [0; 3], max: extents, fragile: parcel.fragile };
                let Some((block, wasted)) =
                    self.block_on(surface, Block { class, first, counts: [1; 3] }, most, style, random)
                else {
                    continue;
                };
                let (volume, value) = (
                    parcel.volume as f64 * f64::from(block.counts.iter().product::<i32>()),
                    values[class] / parcel.volume as f64,
                );
                let score = value * volume / (1.0 + 4.0 * style.waste * wasted / volume)
                    * (1.0 + style.noise * random.random::<f64>());
                if best.is_none_or(|best| score > best.0) {
                    best = Some((score, block));
                }
                (fits, self.effort) = (true, self.effort + 3);
            }
            tried += usize::from(fits);
        }
        best.map(|best| best.1)
    }

    /// Grows a block of one box at the origin to `most` boxes or fewer, in a corner of the surface. Gives the volume that
    /// it wastes too.
    fn block_on(
        &self,
        surface: Surface,
        mut block: Block,
        most: i32,
        style: &Style,
        random: &mut Random,
    ) -> Option<(Block, f64)> {
        let (extents, sides) = (block.first.max, self.container.size.map(|side| side as i32));
        let mut room = [surface.max[0] - surface.min[0], surface.max[1] - surface.min[1], sides[2] - surface.level];
        if (0..3).any(|axis| extents[axis] > room[axis]) {
            return None;
        }
        // A cut corner narrows the surface for a taller block.
        let walls = |layers: i32| {
            let (left, right) = self.container.span(surface.level, surface.level + layers * extents[2]);
            [left.max(surface.min[0]), right.min(surface.max[0])]
        };
        let mut rows = [0, 1, 2].map(|axis| room[axis] / extents[axis]);
        if random.random_bool(style.shortening) {
            let axis = random.random_range(0..3);
            rows[axis] = random.random_range(1..=rows[axis]);
        }
        let highest = if block.first.fragile { 1 } else { rows[2] };
        rows[2] = (1..=highest).rev().find(|&layers| walls(layers)[1] - walls(layers)[0] >= extents[0])?;
        let [left, right] = walls(rows[2]);
        (room[0], rows[0]) = (right - left, rows[0].min((right - left) / extents[0]));
        let mut spare = most;
        for axis in *ORDERS.choose(random)? {
            block.counts[axis] = rows[axis].min(spare);
            spare /= block.counts[axis];
        }
        let (size, ends) = (block.size(), [[left, right], [surface.min[1], surface.max[1]]]);
        let [x, y] = [0, 1].map(|axis| {
            if style.is_spread && sides[axis] - ends[axis][1] < ends[axis][0] {
                ends[axis][1] - size[axis]
            } else {
                ends[axis][0]
            }
        });
        (block.first.min, block.first.max) =
            ([x, y, surface.level], [x + extents[0], y + extents[1], surface.level + extents[2]]);
        let lost = |axis: usize| {
            let rest = room[axis] - size[axis];
            rest - if axis == 2 && block.first.fragile { 0 } else { self.sums[axis].most_within(rest as u32) as i32 }
        };
        let volume =
            |extra: &dyn Fn(usize) -> i32| (0..3).map(|axis| f64::from(size[axis] + extra(axis))).product::<f64>();
        Some((block, volume(&lost) - volume(&|_| 0)))
    }
}
