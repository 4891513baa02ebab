//! Balance: annealing in which every move is allocated under the rows, so that their prices follow the packs. It takes
//! every rule, and needs no rows.

mod walk;

use prepack_race::Halt;

use crate::augmented::Augmented;
use crate::chain::Chain;
use crate::engines::search::balancing::{Balancing, Landscape};
use crate::engines::search::operator::{History, Operator, Profile, Role, Run, Start, StartRule, Subproblem};
use crate::engines::search::parameters::parameters;
use crate::engines::search::pricing::Pricing;
use crate::engines::search::solution::Solution;
use crate::meter::Meter;
use crate::packs::Random;
use walk::Walk;

parameters! {
    pub struct Balance {
        /// A larger chain is sampled down to this many stores.
        most_stores: usize = 256,
        /// The most work for one run. Past this, two runs do better than one twice as long.
        longest_run: u64 = 60_000,
        /// The longest run grows by the lane's work so far, divided by this.
        longest_run_divisor: u64 = 50,
        balancing: Balancing = Balancing::default(),
    }
}

impl Operator for Balance {
    fn name(&self) -> &'static str {
        "balance"
    }

    fn suits(&self, &Subproblem { chain, types }: &Subproblem<'_>) -> bool {
        Augmented::takes(chain, chain.fixed.len() + types)
    }

    fn profile(&self) -> Profile {
        Profile { role: Role::Leader, ..Profile::default() }
    }

    fn start_rule(&self, _history: &History<'_>) -> StartRule {
        StartRule::Elite
    }

    /// It keeps to the rows itself, unless the chain is too large or they count loose units.
    fn relax(&self, chain: &Chain, pricing: &Pricing, _best: &Solution, random: &mut Random) -> Option<Chain> {
        let priced = chain.has_loose_units_in_rows().then(|| pricing.with_loose_units_priced(chain, random));
        if chain.weights.len() > self.most_stores {
            return Some(priced.as_ref().unwrap_or(chain).sample(self.most_stores, random));
        }
        priced
    }

    fn run(&mut self, run: &mut Run<'_>, start: Start) -> Result<Solution, Halt> {
        let work = (2 * run.work).min(self.longest_run + run.lane_work / self.longest_run_divisor);
        if run.chain.weights.len() <= self.most_stores {
            return self.anneal(run.chain, start, work, run);
        }
        let sample = run.chain.sample(self.most_stores, run.random);
        let found = self.anneal(&sample, start, work, run)?;
        run.finish_packs(found.packs, work / 10)
    }
}

impl Balance {
    /// The best solution on `chain` of one cooling, from the start's packs or else from fresh ones.
    fn anneal(&self, chain: &Chain, start: Start, work: u64, run: &mut Run<'_>) -> Result<Solution, Halt> {
        let is_fresh = start.packs.is_none();
        let mut packs = chain.fixed_packs();
        packs.extend(start.packs.into_iter().flatten().skip(chain.fixed.len()));
        packs.resize(chain.fixed.len() + run.types, vec![0; chain.item_count()]);
        let mut walk = Walk::new(chain, &packs);
        if is_fresh {
            walk.fill_places(run.random, &mut run.meter)?;
        }
        walk.keep_first();
        run.meter.spend(walk.take_work())?;
        self.balancing.anneal(&mut walk, chain, &start.elite_packs, work, run.random, &mut run.meter)?;
        Ok(walk.best_solution())
    }
}
