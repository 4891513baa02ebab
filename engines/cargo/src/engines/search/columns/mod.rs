//! Loads of many equal boxes, by column generation.
//!
//! A [`pool`] keeps the best loads met so far. The covering problem's LP, in [`master`], puts a value on each class of
//! box, and [`pricing`] looks for the load of most value, out of [`blocks`]. The integer problem then chooses among the
//! pool. In between, a few loads of the plan are packed again, which gives the pool the loads that complete others.

mod blocks;
mod classes;
mod master;
mod pool;
mod pricing;
mod surfaces;

use prepack_mip::Solver;
use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::hold::Hold;
use crate::fleet::stock;
use crate::model::Instance;
use crate::random::Random;
use classes::Classes;
use pool::Column;
use pricing::Pricer;

/// The loads that one pricing builds in the first round, and at most.
const TRIES: [u32; 2] = [20, 400];
const MOST_LP_ROUNDS: usize = 12;
/// The most loads that are packed again together.
const MOST_REPACKED: usize = 3;

pub(super) struct Columns<'a> {
    instance: &'a Instance,
    pricer: Pricer<'a>,
    solver: Solver,
    /// No worse than the race's best plan.
    plan: Vec<Column<'a>>,
    /// The LP's, by class.
    values: Vec<f64>,
    tries: u32,
    /// The pool's count of loads when the integer problem was last solved.
    solved_at: u64,
}

impl<'a> Columns<'a> {
    /// None unless many boxes are equal.
    pub fn new(instance: &'a Instance) -> Option<Self> {
        let classes = Classes::new(instance)?;
        let values = classes.volumes();
        Some(Self {
            instance,
            pricer: Pricer::new(instance, classes),
            solver: Solver::default(),
            plan: Vec::new(),
            values,
            tries: TRIES[0],
            solved_at: 0,
        })
    }

    /// `known` is a plan from elsewhere.
    pub fn round(
        &mut self,
        known: &[Hold<'a>],
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<(), Halt> {
        let (started, known): (_, Vec<Column<'a>>) =
            (context.work(), known.iter().map(|hold| self.pricer.keep(hold.clone())).collect());
        self.consider(known, context)?;
        let prices = self.generate(random, context)?;
        if let Some(prices) = prices.filter(|_| self.solved_at < self.pricer.pool.added) {
            let best = self.cost(&self.plan);
            self.solved_at = self.pricer.pool.added;
            let chosen =
                master::choose(&mut self.solver, &self.pricer, &prices, best, 500 * u64::from(self.tries), context)?;
            if let Some(plan) =
                chosen.map(|chosen| self.complete(chosen, &self.values.clone(), random, context)).transpose()?.flatten()
            {
                self.consider(plan, context)?;
            }
        }
        let until = context.work() + (context.work() - started).max(200 * u64::from(self.tries));
        while context.work() < until {
            self.repack(random, context)?;
        }
        self.tries = (self.tries * 3 / 2).min(TRIES[1]);
        Ok(())
    }

    /// Adds loads for as long as some are worth more than they cost. Gives the LP's last prices.
    fn generate(
        &mut self,
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<Option<master::Prices>, Halt> {
        let (mut last, all) = (None, self.pricer.classes.quantities());
        for _ in 0..MOST_LP_ROUNDS {
            let Some(prices) = master::prices(&mut self.solver, &self.pricer, context)? else { break };
            self.values = self.pricer.classes.blend(&prices.boxes, 0.02);
            let mut is_improved = false;
            for kind in 0..self.instance.containers().len() {
                let found = self.pricer.best_load(kind, &self.values, &all, self.tries, random, context)?;
                is_improved |= found.is_some_and(|column| prices.reduced_cost(&column) < -1e-6);
            }
            last = Some(prices);
            if !is_improved {
                break;
            }
        }
        Ok(last)
    }

    /// Packs the emptiest load and a few others again, each as full as it can, so that less is left for the last.
    fn repack(&mut self, random: &mut Random, context: &mut Context<Instance>) -> Result<(), Halt> {
        let mut kept = self.plan.clone();
        kept.sort_by(|a, b| b.hold.fill().total_cmp(&a.hold.fill()));
        kept.pop();
        kept.shuffle(random);
        kept.truncate(kept.len().saturating_sub(random.random_range(1..=MOST_REPACKED)));
        let (mut values, noise) =
            (self.pricer.classes.blend(&self.values, random.random()), 0.5 * random.random::<f64>().powi(2));
        values.iter_mut().for_each(|value| *value *= 1.0 + noise * random.random::<f64>());
        let plan = self.complete(kept, &values, random, context)?;
        context.spend(1 + self.plan.len() as u64 / 4)?;
        plan.map_or(Ok(()), |plan| self.consider(plan, context))
    }

    /// Takes of each load the boxes that are still wanted, and packs the rest into new ones.
    fn complete(
        &mut self,
        loads: Vec<Column<'a>>,
        values: &[f64],
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<Option<Vec<Column<'a>>>, Halt> {
        let (mut left, mut stock, mut plan) = (self.pricer.classes.quantities(), stock(self.instance), Vec::new());
        let mut loads = loads.into_iter();
        while left.iter().any(|&count| count > 0) {
            let mut candidates = Vec::new();
            match loads.next() {
                Some(load) => candidates.extend(self.pricer.trimmed(load, &left, self.tries, random, context)?),
                None => {
                    for kind in (0..stock.len()).filter(|&kind| stock[kind] > 0) {
                        candidates.extend(self.pricer.best_load(
                            kind,
                            values,
                            &left,
                            self.tries / 2,
                            random,
                            context,
                        )?);
                    }
                    if candidates.is_empty() {
                        return Ok(None);
                    }
                }
            }
            let worth = |column: &Column<'_>| column.value(values) / (1 + self.instance.costs[column.hold.kind]) as f64;
            if let Some(column) = candidates.into_iter().max_by(|a, b| worth(a).total_cmp(&worth(b))) {
                left.iter_mut().zip(column.counts.iter()).for_each(|(left, count)| *left -= count);
                stock[column.hold.kind] -= 1;
                plan.push(column);
            }
        }
        Ok(Some(plan))
    }

    fn cost(&self, plan: &[Column<'_>]) -> i64 {
        plan.iter().map(|column| self.instance.costs[column.hold.kind]).sum()
    }

    /// Keeps a plan that is cheaper, or as cheap with no more in its emptiest load.
    fn consider(&mut self, plan: Vec<Column<'a>>, context: &mut Context<Instance>) -> Result<(), Halt> {
        let rank =
            |plan: &[Column<'_>]| (self.cost(plan), plan.iter().map(|column| column.hold.fill()).fold(1.0, f64::min));
        if self.plan.is_empty() || rank(&plan) <= rank(&self.plan) {
            self.plan = plan;
            if context.best_objective().is_none_or(|best| self.cost(&self.plan) < best) {
                context.offer(self.pricer.classes.plan(self.plan.iter().map(|column| &*column.hold)))?;
            }
        }
        Ok(())
    }
}
