//! Steps that several engines share: saying which instances they take, offering plans, and reading their rivals'.

use std::sync::Arc;

use prepack_race::{Context, Halt, Problem};

use crate::chain::Chain;
use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::model::Plan;
use crate::packs::{Pack, Random};
use crate::rules::Rule;

/// The business rules that `cp`, `memetic` and `matheuristic` take.
pub(super) const PAPERS_RULES: &[Rule] =
    &[Rule::OverstockLimit, Rule::ItemCosts, Rule::ShipWithoutDemand, Rule::OnHand];

/// The business rules that concern one store or one pack at a time. The [`Chain`] compiles them into its cost curves,
/// terms and pack rules, so an engine that keeps to those takes them all.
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

/// The business rules that tie the stores together. The [`Chain`] compiles them into its rows.
const ROW_RULES: &[Rule] = &[
    Rule::Supply,
    Rule::TotalUnits,
    Rule::Available,
    Rule::MinOrder,
    Rule::MinGroupUnits,
    Rule::Budget,
    Rule::Reserve,
];

/// Refuses an instance with a rule that is not compiled into the [`Chain`]. This suits an engine that keeps to the
/// whole chain, rows included.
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

/// Offers a plan unless it is invalid. The plan must keep every rule except, perhaps, required units and the rows.
pub(super) fn offer_if_allowed(instance: &Instance, plan: Plan, context: &mut Context<Instance>) -> Result<(), Halt> {
    let chain = &instance.chain;
    // On a large chain a needless check is slow.
    let may_be_invalid = chain.terms.penalty != 0 || chain.ties_stores();
    if !may_be_invalid || instance.check(&plan).is_ok() {
        context.offer(plan)?;
    }
    Ok(())
}

/// Another engine's plan, if it is better than any that this lane has found or seen.
pub(super) fn rival_plan(context: &mut Context<Instance>) -> Option<Arc<Plan>> {
    let best_cost = context.best_objective()?;
    if !context.wants(best_cost) {
        return None;
    }
    context.best().map(|(_, plan)| plan)
}

/// The packs of the [`rival_plan`], with a random pack for each type that the plan does not use.
pub(super) fn rival_packs(chain: &Chain, random: &mut Random, context: &mut Context<Instance>) -> Option<Vec<Pack>> {
    let plan = rival_plan(context)?;
    let mut packs = chain.packs_of(&plan);
    packs.resize_with(chain.free_types, || chain.rules.random_pack(random));
    Some(packs)
}

/// Refuses an instance that needs more than `memory_limit` at this many bytes per store and item.
pub(super) fn check_memory(instance: &Instance, bytes_per_cell: u64, memory_limit: u64) -> Result<(), String> {
    prepack_race::check_memory(instance.chain.cell_count() * bytes_per_cell, memory_limit)
}
