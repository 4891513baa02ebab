//! A beam search that chooses its pieces as it packs them.
//!
//! Among few large pieces, most selections that suit a knapsack cannot be packed, so it pays to let the shapes decide.
//! States with as many pieces are compared by their price for the area that they have used up.

use std::hash::BuildHasher;

use prepack_race::{Context, Halt};
use prepack_scales::Sums;
use rand::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::skyline::{Skyline, Valley};
use crate::maxrects::Rect;
use crate::model::Instance;
use crate::packing::Packing;
use crate::random::Random;

pub(super) const MOST_PIECES: usize = u128::BITS as usize;
/// Where more fit together they are small, and the knapsack's picks can mostly be packed.
pub(super) const MOST_PACKED: usize = 50;
/// The repackings in a row that may fail.
const PATIENCE: u32 = 200;
/// A repacking is gone on from if it is within this part of the best.
const TOLERANCE: f64 = 0.01;

#[derive(Clone, Default)]
struct State {
    skyline: Skyline,
    /// A bit for each piece.
    packed: u128,
    price: i64,
    weight: i64,
    merit: f64,
    /// Its last placement in the history.
    last: Option<usize>,
}

#[derive(Clone, Copy)]
struct Step {
    valley: Valley,
    piece: usize,
    at_right: bool,
}

struct Beam<'a> {
    instance: &'a Instance,
    sizes: Vec<[u32; 2]>,
    ceiling: u32,
    /// Each piece's price, raised a little for a large one, which would be hard to place later.
    merits: Vec<f64>,
    /// The area that a unit of roughness counts as.
    roughness: f64,
    sums: [Sums; 2],
    scratch: Skyline,
}

/// A piece with its corner, and the placement before it.
type Placement = (Option<usize>, usize, [u32; 2]);

/// Packs afresh with a beam of this `width`. Then it packs one side of that again and again, for as long as it gains.
pub(super) fn search<'a>(
    instance: &'a Instance,
    width: usize,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<Packing<'a>, Halt> {
    let mut best = Packing::of(instance, pack(instance, &[], width, random, context)?, context)?;
    let (mut current, mut failures) = (best.placed.clone(), 0);
    while failures < PATIENCE {
        best.offer(context)?;
        let found = Packing::of(instance, pack(instance, &current, width, random, context)?, context)?;
        failures = if found.price > best.price { 0 } else { failures + 1 };
        if found.price as f64 >= (1.0 - TOLERANCE) * best.price as f64 {
            current.clone_from(&found.placed);
        }
        best = if found.price >= best.price { found } else { best };
    }
    Ok(best)
}

