//! A season: many styles under one budget, whose packs may have to share a few size ratios.
//!
//! The budget is one more row, and its Lagrange multiplier is a *price* on money. At a given price each style is an
//! ordinary instance again, with a unit short costing less and a unit over costing more. So the season's engines choose
//! the price and the ratios, and leave the rest to the evaluator, the rows and the search of a single style.
//!
//! The *value* of a plan is its cost plus its spending at the price.

mod certificate;
#[cfg(test)]
mod certificate_tests;
mod check;
mod engines;
mod enumeration;
mod fluid;
mod keeping;
mod lots;
mod menu;
mod model;
mod order;
mod pack_choice;
mod packer;
mod pooling;
mod priced;
mod purchase;
mod ratio_walk;
mod ratios;
mod search;
mod spending;
#[cfg(test)]
mod tests;
mod what_if;
mod workers;

pub use engines::engines;
pub use model::{Season, SeasonPlan};
