//! The case in which every pack is given, and only the allocation is open.

mod components;
mod leaves;
mod tied;

use prepack_race::{Context, Fault, Halt};

use super::parameters::PricingParameters;
use crate::chain::Chain;
use crate::engines::common::offer_if_allowed;
use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::model::Plan;
use crate::packs::Random;
use crate::root_bound::requiring_rule;

/// Allocates the given packs, and proves a bound. It returns only with a proof, or if the cost of pack types leaves
/// something to search for.
pub(super) fn allocate(
    instance: &Instance,
    parameters: &PricingParameters,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    let chain = &instance.chain;
    // Where the stores are tied, their separate best allocations matter only if one of them cannot be served.
    if !chain.ties_stores() || chain.terms.penalty > 0 {
        allocate_stores_apart(instance, context)?;
    }
    if chain.ties_stores() {
        tied::allocate(instance, parameters, random, context)?;
    }
    Ok(())
}

/// Allocates each store exactly. That leaves out the rows and the cost of pack types, so it gives a bound, and without
/// those the optimum.
fn allocate_stores_apart(instance: &Instance, context: &mut Context<Instance>) -> Result<(), Halt> {
    let chain = &instance.chain;
    let packs = chain.fixed_packs();

    // An exact allocation can take long on a rare store, so a near-exact one goes first.
    let mut quick = Evaluator::new(chain);
    quick.allocate(&packs, context)?;
    offer_if_allowed(instance, chain.plan(&packs, quick.allocation()), context)?;
    drop(quick);

    let mut exact = Evaluator::exact(chain);
    let least_cost = exact.allocate(&packs, context)?;
    let plan = chain.plan(&packs, exact.allocation());
    if let Some(unmet) = first_unmet_requirement(chain, &plan) {
        context.prove_infeasible(explain(instance, unmet));
    } else {
        offer_if_allowed(instance, plan, context)?;
        context.prove_bound(least_cost);
    }
    // Spending nothing halts the lane if the proof has ended the race.
    context.spend(0)
}

/// The units of an item that one of the instance's stores must get.
struct Requirement {
    store: usize,
    item: usize,
    units: i64,
}

fn first_unmet_requirement(chain: &Chain, plan: &Plan) -> Option<Requirement> {
    for (store, &merged_store) in chain.merged_into.iter().enumerate() {
        let shipped = plan.shipped(store, chain.item_count());
        for (item, cell) in chain.cells[merged_store].iter().enumerate() {
            if (shipped[item] as i64) < cell.required {
                return Some(Requirement { store, item, units: cell.required });
            }
        }
    }
    None
}

/// Says why no plan exists, given a requirement that the store's best allocation does not meet.
fn explain(instance: &Instance, Requirement { store, item, units }: Requirement) -> Fault {
    let terms = &instance.chain.terms;
    let types = if terms.types_per_store.is_some() { " and {max_types_per_store}" } else { "" };
    let copies = if terms.copies.is_some() { " and {max_copies}" } else { "" };
    let limits = Fault::new("within ").naming("{overstock_limit}").naming(types).naming(copies);

    let rule = requiring_rule(instance, store, item);
    let store_name = &instance.definition().stores[store].name;
    let item_name = &instance.definition().items[item].name;
    let duty = format!("store {store_name:?} {units} of {item_name:?} ({rule}) with all else that it must get");
    limits.text(", the fixed_packs cannot give ").text(duty)
}
