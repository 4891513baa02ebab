//! Rectangles to be packed, grouped by size, and the quick tests on whether they can be that need only their sizes.

use prepack_scales::{Scale, Sums};

use crate::geometry::{Axis, Size};

/// The most lengths on an axis that scales are made from.
const MOST_LENGTHS: usize = 8;

/// Some rectangles of one size.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub size: Size,
    pub count: u32,
}

/// Sets `sums` to the lengths, up to `limit`, that a row of these shapes can have along `axis`.
pub(super) fn set_row_lengths<'a>(
    sums: &mut Sums,
    shapes: impl IntoIterator<Item = &'a Shape>,
    axis: Axis,
    limit: u32,
) {
    sums.set(limit, shapes.into_iter().map(|shape| (shape.size.along(axis), shape.count)));
}

/// Shortens each side of the suitcase to what the shapes can fill, and lengthens each shape by what no other could use
/// beside it. Neither changes whether they can be packed. `sums` is scratch.
pub(super) fn tighten(shapes: &mut [Shape], suitcase: &mut Size, sums: &mut Sums) {
    for axis in Axis::BOTH {
        set_row_lengths(sums, shapes.iter(), axis, suitcase.along(axis));
        let side = sums.most_within(suitcase.along(axis));
        suitcase.set_along(axis, side);
        for index in 0..shapes.len() {
            let length = shapes[index].size.along(axis);
            let room_beside = side - length;
            // Copies that may lie side by side would have to share what is gained.
            if shapes[index].count == 1 || length > room_beside {
                let others = shapes[..index].iter().chain(&shapes[index + 1..]);
                set_row_lengths(sums, others, axis, room_beside);
                shapes[index].size.set_along(axis, side - sums.most_within(room_beside));
            }
        }
    }
}

/// Fekete and Schepers' test: shapes cannot be packed if they are too large in area under a pair of conservative
/// scales.
#[derive(Default)]
pub(super) struct ScaledAreaTest {
    /// For each axis, a row for each scale, with the fraction of the suitcase's side that each shape takes.
    fractions: [Vec<f64>; 2],
}

impl ScaledAreaTest {
    pub fn rules_out(&mut self, shapes: &[Shape], suitcase: Size) -> bool {
        for (axis, fractions) in Axis::BOTH.into_iter().zip(&mut self.fractions) {
            // A shape's count goes into its fraction along `x`, so that the product is the area of all its copies.
            let count = |shape: &Shape| if axis == Axis::X { shape.count } else { 1 };
            let lengths = shapes.iter().map(|shape| shape.size.along(axis));
            fractions.clear();
            for scale in Scale::all(suitcase.along(axis), lengths, MOST_LENGTHS) {
                let per_unit = 1.0 / f64::from(scale.whole());
                let fraction = |shape: &Shape| f64::from(count(shape) * scale.of(shape.size.along(axis))) * per_unit;
                fractions.extend(shapes.iter().map(fraction));
            }
        }
        let rows = |axis: Axis| self.fractions[axis as usize].chunks(shapes.len());
        let total_area = |widths: &[f64], heights: &[f64]| widths.iter().zip(heights).map(|(x, y)| x * y).sum::<f64>();
        rows(Axis::X).any(|widths| rows(Axis::Y).any(|heights| total_area(widths, heights) > 1.0 + 1e-12))
    }
}
