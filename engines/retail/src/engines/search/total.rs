//! The search under limits on the total.
//!
//! Each round designs packs with a price on every unit in place of the limits, fits the price to those packs, and
//! exchanges packs among the stores until the total is right. Packs that suit no price may still be the best, so the
//! round then tries small changes to the best packs at their true cost.

use prepack_race::{Context, Halt, Problem};
use rand::prelude::*;

use super::decomposition::Decomposition;
use super::main_loop::MainLoop;
use super::moves::Moves;
use super::parameters::Parameters;
use super::solution::Solution;
use super::supply::{rationed, repair};
use crate::chain::Chain;
use crate::evaluator::Evaluator;
use crate::grid::Grid;
use crate::instance::Instance;
use crate::packs::{Pack, Random};
use crate::root_bound::{guess_price, total_credit};
use crate::supply::Pricing;
use crate::total::{exchange, fit_price};

/// Prices are whole numbers, so costs are scaled up until a unit's cost has about this many steps.
const RESOLUTION: i64 = 200;
const PRICING_ROUNDS: u32 = 12;

/// The first round's work for each type, and how much longer each round is than the one before.
const FIRST_WORK: u64 = 3_000;
const GROWTH: f64 = 1.3;

struct Rounds<'a> {
    instance: &'a Instance,
    groups: &'a [Vec<usize>],
    parameters: &'a Parameters,
    /// The chain with its costs scaled up, at the price of the best packs.
    priced: Chain,
    scale: i64,
    /// This lane's best packs, with their cost.
    best: (i64, Vec<Pack>),
    random: Random,
    context: &'a mut Context<Instance>,
}

pub(super) fn search(
    instance: &Instance,
    groups: &[Vec<usize>],
    parameters: &Parameters,
    random: Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let (chain, scale) = (&instance.chain, Pricing::scale(&instance.chain, RESOLUTION));
    let mut priced = chain.scaled(scale);
    priced.terms.unit_price = guess_price(&priced);
    let best = (i64::MAX, chain.fixed_packs());
    let mut rounds = Rounds { instance, groups, parameters, priced, scale, best, random, context };
    let mut work = FIRST_WORK * (1 + chain.free_types as u64) + chain.cell_count() / 2;
    if chain.free_types == 0 {
        rounds.prove_given()?;
    }
    loop {
        let designed = rounds.design(work)?;
        rounds.allocate(&designed.packs, Some(&designed.allocation), PRICING_ROUNDS)?;
        rounds.vary(work / 2)?;
        work = (work as f64 * GROWTH) as u64;
    }
}

impl Rounds<'_> {
    /// Where every pack is given, the best allocation at a price is a bound.
    fn prove_given(&mut self) -> Result<(), Halt> {
        let packs = self.priced.fixed_packs();
        fit_price(&mut self.priced, &packs, 2 * PRICING_ROUNDS, self.context)?;
        self.allocate(&packs, None, 1)?;
        let bound = Evaluator::exact(&self.priced).cost(&packs, self.context)? - total_credit(&self.priced);
        self.context.prove_bound((bound + self.scale - 1).div_euclid(self.scale));
        Ok(())
    }

    /// Whether the main loop's own allocation keeps to a supply.
    fn prices_supply(&self) -> bool {
        let chain = &self.priced;
        chain.has_supply() && chain.terms.loose.is_none() && chain.weights.len() > self.parameters.supply.few_stores
    }

    fn design(&mut self, work: u64) -> Result<Solution, Halt> {
        let mut chain = match self.priced.has_supply() && !self.prices_supply() {
            true => rationed(&self.priced, &self.parameters.supply, &mut self.random),
            false => self.priced.clone(),
        };
        // With certain demand, the best price makes shipping anything a matter of indifference. A lower one does not.
        if !chain.has_tables() {
            chain.terms.unit_price = (chain.terms.unit_price as f64 * self.random.random_range(0.5..1.0)) as i64;
        }
        let mut decomposition = Decomposition::new(&chain, self.groups.to_vec());
        if let Some((_, plan)) = self.context.best().filter(|_| self.random.random()) {
            decomposition.record_with_shares(0, Solution::of_plan(&chain, &plan));
        }
        let until = self.context.work() + work;
        MainLoop::new(self.parameters, self.random.fork()).run_until(until, &mut decomposition, self.context)?;
        Ok(decomposition.merged(0, chain.free_types))
    }

    fn vary(&mut self, work: u64) -> Result<(), Halt> {
        let (chain, until) = (&self.instance.chain, self.context.work() + work);
        let mut moves = Moves::new(chain, &self.parameters.moves);
        while self.context.work() < until {
            let mut packs = self.best.1.clone();
            if chain.free_types == 0 || moves.propose(&mut packs, &mut self.random).is_some() {
                self.allocate(&packs, None, 1)?;
            }
            self.context.spend(1)?;
        }
        Ok(())
    }

    /// Offers a plan with these packs, unless their bound rules them out.
    fn allocate(&mut self, packs: &[Pack], designed: Option<&Grid<u32>>, rounds: u32) -> Result<(), Halt> {
        let (chain, known_price) = (&self.instance.chain, self.priced.terms.unit_price);
        let fitted = fit_price(&mut self.priced, packs, rounds, self.context)?;
        let mut cost = None;
        if fitted.bound / self.scale <= self.best.0 {
            let start = match designed.filter(|_| self.prices_supply()) {
                Some(allocation) => (allocation.clone(), None),
                None if chain.has_supply() => {
                    let nodes = self.parameters.supply.nodes_per_store;
                    repair(&self.priced, &self.priced, packs, nodes, &mut self.random, self.context)?
                }
                None => (fitted.allocation.clone(), self.priced.loose_units(packs, &fitted.allocation)),
            };
            let (start, price) = ((&start.0, start.1.as_ref()), fitted.price as f64 / self.scale as f64);
            let plan = exchange(chain, packs, start, price, &mut self.random, self.context)?;
            cost = Some(self.instance.check(&plan).unwrap_or(i64::MAX));
            if cost.is_some_and(|cost| cost < i64::MAX && self.context.wants(cost)) {
                self.context.offer(plan)?;
            }
        }
        match cost.filter(|&cost| cost <= self.best.0) {
            Some(cost) => self.best = (cost, packs.to_vec()),
            None => self.priced.terms.unit_price = known_price,
        }
        self.context.spend(1 + chain.cell_count() / 20)
    }
}
