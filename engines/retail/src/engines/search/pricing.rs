//! Designing packs where rows tie the stores.
//!
//! An operator works on a relaxation, in which multipliers stand in for the rows. The packs that it finds are then
//! allocated under the real rows.

use prepack_race::Halt;
use rand::prelude::*;

use super::parameters::PricingParameters;
use super::solution::{INFEASIBLE, Solution};
use crate::chain::{Chain, Limit, Row};
use crate::evaluator::Branch;
use crate::meter::{Counted, Meter};
use crate::packs::{Pack, Random, greatest_common_divisor, size};
use crate::tied::{Branching, Effort, Exchange, Relaxation, fluid_multipliers};

/// One chain's multipliers.
pub(super) struct Pricing<'a> {
    parameters: &'a PricingParameters,
    /// Those that suit packs in general.
    neutral: Vec<f64>,
    /// Those of the best packs so far. They load the few rows that hold those packs up, and spare the rest.
    fitted: Vec<f64>,
    is_fitted: bool,
    /// Where there is a supply, all stores as one. Packs that cannot use the supply well there are not worth pricing.
    screen: Option<Relaxation<'static>>,
}

impl<'a> Pricing<'a> {
    pub fn new(chain: &Chain, parameters: &'a PricingParameters, meter: &mut dyn Meter) -> Result<Self, Halt> {
        let part = if chain.has_tables() { 1.0 } else { parameters.certain_part };
        let neutral: Vec<f64> = fluid_multipliers(chain, meter)?.into_iter().map(|own| part * own).collect();
        let is_screened = chain.has_supply() && chain.cell_count() <= parameters.screened_cells;
        let upper: Vec<f64> = neutral.iter().map(|own| own.max(0.0)).collect();
        let screen = is_screened.then(|| Relaxation::pooled(chain, &upper, parameters.resolution, 0.0));
        meter.spend(chain.cell_count() / 10)?;
        Ok(Self { parameters, fitted: neutral.clone(), neutral, is_fitted: false, screen })
    }

    pub fn multipliers(&self) -> &[f64] {
        &self.fitted
    }

    fn blend(&self, random: &mut Random) -> Vec<f64> {
        let part: f64 = random.random();
        self.neutral.iter().zip(&self.fitted).map(|(neutral, fitted)| neutral + part * (fitted - neutral)).collect()
    }

    /// The chain with multipliers in place of its rows.
    pub fn priced(&self, chain: &Chain, random: &mut Random) -> Chain {
        Relaxation::new(chain, &self.blend(random), self.parameters.resolution).chain.into_owned()
    }

    /// A relaxation for designing packs afresh. A price cannot tell a store with certain demand how much of a short
    /// supply is its share, so its demand may be rationed too.
    pub fn for_fresh_packs(&self, chain: &Chain, random: &mut Random) -> Chain {
        let mut relaxed = self.priced(chain, random);
        // A minimum order is easier to reach with small packs.
        if chain.has_min_order() && random.random() {
            without_large_packs(&mut relaxed, random);
        }
        if chain.has_tables() || !random.random_bool(self.parameters.ration_rate) {
            return relaxed;
        }
        let (wanted, part) = (chain.total_demand(), random.random_range(self.parameters.rationed_multiplier.clone()));
        for (item, supply) in chain.rows.iter().filter_map(|row| Some((row.supplied_item()?, row.most as f64))) {
            if supply < wanted[item] {
                relaxed.items[item].multiplier = (part * relaxed.items[item].under as f64).round() as i64;
                let mut owed: f64 = random.random();
                for store in chain.stores() {
                    owed += supply / wanted[item] * chain.wanted(store, item) as f64;
                    let cell = &mut relaxed.cells[store][item];
                    (cell.demand, owed) = (cell.demand.min(owed as i64 * chain.terms.quantity_scale), owed.fract());
                }
            }
        }
        relaxed
    }

    /// All stores as one, which can keep to a supply exactly. The other rows are priced.
    pub fn pooled(&self, chain: &Chain, random: &mut Random) -> Chain {
        // A minimum that holds the best packs up is reached by using more of the supply, whatever that sells.
        let is_short = |(row, &multiplier): (&Row, &f64)| {
            row.least > 0 && !row.allows_zero && (multiplier < 0.0 || !self.is_fitted)
        };
        let push = if chain.rows.iter().zip(&self.fitted).any(is_short) {
            if self.is_fitted { random.random_range(self.parameters.push.clone()) } else { self.parameters.push.end }
        } else {
            0.0
        };
        let sample = chain.sample(self.parameters.pooled_stores, random);
        Relaxation::pooled(&sample, &self.blend(random), self.parameters.resolution, push).chain.into_owned()
    }