/// The dearest state that the beam meets, when it starts from a part of the `known` placements or of their mirror image.
fn pack(
    instance: &Instance,
    known: &[(usize, Rect)],
    width: usize,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<Vec<(usize, Rect)>, Halt> {
    let (turned, flipped): (bool, bool) = (random.random(), random.random());
    let orient = |[a, b]: [u32; 2]| if turned { [b, a] } else { [a, b] };
    let [base, ceiling] = orient([instance.definition().width, instance.definition().height]);
    let mut beam = Beam::new(instance, [base, ceiling], orient, random);
    let oriented = |&(piece, place): &(usize, Rect)| {
        let ([left, bottom], [width, height]) = (orient([place.left, place.bottom]), beam.sizes[piece]);
        (piece, Rect::at(left, if flipped { ceiling - bottom - height } else { bottom }, width, height))
    };
    let kept = lower_part(known.iter().map(oriented).collect(), [base, ceiling], random);
    let (mut start, mut history) =
        (State { skyline: Skyline::over(base, &kept), ..State::default() }, Vec::<Placement>::new());
    for (piece, place) in kept {
        start = beam.with(&start, piece, start.skyline.clone());
        history.push((start.last.replace(history.len()), piece, [place.left, place.bottom]));
    }
    let (mut best, mut states) = ((start.price, start.last), vec![start]);
    let (mut children, mut seen) = (Vec::new(), FxHashSet::default());
    while !states.is_empty() {
        for (parent, state) in states.iter_mut().enumerate() {
            let before = children.len();
            beam.branch(state, |score, step| children.push((score, parent, step)));
            context.spend(1 + (children.len() - before) as u64 / 8)?;
        }
        let by_score = |a: &(f64, usize, Step), b: &(f64, usize, Step)| b.0.total_cmp(&a.0);
        if children.len() > 2 * width {
            children.select_nth_unstable_by(2 * width, by_score);
            children.truncate(2 * width);
        }
        children.sort_unstable_by(by_score);
        seen.clear();
        let survivors = children.drain(..).filter_map(|(_, parent, step)| {
            let mut state = beam.child(&states[parent], step);
            seen.insert(FxBuildHasher.hash_one((&state.skyline, state.packed))).then_some(())?;
            let Step { valley: Valley { left, ledge, .. }, piece, at_right } = step;
            let left = left + if at_right { ledge.width - beam.sizes[piece][0] } else { 0 };
            history.push((state.last.replace(history.len()), piece, [left, ledge.level]));
            best = best.max((state.price, state.last));
            Some(state)
        });
        states = survivors.take(width).collect();
    }
    let placement = |step: usize| {
        let (_, piece, corner) = history[step];
        let ([left, bottom], own) = (orient(corner), &instance.pieces[piece]);
        (piece, Rect::at(left, bottom, own.width, own.height))
    };
    Ok(std::iter::successors(best.1, |&step| history[step].0).map(placement).collect())
}

impl<'a> Beam<'a> {
    fn new(
        instance: &'a Instance,
        sides: [u32; 2],
        orient: impl Fn([u32; 2]) -> [u32; 2],
        random: &mut Random,
    ) -> Self {
        let sizes: Vec<[u32; 2]> = instance.pieces.iter().map(|piece| orient([piece.width, piece.height])).collect();
        let (power, noise) = (0.4 * random.random::<f64>(), 0.2 * random.random::<f64>().powi(2));
        let merits = instance
            .pieces
            .iter()
            .map(|piece| {
                piece.price as f64 * (piece.area() as f64).powf(power) * (1.0 + noise * random.random::<f64>())
            })
            .collect();
        let sums = [0, 1].map(|axis| {
            let mut sums = Sums::default();
            sums.set(sides[axis], sizes.iter().map(|size| (size[axis], 1)));
            sums
        });
        let roughness = 0.02 * random.random::<f64>().powi(2) * f64::from(sides[0]);
        Self { instance, sizes, ceiling: sides[1], merits, roughness, sums, scratch: Skyline::default() }
    }

    /// A valley in which nothing fits is given up first.
    fn branch(&mut self, state: &mut State, mut emit: impl FnMut(f64, Step)) {
        let (pieces, mut has_child) = (&self.instance.pieces, false);
        while let Some(valley) = state.skyline.narrowest_valley(self.ceiling).filter(|_| !has_child) {
            let is_out = |piece: usize| state.packed >> piece & 1 == 0;
            for piece in (0..pieces.len()).filter(|&piece| is_out(piece)) {
                let (size, is_later_copy) =
                    (self.sizes[piece], piece > 0 && pieces[piece - 1].item == pieces[piece].item && is_out(piece - 1));
                let fits = size[0] <= valley.ledge.width && valley.ledge.level + size[1] <= self.ceiling;
                if !fits || is_later_copy || state.weight + pieces[piece].weight > self.instance.weight_limit {
                    continue;
                }
                has_child = true;
                for at_right in [false, true]
                    .into_iter()
                    .take(if size[0] == valley.ledge.width || state.last.is_none() { 1 } else { 2 })
                {
                    self.scratch.set_raised(&state.skyline, valley, size, at_right);
                    emit((state.merit + self.merits[piece]) / self.used_up(), Step { valley, piece, at_right });
                }
            }
            if !has_child {
                let waste = [valley.ledge.width, valley.sides[0].min(valley.sides[1]) - valley.ledge.level];
                self.scratch.set_raised(&state.skyline, valley, waste, false);
                std::mem::swap(&mut self.scratch, &mut state.skyline);
            }
        }
    }

    /// The area under the scratch skyline, with what no sum of sides could fill above its ledges and in its valleys.
    fn used_up(&self) -> f64 {
        let (ledges, mut area) = (&self.scratch.0, 0);
        let level = |place: usize| ledges.get(place).map_or(self.ceiling, |ledge| ledge.level);
        for (place, ledge) in ledges.iter().enumerate() {
            let usable = self.sums[1].most_within(self.ceiling - ledge.level);
            let depth = level(place.wrapping_sub(1)).min(level(place + 1)).saturating_sub(ledge.level).min(usable);
            area += u64::from(ledge.width) * u64::from(self.ceiling - usable);
            area += u64::from(ledge.width - self.sums[0].most_within(ledge.width)) * u64::from(depth);
        }
        area as f64 + self.roughness * f64::from(self.scratch.roughness(self.ceiling))
    }

    fn child(&self, parent: &State, Step { valley, piece, at_right }: Step) -> State {
        let mut skyline = Skyline::default();
        skyline.set_raised(&parent.skyline, valley, self.sizes[piece], at_right);
        self.with(parent, piece, skyline)
    }

    fn with(&self, parent: &State, piece: usize, skyline: Skyline) -> State {
        let own = &self.instance.pieces[piece];
        let (price, weight, merit) =
            (parent.price + own.price, parent.weight + own.weight, parent.merit + self.merits[piece]);
        State { skyline, packed: parent.packed | 1 << piece, price, weight, merit, last: parent.last }
    }
}

/// The placements below a random slanting line that have none of the others beneath them.
fn lower_part(mut placed: Vec<(usize, Rect)>, [base, ceiling]: [u32; 2], random: &mut Random) -> Vec<(usize, Rect)> {
    let [at_left, at_right] = [(); 2].map(|()| f64::from(ceiling) * random.random_range(-0.3..0.9));
    let is_low = |own: &Rect| {
        f64::from(own.bottom + own.top) / 2.0
            < at_left + (at_right - at_left) * f64::from(own.left + own.right) / f64::from(2 * base)
    };
    placed.sort_unstable_by_key(|own| (own.1.bottom, own.0));
    let mut gone: Vec<Rect> = Vec::new();
    placed.retain(|&(_, own)| {
        let stays = is_low(&own) && !gone.iter().any(|other| other.left < own.right && own.left < other.right);
        gone.extend((!stays).then_some(own));
        stays
    });
    placed
}
