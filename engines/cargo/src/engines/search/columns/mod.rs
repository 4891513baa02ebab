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

use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::hold::Hold;
use crate::fleet::{Fleet, stock};
use crate::model::Instance;
use crate::random::Random;
use classes::Classes;
use master::{Duals, Master};
use pool::Column;
use pricing::Pricer;

/// The number of loads that one pricing builds in the first round.
const FIRST_TRIES: u32 = 20;
/// The most loads that one pricing builds, however many rounds have passed.
const MOST_TRIES: u32 = 400;
/// The most times that one round solves the master LP.
const MOST_LP_SOLVES: usize = 12;
/// The most loads that are packed again together with the emptiest.
const MOST_REPACKED: usize = 3;

pub(super) struct ColumnGeneration<'a> {
    instance: &'a Instance,
    pricer: Pricer<'a>,
    master: Master<'a>,
    /// The best plan that has been found here or handed in.
    plan: Vec<Column<'a>>,
    /// The value of one box of each class: its latest dual price, with a little of its volume mixed in.
    values: Vec<f64>,
    /// The number of loads that one pricing builds. It grows with each round, and sets the round's other budgets too.
    tries: u32,
    /// How many columns the pool had ever been given when the integer problem was last solved.
    columns_at_last_solve: u64,
}

impl<'a> ColumnGeneration<'a> {
    /// Returns `None` unless many boxes are equal.
    pub fn new(instance: &'a Instance) -> Option<Self> {
        let classes = Classes::new(instance)?;
        Some(Self {
            instance,
            master: Master::new(instance, classes.quantities()),
            values: classes.volumes(),
            pricer: Pricer::new(instance, classes),
            plan: Vec::new(),
            tries: FIRST_TRIES,
            columns_at_last_solve: 0,
        })
    }

