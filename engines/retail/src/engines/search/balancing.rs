//! Annealing on packs that are allocated under the rows within every move, so that the rows' prices follow the packs.
//!
//! The method is the same for one style's packs and for a season's shared ratios. Each of those is a [`Landscape`].

use prepack_race::Halt;
use rand::prelude::*;
use rustc_hash::FxHashMap;

use super::lattice_fit::unordered_hash;
use super::moves::{Draw, Moves};
use super::parameters::{MoveParameters, parameters};
use crate::chain::Chain;
use crate::meter::Meter;
use crate::packs::{Pack, Random};

/// The annealing ends once this many moves in a row have led to no packs worth trying.
const MOST_IDLE_MOVES: usize = 2_000;

/// Where the temperature starts, and how high it may go, as parts of the value.
const FIRST_TEMPERATURE: f64 = 0.003;
const HIGHEST_TEMPERATURE: f64 = 0.2;

/// Some current packs, and what other packs would be worth. A *value* is a cost with the rows' penalties.
pub(crate) trait Landscape {
    fn packs(&self) -> &[Pack];

    /// The value of the current packs. It is 0 at best.
    fn value(&self) -> f64;

    /// A quick guess at how much other `packs` would add to the value, which need only rank similar moves.
    fn guess_change(&mut self, packs: &[Pack]) -> f64;

    /// Allocates other `packs` as a trial, and returns their value, or else any figure above `cutoff` once they are
    /// unlikely to beat that.
    fn try_packs(&mut self, packs: &[Pack], cutoff: f64, random: &mut Random) -> f64;

    /// Makes the packs of the last trial the current ones.
    fn accept_trial(&mut self);

    /// A new pack for this place, if the landscape knows better than a random store's demand what is needed there.
    fn suggest_pack(&mut self, _place: usize, _random: &mut Random) -> Option<Pack> {
        None
    }

    /// The work done since the last call.
    fn take_work(&mut self) -> u64;
}

parameters! {
    /// The temperature is steered by the part of the moves that are accepted uphill, so it suits any scale of costs.
    pub struct Balancing {
        /// That part at the start of a run.
        first_acceptance: f64 = 0.03,
        /// That part at the end of a run.
        last_acceptance: f64 = 0.003,
        /// The part by which a move uphill lowers the temperature.
        adaptation: f64 = 0.05,
        /// A small move is the most promising of up to this many.
        tournament: usize = 11,
    }
}

impl Balancing {
    /// Anneals for about this much `work`. The moves keep to the rules on packs of `chain`, and may borrow from the
    /// `models`.
    pub fn anneal(
        &self,
        landscape: &mut impl Landscape,
        chain: &Chain,
        models: &[Pack],
        work: u64,
        random: &mut Random,
        meter: &mut dyn Meter,
    ) -> Result<(), Halt> {
        let move_parameters = MoveParameters::default();
        let mut proposer = Proposer::new(Moves::new(chain, &move_parameters).borrowing_from(models), self.tournament);
        let mut temperature = FIRST_TEMPERATURE * landscape.value();
        let mut spent = 0;
        let mut idle_moves = 0;
        while spent < work && landscape.value() > 0.0 && idle_moves < MOST_IDLE_MOVES {
            let value = landscape.value();
            let cooling = (self.last_acceptance / self.first_acceptance).powf(spent as f64 / work as f64);
            temperature = (temperature * (1.0 + self.adaptation * self.first_acceptance * cooling))
                .min(HIGHEST_TEMPERATURE * value);
            let cutoff = value - temperature * (1.0 - random.random::<f64>()).ln();

            idle_moves += 1;
            if proposer.propose(landscape, cutoff, random) {
                idle_moves = 0;
                // A trial is given up on a guess, so it gets some benefit of the doubt.
                let trial_value = landscape.try_packs(&proposer.chosen, cutoff + temperature / 2.0, random);
                proposer.known_values.insert(unordered_hash(&proposer.chosen), trial_value);
                if trial_value < cutoff {
                    landscape.accept_trial();
                    if trial_value > value * (1.0 + 1e-6) {
                        temperature *= 1.0 - self.adaptation;
                    }
                }
            }
            let move_work = 1 + landscape.take_work();
            proposer.moves.record((landscape.value() - value).abs(), move_work);
            spent += move_work;
            meter.spend(move_work)?;
        }
        Ok(())
    }
}

/// Chooses the packs to try next.
struct Proposer<'a> {
    moves: Moves<'a>,
    tournament: usize,
    /// The packs of the last proposal.
    chosen: Vec<Pack>,
    /// Scratch: one entrant of a tournament.
    entrant: Vec<Pack>,
    /// The value of each set of packs that has been tried, by its hash.
    known_values: FxHashMap<u64, f64>,
}

impl<'a> Proposer<'a> {
    fn new(moves: Moves<'a>, tournament: usize) -> Self {
        Self { moves, tournament, chosen: Vec::new(), entrant: Vec::new(), known_values: FxHashMap::default() }
    }

    /// Looks for a neighbour of the current packs that is not known to exceed `cutoff`, and says whether it found one.
    fn propose(&mut self, landscape: &mut impl Landscape, cutoff: f64, random: &mut Random) -> bool {
        let Some(draw) = self.moves.draw(landscape.packs(), random) else { return false };
        let entrants = if draw.is_small() { random.random_range(1..=self.tournament) } else { 1 };
        let current_hash = unordered_hash(landscape.packs());
        let mut least_change = f64::INFINITY;
        for _ in 0..entrants {
            if !self.make_entrant(draw, landscape, random) {
                continue;
            }
            let hash = unordered_hash(&self.entrant);
            if hash == current_hash || self.known_values.get(&hash).is_some_and(|&value| value > cutoff) {
                continue;
            }
            let change = if entrants > 1 { landscape.guess_change(&self.entrant) } else { 0.0 };
            if change < least_change {
                least_change = change;
                std::mem::swap(&mut self.chosen, &mut self.entrant);
            }
        }
        least_change.is_finite()
    }

    /// Makes the move on a copy of the current packs, and says whether it could.
    fn make_entrant(&mut self, draw: Draw, landscape: &mut impl Landscape, random: &mut Random) -> bool {
        landscape.packs().clone_into(&mut self.entrant);
        if draw.is_redraw()
            && let Some(pack) = landscape.suggest_pack(draw.place, random)
        {
            self.entrant[draw.place] = pack;
            return true;
        }
        self.moves.make(draw, &mut self.entrant, random).is_some()
    }
}
