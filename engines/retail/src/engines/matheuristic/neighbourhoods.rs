//! The refinement heuristics of Fischetti et al.: REOPT (section 3.1) and the one-configuration search (section 3.2).
//!
//! As in the paper, y is what the packs hold, and x is the copies of each pack that each store gets.

use prepack_mip::{Model, Options, Solution, Solver};
use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::choices::{Choice, CostRange, Lister, Request};
use super::redesign::Redesign;
use super::refill::Refill;
use super::subproblem::Subproblem;
use crate::chain::Chain;
use crate::formulation::{Formulation, Restriction};
use crate::instance::Instance;
use crate::packs::{Pack, Random};

/// A model of up to this many rows goes to microlp, which is quicker than HiGHS at that size.
const SMALL_MODEL_ROWS: usize = 4_000;

/// The most choices times items that one neighbourhood holds. Each takes about 16 bytes.
const MOST_CHOICE_CELLS: usize = 4 << 20;

/// A neighbourhood of section 3.2: one pack's contents and all copies are free, and the other packs are fixed.
struct OneConfiguration {
    /// The position of the free pack among all the packs.
    free_pack: usize,
    /// The other packs, in order.
    fixed: Vec<Pack>,
    /// The artificial bound on a store's copies of the free pack.
    most_copies: i64,
}

impl OneConfiguration {
    fn new(packs: &[Pack], free_pack: usize, most_copies: i64) -> Self {
        Self { free_pack, fixed: [&packs[..free_pack], &packs[free_pack + 1..]].concat(), most_copies }
    }
}

/// Improves packs by the two heuristics. Its limits are the engine's parameters.
pub(super) struct Refiner {
    pub random: Random,
    solver: Solver,
    /// The work for one neighbourhood.
    work_limit: u64,
    /// The loosest that the artificial bound on x gets.
    most_copies: i64,
    choices_per_store: usize,
    /// The failed rounds that end a search on all stores.
    rounds: usize,
    /// The failed rounds that end a search on a subset of the stores.
    subset_rounds: usize,
}

impl Refiner {
    pub fn new(random: Random, context: &Context<Instance>) -> Self {
        let settings = context.settings();
        Self {
            random,
            solver: Solver::default(),
            work_limit: settings.get("subproblem_work"),
            most_copies: settings.get("most_copies"),
            choices_per_store: settings.get("choices"),
            rounds: settings.get("rounds"),
            subset_rounds: settings.get("subset_rounds"),
        }
    }

    /// REOPT of section 3.1: frees x and y in turn until neither improves. Returns the cost.
    pub fn reoptimise(
        &mut self,
        problem: &mut Subproblem<'_>,
        packs: &mut Vec<Pack>,
        context: &mut Context<Instance>,
    ) -> Result<i64, Halt> {
        let mut cost = problem.allocate(packs, context)?;
        while cost > problem.bound {
            let refill = Refill::new(problem.chain, packs, problem.evaluator.allocation());
            let start = Some(refill.milp.start.clone());
            let Some(solution) = self.solve(&refill.milp.model, start, context)? else { break };
            let mut refilled = packs.clone();
            refill.apply(&solution, &mut refilled);
            let new_cost = problem.allocate(&refilled, context)?;
            if new_cost >= cost {
                break;
            }
            cost = new_cost;
            *packs = refilled;
        }
        Ok(cost)
    }

    /// Section 3.2: redesigns one pack at a time, going round a random permutation of the packs, and applies REOPT to
    /// each improvement. It ends when several full rounds have failed.
    pub fn refine(
        &mut self,
        problem: &mut Subproblem<'_>,
        packs: &mut Vec<Pack>,
        context: &mut Context<Instance>,
    ) -> Result<(), Halt> {
        let mut cost = self.reoptimise(problem, packs, context)?;
        let mut permutation: Vec<usize> = (0..packs.len()).collect();
        permutation.shuffle(&mut self.random);
        let most_failed_rounds = if problem.is_whole { self.rounds } else { self.subset_rounds };
        let mut failures = 0;
        for &free_pack in permutation.iter().cycle() {
            let failed_rounds = failures / permutation.len();
            if cost <= problem.bound || failed_rounds == most_failed_rounds {
                break;
            }
            // Each round that fails doubles the artificial bound on x.
            let most_copies = self.most_copies.min(1 << failed_rounds.min(8));
            let neighbourhood = OneConfiguration::new(packs, free_pack, most_copies);
            let mut changed = packs.clone();
            if let Some(contents) = self.redesign(problem, packs, &neighbourhood, context)? {
                changed[free_pack] = contents;
            }
            let new_cost = problem.allocate(&changed, context)?;
            if new_cost <= cost {
                *packs = changed;
            }
            if new_cost < cost {
                cost = self.reoptimise(problem, packs, context)?;
                failures = 0;
            } else {
                failures += 1;
            }
        }
        Ok(())
    }