    /// Takes in a plan from elsewhere, generates columns and chooses among them. Then repacks for at least as long.
    pub fn run_round(
        &mut self,
        known_plan: &[Hold<'a>],
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<(), Halt> {
        let started = context.work();
        let known_columns = known_plan.iter().map(|hold| self.pricer.add_to_pool(hold.clone())).collect();
        self.keep_if_better(known_columns, context)?;
        if let Some(duals) = self.generate_columns(random, context)?
            && self.columns_at_last_solve < self.pricer.pool.total_added
        {
            self.choose_columns(&duals, random, context)?;
        }
        let repacking_work = (context.work() - started).max(200 * u64::from(self.tries));
        let until = context.work() + repacking_work;
        while context.work() < until {
            self.repack(random, context)?;
        }
        self.tries = (self.tries * 3 / 2).min(MOST_TRIES);
        Ok(())
    }

    /// Alternates the master LP with pricing while that finds a negative reduced cost. Returns the last duals.
    fn generate_columns(
        &mut self,
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<Option<Duals>, Halt> {
        let quantities = self.pricer.classes.quantities();
        let mut last_duals = None;
        for _ in 0..MOST_LP_SOLVES {
            let Some(duals) = self.master.solve_dual(&self.pricer.pool, context)? else { break };
            self.values = self.pricer.classes.blend_with_volumes(&duals.box_prices, 0.02);
            let mut is_improved = false;
            for container_type in 0..self.instance.containers().len() {
                let best =
                    self.pricer.best_load(container_type, &self.values, &quantities, self.tries, random, context)?;
                is_improved |= best.is_some_and(|column| duals.reduced_cost(&column) < -1e-6);
            }
            last_duals = Some(duals);
            if !is_improved {
                break;
            }
        }
        Ok(last_duals)
    }

    /// Solves the integer master problem over the pool, and turns its cover into a plan.
    fn choose_columns(
        &mut self,
        duals: &Duals,
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<(), Halt> {
        self.columns_at_last_solve = self.pricer.pool.total_added;
        let work_limit = 500 * u64::from(self.tries);
        let cover = self.master.solve_integer(&self.pricer.pool, duals, cost(&self.plan), work_limit, context)?;
        if let Some(cover) = cover
            && let Some(plan) = self.complete(cover, &self.values.clone(), random, context)?
        {
            self.keep_if_better(plan, context)?;
        }
        Ok(())
    }

    /// Packs the emptiest load and a few others again, each as full as it can, so that less is left for the last.
    fn repack(&mut self, random: &mut Random, context: &mut Context<Instance>) -> Result<(), Halt> {
        let mut kept = self.plan.clone();
        kept.sort_by(|a, b| b.hold.fill().total_cmp(&a.hold.fill()));
        kept.pop();
        kept.shuffle(random);
        kept.truncate(kept.len().saturating_sub(random.random_range(1..=MOST_REPACKED)));
        let mut values = self.pricer.classes.blend_with_volumes(&self.values, random.random());
        let noise = 0.5 * random.random::<f64>().powi(2);
        for value in &mut values {
            *value *= 1.0 + noise * random.random::<f64>();
        }
        let plan = self.complete(kept, &values, random, context)?;
        context.spend(1 + self.plan.len() as u64 / 4)?;
        if let Some(plan) = plan {
            self.keep_if_better(plan, context)?;
        }
        Ok(())
    }

    /// Makes a plan that has every box once. It trims each of the `loads` to the boxes that are still to be loaded, and
    /// packs the rest into new loads. Returns `None` if some box finds no container.
    fn complete(
        &mut self,
        loads: Vec<Column<'a>>,
        values: &[f64],
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<Option<Vec<Column<'a>>>, Halt> {
        let mut unloaded = self.pricer.classes.quantities();
        let mut available = stock(self.instance);
        let mut loads = loads.into_iter();
        let mut plan = Vec::new();
        while unloaded.iter().any(|&count| count > 0) {
            let column = if let Some(load) = loads.next() {
                let Some(trimmed) = self.pricer.trim(load, &unloaded, self.tries, random, context)? else { continue };
                trimmed
            } else {
                let Some(new) = self.best_new_load(&available, values, &unloaded, random, context)? else {
                    return Ok(None);
                };
                new
            };
            for (remaining, loaded) in unloaded.iter_mut().zip(column.counts.iter()) {
                *remaining -= loaded;
            }
            available[column.container_type()] -= 1;
            plan.push(column);
        }
        Ok(Some(plan))
    }

    /// The load of `unloaded` boxes that has most value for its cost, over the types of container that are available.
    fn best_new_load(
        &mut self,
        available: &Fleet,
        values: &[f64],
        unloaded: &[u32],
        random: &mut Random,
        context: &mut Context<Instance>,
    ) -> Result<Option<Column<'a>>, Halt> {
        let mut loads = Vec::new();
        for (container_type, &count) in available.iter().enumerate() {
            if count > 0
                && let Some(load) =
                    self.pricer.best_load(container_type, values, unloaded, self.tries / 2, random, context)?
            {
                loads.push(load);
            }
        }
        let value_for_cost = |column: &Column<'_>| column.value(values) / (1 + column.hold.cost()) as f64;
        Ok(loads.into_iter().max_by(|a, b| value_for_cost(a).total_cmp(&value_for_cost(b))))
    }

    /// Keeps a plan that is cheaper, or as cheap with no more in its emptiest load. Offers it if it beats the
    /// incumbent.
    fn keep_if_better(&mut self, plan: Vec<Column<'a>>, context: &mut Context<Instance>) -> Result<(), Halt> {
        let rank = |plan: &[Column<'_>]| (cost(plan), least_fill(plan));
        if self.plan.is_empty() || rank(&plan) <= rank(&self.plan) {
            self.plan = plan;
            if context.best_objective().is_none_or(|incumbent| cost(&self.plan) < incumbent) {
                context.offer(self.pricer.classes.plan(self.plan.iter().map(|column| &*column.hold)))?;
            }
        }
        Ok(())
    }
}

fn cost(plan: &[Column<'_>]) -> i64 {
    plan.iter().map(|column| column.hold.cost()).sum()
}

fn least_fill(plan: &[Column<'_>]) -> f64 {
    plan.iter().map(|column| column.hold.fill()).fold(1.0, f64::min)
}
