//! Allocation by the method of multipliers, so that the rows' prices follow the packs.
//!
//! A fixed multiplier is right only for the packs that it was fitted to. An augmented Lagrangian adds a [`penalty`] on
//! the square of each row's violation, so a row's price rises as soon as other packs load it. That is one mechanism for
//! a supply, cartons, a budget, a total and a minimum order.
//!
//! An [`Assignment`] holds packs with their copies in each store, and what each of a few small [`steps`] would cost
//! each store. After a change of packs, [`repacking`] prices the steps again for the items that changed, and a
//! [`descent`] takes the cheapest step of any store until none pays. Costs come from [`tables`], so any curve will do.
//!
//! The costs here are floating point and the descent is a heuristic, so nothing here proves a bound.

mod allocator;
mod assignment;
mod descent;
mod lanes;
mod penalty;
mod repacking;
mod steps;
mod switching;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use allocator::Augmented;
pub(crate) use assignment::Assignment;