    /// The best contents for the neighbourhood's free pack. None if its contents in `packs` beat all that were found.
    fn redesign(
        &mut self,
        problem: &mut Subproblem<'_>,
        packs: &[Pack],
        neighbourhood: &OneConfiguration,
        context: &mut Context<Instance>,
    ) -> Result<Option<Pack>, Halt> {
        let chain = problem.chain;
        let cost_without = problem.evaluator.allocate(&neighbourhood.fixed, context)?;
        let costs = problem.cost_ranges(&neighbourhood.fixed);
        let current_saving = cost_without - problem.evaluator.allocate(packs, context)?;
        let Some(choices) = self.list_choices(problem, neighbourhood, &costs, context)? else {
            return self.redesign_by_milp(chain, neighbourhood, context);
        };
        context.spend(1 + (choices.len() * chain.item_count()) as u64 / 200)?;
        let redesign = Redesign::new(chain, &costs, &choices, &mut self.random);
        drop(choices);
        // Contents that only equal the current saving are taken too, since they lead off a plateau.
        redesign.solve(current_saving - 1, self.work_limit, &mut self.random, context)
    }

    /// Every store's ways to use the fixed packs beside the free one. None if some store has too many to list.
    ///
    /// The evaluator must hold the current allocation of all the packs.
    fn list_choices(
        &self,
        problem: &Subproblem<'_>,
        neighbourhood: &OneConfiguration,
        costs: &[CostRange],
        context: &mut Context<Instance>,
    ) -> Result<Option<Vec<Choice>>, Halt> {
        let chain = problem.chain;
        let mut lister = Lister::new(chain, &neighbourhood.fixed);
        let mut choices = Vec::new();
        for store in chain.stores() {
            let mut fixed_copies = problem.evaluator.allocation()[store].to_vec();
            let free_copies = fixed_copies.remove(neighbourhood.free_pack);
            let room_left = (MOST_CHOICE_CELLS / chain.item_count()).saturating_sub(choices.len());
            let stores_left = chain.stores().len() - store;
            let listed = lister.list(&Request {
                store,
                costs: costs[store],
                most_copies: neighbourhood.most_copies.max(free_copies.into()),
                current: &chain.packed_units(&neighbourhood.fixed, &fixed_copies),
                most_choices: self.choices_per_store.min(room_left / stores_left).max(1),
            });
            context.spend(1 + lister.visits * chain.item_count() as u64 / 150)?;
            let Some(listed) = listed else { return Ok(None) };
            choices.extend(listed);
        }
        Ok(Some(choices))
    }

    /// Solves the one-configuration neighbourhood as the paper does, by the linearised MILP.
    fn redesign_by_milp(
        &mut self,
        chain: &Chain,
        neighbourhood: &OneConfiguration,
        context: &mut Context<Instance>,
    ) -> Result<Option<Pack>, Halt> {
        let restriction =
            Restriction { given: &neighbourhood.fixed, designed: 1, most_copies: neighbourhood.most_copies };
        let formulation = Formulation::new(chain, restriction, context)?;
        let solution = self.solve(&formulation.model, None, context)?;
        Ok(solution.and_then(|solution| formulation.decode(&solution).packs.pop()))
    }

    /// The best solution that the MILP solver finds within the work for one neighbourhood.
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
        let chain = &instance.chain;
        let mut refiner = Refiner::new(Random::seed_from_u64(1), context);
        let mut problem = Subproblem::subset(chain);
        let mut packs: Vec<Pack> = (0..3).map(|_| chain.rules.random_pack(&mut refiner.random)).collect();
        if let Some(contents) = refiner.redesign(&mut problem, &packs, &OneConfiguration::new(&packs, 0, 8), context)? {
            packs[0] = contents;
        }
        let found = problem.allocate(&packs, context)?;
        let mut least = i64::MAX;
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
            let definition = random_definition(&mut Random::seed_from_u64(seed), 6, 4, 3, 6);
            in_a_lane_of("matheuristic", &definition, finds_the_best_pack);
        }
    }
}