    /// About the least that the packs cost if the stores could pass units among them.
    fn screened(&self, packs: &[Pack], meter: &mut dyn Meter) -> Result<i64, Halt> {
        let Some(screen) = self.screen.as_ref().filter(|_| !packs.is_empty()) else { return Ok(0) };
        let (chain, mut branch) = (&*screen.chain, Branch::default());
        branch.set_packs(chain, packs, 0..packs.len());
        let change = branch.solve(chain, 0, self.parameters.screen_nodes, meter)?;
        Ok(screen.bound(chain.store_cost(0, &[], &[]).unwrap_or(0) + change))
    }

    /// The packs with an allocation under the rows. If they cannot beat `known`, it returns only a bound.
    pub fn allocate(
        &mut self,
        chain: &Chain,
        packs: &[Pack],
        (known, effort): (i64, Effort),
        random: &mut Random,
        meter: &mut dyn Meter,
    ) -> Result<Result<Solution, i64>, Halt> {
        let (parameters, mut meter) = (self.parameters, Counted::new(meter));
        let packs = &resized_for_total(chain, packs, random)[..];
        // A minimum order may drop any of the types.
        let types = packs.iter().filter(|pack| size(pack) > 0 && chain.rows.iter().all(|row| !row.allows_zero)).count();
        let type_cost = chain.terms.pack_type * types as i64;
        if known < INFEASIBLE {
            let least = self.screened(packs, &mut meter)?.saturating_add(type_cost);
            if least >= known {
                return Ok(Err(least));
            }
        }
        let (mut branching, mut best) = (Branching::new(chain, packs, &self.fitted), None::<Solution>);
        while best.is_none() || branching.count < parameters.designed_nodes {
            let (known, started) = (best.as_ref().map_or(known, |best| best.cost.min(known)), meter.work);
            // Packs that break a row may still break it by less.
            let limit = if known < INFEASIBLE { known - type_cost } else { i64::MAX };
            let Some(leaf) = branching.next_leaf(limit, effort, &mut meter)? else { break };
            let multipliers = leaf.multipliers.clone();
            let mut exchange = Exchange::new(leaf, &mut meter)?;
            exchange.repair(random, &mut meter)?;
            let enough = meter.work + ((meter.work - started) as f64 * parameters.exchange_work) as u64;
            let near = exchange.bound.saturating_add((exchange.bound as f64 * effort.tolerance) as i64);
            while meter.work < enough && exchange.best_cost().is_none_or(|cost| cost > near) {
                exchange.improve(parameters.beam_width, 0.0, random, &mut meter)?;
            }
            let solution = Solution::tied(chain, packs.to_vec(), exchange.best().clone());
            meter.spend(1 + chain.cell_count() / 30)?;
            if solution.cost < known.min(INFEASIBLE) {
                // The places of the packs change, and with them what their minimum orders are worth.
                let kept = |(row, multiplier): (&Row, f64)| if row.allows_zero { 0.0 } else { multiplier };
                self.fitted = chain.rows.iter().zip(multipliers).map(kept).collect();
                self.is_fitted = true;
            }
            best = best.filter(|best| best.cost <= solution.cost).or(Some(solution));
        }
        Ok(best.ok_or(branching.bound().saturating_add(type_cost)))
    }
}

/// A multiplier cannot tell that packs of 4 never add up to 702. Where that is so, one pack gets another size.
fn resized_for_total(chain: &Chain, packs: &[Pack], random: &mut Random) -> Vec<Pack> {
    let total = chain.rows.iter().find(|row| row.limit == Limit::TotalUnits && chain.terms.loose.is_none());
    let adds_up = |packs: &[Pack]| {
        let divisor = packs.iter().map(|pack| size(pack).into()).fold(0, greatest_common_divisor).max(1);
        total.is_none_or(|row| row.most / divisor * divisor >= row.least)
    };
    let resized = |_| {
        let place = (chain.fixed.len()..packs.len()).filter(|&place| size(&packs[place]) > 0).choose(random)?;
        let (mut packs, profile) = (packs.to_vec(), Vec::from_iter(packs[place].iter().map(|&units| f64::from(units))));
        packs[place] = chain.rules.shaped(&profile, chain.rules.random_capacity(random), random)?;
        adds_up(&packs).then_some(packs)
    };
    let tries = if adds_up(packs) { 0 } else { 4 * chain.rules.capacities.len() };
    (0..tries).find_map(resized).unwrap_or_else(|| packs.to_vec())
}

/// Whether packs must fit the supply above all: where every unit of it may sell, or a minimum needs most of it, or the
/// stores are too few to even out a poor fit.
pub(super) fn is_ruled_by_supply(chain: &Chain, parameters: &PricingParameters) -> bool {
    let has_minimum = chain.rows.iter().any(|row| row.least > 0 && !row.allows_zero);
    chain.has_supply() && (chain.has_tables() || has_minimum || chain.weights.len() <= parameters.few_stores)
}

/// Leaves the chain its capacities up to a random one.
pub(super) fn without_large_packs(chain: &mut Chain, random: &mut Random) {
    let capacities = &mut chain.rules.capacities;
    capacities.truncate(random.random_range(1..=capacities.len().max(1)));
}
