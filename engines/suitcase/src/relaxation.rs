//! Knapsack relaxations of the suitcase, and the root bound that they give.
//!
//! A packing must fit by weight, by area, and by area under any pair of conservative scales. Such scales, which are
//! Fekete and Schepers' dual feasible functions, count the room that large pieces waste.

use prepack_scales::Scale;

use crate::knapsack::{self, Candidate};
use crate::model::Instance;

/// The most cells in the root bound's table for weight or area. A scaled area gets a hundredth as many.
const BOUND_CELLS: i64 = 50_000_000;
/// The number of scaled areas that the root bound uses.
const SCALED_AREAS_FOR_BOUND: usize = 8;
/// About the most scaled sizes that are worked out: pairs of scales, times pieces.
const MOST_SCALED_SIZES: usize = 30_000;
/// The most lengths on one axis that scales are made from.
const MOST_LENGTHS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    Weight,
    Area,
    ScaledArea,
}

/// One knapsack constraint on what is packed.
pub(crate) struct Dimension {
    pub measure: Measure,
    /// The size of each piece.
    pub sizes: Vec<i64>,
    pub capacity: i64,
}

impl Dimension {
    pub fn weight(instance: &Instance) -> Self {
        let sizes = instance.pieces.iter().map(|piece| piece.weight).collect();
        Self { measure: Measure::Weight, sizes, capacity: instance.weight_limit }
    }

    pub fn area(instance: &Instance) -> Self {
        let sizes = instance.pieces.iter().map(|piece| piece.area()).collect();
        Self { measure: Measure::Area, sizes, capacity: instance.area() }
    }

    fn scaled_area(instance: &Instance, x_scale: Scale, y_scale: Scale) -> Self {
        let sizes = instance
            .pieces
            .iter()
            .map(|piece| i64::from(x_scale.of(piece.size.width)) * i64::from(y_scale.of(piece.size.height)))
            .collect();
        Self { measure: Measure::ScaledArea, sizes, capacity: i64::from(x_scale.whole()) * i64::from(y_scale.whole()) }
    }

    /// Each piece's price, with its size in this dimension.
    fn candidates(&self, instance: &Instance) -> Vec<Candidate<i64>> {
        instance.pieces.iter().zip(&self.sizes).map(|(piece, &size)| Candidate { value: piece.price, size }).collect()
    }
}

/// A price that no plan can beat: the least of the knapsack bounds in each dimension.
pub(crate) fn root_bound(instance: &Instance) -> i64 {
    let bound = |dimension: &Dimension| {
        let cells = if dimension.measure == Measure::ScaledArea { BOUND_CELLS / 100 } else { BOUND_CELLS };
        knapsack::upper_bound(&dimension.candidates(instance), dimension.capacity, cells)
    };
    dimensions(instance, SCALED_AREAS_FOR_BOUND).iter().map(bound).min().unwrap_or(0)
}

/// The weight, the area, and at most `most_scaled` scaled areas: those with the least Dantzig bounds, which all differ.
pub(crate) fn dimensions(instance: &Instance, most_scaled: usize) -> Vec<Dimension> {
    struct RatedScales {
        bound: i64,
        x_scale: Scale,
        y_scale: Scale,
    }
    let pieces = &instance.pieces;
    let most_lengths = ((MOST_SCALED_SIZES / pieces.len().max(1)).isqrt() / 2).min(MOST_LENGTHS);
    let x_scales = Scale::all(instance.size().width, pieces.iter().map(|piece| piece.size.width), most_lengths);
    let y_scales = Scale::all(instance.size().height, pieces.iter().map(|piece| piece.size.height), most_lengths);
    let pairs = x_scales.iter().flat_map(|&x_scale| y_scales.iter().map(move |&y_scale| (x_scale, y_scale)));
    let mut rated = Vec::new();
    // The first scale on each axis is the plain length, so the first pair is the plain area.
    for (x_scale, y_scale) in pairs.skip(1) {
        let area = Dimension::scaled_area(instance, x_scale, y_scale);
        let bound = knapsack::dantzig_bound(&area.candidates(instance), area.capacity);
        rated.push(RatedScales { bound, x_scale, y_scale });
    }
    rated.sort_by_key(|scales| scales.bound);
    rated.dedup_by_key(|scales| scales.bound);
    let mut dimensions = vec![Dimension::weight(instance), Dimension::area(instance)];
    for scales in rated.into_iter().take(most_scaled) {
        dimensions.push(Dimension::scaled_area(instance, scales.x_scale, scales.y_scale));
    }
    dimensions
}
