//! The case in which every pack is given, and only the allocation is open.

use prepack_race::{Context, Fault, Halt};

use crate::engines::common::offer_if_allowed;
use crate::evaluator::Evaluator;
use crate::instance::Instance;
use crate::root_bound::requiring_rule;

/// Allocates exactly. That leaves out supply, the total and the cost of pack types, so it is a bound, and without
/// them the optimum.
pub(super) fn allocate(instance: &Instance, context: &mut Context<Instance>) -> Result<(), Halt> {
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
