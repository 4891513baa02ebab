//! The linearised MILP with what each of its columns stands for. The other files of this folder add its rows.

use std::ops::RangeInclusive;

use prepack_mip::{Model, Var};

use super::meaning::Meaning;
use super::restriction::Restriction;
use crate::chain::Chain;

/// A sum of variables, each with its coefficient, as [`Model`] takes it.
pub(super) type Sum = Vec<(Var, f64)>;

/// The papers' y: the units of one item in one designed pack.
#[derive(Clone, Copy)]
pub(super) struct Fill {
    pub var: Var,
    /// The variable's upper bound, which is the papers' Ȳ.
    pub most: f64,
}

pub(crate) struct Formulation<'a> {
    pub model: Model,
    pub(super) chain: &'a Chain,
    pub(super) restriction: Restriction<'a>,
    /// What each column stands for.
    pub meanings: Vec<Meaning>,
    /// By designed pack, counted from 0, and then by item.
    pub(super) fills: Vec<Vec<Fill>>,
    /// For each given pack, whether it is shipped at all. There is a variable only if a pack type costs something.
    pub(super) is_used: Vec<Option<Var>>,
    /// For each item, the units that all stores get. It is filled only if rows tie the stores.
    pub(super) shipments: Vec<Sum>,
    /// For each pack, the copies that all stores get. It is filled only if rows tie the stores.
    pub(super) orders: Vec<Sum>,
}

impl Formulation<'_> {
    /// Adds a column that takes whole values from 0 to `most`.
    pub(super) fn integer(&mut self, meaning: Meaning, most: f64, cost: f64) -> Var {
        self.meanings.push(meaning);
        self.model.integer(0.0..=most, cost)
    }

    /// Adds a column that is 0 or 1.
    pub(super) fn binary(&mut self, meaning: Meaning, cost: f64) -> Var {
        self.integer(meaning, 1.0, cost)
    }

    /// Adds a column that takes any value in `range`.
    pub(super) fn continuous(&mut self, meaning: Meaning, range: RangeInclusive<f64>, cost: f64) -> Var {
        self.meanings.push(meaning);
        self.model.continuous(range, cost)
    }
}
