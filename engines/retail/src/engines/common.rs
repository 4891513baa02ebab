//! What several engines do alike.

use std::sync::Arc;

use prepack_race::{Context, Halt, Problem};

use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::model::Plan;
use crate::packs::Pack;
use crate::rules::Rule;

/// What the methods of Hoskins et al. and of Fischetti et al. take, as they are built here.
pub(super) const PAPERS_RULES: &[Rule] =
    &[Rule::OverstockLimit, Rule::ItemCosts, Rule::ShipWithoutDemand, Rule::OnHand];

/// What the chain holds in its curves, terms and pack rules, and so what an engine knows that keeps to those.
pub(super) const STORE_RULES: &[Rule] = &[
    Rule::DecimalDemand,
    Rule::HandlingCost,
    Rule::PackTypeCost,
    Rule::LooseUnits,
    Rule::FixedPacks,
    Rule::TypesPerStore,
    Rule::SingleGroupPacks,
    Rule::UnderstockLimit,
    Rule::MinPerPack,
    Rule::MaxPerPack,
    Rule::Minimum,
    Rule::OverstockLimit,
    Rule::ItemCosts,
    Rule::ShipWithoutDemand,
    Rule::OnHand,
    Rule::Uncertainty,
    Rule::MaxCopies,
    Rule::PresentationMinimum,
    Rule::PackWeight,
];

/// What it holds in its rows.
const ROW_RULES: &[Rule] = &[
    Rule::Supply,
    Rule::TotalUnits,
    Rule::Available,
    Rule::MinOrder,
    Rule::MinGroupUnits,
    Rule::Budget,
    Rule::Reserve,
];

/// For an engine that keeps to all of the chain, its rows too.
pub(super) fn require_chain_rules(instance: &Instance) -> Result<(), String> {
    instance.require_only(&[STORE_RULES, ROW_RULES].concat())
}

/// Offers the best plan with these packs, if their `cost` makes it the engine's best.
pub(super) fn offer_packs(
    packs: &[Pack],
    cost: i64,
    evaluator: &mut Evaluator<'_>,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    if context.wants(cost) {
        let plan = evaluator.plan(packs, context)?;
        context.offer(plan)?;
    }
    Ok(())
}

/// Offers to ship no packs, where that is allowed, so that even the shortest run has a plan. One lane is enough.
pub(super) fn offer_empty_plan(instance: &Instance, context: &mut Context<Instance>) -> Result<(), Halt> {
    if context.lane() > 0 {
        return Ok(());
    }
    offer_if_allowed(instance, instance.chain.empty_plan(), context)
}

/// Offers a plan that keeps every rule but perhaps required units and the rows. On a large chain a needless check is
/// slow.
pub(super) fn offer_if_allowed(instance: &Instance, plan: Plan, context: &mut Context<Instance>) -> Result<(), Halt> {
    let chain = &instance.chain;
    if (chain.terms.penalty == 0 && !chain.ties_stores()) || instance.check(&plan).is_ok() {
        context.offer(plan)?;
    }
    Ok(())
}

/// Another engine's plan, if it is better than any that this lane has found or seen.
pub(super) fn rival_plan(context: &mut Context<Instance>) -> Option<Arc<Plan>> {
    context.best_objective().filter(|&cost| context.wants(cost))?;
    context.best().map(|(_, plan)| plan)
}

/// Refuses an instance that needs more than `memory_limit` at this many bytes per store and item.
pub(super) fn check_memory(instance: &Instance, bytes_per_cell: u64, memory_limit: u64) -> Result<(), String> {
    prepack_race::check_memory(instance.chain.cell_count() * bytes_per_cell, memory_limit)
}
