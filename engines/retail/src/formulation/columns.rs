//! The model with what is known of its columns.

use prepack_mip::{Model, Var};

use super::meaning::Meaning;
use super::restriction::Restriction;
use crate::chain::Chain;

pub(crate) struct Formulation<'a> {
    pub model: Model,
    pub(super) chain: &'a Chain,
    pub(super) restriction: Restriction<'a>,
    /// What each column stands for.
    pub meanings: Vec<Meaning>,
    /// For each designed pack, the variable y of each item with its bound.
    pub(super) fills: Vec<Vec<(Var, f64)>>,
    /// For each given pack, whether it is shipped at all, where that costs something.
    pub(super) used: Vec<Option<Var>>,
    /// Where stores are tied, for each item the terms that add up to the units shipped.
    pub(super) shipments: Vec<Vec<(Var, f64)>>,
    /// Likewise for each pack's copies.
    pub(super) orders: Vec<Vec<(Var, f64)>>,
}

impl<'a> Formulation<'a> {
    pub(super) fn integer(&mut self, meaning: Meaning, most: f64, cost: f64) -> Var {
        self.meanings.push(meaning);
        self.model.integer(0.0..=most, cost)
    }

    pub(super) fn continuous(&mut self, meaning: Meaning, range: std::ops::RangeInclusive<f64>, cost: f64) -> Var {
        self.meanings.push(meaning);
        self.model.continuous(range, cost)
    }
}
