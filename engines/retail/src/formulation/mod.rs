//! The linearised MILP of Hoskins et al. Equation numbers are those of Fischetti, Monaci and Salvagnin, section 2.
//!
//! In the papers, y is the units of an item in a pack, and x is the copies of a pack that a store gets. Their product
//! is made linear by writing x in binary digits. [`meaning`] lists all the variables.
//!
//! Some packs may be given and the rest designed, so the one model serves the whole problem and its neighbourhoods.

mod build;
mod columns;
pub(crate) mod export;
mod meaning;
mod pack_rows;
mod restriction;
mod shared_rows;
mod started;
mod store_rows;
mod translate;

pub(crate) use columns::Formulation;
pub(crate) use restriction::Restriction;
pub(crate) use started::{Demand, StartedModel};
