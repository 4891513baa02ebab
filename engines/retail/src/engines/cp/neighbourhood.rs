//! Large neighbourhood search: which variables keep their values from the current solution.

use rand::prelude::*;

use super::domains::Var;
use super::model::Model;
use crate::grid::Grid;
use crate::packs::{Pack, Random};

/// The most packs whose contents a neighbourhood frees.
const MOST_REFILLED_PACKS: usize = 2;

/// The most stores whose copies a neighbourhood frees.
const MOST_FREED_STORES: usize = 3;

/// The chance that a neighbourhood also frees every store's copies of one of the refilled packs.
const RESEND_RATE: f64 = 0.5;

/// A solution: a value for each of the model's `fills` and `sends`.
pub(super) struct Assignment {
    pub packs: Vec<Pack>,
    /// The copies that each store gets, by store and then pack.
    pub allocation: Grid<u32>,
    pub cost: i64,
}

/// A variable that is held at one value for a whole dive.
pub(super) struct Fixing {
    pub var: Var,
    pub value: i64,
}

impl Assignment {
    /// The fixings that define a random neighbourhood of this solution. They leave free the contents of a few packs,
    /// everything that a few stores get, and at times all copies of one pack.
    pub fn random_neighbourhood(&self, model: &Model, random: &mut Random) -> Vec<Fixing> {
        let packs = 0..self.packs.len();
        let stores = 0..model.sends.len();
        let refilled_count = random.random_range(1..=MOST_REFILLED_PACKS);
        let refilled_packs = packs.clone().sample(random, refilled_count);
        let resent_pack = if random.random_bool(RESEND_RATE) { Some(refilled_packs[0]) } else { None };
        let freed_count = random.random_range(1..=MOST_FREED_STORES);
        let freed_stores = stores.clone().sample(random, freed_count);

        let mut fixings = Vec::new();
        for pack in packs.clone().filter(|pack| !refilled_packs.contains(pack)) {
            for (&var, &units) in model.fills[pack].iter().zip(&self.packs[pack]) {
                fixings.push(Fixing { var, value: units.into() });
            }
        }
        for store in stores.filter(|store| !freed_stores.contains(store)) {
            for pack in packs.clone().filter(|&pack| Some(pack) != resent_pack) {
                fixings.push(Fixing { var: model.sends[store][pack], value: self.allocation[store][pack].into() });
            }
        }
        fixings
    }
}
