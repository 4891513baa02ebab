//! A skyline beam search that tries to pack a given set of pieces entirely, always into the narrowest valley.
//!
//! Narrow gaps can only be filled by narrow pieces, and low gaps by low ones. A state is dropped when its gaps need
//! more of those than are left, and is marked down as they get scarce.

use std::hash::BuildHasher;

use prepack_race::audit::{Finding, same};
use prepack_race::{Context, Halt, audit};
use rand::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::history::{History, Record, RecordId};
use super::skyline::{End, Ledge, Skyline, Valley};
use crate::geometry::{Axis, Rect, Size};
use crate::model::{Instance, PlacedPiece};
use crate::random::Random;

/// The number of shapes that are tried in a valley, the largest first. Those that match it exactly are always tried.
const LARGEST_TRIED: usize = 8;

/// Returns the places of all the `chosen` pieces, or of as many as the best state held.
pub(super) fn pack(
    instance: &Instance,
    chosen: &[usize],
    beam_width: usize,
    weights: ScoreWeights,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<Vec<PlacedPiece>, Halt> {
    // The skyline may run along either side of the suitcase, and mostly takes the shorter.
    let transposed = random.random_bool(if instance.size().width > instance.size().height { 0.8 } else { 0.2 });
    let mut beam = Beam::new(instance, chosen, transposed, weights, random);
    let last_layer = beam.run(beam_width, context)?;
    let best = last_layer.iter().max_by(|a, b| a.merit.total_cmp(&b.merit));
    let mut placed = Vec::new();
    for record in beam.history.trace_back(best.and_then(|state| state.last_record)) {
        let shape = &mut beam.shapes[record.placed];
        if let Some(piece) = shape.pieces.pop() {
            let rect = Rect::at(record.left, record.bottom, shape.size).transposed_if(transposed);
            placed.push(PlacedPiece { piece, rect });
        }
    }
    Ok(placed)
}

/// The weights of the terms in a state's score.
#[derive(Clone, Copy)]
pub(super) struct ScoreWeights {
    /// A piece's merit is its area to this power, so that large ones go first.
    area_power: f64,
    /// The penalty for a long, jagged skyline.
    roughness: f64,
    /// The penalty for gaps that few of the unpacked pieces fit.
    scarcity: f64,
    /// The largest random penalty.
    noise: f64,
}

impl ScoreWeights {
    pub fn random(random: &mut Random) -> Self {
        let mut log_uniform = |middle: f64, factor: f64| middle * factor.powf(random.random_range(-1.0..1.0));
        Self {
            area_power: log_uniform(1.15, 1.15),
            roughness: log_uniform(0.1, 6.0),
            scarcity: log_uniform(0.1, 6.0),
            noise: log_uniform(0.002, 5.0),
        }
    }

    /// These weights, with some of them drawn afresh.
    pub fn varied(self, random: &mut Random) -> Self {
        let fresh = Self::random(random);
        let mut pick = |old, new| if random.random_bool(0.6) { new } else { old };
        Self {
            area_power: pick(self.area_power, fresh.area_power),
            roughness: pick(self.roughness, fresh.roughness),
            scarcity: pick(self.scarcity, fresh.scarcity),
            noise: fresh.noise,
        }
    }
}

/// The chosen pieces of one size.
struct Shape {
    size: Size,
    /// The merit of one piece. The merits of all chosen pieces add up to 1.
    merit: f64,
    /// The pieces' indices, the dearest last.
    pieces: Vec<usize>,
}

/// A partial packing.
struct State {
    skyline: Skyline,
    /// How many pieces of each shape are still to be packed.
    unpacked: Vec<u32>,
    /// The area that may still be wasted.
    slack: i64,
    /// The sum of the packed pieces' merits.
    merit: f64,
    last_record: Option<RecordId>,
}

impl State {
    fn is_complete(&self) -> bool {
        self.unpacked.iter().all(|&count| count == 0)
    }

    fn unpacked_after(&self, step: &Step, shape: usize) -> u32 {
        self.unpacked[shape] - u32::from(step.shape == Some(shape))
    }
}

/// A block at one end of a valley.
#[derive(Clone, Copy)]
struct Step {
    valley: Valley,
    /// The shape that is packed, or `None` if the block is given up as waste.
    shape: Option<usize>,
    size: Size,
    end: End,
}

/// A step from one state of a layer. It is scored before any state is built for it.
#[derive(Clone, Copy)]
struct Extension {
    score: f64,
    /// The state's index in its layer.
    parent: usize,
    step: Step,
}

/// Free area that can only be filled by pieces of at most this `length` along one axis.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Gap {
    length: u32,
    area: i64,
}

