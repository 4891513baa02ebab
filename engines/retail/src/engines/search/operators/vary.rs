//! Vary: a descent by small changes to the best known packs, each of which is allocated under the real rows.
//!
//! The other operators see multipliers in place of the rows. But packs that suit no multipliers may still be the best,
//! above all where the stores are few.

use prepack_race::Halt;
use rand::prelude::*;

use crate::chain::Chain;
use crate::engines::search::moves::Moves;
use crate::engines::search::operator::{Operator, Profile, Role, Run, Start, Subproblem};
use crate::engines::search::pricing::Pricing;
use crate::engines::search::solution::Solution;
use crate::meter::Meter;
use crate::packs::Random;

/// Each step draws its number of moves from these. With no move, the same packs get another allocation.
const MOVE_COUNTS: [usize; 8] = [0, 1, 1, 1, 1, 1, 2, 3];

#[derive(Default)]
pub(super) struct Vary;

impl Operator for Vary {
    fn name(&self) -> &'static str {
        "vary"
    }

    fn suits(&self, subproblem: &Subproblem<'_>) -> bool {
        subproblem.chain.ties_stores()
    }

    fn profile(&self) -> Profile {
        Profile { role: Role::Refiner, allocates_exactly: true, ..Profile::default() }
    }

    fn relax(&self, _chain: &Chain, _pricing: &Pricing, _best: &Solution, _random: &mut Random) -> Option<Chain> {
        None
    }

    fn run(&mut self, run: &mut Run<'_>, start: Start) -> Result<Solution, Halt> {
        let mut best = start.best;
        let Some(pricing) = &mut run.pricing else { return Ok(best) };
        let effort = run.parameters.pricing.designed_effort;
        let mut moves = Moves::new(run.chain, &run.parameters.moves);
        while run.meter.work < run.work && best.cost > run.bound {
            let mut packs = best.packs.clone();
            let move_count = MOVE_COUNTS[run.random.random_range(0..MOVE_COUNTS.len())];
            if !packs.is_empty() && (0..move_count).all(|_| moves.propose(&mut packs, run.random).is_some()) {
                let work_before = run.meter.work;
                let cost_before = best.cost;
                // A tie is accepted too, so that the descent can cross a plateau.
                let cutoff = best.cost.saturating_add(1);
                let priced = pricing.allocate(run.chain, &packs, cutoff, effort, run.random, &mut run.meter)?;
                if let Some(solution) = priced.into_solution()
                    && solution.cost <= best.cost
                {
                    best = solution;
                }
                moves.record((cost_before - best.cost) as f64, run.meter.work - work_before);
            }
            run.meter.spend(1)?;
        }
        Ok(best)
    }
}
