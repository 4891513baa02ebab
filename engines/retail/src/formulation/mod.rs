//! The linearised MILP of Hoskins et al. Equation numbers are those of Fischetti, Monaci and Salvagnin.
//!
//! Some packs may be given and the rest designed, so the one model serves the whole problem and its neighbourhoods.

mod build;
mod columns;
pub(crate) mod export;
mod meaning;
mod pack_rows;
mod restriction;
mod shared_rows;
mod store_rows;
mod translate;

pub(crate) use columns::Formulation;
pub(crate) use restriction::Restriction;
