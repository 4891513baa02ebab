//! The state that the two phases of `memetic` share, and how they price an individual.

use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::pool::Pool;
use crate::chain::Chain;
use crate::engines::common::{offer_packs, rival_packs};
use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::packs::{Pack, Random};

/// A set of packs, which is the multi-array genotype of Hoskins et al., with its cost when allocated to the stores.
#[derive(Clone)]
pub(super) struct Individual {
    pub packs: Vec<Pack>,
    pub cost: i64,
}

/// One lane of `memetic`. Each step of the method adds its functions to this type, in a file of its own.
pub(super) struct Breeder<'a> {
    pub chain: &'a Chain,
    pub evaluator: Evaluator<'a>,
    pub context: &'a mut Context<Instance>,
    pub random: Random,
    pub pool: Pool,
    /// The lowest cost that this lane has seen.
    best_cost: i64,
}

impl<'a> Breeder<'a> {
    pub fn new(chain: &'a Chain, seed: u64, context: &'a mut Context<Instance>) -> Self {
        Self {
            chain,
            evaluator: Evaluator::new(chain),
            context,
            random: Random::seed_from_u64(seed),
            pool: Pool::new(chain.item_count()),
            best_cost: i64::MAX,
        }
    }

    /// The cost of these packs. Any that are the best so far are offered to the race.
    pub fn fitness(&mut self, packs: &[Pack]) -> Result<i64, Halt> {
        let cost = self.evaluator.cost(packs, self.context)?;
        if cost < self.best_cost {
            self.best_cost = cost;
            offer_packs(packs, cost, &mut self.evaluator, self.context)?;
        }
        Ok(cost)
    }

    /// Prices the packs as an individual, and adds them to the pool.
    pub fn individual(&mut self, packs: Vec<Pack>) -> Result<Individual, Halt> {
        for pack in &packs {
            self.pool.insert(pack);
        }
        Ok(Individual { cost: self.fitness(&packs)?, packs })
    }

    /// A rival's better plan, as an individual.
    pub fn immigrant(&mut self) -> Result<Option<Individual>, Halt> {
        let Some(packs) = rival_packs(self.chain, &mut self.random, self.context) else { return Ok(None) };
        self.individual(packs).map(Some)
    }
}