/// One beam search. All its sizes and places are transposed if the search is.
struct Beam<'a> {
    suitcase: Size,
    /// The shapes, by decreasing area.
    shapes: Vec<Shape>,
    /// For each axis, the shapes' indices by increasing length along it.
    shapes_by_length: [Vec<usize>; 2],
    weights: ScoreWeights,
    history: History,
    random: &'a mut Random,
    /// The skyline after the step that is being scored.
    trial_skyline: Skyline,
    /// For each axis, the gaps above the trial skyline.
    gaps: [Vec<Gap>; 2],
    /// Scratch for slicing the free space into strips.
    stack: Vec<Ledge>,
}

impl<'a> Beam<'a> {
    fn new(
        instance: &Instance,
        chosen: &[usize],
        transposed: bool,
        weights: ScoreWeights,
        random: &'a mut Random,
    ) -> Self {
        let shapes = group_into_shapes(instance, chosen, transposed, weights.area_power);
        let shapes_by_length = Axis::BOTH.map(|axis| {
            let mut order: Vec<usize> = (0..shapes.len()).collect();
            order.sort_by_key(|&shape| shapes[shape].size.along(axis));
            order
        });
        Self {
            suitcase: instance.size().transposed_if(transposed),
            shapes,
            shapes_by_length,
            weights,
            history: History::default(),
            random,
            trial_skyline: Skyline::default(),
            gaps: Default::default(),
            stack: Vec::new(),
        }
    }

    /// Takes one step for each layer, until some state is complete or none can go on. Returns the last layer.
    fn run(&mut self, beam_width: usize, context: &mut Context<Instance>) -> Result<Vec<State>, Halt> {
        let mut layer = vec![self.empty_state()];
        let mut extensions = Vec::new();
        let mut hashes_seen = FxHashSet::default();
        while !layer.iter().any(State::is_complete) {
            extensions.clear();
            for (parent, state) in layer.iter().enumerate() {
                let before = extensions.len();
                self.list_extensions(parent, state, &mut extensions);
                context.spend(1 + ((8 + extensions.len() - before) * (20 + self.shapes.len())) as u64 / 400)?;
            }
            if extensions.is_empty() {
                break;
            }
            extensions.sort_unstable_by(|a, b| b.score.total_cmp(&a.score));
            hashes_seen.clear();
            layer = self.next_layer(&layer, &extensions, beam_width, &mut hashes_seen);
        }
        Ok(layer)
    }

    fn empty_state(&self) -> State {
        let unpacked: Vec<u32> = self.shapes.iter().map(|shape| shape.pieces.len() as u32).collect();
        let slack = self.suitcase.area() - self.area_of(&unpacked);
        State { skyline: Skyline::over(self.suitcase.width, &[]), unpacked, slack, merit: 0.0, last_record: None }
    }

    /// The total area of these counts of each shape.
    fn area_of(&self, counts: &[u32]) -> i64 {
        self.shapes.iter().zip(counts).map(|(shape, &count)| shape.size.area() * i64::from(count)).sum()
    }

