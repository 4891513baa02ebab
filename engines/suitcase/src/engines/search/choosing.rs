//! A skyline beam search that chooses its pieces as it packs them.
//!
//! Among few large pieces, most selections that suit a knapsack cannot be packed, so it pays to let the shapes decide.
//! States with equally many pieces are compared by their price for the area that they have used up.

use std::hash::BuildHasher;

use prepack_race::{Context, Halt};
use prepack_scales::Sums;
use rand::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::history::{History, Record, RecordId};
use super::skyline::{End, Skyline, Valley};
use crate::geometry::{Axis, Rect, Size};
use crate::model::{Instance, PlacedPiece};
use crate::packing::Packing;
use crate::random::Random;

/// The most pieces that an instance may have, since a state has a bit for each.
pub(super) const MOST_PIECES: usize = u128::BITS as usize;
/// Where more pieces than this fit together they are small, and a knapsack's selections can mostly be packed.
pub(super) const MOST_PACKED: usize = 50;
/// The search ends after this many repackings in a row without a gain.
const PATIENCE: u32 = 200;
/// The search goes on from a repacking if its price is within this fraction of the best.
const TOLERANCE: f64 = 0.01;

/// Packs afresh. Then it keeps one side of the packing and repacks the rest, again and again, for as long as that
/// gains.
pub(super) fn search<'a>(
    instance: &'a Instance,
    beam_width: usize,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<Packing<'a>, Halt> {
    let mut best = repack(instance, &[], beam_width, random, context)?;
    let mut current = best.placed.clone();
    let mut failures = 0;
    while failures < PATIENCE {
        best.offer(context)?;
        let found = repack(instance, &current, beam_width, random, context)?;
        failures = if found.price > best.price { 0 } else { failures + 1 };
        if found.price as f64 >= (1.0 - TOLERANCE) * best.price as f64 {
            current.clone_from(&found.placed);
        }
        if found.price >= best.price {
            best = found;
        }
    }
    Ok(best)
}

/// Keeps the `known` pieces on a random side of the suitcase, and packs the rest of it with one beam search.
fn repack<'a>(
    instance: &'a Instance,
    known: &[PlacedPiece],
    beam_width: usize,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<Packing<'a>, Halt> {
    // The beam builds upward, so the side to keep is turned to the bottom.
    let transposed: bool = random.random();
    let upside_down: bool = random.random();
    let mut beam = Beam::new(instance, transposed, random);
    let turned = |&PlacedPiece { piece, rect }: &PlacedPiece| {
        let rect = rect.transposed_if(transposed);
        let bottom = if upside_down { beam.suitcase.height - rect.top } else { rect.bottom };
        PlacedPiece { piece, rect: Rect::at(rect.left, bottom, rect.size()) }
    };
    let kept = lower_part(known.iter().map(turned).collect(), beam.suitcase, random);
    let start = beam.state_with(&kept);
    let last_of_best = beam.run(start, beam_width, context)?;
    // A mirror image is as good a packing, so only the transposition is undone.
    let placed = beam.history.trace_back(last_of_best).map(|Record { placed: piece, left, bottom }| PlacedPiece {
        piece,
        rect: Rect::at(left, bottom, beam.sizes[piece]).transposed_if(transposed),
    });
    Packing::from_placed(instance, placed, context)
}

/// The pieces whose centres are below a random slanting line, and that have none of the other pieces beneath them.
fn lower_part(mut placed: Vec<PlacedPiece>, suitcase: Size, random: &mut Random) -> Vec<PlacedPiece> {
    let line_at_left = f64::from(suitcase.height) * random.random_range(-0.3..0.9);
    let line_at_right = f64::from(suitcase.height) * random.random_range(-0.3..0.9);
    let is_below_line = |rect: &Rect| {
        let rise = (line_at_right - line_at_left) * f64::from(rect.left + rect.right) / f64::from(2 * suitcase.width);
        f64::from(rect.bottom + rect.top) / 2.0 < line_at_left + rise
    };
    placed.sort_unstable_by_key(|placed| (placed.rect.bottom, placed.piece));
    let mut removed: Vec<Rect> = Vec::new();
    placed.retain(|&PlacedPiece { rect, .. }| {
        let stays = is_below_line(&rect) && !removed.iter().any(|lower| lower.overlaps_along_x(&rect));
        if !stays {
            removed.push(rect);
        }
        stays
    });
    placed
}

