//! Whether given rectangles can all be packed: Clautiaux, Carlier and Moukrim's two steps, after the quick tests.

use prepack_race::{Context, Halt};
use prepack_scales::Sums;

use super::abscissas::{Abscissas, Outcome};
use super::shapes::{ScaledAreas, Shape, area, tighten};
use crate::maxrects::Rect;
use crate::model::Instance;

pub(super) enum Verdict {
    /// Each rectangle's place.
    Packed(Vec<Rect>),
    Impossible,
    Unknown,
}

#[derive(Default)]
pub(super) struct Decider {
    sums: Sums,
    areas: ScaledAreas,
    abscissas: Abscissas,
    /// Whether it last helped to turn the suitcase. Like selections follow each other.
    is_turned: bool,
}

impl Decider {
    /// It tries at most so many `nodes` along each axis, since one is often far easier than the other.
    pub fn decide(
        &mut self,
        sizes: &[[u32; 2]],
        mut sides: [u32; 2],
        nodes: u64,
        context: &mut Context<Instance>,
    ) -> Result<Verdict, Halt> {
        let mut order: Vec<usize> = (0..sizes.len()).collect();
        order.sort_by_key(|&piece| (-area(sizes[piece]), sizes[piece]));
        let copies: Vec<&[usize]> = order.chunk_by(|&a, &b| sizes[a] == sizes[b]).collect();
        let mut shapes: Vec<Shape> =
            copies.iter().map(|own| Shape { size: sizes[own[0]], count: own.len() as u32 }).collect();
        context.spend(2 + (shapes.len().pow(2) as u64 * u64::from(600 + sides[0] + sides[1])) / 20_000)?;
        tighten(&mut shapes, &mut sides, &mut self.sums);
        if self.areas.exceed(&shapes, sides) {
            return Ok(Verdict::Impossible);
        }
        for is_turned in [self.is_turned, !self.is_turned] {
            let orient = |[a, b]: [u32; 2]| if is_turned { [b, a] } else { [a, b] };
            let oriented: Vec<Shape> =
                shapes.iter().map(|shape| Shape { size: orient(shape.size), ..*shape }).collect();
            let outcome = self.abscissas.search(&oriented, orient(sides), nodes, context)?;
            self.is_turned = if matches!(outcome, Outcome::OutOfNodes) { self.is_turned } else { is_turned };
            match outcome {
                Outcome::OutOfNodes => {}
                Outcome::Impossible => return Ok(Verdict::Impossible),
                Outcome::Packed(corners) => {
                    let (mut places, mut next) = (vec![Rect::at(0, 0, 0, 0); sizes.len()], vec![0; shapes.len()]);
                    for (shape, corner) in corners {
                        let (piece, [left, bottom]) = (copies[shape][next[shape]], orient(corner));
                        places[piece] = Rect::at(left, bottom, sizes[piece][0], sizes[piece][1]);
                        next[shape] += 1;
                    }
                    return Ok(Verdict::Packed(places));
                }
            }
        }
        Ok(Verdict::Unknown)
    }
}
