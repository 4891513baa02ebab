//! Sections 3.1 and 3.2: REOPT and the one-configuration neighbourhood.

use std::ops::Range;

use prepack_mip::{Model, Options, Solution, Solver};
use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::choices::{Lister, Request};
use super::redesign::Redesign;
use super::refill::Refill;
use crate::chain::Chain;
use crate::engines::common::offer_packs;
use crate::evaluator::Evaluator;
use crate::formulation::{Formulation, Restriction};
use crate::instance::Instance;
use crate::packs::{Pack, Random};
use crate::store_bound::{store_bounds, weighted_sum};

/// Up to this size microlp is the quicker solver.
const SMALL_MODEL_ROWS: usize = 4_000;

/// The most choices times items that one neighbourhood holds, which take about 16 bytes each.
const MOST_GAPS: usize = 4 << 20;

/// The problem on all stores or on some.
pub(super) struct Subproblem<'a> {
    pub chain: &'a Chain,
    evaluator: Evaluator<'a>,
    /// There is no point in searching on from this cost.
    bound: i64,
    store_bounds: Vec<i64>,
    is_whole: bool,
}

impl<'a> Subproblem<'a> {
    pub fn subset(chain: &'a Chain) -> Self {
        let store_bounds = store_bounds(chain);
        let bound = weighted_sum(chain, &store_bounds);
        Self { chain, evaluator: Evaluator::new(chain), bound, store_bounds, is_whole: false }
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
    choices: usize,
    rounds: usize,
    subset_rounds: usize,
}

impl Refiner {
    pub fn new(random: Random, context: &Context<Instance>) -> Self {
        let settings = context.settings();
        let (work_limit, most_copies) = (settings.get("subproblem_work"), settings.get("most_copies"));
        Self {
            random,
            solver: Solver::default(),
            work_limit,
            most_copies,
            choices: settings.get("choices"),
            rounds: settings.get("rounds"),
            subset_rounds: settings.get("subset_rounds"),
        }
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
            let Some(solution) = self.solve(&refill.model, Some(refill.start.clone()), context)? else { break };
            let mut refilled = packs.clone();
            refill.apply(&solution, &mut refilled);
            match problem.allocate(&refilled, context)? {
                lower if lower < cost => (cost, *packs) = (lower, refilled),
                _ => break,
            }
        }
        Ok(cost)
    }

    /// Redesigns one pack at a time, round a random circle, until several full rounds have failed.
    pub fn refine(
        &mut self,
        problem: &mut Subproblem<'_>,
        packs: &mut Vec<Pack>,
        context: &mut Context<Instance>,
    ) -> Result<(), Halt> {
        let mut cost = self.reoptimise(problem, packs, context)?;
        let mut circle: Vec<usize> = (0..packs.len()).collect();
        circle.shuffle(&mut self.random);
        let mut failures = 0;
        for &pack in circle.iter().cycle() {
            let failed_rounds = failures / circle.len();
            if cost <= problem.bound || failed_rounds == if problem.is_whole { self.rounds } else { self.subset_rounds }
            {
                break;
            }
            // Each round that fails relaxes the artificial bounds.
            let most_copies = self.most_copies.min(1 << failed_rounds.min(8));
            let mut changed = packs.clone();
            if let Some(contents) = self.redesign(problem, packs, pack, most_copies, context)? {
                changed[pack] = contents;
            }
            let new_cost = problem.allocate(&changed, context)?;
            if new_cost <= cost {
                *packs = changed;
            }
            failures += 1;
            if new_cost < cost {
                (cost, failures) = (self.reoptimise(problem, packs, context)?, 0);
            }
        }
        Ok(())
    }

