//! The Lagrange multipliers that a plan carries as its certificate.

use std::collections::BTreeMap;

/// What each limit on all stores together charges, in the user's units of cost.
///
/// A multiplier counts as 0 if it has the wrong sign, is not a number, or is for a limit that the instance lacks.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Multipliers {
    /// By the name of an item with a supply: the charge on each of its units.
    pub supply: BTreeMap<String, f64>,
    /// By the name of a fixed pack with available cartons: the charge on each carton.
    pub available: BTreeMap<String, f64>,
    /// The charge on every unit. It is positive for the max of `total_units`, and negative for the min.
    pub total_units: f64,
    /// The charge on each 1 that is spent.
    pub budget: f64,
    /// For the reserve: the charge on each unit of an item with a supply.
    pub supply_reserve: f64,
    /// For the reserve: the charge on each unit in an available carton.
    pub carton_reserve: f64,
}

/// The multipliers of a season's budget, and of its styles' own limits.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SeasonMultipliers {
    /// The price on money: the charge on each 1 that any style spends.
    pub budget: f64,
    /// By the name of a style.
    pub styles: BTreeMap<String, Multipliers>,
}