    /// Lists the steps into the state's narrowest valley that might lead to a complete packing.
    fn list_extensions(&mut self, parent: usize, state: &State, extensions: &mut Vec<Extension>) {
        let Some(valley) = state.skyline.narrowest_valley(self.suitcase.height) else { return };
        let waste = Step { valley, shape: None, size: valley.filling(), end: End::Left };
        if let Some(score) = self.score(state, &waste) {
            extensions.push(Extension { score, parent, step: waste });
        }
        let mut shapes_tried = 0;
        for shape in (0..self.shapes.len()).filter(|&shape| state.unpacked[shape] > 0) {
            let size = self.shapes[shape].size;
            if !valley.takes(size, self.suitcase.height)
                || (shapes_tried >= LARGEST_TRIED && !valley.is_matched_by(size))
            {
                continue;
            }
            shapes_tried += 1;
            for &end in valley.distinct_ends(size, state.last_record.is_none()) {
                let step = Step { valley, shape: Some(shape), size, end };
                if let Some(score) = self.score(state, &step) {
                    extensions.push(Extension { score, parent, step });
                }
            }
        }
    }

    /// Builds the states of the first `beam_width` extensions that differ in their skylines or their unpacked pieces.
    fn next_layer(
        &mut self,
        layer: &[State],
        extensions: &[Extension],
        beam_width: usize,
        hashes_seen: &mut FxHashSet<u64>,
    ) -> Vec<State> {
        let mut next_layer = Vec::new();
        for &Extension { parent, step, .. } in extensions {
            if next_layer.len() == beam_width {
                break;
            }
            let mut state = self.child(&layer[parent], &step);
            if !hashes_seen.insert(FxBuildHasher.hash_one((&state.skyline, &state.unpacked))) {
                continue;
            }
            if let Step { valley, shape: Some(shape), size, end } = step {
                let record = Record { placed: shape, left: valley.left_of(size, end), bottom: valley.ledge.level };
                state.last_record = Some(self.history.push(state.last_record, record));
            }
            next_layer.push(state);
        }
        next_layer
    }

    /// The state after a step, which is not yet in the history.
    fn child(&self, parent: &State, step: &Step) -> State {
        let mut state = State { skyline: Skyline::default(), unpacked: parent.unpacked.clone(), ..*parent };
        state.skyline.set_raised(&parent.skyline, step.valley, step.size, step.end);
        match step.shape {
            Some(shape) => {
                state.unpacked[shape] -= 1;
                state.merit += self.shapes[shape].merit;
            }
            None => state.slack -= step.size.area(),
        }
        audit!(self.audit(&state));
        state
    }

    /// Checks that the room above the skyline is the unpacked pieces' area plus the slack.
    fn audit(&self, state: &State) -> Finding {
        let room_above = |ledge: &Ledge| Size::new(ledge.width, self.suitcase.height - ledge.level).area();
        let room: i64 = state.skyline.ledges().iter().map(room_above).sum();
        same("a state's slack", state.slack, room - self.area_of(&state.unpacked))
    }

    /// The score of the state after a step, or `None` if that state cannot be completed.
    fn score(&mut self, parent: &State, step: &Step) -> Option<f64> {
        let slack = if step.shape.is_some() { parent.slack } else { parent.slack - step.size.area() };
        if slack < 0 {
            return None;
        }
        self.trial_skyline.set_raised(&parent.skyline, step.valley, step.size, step.end);
        let largest_unpacked = (0..self.shapes.len()).find(|&shape| parent.unpacked_after(step, shape) > 0);
        if !self.list_gaps(largest_unpacked.map(|shape| self.shapes[shape].size)) {
            return None;
        }
        let scarcity = self.scarcity(parent, step, slack)?;

        // Slack and roughness are relative to the suitcase, so that the weights suit any instance.
        let step_merit = step.shape.map_or(0.0, |shape| self.shapes[shape].merit);
        let merit = parent.merit + step_merit + slack as f64 / self.suitcase.area() as f64;
        let half_perimeter = f64::from(self.suitcase.width + self.suitcase.height);
        let roughness = f64::from(self.trial_skyline.roughness(self.suitcase.height)) / half_perimeter;
        let penalty = self.weights.roughness * roughness
            + self.weights.scarcity * scarcity
            + self.weights.noise * self.random.random::<f64>();
        // The penalty is in proportion to what is left to pack, which is all that the states can still differ by.
        Some(merit - penalty * (1.0 - parent.merit))
    }

