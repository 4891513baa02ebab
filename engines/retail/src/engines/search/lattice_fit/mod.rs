//! A fast allocation for deep demand, where whole numbers of packs form a lattice in the space of the items. It rounds
//! a least-squares fit, and then descends by short lattice steps.
//!
//! A [`Fitter`] prepares a set of packs once, and each [`Block`] of stores is then allocated with it.

mod block;
mod fitter;
mod gram;
mod steps;

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::surrogate::{Scope, fairly_large_store, total_wanted};
use crate::chain::Chain;
use crate::packs::Pack;
pub(super) use block::Block;
pub(super) use fitter::{Basis, Descent, FitParameters, Fitter};
pub(super) use gram::{Inverse, PerPack, Square, gram_of, invert};

/// The largest problem that the fit can hold.
pub(super) const SCOPE: Scope = Scope {
    most_store_demand: 9_000,
    most_store_packs: 3_000,
    takes_fixed_packs: true,
    scales_down: true,
    ..Scope::SIXTEEN_BIT
};

/// The fit's vector operations in one unit of work.
pub(super) const OPERATIONS_PER_WORK: u64 = 2_000;

/// Whether a fairly large store could take this many `copies` of every pack, at the smallest capacity.
pub(super) fn is_deep(chain: &Chain, types: usize, copies: f64) -> bool {
    let units = total_wanted(chain, fairly_large_store(chain));
    units as f64 >= copies * (types + chain.fixed.len()) as f64 * f64::from(chain.rules.smallest())
}

/// A hash that is the same for the same packs in any order.
#[inline(always)]
pub(super) fn unordered_hash(packs: &[Pack]) -> u64 {
    let mixed = |hash: u64| (hash ^ hash >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
    packs.iter().map(|pack| mixed(FxBuildHasher.hash_one(pack))).fold(0, u64::wrapping_add)
}