    /// The best contents for one pack, with x free and the other packs fixed, unless the present ones are better.
    fn redesign(
        &mut self,
        problem: &mut Subproblem<'_>,
        packs: &[Pack],
        pack: usize,
        most_copies: i64,
        context: &mut Context<Instance>,
    ) -> Result<Option<Pack>, Halt> {
        let (chain, evaluator) = (problem.chain, &mut problem.evaluator);
        let fixed = [&packs[..pack], &packs[pack + 1..]].concat();
        let without = evaluator.allocate(&fixed, context)?;
        let range = |store: usize| {
            problem.store_bounds[store]..chain.store_cost(store, &fixed, &evaluator.allocation()[store]).unwrap_or(0)
        };
        let costs: Vec<Range<i64>> = chain.stores().map(range).collect();
        let saving = without - evaluator.allocate(packs, context)?;

        let (mut lister, mut choices) = (Lister::new(chain, &fixed), Vec::new());
        for store in chain.stores() {
            let mut counts = evaluator.allocation()[store].to_vec();
            let most_copies = most_copies.max(counts.remove(pack).into());
            let room = (MOST_GAPS / chain.item_count()).saturating_sub(choices.len()) / (chain.weights.len() - store);
            let (current, most_choices) = (&chain.packed_units(&fixed, &counts), self.choices.min(room).max(1));
            let listed =
                lister.list(&Request { store, costs: costs[store].clone(), most_copies, current, most_choices });
            context.spend(1 + lister.visits * chain.item_count() as u64 / 150)?;
            match listed {
                Some(listed) => choices.extend(listed),
                None => return self.redesign_linearised(chain, &fixed, most_copies, context),
            }
        }
        context.spend(1 + (choices.len() * chain.item_count()) as u64 / 200)?;
        let redesign = Redesign::new(chain, &costs, &choices, &mut self.random);
        drop(choices);
        // A solver may return any of several optima, and those of equal cost lead off a plateau.
        redesign.solve(saving - 1, self.work_limit, &mut self.random, context)
    }

    /// The same neighbourhood in the paper's own form, for when a store has too many allocations to list.
    fn redesign_linearised(
        &mut self,
        chain: &Chain,
        fixed: &[Pack],
        most_copies: i64,
        context: &mut Context<Instance>,
    ) -> Result<Option<Pack>, Halt> {
        let formulation = Formulation::new(chain, Restriction { given: fixed, designed: 1, most_copies }, context)?;
        let solution = self.solve(&formulation.model, None, context)?;
        Ok(solution.and_then(|solution| formulation.decode(&solution).packs.pop()))
    }

    fn solve(
        &mut self,
        model: &Model,
        start: Option<Vec<f64>>,
        context: &mut Context<Instance>,
    ) -> Result<Option<Solution>, Halt> {
        let mut options = Options::default();
        options.seed = self.random.random();
        options.start = start;
        options.work_limit = Some(self.work_limit);
        options.small = model.rows().len() <= SMALL_MODEL_ROWS;
        Ok(self.solver.solve(model, &options, context)?.solution)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{in_a_lane_of, product, random_definition};

    fn finds_the_best_pack(instance: &Instance, context: &mut Context<Instance>) -> Result<(), Halt> {
        let (chain, mut refiner) = (&instance.chain, Refiner::new(Random::seed_from_u64(1), context));
        let mut problem = Subproblem::subset(chain);
        let mut packs: Vec<Pack> = (0..3).map(|_| chain.rules.random_pack(&mut refiner.random)).collect();
        packs[0] = refiner.redesign(&mut problem, &packs, 0, 8, context)?.unwrap_or(packs[0].clone());
        let (found, mut least) = (problem.allocate(&packs, context)?, i64::MAX);
        for pack in product(vec![(0..=5).collect(); 4]).into_iter().filter(|pack| chain.rules.allows(pack)) {
            packs[0] = pack;
            least = least.min(problem.allocate(&packs, context)?);
        }
        assert_eq!(found, least);
        Ok(())
    }

    #[test]
    fn the_one_configuration_neighbourhood_agrees_with_enumeration() {
        for seed in 0..100 {
            in_a_lane_of(
                "matheuristic",
                &random_definition(&mut Random::seed_from_u64(seed), 6, 4, 3, 6),
                finds_the_best_pack,
            );
        }
    }
}