/// A partial packing.
#[derive(Default)]
struct State {
    skyline: Skyline,
    /// A bit for each piece that is packed.
    packed: u128,
    price: i64,
    weight: i64,
    /// The sum of the packed pieces' merits.
    merit: f64,
    last_record: Option<RecordId>,
}

impl State {
    fn has(&self, piece: usize) -> bool {
        self.packed >> piece & 1 == 1
    }
}

/// A way to extend a state: a piece at one end of a valley. It is scored before any state is built for it.
#[derive(Clone, Copy)]
struct Extension {
    score: f64,
    /// The state's index in its layer.
    parent: usize,
    valley: Valley,
    piece: usize,
    end: End,
}

/// One beam search. All its sizes and places are transposed if the search is.
struct Beam<'a> {
    instance: &'a Instance,
    suitcase: Size,
    /// The size of each piece.
    sizes: Vec<Size>,
    /// Each piece's price, with noise, and raised a little for a large one, which would be hard to place later.
    merits: Vec<f64>,
    /// The area that one unit of a skyline's roughness counts as.
    roughness_weight: f64,
    /// The widths that a row of pieces can have.
    row_widths: Sums,
    /// The heights that a stack of pieces can have.
    stack_heights: Sums,
    history: History,
    scratch: Skyline,
}

impl<'a> Beam<'a> {
    fn new(instance: &'a Instance, transposed: bool, random: &mut Random) -> Self {
        let suitcase = instance.size().transposed_if(transposed);
        let sizes: Vec<Size> = instance.pieces.iter().map(|piece| piece.size.transposed_if(transposed)).collect();
        let area_power = 0.4 * random.random::<f64>();
        let noise = 0.2 * random.random::<f64>().powi(2);
        let merits = instance
            .pieces
            .iter()
            .map(|piece| {
                piece.price as f64 * (piece.area() as f64).powf(area_power) * (1.0 + noise * random.random::<f64>())
            })
            .collect();
        let [row_widths, stack_heights] = Axis::BOTH.map(|axis| {
            let mut sums = Sums::default();
            sums.set(suitcase.along(axis), sizes.iter().map(|size| (size.along(axis), 1)));
            sums
        });
        Self {
            instance,
            suitcase,
            sizes,
            merits,
            roughness_weight: 0.02 * random.random::<f64>().powi(2) * f64::from(suitcase.width),
            row_widths,
            stack_heights,
            history: History::default(),
            scratch: Skyline::default(),
        }
    }

    /// The state in which just these pieces are packed.
    fn state_with(&mut self, placed: &[PlacedPiece]) -> State {
        let mut state = State { skyline: Skyline::over(self.suitcase.width, placed), ..State::default() };
        for &PlacedPiece { piece, rect } in placed {
            self.count_piece(&mut state, piece);
            let record = Record { placed: piece, left: rect.left, bottom: rect.bottom };
            state.last_record = Some(self.history.push(state.last_record, record));
        }
        state
    }

    /// Adds a piece to the state's totals, but not to its skyline or its history.
    fn count_piece(&self, state: &mut State, piece: usize) {
        state.packed |= 1 << piece;
        state.price += self.instance.pieces[piece].price;
        state.weight += self.instance.pieces[piece].weight;
        state.merit += self.merits[piece];
    }

    /// Adds one piece to each layer of states, until none fits. Returns the last record of the dearest state met.
    fn run(
        &mut self,
        start: State,
        beam_width: usize,
        context: &mut Context<Instance>,
    ) -> Result<Option<RecordId>, Halt> {
        let mut best_price = start.price;
        let mut last_of_best = start.last_record;
        let mut layer = vec![start];
        let mut extensions = Vec::new();
        let mut hashes_seen = FxHashSet::default();
        while !layer.is_empty() {
            extensions.clear();
            for (parent, state) in layer.iter_mut().enumerate() {
                let before = extensions.len();
                self.list_extensions(parent, state, &mut extensions);
                context.spend(1 + (extensions.len() - before) as u64 / 8)?;
            }
            // Twice the beam's width leaves room for duplicates.
            keep_best_sorted(&mut extensions, 2 * beam_width);
            hashes_seen.clear();
            layer = self.next_layer(&layer, &extensions, beam_width, &mut hashes_seen);
            for state in &layer {
                if state.price >= best_price {
                    best_price = state.price;
                    last_of_best = state.last_record;
                }
            }
        }
        Ok(last_of_best)
    }

