//! Large neighbourhood search: which variables keep their values from the current solution.

use rand::prelude::*;

use super::domains::Var;
use super::model::Model;
use crate::grid::Grid;
use crate::packs::{Pack, Random};

/// The most packs whose contents a neighbourhood frees, and the most stores whose packs it frees.
const MOST_REFILLED: usize = 2;
const MOST_FREED: usize = 3;

/// The chance that it also frees every store's copies of one of those packs.
const RESEND_RATE: f64 = 0.5;

/// A value for each `fill` and `send`.
pub(super) struct Assignment {
    pub packs: Vec<Pack>,
    /// Store by pack.
    pub allocation: Grid<u32>,
    pub cost: i64,
}

impl Assignment {
    /// Frees the contents of a few packs, everything that a few stores get, and at times all copies of one pack.
    pub fn keep_most(&self, model: &Model, random: &mut Random) -> Vec<(Var, i64)> {
        let (types, stores) = (self.packs.len(), model.sends.len());
        let count = random.random_range(1..=MOST_REFILLED);
        let refilled = (0..types).sample(random, count);
        let resent = &refilled[..usize::from(random.random_bool(RESEND_RATE))];
        let count = random.random_range(1..=MOST_FREED);
        let freed = (0..stores).sample(random, count);

        let mut kept = Vec::new();
        for pack in (0..types).filter(|pack| !refilled.contains(pack)) {
            kept.extend(model.fills[pack].iter().zip(&self.packs[pack]).map(|(&var, &units)| (var, units.into())));
        }
        for store in (0..stores).filter(|store| !freed.contains(store)) {
            let packs = (0..types).filter(|pack| !resent.contains(pack));
            kept.extend(packs.map(|pack| (model.sends[store][pack], self.allocation[store][pack].into())));
        }
        kept
    }
}
