//! Multipliers for the rows that tie the stores, and the allocation of packs under those rows.
//!
//! An operator that cannot keep to the rows itself works on a relaxation, in which multipliers stand in for them. The
//! packs that it finds are then allocated under the real rows.

use prepack_race::Halt;
use rand::prelude::*;

use super::parameters::PricingParameters;
use super::solution::{INFEASIBLE, Solution};
use crate::chain::{Chain, Limit, Row};
use crate::meter::{Counted, Meter};
use crate::packs::{Pack, Random, greatest_common_divisor, size};
use crate::tied::{Branching, Effort, Exchange, Relaxation, fluid_multipliers};

/// One chain's multipliers, one for each row.
pub(crate) struct Pricing {
    parameters: PricingParameters,
    /// The multipliers that suit packs in general.
    neutral: Vec<f64>,
    /// The multipliers of the best packs so far. They load the few rows that hold those packs up, and spare the rest.
    fitted: Vec<f64>,
    /// False while `fitted` is only a copy of `neutral`.
    is_fitted: bool,
}

/// What came of allocating packs under the rows.
pub(crate) enum Priced {
    Allocated(Solution),
    /// The packs cost at least `bound`, which does not beat the cutoff.
    CutOff {
        bound: i64,
    },
}

impl Priced {
    /// The cost of the allocation, or else the bound.
    pub fn cost(&self) -> i64 {
        match self {
            Self::Allocated(solution) => solution.cost,
            Self::CutOff { bound } => *bound,
        }
    }

    pub fn into_solution(self) -> Option<Solution> {
        match self {
            Self::Allocated(solution) => Some(solution),
            Self::CutOff { .. } => None,
        }
    }
}

impl Pricing {
    /// Guesses the multipliers from those that would hold if every unit could be shipped singly.
    pub fn new(chain: &Chain, parameters: &PricingParameters, meter: &mut dyn Meter) -> Result<Self, Halt> {
        let factor = if chain.has_tables() { 1.0 } else { parameters.certain_part };
        let neutral: Vec<f64> = fluid_multipliers(chain, meter)?.iter().map(|multiplier| factor * multiplier).collect();
        meter.spend(chain.cell_count() / 10)?;
        Ok(Self { parameters: parameters.clone(), fitted: neutral.clone(), neutral, is_fitted: false })
    }

    pub fn multipliers(&self) -> &[f64] {
        &self.fitted
    }

    /// The chain with multipliers in place of its rows.
    pub fn priced(&self, chain: &Chain, random: &mut Random) -> Chain {
        Relaxation::new(chain, &self.random_blend(random), self.parameters.resolution).chain.into_owned()
    }

    /// The chain with multipliers on its loose units, and with rows that limit only the packed ones.
    pub fn with_loose_units_priced(&self, chain: &Chain, random: &mut Random) -> Chain {
        Relaxation::of_loose_units(chain, &self.random_blend(random), self.parameters.resolution).chain.into_owned()
    }

    /// All stores as one, which can keep to a supply exactly. The other rows are priced.
    pub fn pooled(&self, chain: &Chain, random: &mut Random) -> Chain {
        let push = self.push_toward_minimum(chain, random);
        let sample = chain.sample(self.parameters.pooled_stores, random);
        Relaxation::pooled(&sample, &self.random_blend(random), self.parameters.resolution, push).chain.into_owned()
    }

    /// Allocates the packs under the rows, unless a bound shows that they cannot cost less than `cutoff`. If they do,
    /// their multipliers become the fitted ones.
    pub fn allocate(
        &mut self,
        chain: &Chain,
        packs: &[Pack],
        cutoff: i64,
        effort: Effort,
        random: &mut Random,
        meter: &mut dyn Meter,
    ) -> Result<Priced, Halt> {
        let mut meter = Counted::new(meter);
        let packs = resized_for_total(chain, packs, random);
        let type_cost = least_type_cost(chain, &packs);
        let mut branching = Branching::new(chain, &packs, &self.fitted);
        let mut best: Option<Solution> = None;
        while best.is_none() || branching.solved_nodes < self.parameters.designed_nodes {
            let cost_to_beat = best.as_ref().map_or(cutoff, |best| best.cost.min(cutoff));
            // Packs that break a row may still break it by less, so no leaf is cut off until one is feasible.
            let leaf_cutoff = if cost_to_beat < INFEASIBLE { cost_to_beat - type_cost } else { i64::MAX };
            let started = meter.work;
            let Some(leaf) = branching.next_leaf(leaf_cutoff, effort, &mut meter)? else { break };
            let multipliers = leaf.multipliers.clone();
            let mut exchange = Exchange::new(leaf, &mut meter)?;
            exchange.repair(random, &mut meter)?;
            self.improve(&mut exchange, meter.work - started, effort, random, &mut meter)?;
            let solution = Solution::tied(chain, packs.clone(), exchange.best().clone());
            meter.spend(1 + chain.cell_count() / 30)?;
            if solution.cost < cost_to_beat.min(INFEASIBLE) {
                self.fitted = without_min_orders(chain, &multipliers);
                self.is_fitted = true;
            }
            if best.as_ref().is_none_or(|best| solution.cost < best.cost) {
                best = Some(solution);
            }
        }
        Ok(match best {
            Some(solution) => Priced::Allocated(solution),
            None => Priced::CutOff { bound: branching.bound().saturating_add(type_cost) },
        })
    }

