//! Decides whether given rectangles can all be packed.
//!
//! After quick tests on their sizes, it takes Clautiaux, Carlier and Moukrim's two steps: every `x`, and then every
//! `y`.

use prepack_race::{Context, Halt};
use prepack_scales::Sums;

use super::abscissas::{AbscissaSearch, Outcome, ShapeCorner};
use super::shapes::{ScaledAreaTest, Shape, tighten};
use crate::geometry::{Rect, Size};
use crate::model::Instance;

pub(super) enum Verdict {
    /// The rectangles' places, in the order in which their sizes were given.
    Packed(Vec<Rect>),
    Impossible,
    /// The search reached its node limit.
    Unknown,
}

#[derive(Default)]
pub(super) struct Decider {
    sums: Sums,
    area_test: ScaledAreaTest,
    search: AbscissaSearch,
    /// Whether the last search to reach a verdict had its axes swapped. The next selection is likely to be similar.
    transposes_first: bool,
}

impl Decider {
    /// Searches up to `node_limit` nodes with each axis as `x`, since one is often far easier than the other.
    pub fn decide(
        &mut self,
        sizes: &[Size],
        mut suitcase: Size,
        node_limit: u64,
        context: &mut Context<Instance>,
    ) -> Result<Verdict, Halt> {
        let mut largest_first: Vec<usize> = (0..sizes.len()).collect();
        largest_first.sort_by_key(|&index| (-sizes[index].area(), sizes[index]));
        let indices_by_shape: Vec<&[usize]> = largest_first.chunk_by(|&a, &b| sizes[a] == sizes[b]).collect();
        let mut shapes: Vec<Shape> = indices_by_shape
            .iter()
            .map(|indices| Shape { size: sizes[indices[0]], count: indices.len() as u32 })
            .collect();
        context.spend(2 + (shapes.len().pow(2) as u64 * u64::from(600 + suitcase.width + suitcase.height)) / 20_000)?;
        tighten(&mut shapes, &mut suitcase, &mut self.sums);
        if self.area_test.rules_out(&shapes, suitcase) {
            return Ok(Verdict::Impossible);
        }
        for transpose in [self.transposes_first, !self.transposes_first] {
            let oriented: Vec<Shape> =
                shapes.iter().map(|shape| Shape { size: shape.size.transposed_if(transpose), ..*shape }).collect();
            let verdict = match self.search.run(&oriented, suitcase.transposed_if(transpose), node_limit, context)? {
                Outcome::OutOfNodes => continue,
                Outcome::Impossible => Verdict::Impossible,
                Outcome::Packed(corners) => Verdict::Packed(places(&corners, transpose, sizes, &indices_by_shape)),
            };
            self.transposes_first = transpose;
            return Ok(verdict);
        }
        Ok(Verdict::Unknown)
    }
}

/// Hands each shape's corners out to its rectangles, at their true `sizes`, and undoes the search's transposition.
fn places(corners: &[ShapeCorner], transposed: bool, sizes: &[Size], indices_by_shape: &[&[usize]]) -> Vec<Rect> {
    let mut places = vec![Rect::default(); sizes.len()];
    let mut placed_by_shape = vec![0; indices_by_shape.len()];
    for &ShapeCorner { shape, left, bottom } in corners {
        let index = indices_by_shape[shape][placed_by_shape[shape]];
        placed_by_shape[shape] += 1;
        places[index] = Rect::at(left, bottom, sizes[index].transposed_if(transposed)).transposed_if(transposed);
    }
    places
}
