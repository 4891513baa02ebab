//! Pool: Recount on all stores taken as one, which fits the packs to a short supply. It has nothing to do with the
//! elite pool.

use prepack_race::Halt;
use rand::prelude::*;

use super::recount::Recount;
use crate::chain::Chain;
use crate::engines::search::annealing::rough_solution;
use crate::engines::search::operator::{History, Operator, Run, Start, StartRule, Subproblem};
use crate::engines::search::parameters::parameters;
use crate::engines::search::pricing::Pricing;
use crate::engines::search::solution::{INFEASIBLE, Solution};
use crate::packs::Random;

parameters! {
    pub struct Pool {
        /// The chance that a later run starts from the best known packs.
        warm_start_rate: f64 = 0.4,
        /// The operator that works on the pooled store.
        recount: Recount = Recount::default(),
    }
}

impl Operator for Pool {
    fn name(&self) -> &'static str {
        "pool"
    }

    fn suits(&self, subproblem: &Subproblem<'_>) -> bool {
        subproblem.types > 0 && subproblem.chain.has_supply()
    }

    fn start_rule(&self, _history: &History<'_>) -> StartRule {
        StartRule::WarmByChance(self.warm_start_rate)
    }

    fn relax(&self, chain: &Chain, pricing: &Pricing, best: &Solution, random: &mut Random) -> Option<Chain> {
        let mut pooled = pricing.pooled(chain, random);
        // One large store does not see what large packs cost small stores.
        if best.cost < INFEASIBLE {
            let capacities = &mut pooled.rules.capacities;
            capacities.truncate(random.random_range(1..=capacities.len().max(1)));
        }
        Some(pooled)
    }

    fn run(&mut self, run: &mut Run<'_>, start: Start) -> Result<Solution, Halt> {
        // The best known allocation is for the real stores, so only its packs are of use.
        let first = match start.packs {
            Some(packs) => rough_solution(run.chain, packs),
            None => run.fresh_solution(),
        };
        self.recount.anneal_copies(run, first)
    }
}
