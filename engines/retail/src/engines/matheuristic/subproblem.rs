//! The problem on all stores or, as in section 3.3 of Fischetti et al., on a subset of them.

use prepack_race::{Context, Halt};

use super::choices::CostRange;
use crate::chain::Chain;
use crate::engines::common::offer_packs;
use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::packs::Pack;
use crate::store_bound::{store_bounds, weighted_sum};

pub(super) struct Subproblem<'a> {
    pub chain: &'a Chain,
    pub evaluator: Evaluator<'a>,
    /// A cost that no packs can beat, so a search that reaches it is done.
    pub bound: i64,
    store_bounds: Vec<i64>,
    /// Whether it has all the stores, so that its solutions are plans to offer to the race.
    pub is_whole: bool,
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

    /// Allocates the packs at least cost, and returns that cost. This is N_x of section 3.1, the neighbourhood in which
    /// only the copies are free. A better plan for the whole problem is offered to the race.
    pub fn allocate(&mut self, packs: &[Pack], context: &mut Context<Instance>) -> Result<i64, Halt> {
        let cost = self.evaluator.allocate(packs, context)?;
        if self.is_whole {
            offer_packs(packs, cost, &mut self.evaluator, context)?;
        }
        Ok(cost)
    }

    /// What each store could cost with one more pack type beside `fixed`, which the evaluator must have just allocated.
    pub fn cost_ranges(&self, fixed: &[Pack]) -> Vec<CostRange> {
        let allocation = self.evaluator.allocation();
        let range = |store: usize| CostRange {
            bound: self.store_bounds[store],
            without_free_pack: self.chain.store_cost(store, fixed, &allocation[store]).unwrap_or(0),
        };
        self.chain.stores().map(range).collect()
    }
}
