//! The case in which every pack is given, and rows tie the stores. Each component gets a Lagrangian bound, and its
//! allocation is then improved by exchanges among the stores.

use prepack_race::{Context, Halt};
use rand::prelude::*;

use super::components::{Component, components_of};
use super::leaves::Leaves;
use crate::chain::Allocation;
use crate::engines::common::offer_if_allowed;
use crate::engines::search::parameters::PricingParameters;
use crate::engines::search::pricing::{Pricing, without_min_orders};
use crate::grid::Grid;
use crate::instance::Instance;
use crate::meter::Meter;
use crate::packs::Random;
use crate::tied::Branching;

/// A component with the allocations found for it.
struct Progress<'a> {
    component: &'a Component,
    leaves: Leaves<'a>,
    /// The multipliers of the first leaf, from which the full branching starts.
    multipliers: Vec<f64>,
}

/// Proves the Lagrangian bound, and then improves the allocation until it meets that.
pub(super) fn allocate(
    instance: &Instance,
    parameters: &PricingParameters,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let whole = &instance.chain;
    let components = components_of(whole);
    let mut progress = Vec::new();
    for component in &components {
        progress.push(Progress::with_quick_leaf(component, parameters, random, context)?);
    }
    offer_best(instance, &progress, context)?;

    let mut branchings = Vec::new();
    for component in &mut progress {
        branchings.push(component.branch_fully(parameters, random, context)?);
    }
    offer_best(instance, &progress, context)?;
    // One lane's proof is enough.
    if context.lane() == 0 {
        prove_bound(&branchings, context)?;
    }

    // A cost for pack types is left to the main search, which can drop packs.
    let mut passes = 0;
    while whole.terms.pack_type == 0 && progress.iter().any(|component| component.leaves.has_open()) {
        passes += 1;
        // Narrow beams gain most at first, and wide ones find the last few units.
        let beam_width = (parameters.widest_beam.min(4 * passes) as f64).powf(random.random_range(0.5..1.0)) as usize;
        // Wandering pays once every store has had several passes.
        let may_wander = passes * 5 > whole.weights.len();
        for component in &mut progress {
            let Some(exchange) = component.leaves.choose_open(random) else { continue };
            let gap = exchange.best_cost().map_or(1, |cost| cost - exchange.bound);
            let temperature =
                if may_wander && random.random() { gap as f64 * parameters.exchange_temperature } else { 0.0 };
            exchange.improve(beam_width, temperature, random, context)?;
        }
        offer_best(instance, &progress, context)?;
    }
    context.spend(0)
}

impl<'a> Progress<'a> {
    /// Starts with one leaf whose multipliers are fitted only roughly, for an early plan.
    fn with_quick_leaf(
        component: &'a Component,
        parameters: &PricingParameters,
        random: &mut Random,
        meter: &mut dyn Meter,
    ) -> Result<Self, Halt> {
        let guess = Pricing::new(&component.chain, parameters, meter)?;
        let mut branching = Branching::new(&component.chain, &component.packs, guess.multipliers());
        let mut leaves = Leaves::default();
        let multipliers =
            leaves.add_next(&mut branching, parameters.designed_effort, random, meter)?.unwrap_or_default();
        Ok(Self { component, leaves, multipliers })
    }

    /// Adds every leaf that could be better, up to a limit on the nodes. Returns the branching, which holds the bound.
    fn branch_fully(
        &mut self,
        parameters: &PricingParameters,
        random: &mut Random,
        meter: &mut dyn Meter,
    ) -> Result<Branching<'a>, Halt> {
        let Component { chain, packs, .. } = self.component;
        let mut branching = Branching::new(chain, packs, &without_min_orders(chain, &self.multipliers));
        while branching.solved_nodes < parameters.given_nodes {
            if self.leaves.add_next(&mut branching, parameters.given_effort, random, meter)?.is_none() {
                break;
            }
        }
        Ok(branching)
    }
}

/// Proves the sum of the components' bounds, once the race has a plan.
fn prove_bound(branchings: &[Branching<'_>], context: &mut Context<Instance>) -> Result<(), Halt> {
    let mut bound = 0_i64;
    for branching in branchings {
        bound = bound.saturating_add(branching.certify(context)?);
    }
    if context.best_objective().is_some() {
        context.prove_bound(bound);
    }
    Ok(())
}

/// Offers the components' best allocations together, if each has one and they beat the incumbent.
fn offer_best(instance: &Instance, progress: &[Progress<'_>], context: &mut Context<Instance>) -> Result<(), Halt> {
    let whole = &instance.chain;
    let bests: Option<Vec<_>> = progress.iter().map(|component| component.leaves.best()).collect();
    let Some(bests) = bests else { return Ok(()) };
    if !context.wants(bests.iter().map(|best| best.cost).fold(0, i64::saturating_add)) {
        return Ok(());
    }
    let mut allocation = Allocation {
        copies: Grid::new(whole.weights.len(), whole.fixed.len()),
        loose: whole.terms.loose.is_some().then(|| Grid::new(whole.weights.len(), whole.item_count())),
    };
    for (Progress { component, .. }, best) in progress.iter().zip(bests) {
        component.write_into(&mut allocation, best.allocation);
    }
    let plan = whole.plan_with_loose(&whole.fixed_packs(), &allocation.copies, allocation.loose.as_ref());
    offer_if_allowed(instance, plan, context)?;
    context.spend(whole.cell_count() / 20)
}
