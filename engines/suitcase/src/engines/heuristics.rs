//! `greedy`, `local-search` and `grasp`: Algorithms 1 to 4 in section 3.4 of Olesen and Svensson.
//!
//! All three rank the pieces by a greedy function q, and leave their places to MaxRects.

use prepack_race::{Context, Engine, Halt, Parallelism, Parameter};
use rand::prelude::*;

use crate::model::{Instance, Piece};
use crate::packing::Packing;
use crate::random::Random;

/// The names of the greedy functions in the paper's Table 1.
const SCORES: [&str; 7] =
    ["price", "side", "weight", "price-per-side", "price-per-weight", "price-per-weight-side", "price-per-weight-area"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Heuristic {
    Greedy,
    LocalSearch,
    Grasp,
}

impl Engine<Instance> for Heuristic {
    fn name(&self) -> &str {
        match self {
            Heuristic::Greedy => "greedy",
            Heuristic::LocalSearch => "local-search",
            Heuristic::Grasp => "grasp",
        }
    }

    fn summary(&self) -> &str {
        match self {
            Heuristic::Greedy => "Olesen and Svensson's greedy: items by score, placed by MaxRects",
            Heuristic::LocalSearch => "Their greedy, then first-improvement exchanges of one item",
            Heuristic::Grasp => "Their GRASP: randomised greedy starts, each followed by the local search",
        }
    }

    fn parameters(&self) -> Vec<Parameter> {
        let score = Parameter::choice("score", "price", &SCORES, "the greedy function");
        let repack =
            Parameter::choice("repack", "no", &["no", "yes"], "whether to pack afresh after taking an item out");
        let alpha = Parameter::real(
            "alpha",
            0.1,
            0.0..=1.0,
            "the part of the range of scores that a random pick may come from",
        );
        match self {
            Heuristic::Greedy => vec![score],
            Heuristic::LocalSearch => vec![score, repack],
            Heuristic::Grasp => vec![score, repack, alpha],
        }
    }

    fn parallelism(&self) -> Parallelism {
        if *self == Heuristic::Grasp { Parallelism::SpareCores } else { Parallelism::Single }
    }

    fn run(&self, instance: &Instance, seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        let ranking = Ranking::new(instance, &context.settings().get::<String>("score"));
        match self {
            Heuristic::Greedy => {
                greedy(instance, &ranking, context)?;
                Ok(())
            }
            Heuristic::LocalSearch => {
                let start = greedy(instance, &ranking, context)?;
                local_search(instance, start, &ranking, context)
            }
            Heuristic::Grasp => grasp(instance, &ranking, &mut Random::seed_from_u64(seed), context),
        }
    }
}

/// The pieces under one greedy function.
struct Ranking {
    /// The score q of each piece.
    scores: Vec<f64>,
    /// The pieces' indices, by decreasing score.
    order: Vec<usize>,
}

impl Ranking {
    fn new(instance: &Instance, function: &str) -> Self {
        let scores: Vec<f64> = instance.pieces.iter().map(|piece| score(function, piece)).collect();
        let mut order: Vec<usize> = (0..scores.len()).collect();
        order.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
        Self { scores, order }
    }

    fn best_first(&self) -> impl Iterator<Item = usize> {
        self.order.iter().copied()
    }
}

/// The greedy function with this name. The paper has only squares, so a rectangle's side is the root of its area.
fn score(function: &str, piece: &Piece) -> f64 {
    let price = piece.price as f64;
    let weight = (piece.weight as f64).max(1e-9);
    let side = (piece.area() as f64).sqrt();
    match function {
        "side" => side,
        "weight" => weight,
        "price-per-side" => price / side,
        "price-per-weight" => price / weight,
        "price-per-weight-side" => price / (weight * side),
        "price-per-weight-area" => price / (weight * side * side),
        _ => price,
    }
}

/// Algorithm 1: adds each piece that fits, by decreasing score, and offers the packing.
fn greedy<'a>(instance: &'a Instance, ranking: &Ranking, context: &mut Context<Instance>) -> Result<Packing<'a>, Halt> {
    let mut packing = Packing::empty(instance);
    packing.fill(ranking.best_first(), context)?;
    packing.offer(context)?;
    Ok(packing)
}

/// Algorithm 3: first improvement over the exchanges of one piece for another. Each improvement is offered.
fn local_search<'a>(
    instance: &'a Instance,
    mut packing: Packing<'a>,
    ranking: &Ranking,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let repacks = context.settings().get::<String>("repack") == "yes";
    let mut next = 0;
    while let Some(removed) = packing.placed.get(next).map(|placed| placed.piece) {
        context.spend(1 + instance.pieces.len() as u64 / 500)?;
        if let Some(better) = improving_exchange(instance, &packing, removed, repacks, ranking, context)? {
            better.offer(context)?;
            packing = better;
            next = 0;
        } else {
            next += 1;
        }
    }
    Ok(())
}

/// The first neighbour that beats `packing`, among those that take `removed` out, perhaps repack, and add a piece.
fn improving_exchange<'a>(
    instance: &'a Instance,
    packing: &Packing<'a>,
    removed: usize,
    repacks: bool,
    ranking: &Ranking,
    context: &mut Context<Instance>,
) -> Result<Option<Packing<'a>>, Halt> {
    let price_of = |piece: usize| instance.pieces[piece].price;
    if !ranking.best_first().any(|piece| !packing.is_packed[piece] && price_of(piece) > price_of(removed)) {
        return Ok(None);
    }
    let mut neighbour = if repacks {
        let mut repacked = Packing::from_placed(instance, [], context)?;
        repacked.fill(ranking.best_first().filter(|&piece| piece != removed && packing.is_packed[piece]), context)?;
        repacked
    } else {
        Packing::from_placed(
            instance,
            packing.placed.iter().copied().filter(|placed| placed.piece != removed),
            context,
        )?
    };
    let price_lost = packing.price - neighbour.price;
    for piece in ranking.best_first().filter(|&piece| price_of(piece) > price_lost) {
        if let Some(rect) = neighbour.place_for(piece) {
            neighbour.put(piece, rect);
            // An exchange may have made room for further pieces, with nothing more taken out.
            neighbour.fill(ranking.best_first(), context)?;
            return Ok(Some(neighbour));
        }
    }
    Ok(None)
}

/// Algorithm 4: repeats a randomised construction and the local search until the race ends.
fn grasp(
    instance: &Instance,
    ranking: &Ranking,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    loop {
        let start = randomised_greedy(instance, ranking, random, context)?;
        start.offer(context)?;
        local_search(instance, start, ranking, context)?;
        context.spend(1)?;
    }
}

/// GRASP's construction: adds a random piece from the restricted candidate list, until no piece fits.
fn randomised_greedy<'a>(
    instance: &'a Instance,
    ranking: &Ranking,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<Packing<'a>, Halt> {
    let alpha: f64 = context.settings().get("alpha");
    let scores = &ranking.scores;
    let mut packing = Packing::empty(instance);
    let mut candidates = ranking.order.clone();
    loop {
        // Algorithm 2, the candidate set. Room only shrinks, so a piece that is no candidate now never will be.
        candidates.retain(|&piece| packing.place_for(piece).is_some());
        let (Some(&best), Some(&worst)) = (candidates.first(), candidates.last()) else { return Ok(packing) };
        let threshold = scores[best] - alpha * (scores[best] - scores[worst]);
        let restricted_count = candidates.partition_point(|&piece| scores[piece] >= threshold).max(1);
        let chosen = candidates[random.random_range(0..restricted_count)];
        packing.fill([chosen], context)?;
    }
}
