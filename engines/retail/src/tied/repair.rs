//! A good allocation of given packs under the rows, in one call and without a proof.

use prepack_race::Halt;

use super::branching::Branching;
use super::exchange::Exchange;
use super::pricer::Effort;
use crate::chain::Chain;
use crate::meter::Meter;
use crate::model::Plan;
use crate::packs::{Pack, Random};

/// How well the multipliers of the rows are fitted.
const EFFORT: Effort = Effort { rounds: 10, tolerance: 3e-4, width: 0.1 };

/// An allocation that breaks a row gets up to this many passes of a beam search to mend it.
const MENDING_PASSES: usize = 12;
const BEAM_WIDTH: usize = 24;

/// The further leaves of the branching that are tried while none has given a valid plan.
const SPARE_LEAVES: usize = 2;

/// The best plan below the `cutoff` that repairing the branching's leaves gives, among those that `accept` takes. More
/// `leaves` also buy more passes on each.
pub(crate) fn allocate_under_rows<T>(
    chain: &Chain,
    packs: &[Pack],
    leaves: usize,
    cutoff: i64,
    accept: impl Fn(Plan) -> Option<T>,
    random: &mut Random,
    meter: &mut dyn Meter,
) -> Result<Option<T>, Halt> {
    let mut branching = Branching::new(chain, packs, &vec![0.0; chain.rows.len()]);
    let mut best = None;
    let mut best_cost = cutoff;
    for tried in 0..leaves + SPARE_LEAVES {
        if tried >= leaves && best.is_some() {
            break;
        }
        let Some(leaf) = branching.next_leaf(best_cost, EFFORT, meter)? else { break };
        let mut exchange = Exchange::new(leaf, meter)?;
        exchange.repair(random, meter)?;
        for pass in 0..MENDING_PASSES {
            if exchange.best_cost().is_none() || pass + 1 < leaves {
                exchange.improve(BEAM_WIDTH, 0.0, random, meter)?;
            }
        }
        let Some(cost) = exchange.best_cost().filter(|&cost| cost < best_cost) else { continue };
        let allocation = exchange.best();
        if let Some(accepted) = accept(chain.plan_with_loose(packs, &allocation.copies, allocation.loose.as_ref())) {
            best = Some(accepted);
            best_cost = cost;
        }
    }
    Ok(best)
}