    /// Lists the extensions into the state's narrowest valley. Valleys in which nothing fits are first filled as waste.
    fn list_extensions(&mut self, parent: usize, state: &mut State, extensions: &mut Vec<Extension>) {
        let before = extensions.len();
        while let Some(valley) = state.skyline.narrowest_valley(self.suitcase.height) {
            for piece in 0..self.sizes.len() {
                if !self.may_add(state, piece, &valley) {
                    continue;
                }
                let size = self.sizes[piece];
                for &end in valley.distinct_ends(size, state.last_record.is_none()) {
                    self.scratch.set_raised(&state.skyline, valley, size, end);
                    let score = (state.merit + self.merits[piece]) / self.used_area(&self.scratch);
                    extensions.push(Extension { score, parent, valley, piece, end });
                }
            }
            if extensions.len() > before {
                return;
            }
            self.scratch.set_raised(&state.skyline, valley, valley.filling(), End::Left);
            std::mem::swap(&mut self.scratch, &mut state.skyline);
        }
    }

    /// Whether the piece can go into the valley next. Copies of an item go in their order, which breaks symmetry.
    #[inline]
    fn may_add(&self, state: &State, piece: usize, valley: &Valley) -> bool {
        let pieces = &self.instance.pieces;
        if state.has(piece) || !valley.takes(self.sizes[piece], self.suitcase.height) {
            return false;
        }
        let skips_a_copy = piece > 0 && pieces[piece - 1].item == pieces[piece].item && !state.has(piece - 1);
        !skips_a_copy && state.weight + pieces[piece].weight <= self.instance.weight_limit
    }

    /// The area under a skyline, plus what no pieces could fill above its ledges and in its valleys, plus its
    /// roughness.
    fn used_area(&self, skyline: &Skyline) -> f64 {
        let ceiling = self.suitcase.height;
        let mut area = 0;
        for (index, ledge) in skyline.ledges().iter().enumerate() {
            let usable_height = self.stack_heights.most_within(ceiling - ledge.level);
            area += u64::from(ledge.width) * u64::from(ceiling - usable_height);
            let [left_level, right_level] = skyline.neighbour_levels(index, ceiling);
            let valley_depth = left_level.min(right_level).saturating_sub(ledge.level).min(usable_height);
            let unusable_width = ledge.width - self.row_widths.most_within(ledge.width);
            area += u64::from(unusable_width) * u64::from(valley_depth);
        }
        area as f64 + self.roughness_weight * f64::from(skyline.roughness(ceiling))
    }

    /// Builds the states of the first `beam_width` extensions that differ in their skylines or their pieces.
    fn next_layer(
        &mut self,
        layer: &[State],
        extensions: &[Extension],
        beam_width: usize,
        hashes_seen: &mut FxHashSet<u64>,
    ) -> Vec<State> {
        let mut next_layer = Vec::new();
        for &Extension { parent, valley, piece, end, .. } in extensions {
            if next_layer.len() == beam_width {
                break;
            }
            let size = self.sizes[piece];
            let mut state = State { skyline: Skyline::default(), ..layer[parent] };
            state.skyline.set_raised(&layer[parent].skyline, valley, size, end);
            self.count_piece(&mut state, piece);
            if hashes_seen.insert(FxBuildHasher.hash_one((&state.skyline, state.packed))) {
                let record = Record { placed: piece, left: valley.left_of(size, end), bottom: valley.ledge.level };
                state.last_record = Some(self.history.push(state.last_record, record));
                next_layer.push(state);
            }
        }
        next_layer
    }
}

/// Keeps the `count` extensions of highest score, the best first.
fn keep_best_sorted(extensions: &mut Vec<Extension>, count: usize) {
    let best_first = |a: &Extension, b: &Extension| b.score.total_cmp(&a.score);
    if extensions.len() > count {
        extensions.select_nth_unstable_by(count, best_first);
        extensions.truncate(count);
    }
    extensions.sort_unstable_by(best_first);
}
