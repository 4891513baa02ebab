//! The allocations of given packs under rows: one for each leaf of the branching on minimum orders.

use prepack_race::Halt;
use rand::prelude::*;

use crate::chain::Allocation;
use crate::meter::Meter;
use crate::packs::Random;
use crate::tied::{Branching, Effort, Exchange};

/// Each leaf is an [`Exchange`], which holds the leaf's bound and improves its allocation.
#[derive(Default)]
pub(super) struct Leaves<'a> {
    exchanges: Vec<Exchange<'a>>,
}

/// An allocation that keeps to the rows.
pub(super) struct Feasible<'a> {
    pub allocation: &'a Allocation,
    pub cost: i64,
}

impl<'a> Leaves<'a> {
    /// Adds the branching's next leaf that could be better, with its allocation repaired. Returns that leaf's
    /// multipliers, or none if no such leaf is left.
    pub fn add_next(
        &mut self,
        branching: &mut Branching<'a>,
        effort: Effort,
        random: &mut Random,
        meter: &mut dyn Meter,
    ) -> Result<Option<Vec<f64>>, Halt> {
        let Some(leaf) = branching.next_leaf(self.best_cost(), effort, meter)? else { return Ok(None) };
        let multipliers = leaf.multipliers.clone();
        let mut exchange = Exchange::new(leaf, meter)?;
        exchange.repair(random, meter)?;
        self.exchanges.push(exchange);
        Ok(Some(multipliers))
    }

    pub fn best(&self) -> Option<Feasible<'_>> {
        self.exchanges
            .iter()
            .filter_map(|exchange| Some(Feasible { cost: exchange.best_cost()?, allocation: exchange.best() }))
            .min_by_key(|feasible| feasible.cost)
    }

    /// Whether any leaf could still beat the best allocation.
    pub fn has_open(&self) -> bool {
        self.open_places().next().is_some()
    }

    /// Of two random leaves that could still beat the best allocation, the one with the lower bound.
    pub fn choose_open(&mut self, random: &mut Random) -> Option<&mut Exchange<'a>> {
        let drawn = (0..2).filter_map(|_| self.open_places().choose(random));
        let place = drawn.min_by_key(|&place| self.exchanges[place].bound)?;
        Some(&mut self.exchanges[place])
    }

    fn best_cost(&self) -> i64 {
        self.best().map_or(i64::MAX, |best| best.cost)
    }

    /// The places of the leaves whose bound is below the best cost.
    fn open_places(&self) -> impl Iterator<Item = usize> {
        let best_cost = self.best_cost();
        (0..self.exchanges.len()).filter(move |&place| self.exchanges[place].bound < best_cost)
    }
}
