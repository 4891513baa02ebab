//! The three constructive heuristics of Hoskins et al., section 4, which make the first generation: demand-driven,
//! cost-driven and random insertion.

use prepack_race::Halt;
use rand::distr::weighted::WeightedIndex;
use rand::prelude::*;

use super::breeder::Breeder;
use crate::chain::Chain;
use crate::packs::Pack;

/// Cost-driven insertion estimates a pack's effect on this many stores.
const SAMPLED_STORES: usize = 40;

impl Breeder<'_> {
    /// The packs of the `number`th individual. The heuristics take turns.
    pub(super) fn construct(&mut self, number: usize) -> Result<Vec<Pack>, Halt> {
        match number % 3 {
            0 => self.demand_driven_packs(),
            1 => self.cost_driven_packs(),
            _ => Ok(self.random_packs()),
        }
    }

    /// Random insertion: each pack has a random capacity, filled with random items.
    fn random_packs(&mut self) -> Vec<Pack> {
        (0..self.chain.free_types).map(|_| self.chain.rules.random_pack(&mut self.random)).collect()
    }

    /// Demand-driven insertion: each unit's item is drawn in proportion to its demand over all stores.
    fn demand_driven_packs(&mut self) -> Result<Vec<Pack>, Halt> {
        let popularity = WeightedIndex::new(self.chain.total_demand());
        self.context.spend(self.chain.cell_count() / 200)?;
        // There are no weights to draw by if nothing is wanted at all.
        let Ok(popularity) = popularity else { return Ok(self.random_packs()) };
        let mut packs = vec![vec![0; self.chain.item_count()]; self.chain.free_types];
        for pack in &mut packs {
            for _ in 0..self.chain.rules.random_capacity(&mut self.random) {
                pack[popularity.sample(&mut self.random)] += 1;
            }
        }
        Ok(packs)
    }

    /// Cost-driven insertion: each pack is made to lower the cost that the packs before it leave at a sample of stores.
    fn cost_driven_packs(&mut self) -> Result<Vec<Pack>, Halt> {
        let chain = self.chain;
        let stores = chain.stores().sample(&mut self.random, SAMPLED_STORES);
        let mut packs = Vec::new();
        for _ in 0..chain.free_types {
            self.evaluator.allocate(&packs, self.context)?;
            let allocation = self.evaluator.allocation();
            let sampled = |&store: &usize| SampledStore {
                store,
                shipped: chain.packed_units(&packs, &allocation[store]),
                gain: Some(0),
            };
            let sample = stores.iter().map(sampled).collect();
            packs.push(self.greedy_pack(sample)?);
        }
        Ok(packs)
    }

    /// Fills a pack of random capacity a unit at a time, with the item that gains most if every sampled store that
    /// gains takes one copy. Ties are broken at random.
    fn greedy_pack(&mut self, mut sample: Vec<SampledStore>) -> Result<Pack, Halt> {
        let chain = self.chain;
        let mut pack = vec![0; chain.item_count()];
        for _ in 0..chain.rules.random_capacity(&mut self.random) {
            let total_gain = |item: usize| -> i64 {
                let gain = |sampled: &SampledStore| sampled.gain_with(chain, item).unwrap_or(0).max(0);
                sample.iter().map(|sampled| chain.weights[sampled.store] * gain(sampled)).sum()
            };
            let item = (0..pack.len()).max_by_key(|&item| (total_gain(item), self.random.random::<u32>())).unwrap_or(0);
            for sampled in &mut sample {
                sampled.gain = sampled.gain_with(chain, item);
                sampled.shipped[item] += 1;
            }
            pack[item] += 1;
            self.context.spend(1 + (sample.len() * pack.len()) as u64 / 400)?;
        }
        Ok(pack)
    }
}

/// A store on which cost-driven insertion tries the pack that it is filling.
struct SampledStore {
    store: usize,
    /// The units of each item, from the earlier packs and one copy of the new pack.
    shipped: Vec<i64>,
    /// How much the new pack lowers the store's cost. None once the pack breaks an overstock limit there.
    gain: Option<i64>,
}

impl SampledStore {
    /// What `gain` would be with one more unit of `item` in the new pack.
    fn gain_with(&self, chain: &Chain, item: usize) -> Option<i64> {
        let cell = chain.cells[self.store][item];
        let costs = chain.items[item];
        let units = self.shipped[item];
        if units >= cell.ceiling {
            return None;
        }
        let gain_of_unit = if units < cell.demand { costs.under } else { -costs.over };
        Some(self.gain? + gain_of_unit)
    }
}
