//! `search`: knapsack-guided selection, skyline beam searches, and ruin and recreate.
//!
//! In each round a knapsack makes a [`selection`] of pieces that would beat the best plan, and a skyline [`beam`]
//! search tries to pack them all. What it manages goes to [`recreate`], a ruin-and-recreate search that also decides
//! what to leave out. Where pieces are few, part of the work goes to a second beam search, which is [`choosing`] as it
//! packs.

mod beam;
mod choosing;
mod history;
mod recreate;
mod selection;
mod skyline;

use prepack_race::{Context, Engine, Halt, Parallelism, Parameter};
use rand::prelude::*;

use crate::model::Instance;
use crate::packing::Packing;
use crate::random::Random;
use beam::ScoreWeights;

/// The beam that chooses its pieces gets no work before this round.
const FIRST_CHOOSING_ROUND: usize = 3;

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
        let mut lane = Lane::start(instance, seed, context)?;
        for round in 0_usize.. {
            while round >= FIRST_CHOOSING_ROUND && lane.is_choosing_due(context) {
                lane.run_choosing_beam(context)?;
            }
            lane.run_round(round, context)?;
        }
        Ok(())
    }
}

/// The state of one run of the search.
struct Lane<'a> {
    instance: &'a Instance,
    random: Random,
    widest_beam: usize,
    recreate_share: f64,
    choosing_share: f64,
    best: Packing<'a>,
    /// The beam's weights in its most successful round. Each round tries a variation of them.
    weights: ScoreWeights,
    /// The price that the round with those weights reached.
    price_with_weights: i64,
    /// The fraction of the area that a selection may fill. It shrinks while the beam fails, and then starts over.
    density: f64,
    /// The work that has gone to the beam that chooses its pieces.
    choosing_work: u64,
}

impl<'a> Lane<'a> {
    /// Starts from a greedy packing, which it offers.
    fn start(instance: &'a Instance, seed: u64, context: &mut Context<Instance>) -> Result<Self, Halt> {
        let widest_in_memory = context.memory_limit() as usize / 100 / (1 + instance.pieces.len());
        let mut random = Random::seed_from_u64(seed);
        let best = recreate::improve(instance, Packing::empty(instance), 0, &mut random, context)?;
        Ok(Self {
            instance,
            weights: ScoreWeights::random(&mut random),
            random,
            widest_beam: context.settings().get::<usize>("widest_beam").min(widest_in_memory).max(1),
            recreate_share: context.settings().get("recreate_share"),
            choosing_share: context.settings().get("choosing_share"),
            best,
            price_with_weights: 0,
            density: 1.0,
            choosing_work: 0,
        })
    }

    /// Whether the beam that chooses its pieces suits the instance, and has had less than its share of the work.
    fn is_choosing_due(&self, context: &Context<Instance>) -> bool {
        self.instance.pieces.len() <= choosing::MOST_PIECES
            && self.best.placed.len() <= choosing::MOST_PACKED
            && (self.choosing_work as f64) < self.choosing_share * context.work() as f64
    }

    fn run_choosing_beam(&mut self, context: &mut Context<Instance>) -> Result<(), Halt> {
        let started = context.work();
        let beam_width = (1 + self.choosing_work as usize / 500).isqrt().min(self.widest_beam);
        let packing = choosing::search(self.instance, beam_width, &mut self.random, context)?;
        let recreate_work = (context.work() - started) / 8;
        let found = recreate::improve(self.instance, packing, recreate_work, &mut self.random, context)?;
        self.keep_unless_worse(found);
        self.choosing_work += context.work() - started;
        Ok(())
    }

    /// Selects pieces and packs them with the beam. Then ruin and recreate improves that packing, and then the best.
    fn run_round(&mut self, round: usize, context: &mut Context<Instance>) -> Result<(), Halt> {
        let instance = self.instance;
        let selected = self.select(round, context)?;
        let started = context.work();
        let weights = self.weights.varied(&mut self.random);
        let beam_width = (1 + round * round / 24).min(self.widest_beam);
        let placed = beam::pack(instance, &selected, beam_width, weights, &mut self.random, context)?;
        if placed.len() < selected.len() {
            self.density *= 1.0 - 0.01 * self.random.random::<f64>();
        }
        let beam_work = context.work() - started;
        let packing = Packing::from_placed(instance, placed, context)?;
        packing.offer(context)?;

        let recreate_work = 100 + (beam_work as f64 * self.recreate_share / 2.0) as u64;
        let found = recreate::improve(instance, packing, recreate_work, &mut self.random, context)?;
        if found.price >= self.price_with_weights {
            self.weights = weights;
            self.price_with_weights = found.price;
        }
        self.keep_unless_worse(found);
        self.best = recreate::improve(instance, self.best.clone(), recreate_work, &mut self.random, context)?;
        Ok(())
    }

    /// Selects pieces at the present density, or at full density if those could not beat the best packing.
    fn select(&mut self, round: usize, context: &mut Context<Instance>) -> Result<Vec<usize>, Halt> {
        let selected = selection::select(self.instance, self.density, round > 0, &mut self.random, context)?;
        let price: i64 = selected.iter().map(|&piece| self.instance.pieces[piece].price).sum();
        if self.density < 1.0 && price <= self.best.price {
            self.density = 1.0;
            return selection::select(self.instance, self.density, round % 2 == 1, &mut self.random, context);
        }
        Ok(selected)
    }

    fn keep_unless_worse(&mut self, packing: Packing<'a>) {
        if packing.price >= self.best.price {
            self.best = packing;
        }
    }
}
