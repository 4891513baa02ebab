//! `enumeration`: proves a small season's optimum, by going through every set of ratios and every style's packs.
//!
//! A *block* is what is planned apart but for the budget: a size range if ratios are shared, and otherwise a style. At
//! a price on money, each block has a least *value*, which is its cost plus its spending at that price. A plan below a
//! limit leaves the blocks only a small gap above those, which rules out most packs. The exact allocator lists what the
//! other packs can do for each sum of money, and the lists are then joined under the budget. The limit rises until a
//! plan is below it.

mod allocations;
mod frontier;
mod joining;
mod listing;
mod values;

use prepack_race::{Context, Engine, Fault, Halt, Parallelism};

use super::fluid::Fluid;
use super::model::{Season, SeasonPlan};
use super::priced::Priced;
use super::workers::Workers;
use crate::chain::Chain;
use allocations::{Allocator, MARGIN};
use frontier::{Point, Valuation};
use joining::Joiner;
use listing::blocks;
use values::{ValuedBlock, Valuer};

/// The first limit is this part above the bound.
const FIRST_STRIDE: f64 = 0.02;

/// The factor by which the limit's distance from the bound grows with each pass.
const GROWTH: f64 = 3.0;

/// The growth while there is no plan to go by, so that the distance soon outgrows the bound.
const GROWTH_WITHOUT_PLAN: f64 = 1e5;

pub(super) struct Enumeration;

impl Engine<Season> for Enumeration {
    fn name(&self) -> &str {
        "enumeration"
    }

    fn summary(&self) -> &str {
        "Proves a small season's optimum, by going through the ratios and packs that a Lagrangian bound leaves open"
    }

    fn share(&self) -> f64 {
        4.0
    }

    fn parallelism(&self) -> Parallelism {
        Parallelism::Single
    }

    fn supports(&self, season: &Season, _: u64) -> Result<(), String> {
        if season.kept.iter().any(Option::is_some) {
            Err("it cannot keep an earlier plan's deliveries".into())
        } else if !season.is_exact() {
            Err("the costs are too large to add up exactly".into())
        } else if blocks(season).is_none() {
            Err("there are too many stores or packs to go through".into())
        } else {
            Ok(())
        }
    }

    fn run(&self, season: &Season, seed: u64, context: &mut Context<Season>) -> Result<(), Halt> {
        let price = match season.budget() {
            Some(budget) => Fluid::new(season).price_for(budget.to_f64(), &mut Workers::new(season, seed, context))?,
            None => 0.0,
        };
        let priced: Vec<Priced> = season.styles.iter().map(|style| Priced::new(style, price)).collect();
        // A style's candidate packs are also evaluated all at once, so these chains have types to spare.
        let roomy_chains: Vec<Chain> =
            priced.iter().map(|style| Chain { free_types: 200, ..style.instance.chain.clone() }).collect();
        let mut valuer = Valuer::new(season, &priced, &roomy_chains);
        let mut valued_blocks = Vec::new();
        for block in blocks(season).unwrap_or_default() {
            valued_blocks.push(valuer.value_block(block, context)?);
        }
        let allocator = Allocator::new(season, Valuation { price, scale: season.scale as f64 });
        deepen(season, &mut valued_blocks, Joiner { valuer, allocator }, context)
    }
}

/// Iterative deepening on cost: looks for a plan below ever higher limits, and proves each limit that has none.
fn deepen(
    season: &Season,
    blocks: &mut [ValuedBlock],
    mut joiner: Joiner<'_>,
    context: &mut Context<Season>,
) -> Result<(), Halt> {
    let valuation = joiner.allocator.valuation;
    let least_value: f64 = blocks.iter().map(|block| block.least_value).sum();
    let value_of_budget = valuation.of(0, joiner.allocator.budget.unwrap_or(0));
    let mut bound = season.whole_bound(least_value - value_of_budget, least_value).max(0);
    let mut stride = (FIRST_STRIDE * bound as f64).max(season.scale as f64);
    loop {
        context.prove_bound(bound);
        let is_unlimited = stride > 1e4 * (bound + season.scale as i64) as f64 || stride > 1e17;
        let next_limit = if is_unlimited { i64::MAX } else { bound.saturating_add(stride as i64) };
        let limit = next_limit.min(context.best_objective().unwrap_or(i64::MAX));
        let value_limit =
            if limit == i64::MAX { f64::INFINITY } else { (valuation.of(limit, 0) + value_of_budget) * (1.0 + MARGIN) };
        if let Some(best) = joiner.cheapest_below(blocks, value_limit, context)?
            && best.cost < limit
        {
            let cost = context.offer(season_plan(best))?;
            context.prove_bound(cost);
            return context.spend(0);
        }
        if limit == i64::MAX {
            let fault = Fault::new("no plan keeps to the styles' rules together with ");
            context.prove_infeasible(fault.naming("{shared_packs} and the {budget}"));
            return context.spend(0);
        }
        bound = limit;
        stride *= if context.best_objective().is_some() { GROWTH } else { GROWTH_WITHOUT_PLAN };
        context.spend(1)?;
    }
}

/// The plan of a point that covers every style.
fn season_plan(mut point: Point) -> SeasonPlan {
    point.plans.sort_by_key(|part| part.style);
    SeasonPlan::new(point.plans.iter().map(|part| part.plan.as_ref().clone()).collect())
}
