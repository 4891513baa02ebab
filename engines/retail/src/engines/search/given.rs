//! The case in which every pack is given, and only the allocation is open.

use prepack_race::{Context, Fault, Halt};

use super::given_tied;
use super::parameters::PricingParameters;
use crate::engines::common::offer_if_allowed;
use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::packs::Random;
use crate::root_bound::requiring_rule;

/// It returns only if the cost of pack types leaves something to search for, or if it has a proof.
pub(super) fn allocate(
    instance: &Instance,
    parameters: &PricingParameters,
    random: &mut Random,
    context: &mut Context<Instance>,
) -> Result<(), Halt> {
    // Where the stores are tied, their own best allocations matter only if one of them cannot be served.
    if !instance.chain.ties_stores() || instance.chain.terms.penalty > 0 {
        allocate_apart(instance, context)?;
    }
    if instance.chain.ties_stores() { given_tied::allocate(instance, parameters, random, context) } else { Ok(()) }
}

/// Allocates exactly. That leaves out the rows and the cost of pack types, so it is a bound, and without them the
/// optimum.
fn allocate_apart(instance: &Instance, context: &mut Context<Instance>) -> Result<(), Halt> {
    let (chain, packs) = (&instance.chain, instance.chain.fixed_packs());
    // An exact allocation can take long on a rare store, so a near-exact one goes first.
    for (mut evaluator, is_exact) in [(Evaluator::new(chain), false), (Evaluator::exact(chain), true)] {
        let cost = evaluator.allocate(&packs, context)?;
        let plan = chain.plan(&packs, evaluator.allocation());
        let unmet = |(store, &merged): (usize, &usize)| {
            let mut shipped = plan.shipped(store, chain.item_count()).into_iter().zip(&chain.cells[merged]);
            shipped
                .position(|(units, cell)| (units as i64) < cell.required)
                .map(|item| (store, item, chain.cells[merged][item].required))
        };
        if let Some((store, item, required)) = chain.merged_into.iter().enumerate().find_map(unmet).filter(|_| is_exact)
        {
            let (definition, rule) = (instance.definition(), requiring_rule(instance, store, item));
            let types = chain.terms.types_per_store.map_or("", |_| " and {max_types_per_store}");
            let copies = chain.terms.copies.map_or("", |_| " and {max_copies}");
            let limits = Fault::new("within ").naming("{overstock_limit}").naming(types).naming(copies);
            let (store, item) = (&definition.stores[store].name, &definition.items[item].name);
            let duty = format!("store {store:?} {required} of {item:?} ({rule}) with all else that it must get");
            context.prove_infeasible(limits.text(", the fixed_packs cannot give ").text(duty));
            return context.spend(0);
        }
        offer_if_allowed(instance, plan, context)?;
        if is_exact {
            context.prove_bound(cost);
        }
    }
    context.spend(0)
}
