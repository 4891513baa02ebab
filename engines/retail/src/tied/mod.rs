//! Allocating given packs under the rows that tie the stores together, such as a supply or a budget.
//!
//! The method is Lagrangian relaxation: a multiplier on each row unties the stores again. The [`pricer`] fits the
//! multipliers by column generation, which proves a bound and gives an allocation that nearly keeps to the rows.
//! [`branching`] decides the rows that allow a sum of 0. An [`exchange`] of small [`changes`] among the stores then
//! repairs the allocation and improves it. For a proof, the [`exact`] allocator enumerates what the bound leaves open.

mod beam;
mod branching;
mod changes;
mod columns;
mod exact;
mod exchange;
mod layer;
mod listing;
mod master;
mod pricer;
mod prices;
mod problem;
mod relaxation;
mod repair;
mod steps;
mod subproblem;
#[cfg(test)]
mod tests;

pub(crate) use branching::Branching;
pub(crate) use exact::{Exact, allocate_exactly};
pub(crate) use exchange::Exchange;
pub(crate) use pricer::{Effort, Pricer};
pub(crate) use problem::{TiedProblem, penalty, worth};
pub(crate) use relaxation::{Relaxation, fluid_multipliers};
pub(crate) use repair::allocate_under_rows;