    /// Exchanges packs among the stores until the cost is near the bound, or for about as long as the `pricing_work`.
    fn improve(
        &self,
        exchange: &mut Exchange<'_>,
        pricing_work: u64,
        effort: Effort,
        random: &mut Random,
        meter: &mut Counted<'_>,
    ) -> Result<(), Halt> {
        let work_limit = meter.work + (pricing_work as f64 * self.parameters.exchange_work) as u64;
        let near_bound = exchange.bound.saturating_add((exchange.bound as f64 * effort.tolerance) as i64);
        while meter.work < work_limit && exchange.best_cost().is_none_or(|cost| cost > near_bound) {
            exchange.improve(self.parameters.beam_width, 0.0, random, meter)?;
        }
        Ok(())
    }

    /// Multipliers at a random point between the neutral and the fitted ones.
    fn random_blend(&self, random: &mut Random) -> Vec<f64> {
        let part: f64 = random.random();
        self.neutral.iter().zip(&self.fitted).map(|(neutral, fitted)| neutral + part * (fitted - neutral)).collect()
    }

    /// How far the pooled store should value units that do not sell. A minimum that holds the best packs up is reached
    /// by using more of the supply, whatever that sells.
    fn push_toward_minimum(&self, chain: &Chain, random: &mut Random) -> f64 {
        if !self.is_fitted {
            return if chain.rows.iter().any(Row::is_minimum) { self.parameters.push.end } else { 0.0 };
        }
        let is_binding =
            chain.rows.iter().zip(&self.fitted).any(|(row, &multiplier)| row.is_minimum() && multiplier < 0.0);
        if is_binding { random.random_range(self.parameters.push.clone()) } else { 0.0 }
    }
}

/// The multipliers with those of the minimum orders at 0. What such a row is worth depends on the pack in its place,
/// and on the branch that was taken.
pub(super) fn without_min_orders(chain: &Chain, multipliers: &[f64]) -> Vec<f64> {
    chain
        .rows
        .iter()
        .zip(multipliers)
        .map(|(row, &multiplier)| if row.allows_zero { 0.0 } else { multiplier })
        .collect()
}

/// The cost of the pack types that are sure to be used. A minimum order may drop any of them.
fn least_type_cost(chain: &Chain, packs: &[Pack]) -> i64 {
    if chain.rows.iter().any(|row| row.allows_zero) {
        return 0;
    }
    chain.terms.pack_type * packs.iter().filter(|pack| size(pack) > 0).count() as i64
}

/// A multiplier cannot tell that packs of 4 never add up to 702. Where the packs cannot meet the limit on total units,
/// this tries to give one of them another size.
fn resized_for_total(chain: &Chain, packs: &[Pack], random: &mut Random) -> Vec<Pack> {
    if !can_meet_total(chain, packs) {
        for _ in 0..4 * chain.rules.capacities.len() {
            if let Some(resized) = with_one_resized(chain, packs, random)
                && can_meet_total(chain, &resized)
            {
                return resized;
            }
        }
    }
    packs.to_vec()
}

/// Whether the range of total units, if there is one, holds a multiple of the pack sizes' greatest common divisor.
fn can_meet_total(chain: &Chain, packs: &[Pack]) -> bool {
    let Some(total) = chain.rows.iter().find(|row| row.limit == Limit::TotalUnits) else { return true };
    let divisor = packs.iter().map(|pack| size(pack).into()).fold(0, greatest_common_divisor);
    chain.terms.loose.is_some() || total.admits_multiple_of(divisor)
}

/// The packs, with a random designed one at a random capacity.
fn with_one_resized(chain: &Chain, packs: &[Pack], random: &mut Random) -> Option<Vec<Pack>> {
    let place = (chain.fixed.len()..packs.len()).filter(|&place| size(&packs[place]) > 0).choose(random)?;
    let profile: Vec<f64> = packs[place].iter().map(|&units| f64::from(units)).collect();
    let mut resized = packs.to_vec();
    resized[place] = chain.rules.shaped(&profile, chain.rules.random_capacity(random), random)?;
    Some(resized)
}
