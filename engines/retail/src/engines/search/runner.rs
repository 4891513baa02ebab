//! What the search does around each run of an operator: it sets the run's length and start, relaxes any rows, and
//! prices the result on the real chain.

use std::collections::hash_map::Entry;

use prepack_race::{Context, Halt};
use rand::prelude::*;
use rustc_hash::FxHashMap;

use super::decomposition::{Decomposition, GroupSet, WHOLE};
use super::elite::ElitePool;
use super::operator::{History, Operator, Run, Start, StartRule};
use super::parameters::Parameters;
use super::pricing::{Priced, Pricing};
use super::solution::{INFEASIBLE, Solution};
use super::tasks::Target;
use crate::chain::Chain;
use crate::instance::Instance;
use crate::meter::Counted;
use crate::packs::{Pack, Random};
use crate::store_bound::{store_bounds, weighted_sum};

pub(super) struct Runner<'a> {
    parameters: &'a Parameters,
    random: Random,
    /// The work of all runs so far.
    total_work: u64,
    /// The names of the operators that have run.
    operators_run: Vec<&'static str>,
    elite_pools: FxHashMap<Target, ElitePool>,
    /// The multipliers of each part whose stores are tied.
    pricings: FxHashMap<GroupSet, Pricing>,
    /// The parts' estimate of the whole when their packs were last allocated together.
    last_joint_estimate: i64,
    /// The lane's work before which they are not allocated together again.
    next_joint_work: u64,
}

/// What a run came to.
pub(super) struct Outcome {
    pub part: usize,
    /// None if the packs could not beat the best known under the rows.
    pub solution: Option<Solution>,
    /// The solution's cost, or else a bound on it. None after a warm start that did not beat the best known.
    pub cost_reached: Option<i64>,
    /// Whether it beats the best known solution of the target.
    pub is_improvement: bool,
    pub work: u64,
}

/// Where the packs that a run starts from come from.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Operator,
    ElitePool,
    BestKnown,
}

/// A run before its operator has begun.
struct Job<'a> {
    target: Target,
    /// The part's real chain, and the bound on its cost.
    chain: &'a Chain,
    bound: i64,
    work: u64,
    earlier_runs: u32,
}

/// An operator's result.
struct Found {
    solution: Solution,
    /// Whether its cost is that on a relaxation, and not on the real chain.
    is_relaxed: bool,
}

impl<'a> Runner<'a> {
    pub fn new(parameters: &'a Parameters, random: Random) -> Self {
        Self {
            parameters,
            random,
            total_work: 0,
            operators_run: Vec::new(),
            elite_pools: FxHashMap::default(),
            pricings: FxHashMap::default(),
            last_joint_estimate: i64::MAX,
            next_joint_work: 0,
        }
    }

    /// Runs the operator on the target once more.
    pub fn run(
        &mut self,
        operator: &mut dyn Operator,
        target: Target,
        earlier_runs: u32,
        decomposition: &mut Decomposition<'_>,
        context: &mut Context<Instance>,
    ) -> Result<Outcome, Halt> {
        let started = context.work();
        let part = decomposition.part_with(target.groups);
        let best = decomposition.best_solution(part, target.types);
        let best_cost = best.cost;
        let chain = &*decomposition.parts[part].chain;
        let work = self.run_length(operator, chain, target.types, earlier_runs);
        let job = Job { target, chain, bound: decomposition.parts[part].bound, work, earlier_runs };

        let rule = operator.start_rule(&History { earlier_runs, operators_run: &self.operators_run });
        let origin = self.draw_origin(rule, earlier_runs);
        let start = self.start_from(origin, rule, target, best);
        let has_parent = start.packs.is_some();
        let Found { solution, is_relaxed } = self.apply(operator, &job, start, context)?;

        let packs = solution.packs.clone();
        let operator_cost = solution.cost;
        let priced = if is_relaxed {
            self.allocate_under_rows(target.groups, chain, &packs, best_cost, context)?
        } else if operator.profile().allocates_exactly {
            Priced::Allocated(solution)
        } else {
            Priced::Allocated(self.reallocate_if_promising(solution, &job, best_cost, context)?)
        };
        if rule == StartRule::Elite {
            // Few results are allocated exactly, so the pool compares the operators' own costs where it can.
            let cost = if is_relaxed { priced.cost() } else { operator_cost };
            self.offer_to_elite_pool(target, &packs, cost, has_parent);
        }

        let earns_credit = origin != Origin::BestKnown || priced.cost() < best_cost;
        let work = context.work() - started;
        self.total_work += work;
        Ok(Outcome {
            part,
            cost_reached: earns_credit.then_some(priced.cost()),
            is_improvement: priced.cost() < best_cost,
            solution: priced.into_solution(),
            work,
        })
    }

    /// Where the parts have only shares of a row, allocates their best packs together under the real row. That takes at
    /// most half of the work.
    pub fn allocate_parts_together(
        &mut self,
        decomposition: &mut Decomposition<'_>,
        context: &mut Context<Instance>,
    ) -> Result<(), Halt> {
        let started = context.work();
        if !decomposition.has_shares || started < self.next_joint_work {
            return Ok(());
        }
        let all_groups = decomposition.all_groups();
        let estimate = decomposition.cost(all_groups, decomposition.whole.free_types);
        if estimate < self.last_joint_estimate {
            let packs = decomposition.combined_packs();
            let best_cost = decomposition.best_cost();
            let priced = self.allocate_under_rows(all_groups, decomposition.whole, &packs, best_cost, context)?;
            if let Some(solution) = priced.into_solution() {
                decomposition.record(WHOLE, solution);
            }
            self.last_joint_estimate = estimate;
            self.next_joint_work = 2 * context.work() - started;
        }
        Ok(())
    }

