//! Sections 3.1 and 3.2: REOPT and the one-configuration neighbourhood.

use prepack_mip::{Effort, Model, Options, Solution, Solver};
use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::refill::Refill;
use crate::bounds::{store_bounds, weighted_sum};
use crate::chain::Chain;
use crate::engines::offer_packs;
use crate::evaluator::Evaluator;
use crate::formulation::{Assignment, Formulation, Restriction};
use crate::grid::Grid;
use crate::model::Instance;
use crate::packs::{Pack, Random};

/// The problem on all stores or on some.
pub(super) struct Subproblem<'a> {
    pub chain: &'a Chain,
    evaluator: Evaluator<'a>,
    /// There is no point in searching on from this cost.
    bound: i64,
    is_whole: bool,
}

impl<'a> Subproblem<'a> {
    pub fn subset(chain: &'a Chain) -> Self {
        let bound = weighted_sum(chain, &store_bounds(chain));
        Self { chain, evaluator: Evaluator::new(chain), bound, is_whole: false }
    }

    pub fn whole(chain: &'a Chain) -> Self {
        Self { is_whole: true, ..Self::subset(chain) }
    }

    /// The neighbourhood with y fixed, which the evaluator solves exactly.
    fn allocate(&mut self, packs: &[Pack], context: &mut Context<Instance>) -> Result<i64, Halt> {
        let cost = self.evaluator.allocate(packs, context)?;
        if self.is_whole {
            offer_packs(packs, cost, &mut self.evaluator, context)?;
        }
        Ok(cost)
    }
}

pub(super) struct Refiner {
    pub random: Random,
    solver: Solver,
    work_limit: u64,
    most_copies: i64,
}

impl Refiner {
    pub fn new(random: Random, context: &Context<Instance>) -> Self {
        let settings = context.settings();
        let (work_limit, most_copies) = (settings.get("subproblem_work"), settings.get("most_copies"));
        Self { random, solver: Solver::default(), work_limit, most_copies }
    }

    /// REOPT: frees x and y in turn until neither improves. Returns the cost.
    pub fn reoptimise(
        &mut self,
        problem: &mut Subproblem<'_>,
        packs: &mut Vec<Pack>,
        context: &mut Context<Instance>,
    ) -> Result<i64, Halt> {
        let mut cost = problem.allocate(packs, context)?;
        while cost > problem.bound {
            let refill = Refill::new(problem.chain, packs, problem.evaluator.allocation());
            let Some(solution) = self.solve(&refill.model, refill.start.clone(), context)? else { break };
            let mut refilled = packs.clone();
            refill.apply(&solution, &mut refilled);
            match problem.allocate(&refilled, context)? {
                lower if lower < cost => (cost, *packs) = (lower, refilled),
                _ => break,
            }
        }
        Ok(cost)
    }

    /// Redesigns one pack at a time, round a random circle, until a full round fails under each bound on x.
    pub fn refine(
        &mut self,
        problem: &mut Subproblem<'_>,
        packs: &mut Vec<Pack>,
        context: &mut Context<Instance>,
    ) -> Result<(), Halt> {
        let mut cost = self.reoptimise(problem, packs, context)?;
        let mut circle: Vec<usize> = (0..packs.len()).collect();
        circle.shuffle(&mut self.random);
        let (mut most_copies, mut failures) = (1, 0);
        for &pack in circle.iter().cycle() {
            if failures == circle.len() {
                (most_copies, failures) = (if most_copies == 1 { self.most_copies.max(2) } else { i64::MAX }, 0);
            }
            if cost <= problem.bound || most_copies > self.most_copies {
                break;
            }
            let mut changed = packs.clone();
            changed[pack] = self.redesign(problem, packs, pack, most_copies, context)?;
            let new_cost = problem.allocate(&changed, context)?;
            failures += 1;
            if new_cost <= cost {
                *packs = changed;
            }
            if new_cost < cost {
                cost = self.reoptimise(problem, packs, context)?;
                (most_copies, failures) = (1, 0);
            }
            if std::env::var_os("TRACE").is_some() {
                eprintln!(
                    "{} stores {} pack {pack} x{most_copies} -> {new_cost} {cost}",
                    context.work() / 1000,
                    problem.chain.weights.len()
                );
            }
        }
        Ok(())
    }

    /// The best contents for one pack that the MILP finds, with x free and the other packs fixed.
    fn redesign(
        &mut self,
        problem: &mut Subproblem<'_>,
        packs: &[Pack],
        pack: usize,
        most_copies: i64,
        context: &mut Context<Instance>,
    ) -> Result<Pack, Halt> {
        let (chain, last) = (problem.chain, packs.len() - 1);
        let mut packs = packs.to_vec();
        packs.swap(pack, last);
        let restriction = Restriction { given: &packs[..last], designed: 1, most_copies };
        let formulation = Formulation::new(chain, restriction, context)?;

        problem.evaluator.allocate(&packs, context)?;
        let mut allocation = problem.evaluator.allocation().clone();
        chain.stores().for_each(|store| allocation[store][last] = allocation[store][last].min(most_copies as u32));
        let loose = Grid::new(chain.weights.len(), chain.item_count());
        let start = formulation.encode(&Assignment { packs: packs.clone(), allocation, loose });
        let solution = self.solve(&formulation.model, start, context)?;
        Ok(solution.map_or_else(|| packs[last].clone(), |solution| formulation.decode(&solution).packs.remove(last)))
    }

    fn solve(
        &mut self,
        model: &Model,
        start: Vec<f64>,
        context: &mut Context<Instance>,
    ) -> Result<Option<Solution>, Halt> {
        let mut options = Options::default();
        options.seed = self.random.random();
        options.start = Some(start);
        options.work_limit = Some(self.work_limit);
        options.effort = Effort::Light;
        Ok(self.solver.solve(model, &options, context)?.solution)
    }
}
