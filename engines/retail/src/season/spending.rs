//! Brings the styles' plans to a budget greedily, by the single changes that cost least for the money.
//!
//! A price on money gets near the budget, and this does the rest.

use std::collections::BinaryHeap;

use prepack_race::Halt;

use super::purchase::{Goal, Move, Purchase};
use crate::meter::Meter;

/// Filling the budget ends once this many stores in a row have been tried without a change being made.
const MOST_MISFITS: usize = 3_000;

/// What the purchases need first to meet this budget, which is in millionths.
pub(super) fn next_goal(purchases: &[Purchase<'_>], budget: i128) -> Goal {
    let money_left = money_left(purchases, budget);
    if money_left < 0 { Goal::SpendLess } else { Goal::CostLess { money_left } }
}

fn money_left(purchases: &[Purchase<'_>], budget: i128) -> i128 {
    budget - purchases.iter().map(|purchase| purchase.spent).sum::<i128>()
}

/// Over the budget, makes the best moves until it is met. Within it, makes them until none fits what is left. The
/// `moves` are each store's best one toward the [`next_goal`].
///
/// This is a lazy greedy method: a move is priced again when it comes to the top, since other stores' moves may have
/// used up the room for it.
pub(super) fn take_best_moves(
    purchases: &mut [Purchase<'_>],
    moves: Vec<Move>,
    budget: i128,
    meter: &mut dyn Meter,
) -> Result<(), Halt> {
    let mut money_left = money_left(purchases, budget);
    let is_cutting = money_left < 0;
    let mut queue = BinaryHeap::from(moves);
    let mut misfits = 0;
    while is_cutting == (money_left < 0) && misfits < MOST_MISFITS {
        let Some(Move { style, store, .. }) = queue.pop() else { break };
        let purchase = &mut purchases[style];
        meter.spend(purchase.work_per_store())?;
        misfits += usize::from(!is_cutting);
        let goal = if is_cutting { Goal::SpendLess } else { Goal::CostLess { money_left } };
        let Some(best) = purchase.best_move(style, store, goal) else { continue };
        if queue.peek().is_none_or(|next| best >= *next) {
            money_left -= purchase.added_spending(best.change);
            purchase.apply(store, best.change);
            misfits = 0;
        }
        queue.push(best);
    }
    Ok(())
}