    /// The work for a task's next run. It grows geometrically, but stays a small part of all the work so far.
    fn run_length(&self, operator: &dyn Operator, chain: &Chain, types: usize, earlier_runs: u32) -> u64 {
        let runs = &self.parameters.runs;
        let first = runs.first_work * (1 + types as u64);
        let longest = first.max(self.total_work / operator.profile().longest_divisor.unwrap_or(runs.longest_divisor));
        let work = ((first as f64 * runs.growth.powf(earlier_runs.into())) as u64).min(longest);
        if chain.ties_stores() { work.max(self.parameters.pricing.work_per_cell * chain.cell_count()) } else { work }
    }

    fn draw_origin(&mut self, rule: StartRule, earlier_runs: u32) -> Origin {
        let is_later_run = earlier_runs > 1;
        let continue_rate = self.parameters.runs.continue_rate;
        match rule {
            StartRule::Warm => Origin::BestKnown,
            StartRule::WarmByChance(rate) if is_later_run && self.random.random_bool(rate) => Origin::BestKnown,
            StartRule::Elite if is_later_run && self.random.random_bool(continue_rate) => Origin::ElitePool,
            _ => Origin::Operator,
        }
    }

    /// Brings the target's elite pool up to date with `best`, and takes the starting packs from their origin.
    fn start_from(&mut self, origin: Origin, rule: StartRule, target: Target, best: Solution) -> Start {
        let pool = self.elite_pools.entry(target).or_default();
        if !self.parameters.leaves_out("sharing") {
            pool.insert_if_best(&best.packs, best.cost);
        }
        if rule == StartRule::Elite {
            pool.rank(&self.parameters.elite);
        }
        let packs = match origin {
            Origin::Operator => None,
            Origin::ElitePool => pool.first().map(<[Pack]>::to_vec),
            Origin::BestKnown => Some(best.packs.clone()),
        };
        Start { best, packs, elite_packs: pool.packs() }
    }

    /// Runs the operator, on its relaxation where rows tie the stores.
    fn apply(
        &mut self,
        operator: &mut dyn Operator,
        job: &Job<'_>,
        start: Start,
        context: &mut Context<Instance>,
    ) -> Result<Found, Halt> {
        let mut relaxed = None;
        if job.chain.ties_stores() {
            let pricing = pricing_of(&mut self.pricings, job.target.groups, job.chain, self.parameters, context)?;
            relaxed = operator.relax(job.chain, pricing, &start.best, &mut self.random);
        }
        context.spend(if relaxed.is_some() { job.chain.cell_count() / 10 } else { 0 })?;
        let mut run = Run {
            chain: relaxed.as_ref().unwrap_or(job.chain),
            types: job.target.types,
            bound: relaxed.as_ref().map_or(job.bound, |relaxed| weighted_sum(relaxed, &store_bounds(relaxed))),
            work: job.work,
            earlier_runs: job.earlier_runs,
            lane_work: context.work(),
            parameters: self.parameters,
            random: &mut self.random,
            meter: Counted::new(context),
        };
        let solution = operator.run(&mut run, start)?;
        if !self.operators_run.contains(&operator.name()) {
            self.operators_run.push(operator.name());
        }
        Ok(Found { solution, is_relaxed: relaxed.is_some() })
    }

    /// Allocates packs to the tied stores of the part with these groups, unless they cannot beat `best_cost`.
    fn allocate_under_rows(
        &mut self,
        groups: GroupSet,
        chain: &Chain,
        packs: &[Pack],
        best_cost: i64,
        context: &mut Context<Instance>,
    ) -> Result<Priced, Halt> {
        let pricing = pricing_of(&mut self.pricings, groups, chain, self.parameters, context)?;
        pricing.allocate(chain, packs, best_cost, self.parameters.pricing.designed_effort, &mut self.random, context)
    }

    /// Allocates a new solution again with more care if it is near the best, or only just breaks a row. The operators'
    /// own allocations are heuristic.
    fn reallocate_if_promising(
        &mut self,
        solution: Solution,
        job: &Job<'_>,
        best_cost: i64,
        context: &mut Context<Instance>,
    ) -> Result<Solution, Halt> {
        // Either may break a row, and then counts with its fines.
        let with_fines = |cost: i64| (cost % INFEASIBLE) as f64;
        let is_near_best = with_fines(solution.cost) <= self.parameters.runs.exact_ratio * with_fines(best_cost);
        if !is_near_best || solution.cost == best_cost {
            return Ok(solution);
        }
        let careful = if job.chain.ties_stores() {
            self.allocate_under_rows(job.target.groups, job.chain, &solution.packs, best_cost, context)?.into_solution()
        } else {
            Solution::allocated(job.chain, &solution.packs, job.work, context)?
        };
        Ok(careful.filter(|careful| careful.cost < solution.cost).unwrap_or(solution))
    }

    /// A result that continues from the pool competes with its parent. Any other joins the pool.
    fn offer_to_elite_pool(&mut self, target: Target, packs: &[Pack], cost: i64, has_parent: bool) {
        let pool = self.elite_pools.entry(target).or_default();
        if has_parent {
            pool.challenge_first(packs, cost);
        } else {
            pool.insert(packs, cost);
        }
    }
}

/// The multipliers of the part with these groups. They are guessed the first time.
fn pricing_of<'a>(
    pricings: &'a mut FxHashMap<GroupSet, Pricing>,
    groups: GroupSet,
    chain: &Chain,
    parameters: &Parameters,
    context: &mut Context<Instance>,
) -> Result<&'a mut Pricing, Halt> {
    Ok(match pricings.entry(groups) {
        Entry::Occupied(known) => known.into_mut(),
        Entry::Vacant(vacant) => vacant.insert(Pricing::new(chain, &parameters.pricing, context)?),
    })
}