    /// Lists the gaps above the trial skyline: level strips along `x`, and the column above each ledge along `y`.
    ///
    /// Returns false, with the lists unfinished, if the largest unpacked piece fits nowhere.
    fn list_gaps(&mut self, largest_unpacked: Option<Size>) -> bool {
        let ceiling = self.suitcase.height;
        let [strips, columns] = &mut self.gaps;
        let largest = largest_unpacked.unwrap_or_default();
        let mut largest_fits = largest_unpacked.is_none();
        strips.clear();
        self.trial_skyline.for_each_free_strip(ceiling, &mut self.stack, |strip| {
            largest_fits |= strip.size.width >= largest.width && strip.headroom >= largest.height;
            strips.push(Gap { length: strip.size.width, area: strip.size.area() });
        });
        if !largest_fits {
            return false;
        }
        columns.clear();
        columns.extend(self.trial_skyline.ledges().iter().map(|ledge| {
            let headroom = ceiling - ledge.level;
            Gap { length: headroom, area: Size::new(ledge.width, headroom).area() }
        }));
        true
    }

    /// How nearly the listed gaps use up the pieces that are small enough for them, or `None` if they need more.
    ///
    /// From the shortest gap up, the *demand* is the area of the gaps so far. The *supply* is the area of the unpacked
    /// pieces that are short enough for them, plus the slack.
    fn scarcity(&mut self, parent: &State, step: &Step, slack: i64) -> Option<f64> {
        let mut scarcity = 0.0;
        for axis in Axis::BOTH {
            let gaps = &mut self.gaps[axis as usize];
            gaps.sort_unstable();
            let mut demand = 0;
            let mut supply = slack;
            let mut longer_shapes = self.shapes_by_length[axis as usize].iter().peekable();
            for gap in gaps.iter().filter(|gap| gap.area > 0) {
                while let Some(&shape) =
                    longer_shapes.next_if(|&&shape| self.shapes[shape].size.along(axis) <= gap.length)
                {
                    supply += self.shapes[shape].size.area() * i64::from(parent.unpacked_after(step, shape));
                }
                if longer_shapes.peek().is_none() {
                    // Every shape fits this gap and all later ones.
                    break;
                }
                demand += gap.area;
                if demand > supply {
                    return None;
                }
                scarcity += (gap.area * demand) as f64 / (supply as f64).powi(2);
            }
        }
        Some(scarcity)
    }
}

/// Groups the chosen pieces by size, the largest area first.
fn group_into_shapes(instance: &Instance, chosen: &[usize], transposed: bool, area_power: f64) -> Vec<Shape> {
    let size_of = |piece: usize| instance.pieces[piece].size.transposed_if(transposed);
    let mut sorted = chosen.to_vec();
    sorted.sort_by_key(|&piece| (-size_of(piece).area(), size_of(piece), instance.pieces[piece].price));
    let shape = |pieces: &[usize]| {
        let size = size_of(pieces[0]);
        Shape { size, merit: (size.area() as f64).powf(area_power), pieces: pieces.to_vec() }
    };
    let mut shapes: Vec<Shape> = sorted.chunk_by(|&a, &b| size_of(a) == size_of(b)).map(shape).collect();
    let total_merit: f64 = shapes.iter().map(|shape| shape.merit * shape.pieces.len() as f64).sum();
    for shape in &mut shapes {
        shape.merit /= total_merit;
    }
    shapes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Definition, Item};

    #[test]
    #[should_panic(expected = "audit failed: a state's slack: kept 13, recomputed 12")]
    fn the_audit_catches_waste_that_was_not_counted() {
        let items = vec![Item::new("tile", [2, 2], 5.into(), 0.into())];
        let instance = Instance::new(Definition { width: 4, height: 4, items, ..Definition::default() }).unwrap();
        let mut random = Random::seed_from_u64(1);
        let beam = Beam::new(&instance, &[0], false, ScoreWeights::random(&mut random), &mut random);
        let state = State { slack: 13, ..beam.empty_state() };
        let valley = state.skyline.narrowest_valley(4).unwrap();
        beam.child(&state, &Step { valley, shape: Some(0), size: Size::new(2, 2), end: End::Left });
    }
}
