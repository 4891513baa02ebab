//! Keeping the search from settling: once the main search stalls, it takes turns with searches from scratch.
//!
//! A restart sees no other plan, so where it ends is evidence of how hard the best plan is to beat. Its best parts then
//! join those of the main search, and the dynamic programme recombines them.

use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::decomposition::{Decomposition, WHOLE};
use super::main_loop::MainLoop;
use super::parameters::{Parameters, RestartParameters};
use super::portfolio::Portfolio;
use super::solution::{INFEASIBLE, Solution};
use crate::chain::Chain;
use crate::engines::common::offer_if_allowed;
use crate::instance::Instance;
use crate::packs::Random;

/// The lane's share of the cores, until restarts agree on the best cost.
pub(super) const FULL_SHARE: f64 = 24.0;

/// Runs the main search and its restarts, until the race ends or no task could improve the plan.
pub(super) fn search(
    instance: &Instance,
    groups: &[Vec<usize>],
    parameters: &Parameters,
    mut random: Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let chain = &instance.chain;
    let restarts = &parameters.restarts;
    let mut decomposition = Decomposition::new(chain, groups.to_vec());
    let mut main_loop = MainLoop::new(parameters, Portfolio::new(context.settings()), random.fork());
    let mut progress = Progress::new(0);
    let mut patience = Patience::new(chain, restarts);
    let mut next_restart = if chain.cell_count() > restarts.most_cells { u64::MAX } else { 0 };
    let mut agreement = Agreement { cost: i64::MAX, restarts: 0 };
    loop {
        let mut is_restart_due = false;
        main_loop.run(&mut decomposition, context, |decomposition, context| {
            offer_or_adopt(instance, decomposition, context)?;
            progress.note(decomposition.best_cost(), context.work());
            is_restart_due = progress.has_stalled(context.work(), patience) && context.work() > next_restart;
            Ok(!is_restart_due)
        })?;
        if !is_restart_due {
            return Ok(());
        }

        let started = context.work();
        let mut fresh = Decomposition::new(chain, groups.to_vec());
        let restart_cost = restart(instance, &mut fresh, patience, parameters, random.fork(), context)?;
        context.report_restart(restart_cost);
        decomposition.absorb(fresh, parameters.tasks.most_parts);
        next_restart = context.work() + (restarts.main_work * (context.work() - started) as f64) as u64;
        patience.least_work = (patience.least_work as f64 * restarts.growth) as u64;

        // The more restarts agree on the best cost, the more of the cores go to the engines that could prove it.
        agreement.note(restart_cost, context.best_objective().unwrap_or(i64::MAX));
        context.set_share((FULL_SHARE * restarts.share_decay.powi(agreement.restarts)).max(restarts.least_share));
    }
}

/// Searches an empty decomposition until it stalls, and returns the cost that it reached.
fn restart(
    instance: &Instance,
    fresh: &mut Decomposition<'_>,
    patience: Patience,
    parameters: &Parameters,
    random: Random,
    context: &mut Context<Instance>,
) -> Result<i64, Halt> {
    let mut progress = Progress::new(context.work());
    let mut main_loop = MainLoop::new(parameters, Portfolio::new(context.settings()), random);
    main_loop.run(fresh, context, |decomposition, context| {
        offer_if_best(instance, decomposition, context)?;
        progress.note(decomposition.best_cost(), context.work());
        Ok(!progress.has_stalled(context.work(), patience))
    })?;
    Ok(progress.best_cost)
}

/// How long a search's cost must stand before the search has stalled.
#[derive(Clone, Copy)]
struct Patience {
    least_work: u64,
    /// It must also stand for this many times the work that it took to reach.
    factor: f64,
}

impl Patience {
    fn new(chain: &Chain, parameters: &RestartParameters) -> Self {
        let by_size = parameters.work_per_cell * chain.cell_count() * (1 + chain.free_types as u64);
        let tied_factor = if chain.ties_stores() { parameters.tied_factor } else { 1 };
        Self { least_work: by_size.min(parameters.most_first_work) * tied_factor, factor: parameters.patience }
    }
}

/// When a search began and last improved, measured in the lane's work.
struct Progress {
    started_at: u64,
    improved_at: u64,
    best_cost: i64,
}

impl Progress {
    fn new(now: u64) -> Self {
        Self { started_at: now, improved_at: now, best_cost: i64::MAX }
    }

    fn note(&mut self, cost: i64, now: u64) {
        if cost < self.best_cost {
            self.best_cost = cost;
            self.improved_at = now;
        }
    }

    fn has_stalled(&self, now: u64, patience: Patience) -> bool {
        let work_to_reach = self.improved_at - self.started_at;
        now - self.improved_at > patience.least_work.max((patience.factor * work_to_reach as f64) as u64)
    }
}

/// How many restarts have ended at the incumbent's cost.
struct Agreement {
    cost: i64,
    restarts: i32,
}

impl Agreement {
    fn note(&mut self, restart_cost: i64, incumbent_cost: i64) {
        if incumbent_cost != self.cost {
            *self = Self { cost: incumbent_cost, restarts: 0 };
        }
        if restart_cost == incumbent_cost {
            self.restarts += 1;
        }
    }
}

/// Offers the decomposition's best plan if it beats the incumbent and breaks no row, and says whether it did.
fn offer_if_best(
    instance: &Instance,
    decomposition: &mut Decomposition<'_>,
    context: &mut Context<Instance>,
) -> Result<bool, Halt> {
    let chain = &instance.chain;
    let cost = decomposition.best_cost();
    let breaks_a_row = chain.ties_stores() && cost >= INFEASIBLE;
    if !context.wants(cost) || breaks_a_row {
        return Ok(false);
    }
    offer_if_allowed(instance, decomposition.best_solution(WHOLE, chain.free_types).to_plan(chain), context)?;
    context.spend(chain.cell_count() / 20)?;
    Ok(true)
}

/// Offers the decomposition's best plan, or adopts the incumbent if that is better.
fn offer_or_adopt(
    instance: &Instance,
    decomposition: &mut Decomposition<'_>,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let chain = &instance.chain;
    let cost = decomposition.best_cost();
    if !offer_if_best(instance, decomposition, context)?
        && context.best_objective().is_some_and(|incumbent_cost| incumbent_cost < cost)
        && let Some((_, incumbent)) = context.best()
    {
        decomposition.record_with_projections(WHOLE, Solution::of_plan(chain, &incumbent));
        context.spend(chain.cell_count() / 20)?;
    }
    Ok(())
}
