//! The passes of `copies` over the trees of all selections, and what each of them proves.

use prepack_race::{Halt, Problem};

use super::covering::Covering;
use super::tree::Tree;
use crate::chain::Chain;
use crate::contents::Contents;
use crate::engines::proving::{Deepening, FULL_SHARE, Prover};
use crate::engines::selection::Selection;
use crate::instance::Instance;

/// One order with at most this many types is usually proven within seconds.
const QUICKLY_PROVEN_TYPES: usize = 3;

/// Makes passes until the bound can rise no further. The dynamic programme keeps at most `width` states of a layer.
pub(super) fn deepen(instance: &Instance, width: usize, prover: &mut Prover<'_>) -> Result<(), Halt> {
    let chain = &instance.chain;
    let mut contents = Contents::new(chain, width);
    let mut covering = Covering::new(chain, 0);
    let selections = Selection::all(chain, chain.free_types, true);
    let mut passes = Deepening::new(prover.context.bound());
    if is_order_with_few_types(chain) {
        prover.least_share = FULL_SHARE;
    }
    let mut aims_at_best = false;
    loop {
        let best = prover.best();
        let first_threshold = if aims_at_best && best < i64::MAX { best } else { passes.threshold(best) };
        let mut threshold = first_threshold;
        contents.is_truncated = false;
        // The more types, the likelier a good plan, which then cuts the other selections short.
        for selection in selections.iter().rev().filter(|selection| selection.len() > 0) {
            threshold = Tree::new(chain, selection, &mut contents, &mut covering, threshold, prover).search()?;
        }
        passes.proven = instance.round_bound(threshold).min(prover.best());
        // A dynamic programme that has dropped states proves nothing.
        if !contents.is_truncated {
            match passes.proven {
                i64::MAX => prover.prove_infeasible(instance)?,
                bound => prover.prove(bound),
            }
        }
        // A pass that dropped states may need fewer of them below the plan that it found, so it is made again.
        let may_try_again = contents.is_truncated && first_threshold > prover.best();
        if passes.proven == prover.best() && !may_try_again {
            return Ok(());
        }
        // On a covered order a higher threshold adds little work, so passes short of the best plan would be wasted.
        aims_at_best = is_order_with_few_types(chain) && must_cover_first_store(chain);
    }
}

fn is_order_with_few_types(chain: &Chain) -> bool {
    chain.weights.len() == 1 && chain.fixed.len() + chain.free_types <= QUICKLY_PROVEN_TYPES
}

/// Whether packs must bring the first store all that it wants.
fn must_cover_first_store(chain: &Chain) -> bool {
    let is_required_in_full = |item: usize| chain.cells[0][item].required == chain.wanted(0, item);
    chain.terms.loose.is_none() && (0..chain.item_count()).all(is_required_in_full)
}
