//! Keeping the search from settling: once it stalls, it takes turns with searches from scratch.
//!
//! A restart sees no other plan, so where it ends is evidence of how hard the best plan is to beat. Its best parts then
//! join the lane's own, and the dynamic programme recombines them.

use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::decomposition::Decomposition;
use super::main_loop::MainLoop;
use super::parameters::{Parameters, RestartParameters};
use super::solution::{INFEASIBLE, Solution};
use crate::engines::common::offer_if_allowed;
use crate::instance::Instance;
use crate::packs::Random;

pub(super) const SHARE: f64 = 24.0;

/// When a search last improved, in the lane's work.
struct Progress {
    started: u64,
    improved: u64,
    cost: i64,
}

impl Progress {
    fn new(work: u64) -> Self {
        Self { started: work, improved: work, cost: i64::MAX }
    }

    /// Notes the cost, and says whether it has stood for `least` work, and for long against the time that it took.
    fn has_stalled(&mut self, cost: i64, work: u64, least: u64, parameters: &RestartParameters) -> bool {
        if cost < self.cost {
            (self.cost, self.improved) = (cost, work);
        }
        work - self.improved > least.max((parameters.patience * (self.improved - self.started) as f64) as u64)
    }
}

pub(super) fn search(
    instance: &Instance,
    groups: &[Vec<usize>],
    parameters: &Parameters,
    mut random: Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let (chain, own) = (&instance.chain, &parameters.restarts);
    let (mut kept, mut main_loop) =
        (Decomposition::new(chain, groups.to_vec()), MainLoop::new(parameters, random.fork()));
    let mut least = (own.work_per_cell * chain.cell_count() * (1 + chain.free_types as u64)).min(own.most_first_work);
    least *= if chain.ties_stores() { own.tied_factor } else { 1 };
    let (mut progress, mut next_restart, mut agreed) = (Progress::new(0), 0, (i64::MAX, 0));
    if chain.cell_count() > own.most_cells {
        next_restart = u64::MAX;
    }
    loop {
        let mut has_stalled = false;
        main_loop.run(&mut kept, context, |kept, context| {
            exchange(instance, kept, context)?;
            has_stalled =
                progress.has_stalled(kept.best_cost(), context.work(), least, own) && context.work() > next_restart;
            Ok(!has_stalled)
        })?;
        if !has_stalled {
            return Ok(());
        }

        let (mut fresh, mut restart) = (Decomposition::new(chain, groups.to_vec()), Progress::new(context.work()));
        MainLoop::new(parameters, random.fork()).run(&mut fresh, context, |fresh, context| {
            offer(instance, fresh, context)?;
            Ok(!restart.has_stalled(fresh.best_cost(), context.work(), least, own))
        })?;
        context.report_restart(restart.cost);
        kept.absorb(fresh, parameters.selection.most_parts);
        next_restart = context.work() + (own.main_work * (context.work() - restart.started) as f64) as u64;
        least = (least as f64 * own.growth) as u64;

        // The more restarts agree on the best cost, the more of the cores go to the engines that could prove it.
        let best = context.best_objective().unwrap_or(i64::MAX);
        agreed = (best, if agreed.0 == best { agreed.1 } else { 0 } + u32::from(restart.cost == best));
        context.set_share((SHARE * own.share_decay.powi(agreed.1 as i32)).max(own.least_share));
    }
}

/// Offers the decomposition's best plan if it is news, and says whether it was.
fn offer(
    instance: &Instance,
    decomposition: &mut Decomposition<'_>,
    context: &mut Context<Instance>,
) -> Result<bool, Halt> {
    let (chain, cost) = (&instance.chain, decomposition.best_cost());
    let is_news = context.wants(cost) && !(chain.ties_stores() && cost >= INFEASIBLE);
    if is_news {
        offer_if_allowed(instance, decomposition.merged(0, chain.free_types).to_plan(chain), context)?;
        context.spend(chain.cell_count() / 20)?;
    }
    Ok(is_news)
}

/// Offers that plan, or takes the race's best if that is better.
fn exchange(
    instance: &Instance,
    decomposition: &mut Decomposition<'_>,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let (chain, cost) = (&instance.chain, decomposition.best_cost());
    if !offer(instance, decomposition, context)?
        && context.best_objective().is_some_and(|best| best < cost)
        && let Some((_, plan)) = context.best()
    {
        decomposition.record_with_shares(0, Solution::of_plan(chain, &plan));
        context.spend(chain.cell_count() / 20)?;
    }
    Ok(())
}
