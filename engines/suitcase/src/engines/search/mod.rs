//! `search`: our own method.
//!
//! A knapsack picks items that would beat the best plan, and a skyline [`beam`] search tries to pack them all. What it
//! manages goes to [`recreate`], a ruin-and-recreate search that also decides what to leave out. Where pieces are
//! few, a second beam search, which is [`choosing`] as it goes, gets a part of the work.

mod beam;
mod choosing;
mod recreate;
mod skyline;

use prepack_race::{Context, Engine, Halt, Parallelism, Parameter};
use rand::prelude::*;

use crate::knapsack;
use crate::model::Instance;
use crate::packing::Packing;
use crate::random::Random;
use beam::ScoreWeights;

pub(super) struct Search;

impl Engine<Instance> for Search {
    fn name(&self) -> &str {
        "search"
    }

    fn summary(&self) -> &str {
        "Our own method: knapsack-guided selection, a skyline beam search, and ruin and recreate"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![
            Parameter::integer("widest_beam", 3_000, 1..=100_000, "the beam grows round by round up to this width"),
            Parameter::real("recreate_share", 0.5, 0.0..=10.0, "work for ruin and recreate, as a part of the beam's"),
            Parameter::real(
                "choosing_share",
                0.7,
                0.0..=0.95,
                "the part of the work for the beam that chooses, where pieces are few",
            ),
        ]
    }

    fn share(&self) -> f64 {
        8.0
    }

    fn parallelism(&self) -> Parallelism {
        Parallelism::EveryCore
    }

    fn run(&self, instance: &Instance, seed: u64, context: &mut Context<Instance>) -> Result<(), Halt> {
        let (widest, share): (usize, f64) =
            (context.settings().get("widest_beam"), context.settings().get("recreate_share"));
        let widest = widest.min(context.memory_limit() as usize / 100 / (1 + instance.pieces.len()));
        let mut random = Random::seed_from_u64(seed);
        let mut best = recreate::improve(instance, Packing::new(instance), 0, &mut random, context)?;
        let (mut weights, mut record) = (ScoreWeights::random(&mut random), 0);
        // The part of the area that the selection may fill. It shrinks while the beam fails, and then starts over.
        let mut density = 1.0;
        let (choosing_share, mut choosing_work): (f64, _) = (context.settings().get("choosing_share"), 0);
        for round in 0_usize.. {
            while round > 2
                && instance.pieces.len() <= choosing::MOST_PIECES
                && best.placed.len() <= choosing::MOST_PACKED
                && (choosing_work as f64) < choosing_share * context.work() as f64
            {
                let (started, width) = (context.work(), (1 + choosing_work as usize / 500).isqrt().min(widest).max(1));
                let packing = choosing::search(instance, width, &mut random, context)?;
                let found = recreate::improve(instance, packing, (context.work() - started) / 8, &mut random, context)?;
                best = if found.price >= best.price { found } else { best };
                choosing_work += context.work() - started;
            }
            let mut chosen = select(instance, density, round > 0, &mut random, context)?;
            if density < 1.0 && chosen.iter().map(|&piece| instance.pieces[piece].price).sum::<i64>() <= best.price {
                density = 1.0;
                chosen = select(instance, density, round % 2 == 1, &mut random, context)?;
            }
            let (started, trial) = (context.work(), weights.varied(&mut random));
            let placed = beam::pack(
                instance,
                &chosen,
                (1 + round * round / 24).min(widest).max(1),
                trial,
                &mut random,
                context,
            )?;
            if placed.len() < chosen.len() {
                density *= 1.0 - 0.01 * random.random::<f64>();
            }
            let (beam_work, packing) = (context.work() - started, Packing::of(instance, placed, context)?);
            packing.offer(context)?;
            let work = 100 + (beam_work as f64 * share / 2.0) as u64;
            let found = recreate::improve(instance, packing, work, &mut random, context)?;
            if found.price >= record {
                (weights, record) = (trial, found.price);
            }
            best = recreate::improve(
                instance,
                if found.price >= best.price { found } else { best },
                work,
                &mut random,
                context,
            )?;
        }
        Ok(())
    }
}

/// The most valuable pieces within the weight limit and a part of the area.
///
/// One limit is a knapsack. The other is priced into the values, at the least price found that respects it.
fn select(
    instance: &Instance,
    density: f64,
    noisy: bool,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<Vec<usize>, Halt> {
    let (pieces, area) = (&instance.pieces, (instance.area() as f64 * density) as i64);
    let noise = if noisy { 0.2 * random.random::<f64>().powi(3) } else { 0.0 };
    let values: Vec<f64> =
        pieces.iter().map(|piece| piece.price as f64 * (1.0 + noise * random.random::<f64>())).collect();
    let mut sizes: [(Vec<i64>, i64); 2] = [
        (pieces.iter().map(|piece| piece.weight).collect(), instance.weight_limit),
        (pieces.iter().map(|piece| piece.area()).collect(), area),
    ];
    // The tighter limit is the knapsack's.
    let excess = |(sizes, limit): &(Vec<i64>, i64)| {
        sizes.iter().map(|&size| size as f64).sum::<f64>() / (*limit as f64).max(1e-9)
    };
    sizes.sort_by(|a, b| excess(b).total_cmp(&excess(a)));
    let [(exact, capacity), (priced, limit)] = &sizes;
    let (mut low, mut high) = (0.0, 2.0 * values.iter().sum::<f64>() / (*limit as f64).max(1.0));
    let mut best = Vec::new();
    for step in 0..10 {
        let multiplier = if step == 0 { 0.0 } else { (low + high) / 2.0 };
        let entries: Vec<(f64, i64)> =
            (0..pieces.len()).map(|piece| (values[piece] - multiplier * priced[piece] as f64, exact[piece])).collect();
        let chosen = knapsack::choose(&entries, *capacity);
        context
            .spend(1 + (pieces.len() as i64).saturating_mul(*capacity).min(knapsack::CHOICE_CELLS) as u64 / 1_000)?;
        if chosen.iter().map(|&piece| priced[piece]).sum::<i64>() > *limit {
            low = multiplier;
        } else if step == 0 {
            return Ok(chosen);
        } else {
            (high, best) = (multiplier, chosen);
        }
    }
    Ok(best)
}
